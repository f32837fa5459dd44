"""Trying a draft on simulated bidders, and as one of its bidders."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.stages import require_sealed
from auctions.hosting.bidding import rehearsal
from auctions.hosting.setup import cautions, drafts
from auctions.hosting.setup.jobs import job_of
from auctions.simulation.markets.own_lots import MOST_LOTS
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext
from web.http.forms import Posted, refused

router = APIRouter(prefix="/auctions/{auction_id}/rehearsal")


@router.get("")
def rehearsal_page(
    ctx: CurrentRequest, auction_id: str, bidders: str = "", sample: str = "1"
) -> Response:
    if not bidders:
        return _page(ctx, auction_id)
    try:
        with ctx.host.as_organiser(ctx.session, auction_id) as access:
            rehearsed = rehearsal.of(access, {"bidders": bidders, "sample": sample})
        outcome = ctx.run(rehearsed)
    except InputError as error:
        return _page(ctx, auction_id, bidders=bidders, **refused(error))
    return _page(ctx, auction_id, bidders=bidders, sample=rehearsed.sample, outcome=outcome)


@router.post("")
def try_bidding(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        ctx.throttle.count("practice auctions from an address", ctx.address)
        bidder_id, key = rehearsal.join(access, rehearsal.of(access, dict(form.fields)))
    return ctx.enter_as_bidder(bidder_id, key)


def _page(ctx: RequestContext, auction_id: str, **context: Any) -> Response:
    usual: dict[str, Any] = {"bidders": rehearsal.USUAL_BIDDERS, "sample": 0, "outcome": None}
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_sealed(access.auction)
        return ctx.render(
            "organiser/rehearsal.html",
            auction=access.auction,
            now=access.now,
            purpose=job_of(access.auction),
            obstacles=drafts.obstacles_to_bids(access),
            cautions=cautions.of(access),
            most_bidders=rehearsal.MOST_BIDDERS,
            most_lots=MOST_LOTS,
            **usual | context,
        )
