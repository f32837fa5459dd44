"""Trying a draft on simulated bidders."""

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.bidding import rehearsal
from web.api import result_schemas, schemas
from web.api.auctions import as_typed
from web.api.conventions import Token
from web.http.context import CurrentRequest

router = APIRouter(tags=["Auctions"])


class NewRehearsal(schemas.Sent):
    bidders: int = Field(rehearsal.USUAL_BIDDERS, description=f"Up to {rehearsal.MOST_BIDDERS}.")
    sample: int = Field(1, description="The same number gives the same bids.")


class Rehearsed(schemas.Shown):
    revenue: schemas.Money
    winners: list[result_schemas.Winner]
    unsold: dict[str, int]
    optimal: bool
    bids: list[result_schemas.TiedBid]


@router.post("/auctions/{auction_id}/rehearsal")
def rehearse(ctx: CurrentRequest, token: Token, auction_id: str, sent: NewRehearsal) -> Rehearsed:
    """Clear made-up bids on a draft's lots, under its rules. Nothing is stored."""
    with ctx.host.as_organiser(token, auction_id) as access:
        rehearsed = rehearsal.of(access, as_typed(sent))
    outcome = ctx.run(rehearsed)
    shown = {name: getattr(outcome, name) for name in ("revenue", "winners", "unsold", "optimal")}
    return Rehearsed.model_validate(shown | {"bids": outcome.book.bids})


@router.post("/auctions/{auction_id}/rehearsal/bidder", status_code=201)
def join_rehearsal(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewRehearsal
) -> schemas.BidderKey:
    """Open a practice copy of a draft with those bids in it, and get a bidder's key for it."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        ctx.throttle.count("practice auctions from an address", ctx.address)
        bidder_id, key = rehearsal.join(access, rehearsal.of(access, as_typed(sent)))
    return schemas.BidderKey(token=key, bidder_id=bidder_id)
