"""A tender's approved award, and the answers that reach the buyer by other means."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import bidder_in
from auctions.hosting.letters import answers, standing
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import PageNumber, Posted, refused, window
from web.rendering.environment import money

router = APIRouter(prefix="/auctions/{auction_id}")


@router.get("/award")
def award_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    return _page(ctx, auction_id, page)


@router.get("/award.xlsx")
def award_workbook(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return download(standing.workbook(access), access.auction.title, "award", "xlsx")


@router.post("/award/accept")
def record_acceptance(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        answers.accept(access, bidder_in(access, form["accepting"]))
    return redirect(f"/auctions/{auction_id}/award?done=accepted")


@router.post("/award/decline")
def record_decline(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            answers.decline(access, bidder_in(access, form["declining"]), form["reason"])
    except InputError as error:
        return _page(ctx, auction_id, 1, typed=form, **refused(error))
    return redirect(f"/auctions/{auction_id}/award?done=declined")


def _page(ctx: RequestContext, auction_id: str, page: int, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        auction, award = access.auction, None
        if standing.has_award(access):
            award = standing.award_of(access, lambda amount: money(amount, auction.paid_in))
        return ctx.render(
            "organiser/award.html",
            auction=auction,
            now=access.now,
            award=award,
            suppliers=page_of(award.suppliers if award else (), window(page, 100)),
            **context,
        )
