"""Placing a bid in an ascending auction, by its bidder or by a clerk."""

from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, takes_bid
from auctions.hosting.bidding import auction_log, live
from auctions.hosting.setup import fields
from auctions.records import ascending
from auctions.records.writing import pseudonym
from auctions.storage.tables import Bidder
from auctions.storage.tables.ascending import BidRequest
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import InputError


def place(
    access: BidderAccess, lots: Sequence[str], amount: str, request_key: str | None = None
) -> live.Placed:
    """The bid is in time if it arrived in time, and is judged against the bids stored before it.

    A request that repeats an earlier one gets that one's bid, even after the close.
    """
    key = request_key and f"{access.bidder.invitation}:{request_key}"
    return _place(access, lots, amount, key, by_clerk=False)


def place_for(
    access: OrganiserAccess,
    paddle: str,
    lots: Sequence[str],
    amount: str,
    request_key: str | None = None,
) -> live.Placed:
    """The same for a bid from the room, which the log marks as the clerk's."""
    live.to_change(access)
    own = BidderAccess(access.session, access.now, access.auction, holder(access, paddle))
    return _place(own, lots, amount, request_key and f"clerk:{request_key}", by_clerk=True)


def holder(access: OrganiserAccess, paddle: str) -> Bidder:
    """The bidder whose paddle has the number that was typed."""
    number = fields.read_one("paddle", fields.whole_number(1, 999_999), paddle)
    own = select(Bidder).filter_by(auction_id=access.auction.id, number=number)
    if (bidder := access.session.scalar(own)) is None:
        raise InputError.at("paddle", f"nobody has paddle {number}.")
    return bidder


def names(access: OrganiserAccess) -> dict[int, str]:
    """Who holds each paddle."""
    own = select(Bidder.number, Bidder.name).where(Bidder.auction_id == access.auction.id)
    return {number: name for number, name in access.session.execute(own) if number}


def _place(
    access: BidderAccess, names: Sequence[str], typed: str, key: str | None, *, by_clerk: bool
) -> live.Placed:
    auction, bidder, before = access.auction, access.bidder, live.to_change(access)
    earlier = access.session.get(BidRequest, (bidder.id, key)) if key else None
    if not earlier:
        _require_bidding(access, by_clerk)
    lots = before.bundle(names)
    amount = fields.read_one("amount", fields.amount(auction.paid_in), typed)
    if earlier:
        placed = before.bids[earlier.number - 1]
        if (placed.lots, placed.amount) != (lots, amount):
            raise StaleVersionError("This was already sent with another bid. Nothing was placed.")
        return placed
    paddle, number = bidder.number or 0, len(before.bids) + 1
    if refusals := before.machine.refusals(Bid(pseudonym(paddle), lots, amount)):
        raise InputError(*refusals)
    content = ascending.bid(number, paddle, lots, amount, before.book.unit, by_clerk=by_clerk)
    auction_log.append(access, access.now, **content)
    if key:
        access.insert(BidRequest, bidder_id=bidder.id, key=key, number=number)
    access.change(bidder, version=bidder.version + 1, has_bid=True)
    if (end := access.now + timedelta(seconds=before.settings.soft_close)) > auction.deadline:
        access.change(auction, deadline=end)
    return live.to_change(access).bids[-1]


def _require_bidding(access: BidderAccess, by_clerk: bool) -> None:
    auction, bidder = access.auction, access.bidder
    is_paused = auction.paused_at is not None and auction.paused_at <= access.now
    if is_paused and auction.state == "open":
        raise WrongStateError("The auction is paused, so the bid was not placed.")
    if is_paused or not takes_bid(auction, access.now):
        require(auction, "bid", now=access.now)
    who = f"Paddle {bidder.number}" if by_clerk else "You"
    if bidder.disqualified is not None:
        raise WrongStateError(f"{who} cannot bid, having been disqualified.")
    if bidder.revoked:
        raise WrongStateError(f"{who} cannot bid until the revoked link is issued anew.")
    if bidder.must_agree:
        raise WrongStateError(
            f"{who} must first accept the auction's terms, as they now stand. Nothing was placed."
        )
