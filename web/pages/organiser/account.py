"""Joining, signing in and out, and an organiser's account page."""

import re
from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import accounts, leaving
from mechanisms.model.errors import InputError
from web.http.context import SESSION_COOKIE, CurrentRequest, RequestContext, redirect
from web.http.forms import Posted, refused

router = APIRouter()


@router.get("/join")
def join_form(ctx: CurrentRequest, token: str = "") -> Response:
    with ctx.host.database.transaction() as transaction:
        accounts.check_join_token(transaction, token)
    return ctx.render("organiser/join.html", token=token, email="")


@router.post("/join")
def join(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        with ctx.trying_password(form["email"]):
            secret = accounts.join(ctx.host, form["token"], form["email"], form["password"])
    except (InputError, NotSignedInError) as error:
        typed: dict[str, Any] = {"token": form["token"], "email": form["email"]}
        return ctx.render("organiser/join.html", **typed, **refused(error))
    return ctx.remember(redirect("/"), SESSION_COOKIE, secret)


@router.get("/sign-in")
def sign_in_form(ctx: CurrentRequest, next: str = "/") -> Response:
    return ctx.render("organiser/sign_in.html", next=next, email="")


@router.post("/sign-in")
def sign_in(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        secret = ctx.sign_in(form["email"], form["password"], "session")
    except NotSignedInError as error:
        typed: dict[str, Any] = {"next": form["next"], "email": form["email"]}
        return ctx.render("organiser/sign_in.html", **typed, **refused(error))
    on_this_site = re.fullmatch(r"(/[\w.-]+)+", form["next"], re.ASCII)
    return ctx.remember(redirect(form["next"] if on_this_site else "/"), SESSION_COOKIE, secret)


@router.post("/sign-out")
def sign_out(ctx: CurrentRequest) -> Response:
    with suppress(NotSignedInError), ctx.host.as_signed_in(ctx.session, write=True) as account:
        accounts.sign_out(account)
    response = redirect("/")
    response.delete_cookie(SESSION_COOKIE)
    return response


@router.get("/account")
def account_page(ctx: CurrentRequest) -> Response:
    return _account(ctx)


@router.post("/account/password")
def change_password(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        email = ctx.confirm_password(ctx.session, "current_password", form["current_password"])
        accounts.set_password(ctx.host, email, form["password"])
    except InputError as error:
        return _account(ctx, **refused(error))
    secret = ctx.sign_in(email, form["password"], "session")
    return ctx.remember(redirect("/account?done=password"), SESSION_COOKIE, secret)


@router.post("/account/tokens")
def add_token(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        with ctx.host.as_signed_in(ctx.session, write=True) as account:
            secret = accounts.add_api_token(account, form["label"])
    except InputError as error:
        return _account(ctx, label=form["label"], **refused(error))
    return _account(ctx, new_token=secret)


@router.post("/account/tokens/{key_id}/revoke")
def revoke_token(ctx: CurrentRequest, key_id: str) -> Response:
    with ctx.host.as_signed_in(ctx.session, write=True) as account:
        accounts.revoke_api_token(account, key_id)
    return redirect("/account?done=token-revoked")


@router.post("/account/colleagues")
def invite_colleague(ctx: CurrentRequest) -> Response:
    with ctx.host.as_account(ctx.session, write=True) as account:
        token = accounts.invite_organiser(account)
    return _account(ctx, join_link=accounts.join_link(ctx.base_url, token))


@router.get("/account/delete")
def deletion_page(ctx: CurrentRequest) -> Response:
    return _deletion(ctx)


@router.post("/account/delete")
def delete_account(ctx: CurrentRequest, form: Posted) -> Response:
    try:
        ctx.confirm_password(ctx.session, "password", form["password"])
    except InputError as error:
        return _deletion(ctx, **refused(error))
    with ctx.host.as_signed_in(ctx.session, write=True) as account:
        leaving.delete_account(account)
    response = ctx.render("organiser/account_deleted.html", has_session=False)
    response.delete_cookie(SESSION_COOKIE)
    return response


def _account(ctx: RequestContext, **context: Any) -> Response:
    with ctx.host.as_signed_in(ctx.session) as account:
        return ctx.render(
            "organiser/account.html",
            organiser=account.organiser,
            is_guest=account.is_guest,
            tokens=accounts.api_tokens(account),
            **context,
        )


def _deletion(ctx: RequestContext, **context: Any) -> Response:
    with ctx.host.as_signed_in(ctx.session) as account:
        return ctx.render(
            "organiser/account_deletion.html",
            organiser=account.organiser,
            plan=leaving.plan(account),
            **context,
        )
