"""Requests to join, as their organiser answers them."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.people import applicants
from auctions.storage.tables.team import Decision
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}/requests")


@router.get("")
def requests_page(
    ctx: CurrentRequest, auction_id: str, page: PageNumber = 1, state: Decision = "waiting"
) -> Response:
    return _requests(ctx, auction_id, page, state, {})


@router.post("")
def switch_public_page(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    is_on = form["action"] == "on"
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        applicants.take_requests(access, is_on)
    return redirect(f"/auctions/{auction_id}/requests?done={'on' if is_on else 'off'}")


@router.post("/answer")
def answer_requests(
    ctx: CurrentRequest, auction_id: str, form: Posted, state: Decision = "waiting"
) -> Response:
    """The form names each request, so that one which came in meanwhile is not answered unseen."""
    names = dict(zip_longest(form.all("request"), form.all("name"), fillvalue=""))
    is_yes = form["action"] == "approve"
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            if is_yes:
                applicants.approve(access, names)
            else:
                applicants.decline(access, names)
    except InputError as error:
        return _requests(ctx, auction_id, 1, state, names, **refused(error))
    return redirect(f"/auctions/{auction_id}/requests?done={'approved' if is_yes else 'declined'}")


def _requests(
    ctx: RequestContext,
    auction_id: str,
    page: int,
    state: Decision,
    typed: Mapping[str, str],
    **context: Any,
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return ctx.render(
            "organiser/requests.html",
            auction=access.auction,
            now=access.now,
            requests=applicants.requests_of(access, window(page), state),
            state=state,
            typed=typed,
            can_email=bool(ctx.host.settings.smtp_host),
            **context,
        )
