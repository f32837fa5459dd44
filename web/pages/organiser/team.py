"""An auction's team: the owner's page, and how a new member gets in."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import account_with
from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import accounts, team
from auctions.storage.tables.team import Member
from mechanisms.model.errors import InputError
from web.http.context import SESSION_COOKIE, CurrentRequest, RequestContext, redirect
from web.http.forms import Form, Posted, refused

router = APIRouter()


@router.get("/auctions/{auction_id}/team")
def team_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _team(ctx, auction_id, Form())


@router.post("/auctions/{auction_id}/team")
def add_to_team(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            team.invite(access, form["role"], form["name"], form["email"])
    except InputError as error:
        return _team(ctx, auction_id, form, **refused(error))
    return redirect(f"/auctions/{auction_id}/team?done=added")


@router.post("/auctions/{auction_id}/team/{member_id}/remove")
def remove_from_team(ctx: CurrentRequest, auction_id: str, member_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        team.remove(access, member_id)
    return redirect(f"/auctions/{auction_id}/team?done=removed")


@router.post("/auctions/{auction_id}/team/{member_id}/hand-over")
def hand_over(ctx: CurrentRequest, auction_id: str, member_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        team.hand_over(access, member_id)
    return redirect(f"/auctions/{auction_id}/team?done=handed-over")


@router.get("/team/{auction_id}/{member_id}")
def team_invitation(
    ctx: CurrentRequest, auction_id: str, member_id: str, token: str = ""
) -> Response:
    """Looking spends nothing, since mail scanners open links too."""
    return _invitation(ctx, token, auction_id, member_id)


@router.post("/team/{auction_id}/{member_id}")
def join_team(ctx: CurrentRequest, auction_id: str, member_id: str, form: Posted) -> Response:
    link = form["token"], auction_id, member_id
    if form["action"] == "signed-in":
        with ctx.host.as_new_member(*link, write=True) as invited:
            team.accept(invited, account_with(invited, ctx.session).organiser)
        return redirect(_page_for(invited.member))
    with ctx.host.as_new_member(*link) as invited:
        email = invited.member.email
    try:
        with ctx.trying_password(email):
            login = accounts.old_or_new_login(ctx.host, email, form["password"])
    except (InputError, NotSignedInError) as error:
        return _invitation(ctx, *link, **refused(error))
    with ctx.host.as_new_member(*link, write=True) as invited:
        secret = team.accept_with(invited, login, "session")
    return ctx.remember(redirect(_page_for(invited.member)), SESSION_COOKIE, secret)


def _page_for(member: Member) -> str:
    return f"/{'auctions' if member.role == 'co-organiser' else 'watch'}/{member.auction_id}"


def _team(ctx: RequestContext, auction_id: str, form: Form, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        members = team.members_of(access)
        return ctx.render(
            "organiser/team.html",
            auction=access.auction,
            now=access.now,
            owner=team.owner_of(access),
            is_owner=access.is_owner,
            members=members,
            links={m.id: ctx.member_link(m) for m in members if team.has_link(access, m)},
            form=form,
            **context,
        )


def _invitation(
    ctx: RequestContext, token: str, auction_id: str, member_id: str, **context: Any
) -> Response:
    with ctx.host.as_new_member(token, auction_id, member_id) as invited:
        signed_in = None
        with suppress(NotSignedInError):
            signed_in = account_with(invited, ctx.session).organiser
        return ctx.render(
            "organiser/team_invitation.html",
            member=invited.member,
            token=token,
            signed_in=signed_in,
            **context,
        )
