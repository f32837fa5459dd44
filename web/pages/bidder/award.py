"""A supplier's own award in a tender, and their answer to it."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.letters import answers, awards
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import CORRECTABLE, Posted, refused
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/award")
def own_award_page(ctx: CurrentRequest, bidder_id: str) -> Response:
    return _page(ctx, bidder_id)


@router.get("/award.xlsx")
def own_award_workbook(ctx: CurrentRequest, bidder_id: str) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        return download(awards.own_workbook(access), access.auction.title, "award", "xlsx")


@router.post("/award/accept")
def accept_own_award(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
            answers.accept(access, access.bidder, form.based_on[0])
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, **refused(error))
    return redirect(f"/bid/{bidder_id}/award?done=accepted")


@router.post("/award/decline")
def decline_own_award(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
            answers.decline(access, access.bidder, form["reason"], form.based_on[0])
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, typed=form, **refused(error))
    return redirect(f"/bid/{bidder_id}/award?done=declined")


def _page(ctx: RequestContext, bidder_id: str, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        letter, frame = awards.own_award(access), bidder_frame(ctx, access)
        return ctx.render("bidder/award.html", letter=letter, **frame, **context)
