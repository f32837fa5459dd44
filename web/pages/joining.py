"""An auction's public page, on which anyone may ask to bid, and the answer that they get."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.people import applicants
from mechanisms.model.errors import InputError
from web.http.context import CSRF_COOKIE, CurrentRequest, RequestContext, redirect
from web.http.forms import Form, PageNumber, Posted, refused, window

router = APIRouter(prefix="/ask/{auction_id}")
_COOKIE = "lotwise_request"
"""It leads a browser back to its request, since there may be no e-mail to do so."""


@router.get("")
def public_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    try:
        return _public_page(ctx, auction_id, page, Form())
    except NotFoundError:
        if earlier := _earlier_request(ctx, auction_id):
            return redirect(earlier)
        raise


@router.post("")
def ask(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    """The request's id follows from the browser's own secret, so a double click makes only one."""
    ctx.throttle.count("requests to join from an address", ctx.address)
    typed = form["name"], form["email"], form["note"]
    browser = ctx.request.cookies[CSRF_COOKIE]
    request_id = ctx.host.sign("asking", repr((auction_id, browser, typed)))[:16]
    try:
        with ctx.host.as_visitor(auction_id, write=True) as access:
            applicant = applicants.ask(access, request_id, *typed)
    except InputError as error:
        return _public_page(ctx, auction_id, 1, form, **refused(error))
    kept = f"{applicant.id}.{ctx.host.request_token(applicant)}"
    return ctx.remember(redirect(ctx.request_path(applicant)), _COOKIE, kept, f"/ask/{auction_id}")


@router.get("/{request_id}")
def answer_page(ctx: CurrentRequest, auction_id: str, request_id: str, token: str = "") -> Response:
    with ctx.host.as_applicant(token, auction_id, request_id) as access:
        bidder = applicants.invited_as(access)
        return ctx.render(
            "joining/answer.html",
            auction=access.auction,
            now=access.now,
            applicant=access.applicant,
            own_link=ctx.base_url + ctx.request_path(access.applicant),
            invitation=bidder and ctx.host.invitation_token(bidder),
        )


def _public_page(
    ctx: RequestContext, auction_id: str, page: int, form: Form, **context: Any
) -> Response:
    earlier = _earlier_request(ctx, auction_id)
    with ctx.host.as_visitor(auction_id) as access:
        return ctx.render(
            "joining/ask.html",
            auction=access.auction,
            now=access.now,
            lots=applicants.public_lots(access, window(page, applicants.LOTS_AT_ONCE)),
            earlier=earlier,
            form=form,
            **context,
        )


def _earlier_request(ctx: RequestContext, auction_id: str) -> str | None:
    request_id, _, token = ctx.request.cookies.get(_COOKIE, "").partition(".")
    if not token:
        return None
    try:
        with ctx.host.as_applicant(token, auction_id, request_id) as access:
            return ctx.request_path(access.applicant)
    except NotFoundError:
        return None
