"""Joining, signing in and out, and an organiser's account page."""

import re
from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import accounts
from mechanisms.model.errors import InputError
from web.http.context import SESSION_COOKIE, Visit, Visiting, redirect
from web.http.forms import Posted, refused

router = APIRouter()


@router.get("/join")
def join_form(visit: Visiting, token: str = "") -> Response:
    with visit.house.database.transaction() as transaction:
        accounts.check_join_token(transaction, token)
    return visit.render("organiser/join.html", token=token, email="")


@router.post("/join")
def join(visit: Visiting, form: Posted) -> Response:
    try:
        secret = accounts.join(visit.house, form["token"], form["email"], form["password"])
    except InputError as error:
        typed: dict[str, Any] = {"token": form["token"], "email": form["email"]}
        return visit.render("organiser/join.html", **typed, **refused(error))
    return visit.remember(redirect("/"), SESSION_COOKIE, secret)


@router.get("/sign-in")
def sign_in_form(visit: Visiting, next: str = "/") -> Response:
    return visit.render("organiser/sign_in.html", next=next, email="")


@router.post("/sign-in")
def sign_in(visit: Visiting, form: Posted) -> Response:
    try:
        secret = visit.sign_in(form["email"], form["password"], "session")
    except NotSignedInError as error:
        typed: dict[str, Any] = {"next": form["next"], "email": form["email"]}
        return visit.render("organiser/sign_in.html", **typed, **refused(error))
    on_this_site = re.fullmatch(r"(/[\w.-]+)+", form["next"], re.ASCII)
    return visit.remember(redirect(form["next"] if on_this_site else "/"), SESSION_COOKIE, secret)


@router.post("/sign-out")
def sign_out(visit: Visiting) -> Response:
    with suppress(NotSignedInError), visit.house.account(visit.session, write=True) as account:
        accounts.sign_out(account)
    response = redirect("/")
    response.delete_cookie(SESSION_COOKIE)
    return response


@router.get("/account")
def account_page(visit: Visiting) -> Response:
    return _account(visit)


@router.post("/account/password")
def change_password(visit: Visiting, form: Posted) -> Response:
    with visit.house.account(visit.session) as account:
        email = account.organiser.email
    try:
        visit.sign_in(email, form["current_password"], "session")
        accounts.set_password(visit.house, email, form["password"])
    except NotSignedInError:
        return _account(visit, **refused(InputError.at("current_password", "this is not it.")))
    except InputError as error:
        return _account(visit, **refused(error))
    secret = visit.sign_in(email, form["password"], "session")
    return visit.remember(redirect("/account?done=password"), SESSION_COOKIE, secret)


@router.post("/account/tokens")
def add_token(visit: Visiting, form: Posted) -> Response:
    try:
        with visit.house.account(visit.session, write=True) as account:
            secret = accounts.add_api_token(account, form["label"])
    except InputError as error:
        return _account(visit, label=form["label"], **refused(error))
    return _account(visit, new_token=secret)


@router.post("/account/tokens/{key_id}/revoke")
def revoke_token(visit: Visiting, key_id: str) -> Response:
    with visit.house.account(visit.session, write=True) as account:
        accounts.revoke_api_token(account, key_id)
    return redirect("/account?done=token-revoked")


@router.post("/account/colleagues")
def invite_colleague(visit: Visiting) -> Response:
    with visit.house.account(visit.session, write=True) as account:
        token = accounts.invite_organiser(account)
    return _account(visit, join_link=accounts.join_link(visit.base_url, token))


def _account(visit: Visit, **context: Any) -> Response:
    with visit.house.account(visit.session) as account:
        tokens = accounts.api_tokens(account)
        return visit.render(
            "organiser/account.html", organiser=account.organiser, tokens=tokens, **context
        )
