"""The open ascending auction: bids and levels for a bidder, and the organiser's console."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query
from pydantic import Field

from auctions.hosting.access.host import BidderAccess, OrganiserAccess, bidder_in
from auctions.hosting.bidding import (
    clock,
    conditions,
    corrections,
    documents,
    live,
    placing,
    practice,
)
from auctions.storage.paging import page_of
from auctions.storage.tables import State
from mechanisms.model.ascending_settings import MOST_LOTS
from web.api.conventions import Listing, Paging, Token, listing
from web.api.schemas import Amount, Money, Sent, Shown, Text
from web.http.context import CurrentRequest, RequestContext

router = APIRouter(tags=["Ascending auctions"])

RequestKey = Annotated[str | None, Header(alias="idempotency-key", max_length=200)]


class NewOpenBid(Sent):
    lots: list[Text] = Field(max_length=MOST_LOTS, fail_fast=True, examples=[["North", "South"]])
    amount: Amount


class NewClerkBid(NewOpenBid):
    paddle: int = Field(ge=1, le=999_999)


class NewIncrement(Sent):
    increment: Amount


class VoidReason(Sent):
    reason: Text = Field(description="Everyone sees it, and it goes into the record.")


class OpenBid(Shown):
    number: int
    paddle: int
    lots: list[str]
    amount: Money
    at: datetime
    by_clerk: bool
    voided: str | None = Field(description="The reason, if it no longer counts.")
    leads: bool = False
    bidder: str | None = Field(default=None, description="The name, for the organiser only.")


class AcceptedBid(OpenBid):
    end: datetime = Field(description="The auction's, which this bid may have moved.")
    receipt: dict[str, Any]


class LiveState(Shown):
    version: int = Field(description="It rises with every change.")
    state: State
    paused: bool
    end: datetime = Field(description="While `paused`, go by `seconds_left`.")
    seconds_left: float = Field(description="At 0, an `open` auction may yet be extended.")
    increment: Money
    total: Money
    leaders: list[OpenBid]
    recent: list[OpenBid]


class OwnLiveState(LiveState):
    paddle: int
    own_total: Money = Field(description="Of your leading bids.")


class BundleLevels(Shown):
    dead: Money = Field(description="What a bid must beat by the increment, or else the reserves.")
    winning: Money = Field(description="A bid that beats this leads.")
    least: Money | None = Field(description="The least allowed bid, or the highest allowed ask.")
    to_lead: Money | None = Field(description="The same, of those that would lead.")


class BidShare(Shown):
    group: list[int] = Field(description="The losing bids that could lead together with this one.")
    shortfall: Money
    amount: Money = Field(description="This bid, bettered by its part of what they lack.")


@router.post("/bidders/{bidder_id}/bids", status_code=201)
def place_bid(
    ctx: CurrentRequest, token: Token, bidder_id: str, sent: NewOpenBid, key: RequestKey = None
) -> AcceptedBid:
    """Bid on a bundle. One that misses its level is refused with 422, and told the level. With an
    `Idempotency-Key`, sending it again places nothing more."""
    with ctx.bidding(token, bidder_id) as access:
        placed = placing.place(access, sent.lots, _typed(sent.amount), key)
        practice.answer(access)
        return _accepted(ctx, access, placed)


@router.get("/bidders/{bidder_id}/levels")
def get_levels(
    ctx: CurrentRequest,
    token: Token,
    bidder_id: str,
    lot: Annotated[list[Text], Query(max_length=MOST_LOTS)],
) -> BundleLevels:
    """What you may bid on these lots, and what it takes to lead."""
    view, paddle, _ = _seen_by(ctx, token, bidder_id)
    return BundleLevels.model_validate(view.levels(paddle, view.bundle(lot)))


@router.get("/bidders/{bidder_id}/live")
def get_own_live_state(ctx: CurrentRequest, token: Token, bidder_id: str) -> OwnLiveState:
    """The clock, the leaders, the latest bids, and your total if it ended now."""
    view, paddle, now = _seen_by(ctx, token, bidder_id)
    state = vars(_state(view, now, {}))
    return OwnLiveState(**state, paddle=paddle, own_total=view.standing(paddle).total)


@router.get("/bidders/{bidder_id}/bids")
def list_public_bids(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging, own: bool = False
) -> Listing[OpenBid]:
    """Everyone's bids under their paddles, or only your `own`; oldest first."""
    view, paddle, _ = _seen_by(ctx, token, bidder_id)
    bids = [bid for bid in view.bids if bid.paddle == paddle] if own else view.bids
    return listing(page_of(bids, window), lambda bid: _shown(view, bid, {}))


@router.get("/bidders/{bidder_id}/bids/{number}/share")
def get_share(ctx: CurrentRequest, token: Token, bidder_id: str, number: int) -> BidShare | None:
    """Your losing bid's share of what its group lacks, if the rules show that and it has one."""
    view, paddle, _ = _seen_by(ctx, token, bidder_id)
    bid = view.numbered(number, paddle)
    share = view.machine.share(bid.number) if view.settings.shows_shares else None
    return BidShare.model_validate(share) if share else None


@router.get("/bidders/{bidder_id}/bids/{number}/receipt")
def get_bid_receipt(
    ctx: CurrentRequest, token: Token, bidder_id: str, number: int
) -> dict[str, Any]:
    """The signed receipt for one of your bids."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return documents.bid_receipt(access, ctx.host.signer, number)


@router.get("/auctions/{auction_id}/live")
def get_live_state(ctx: CurrentRequest, token: Token, auction_id: str) -> LiveState:
    """The clock, the leaders and the latest bids, with names."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return _console(access)


@router.get("/auctions/{auction_id}/bids")
def list_open_bids(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[OpenBid]:
    """All bids, oldest first, with names."""
    with ctx.host.as_organiser(token, auction_id) as access:
        view, names = live.view(access, access.auction), placing.names(access)
    return listing(page_of(view.bids, window), lambda bid: _shown(view, bid, names))


@router.post("/auctions/{auction_id}/bids", status_code=201)
def place_clerk_bid(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewClerkBid, key: RequestKey = None
) -> AcceptedBid:
    """Enter a bid from the room. The log marks it as the clerk's."""
    with ctx.clerking(token, auction_id) as access:
        placed = placing.place_for(access, str(sent.paddle), sent.lots, _typed(sent.amount), key)
        return _accepted(ctx, access, placed)


@router.post("/auctions/{auction_id}/bids/{number}/void")
def void_bid(
    ctx: CurrentRequest, token: Token, auction_id: str, number: int, sent: VoidReason
) -> LiveState:
    """From now on the bid counts as never made. Later bids stay."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        corrections.void(access, number, sent.reason)
        return _console(access)


@router.post("/auctions/{auction_id}/pause")
def pause_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> LiveState:
    """Take no bids, and keep the time that is left."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        clock.pause(access)
        return _console(access)


@router.post("/auctions/{auction_id}/resume")
def resume_auction(ctx: CurrentRequest, token: Token, auction_id: str) -> LiveState:
    """Go on with the time that was left, or enough to answer."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        clock.resume(access)
        return _console(access)


@router.put("/auctions/{auction_id}/increment")
def set_increment(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewIncrement
) -> LiveState:
    """For the bids from now on."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        corrections.set_increment(access, _typed(sent.increment))
        return _console(access)


@router.post("/auctions/{auction_id}/bidders/{bidder_id}/signed-terms", status_code=204)
def accept_terms_on_paper(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str
) -> None:
    """Log that a bidder in the room has signed the terms as they now stand."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        conditions.accept_on_paper(access, bidder_in(access, bidder_id))


def _typed(amount: Decimal) -> str:
    return f"{amount.normalize():f}"


def _seen_by(ctx: RequestContext, token: str, bidder_id: str) -> tuple[live.View, int, datetime]:
    with ctx.host.as_bidder(token, bidder_id) as access:
        return live.view(access, access.auction), access.bidder.number or 0, access.now


def _shown(view: live.View, bid: live.Placed, names: Mapping[int, str]) -> OpenBid:
    leads = bid.number in view.machine.leaders
    return OpenBid(**vars(bid), leads=leads, bidder=names.get(bid.paddle))


def _accepted(
    ctx: RequestContext, access: OrganiserAccess | BidderAccess, bid: live.Placed
) -> AcceptedBid:
    view = live.view(access, access.auction)
    receipt = documents.bid_receipt(access, ctx.host.signer, bid.number)
    return AcceptedBid(**vars(_shown(view, bid, {})), end=view.end, receipt=receipt)


def _console(access: OrganiserAccess) -> LiveState:
    return _state(live.view(access, access.auction), access.now, placing.names(access))


def _state(view: live.View, now: datetime, names: Mapping[int, str]) -> LiveState:
    def shown(bids: Sequence[live.Placed]) -> list[OpenBid]:
        return [_shown(view, bid, names) for bid in bids]

    return LiveState(
        version=view.version,
        state=view.stage,
        paused=view.paused,
        end=view.end,
        seconds_left=view.seconds_left(now),
        increment=view.increment,
        total=view.total,
        leaders=shown(view.leaders),
        recent=shown(view.recent()),
    )
