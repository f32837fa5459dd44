"""A cleared auction's result: all of it for the organiser, and their own part for each bidder."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel
from sqlalchemy import select

from auctions.clearing.bid_statuses import BidStatus, Precision, can_be_exact
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import require, require_auction, require_sealed
from auctions.hosting.bidding.sheets import offers_in
from auctions.hosting.bidding.stored_sheets import counted
from auctions.hosting.closing.leaders import final_book
from auctions.hosting.setup.lots import format_of
from auctions.storage.tables import BidderResult, Job
from mechanisms.formats.sealed import Sealed
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.outcome import Certificate, Outcome, StatusKind
from mechanisms.model.rules import Rules

_TELLING_ORDER = get_args(StatusKind)


class BidResult(BaseModel):
    """What became of one bid."""

    lots: tuple[str, ...]
    bid: Decimal
    fate: StatusKind
    price: Decimal | None = None
    shortfall: Decimal | None = None
    odds: float = 0
    ranges: tuple[tuple[int, int], ...] = ()
    group: str = ""
    tied: bool = False
    needed: Decimal | None = None
    precision: Precision | None = "rough"
    limit: str = ""


class OwnResult(BaseModel):
    """A bidder's part of the result. Stored as JSON, so any new field needs a default."""

    owes: Decimal
    odds: float
    tickets: int | None
    drawn: int | None
    bids: list[BidResult]
    certificate: Certificate | None = None
    optimal: bool = True
    gap: Decimal | None = None
    disqualified: str | None = None
    can_work_out: bool = False


def closed_auction(access: OrganiserAccess) -> Sealed:
    """The auction after every bidder's last sheet. Before the result, for the worker only."""
    rows = counted(access.session, access.auction.id)
    offers = ((b.name, *offer) for b, sheet in rows for offer in offers_in(access, sheet).items())
    bids = tuple(Bid(name, line.lots, amount, group=line.group) for name, line, amount in offers)
    return format_of(access).after_round(bids)


def outcome_of(access: OrganiserAccess) -> Outcome:
    """The whole outcome, with the bids, once it is final."""
    require_auction(access.auction)
    require(access.auction, "see the result", "cleared", now=access.now)
    stored = access.session.scalar(select(Job.outcome).where(Job.auction_id == access.auction.id))
    book = final_book(access) if access.auction.is_ascending else closed_auction(access).book
    return Outcome.from_dict(stored or {}, book)


def what_if(access: OrganiserAccess, scale: str) -> tuple[BidBook, Rules]:
    """A finished auction's bids and rules, perhaps at another scale, for comparing mechanisms."""
    require_sealed(access.auction)
    require(access.auction, "compare mechanisms", "cleared", now=access.now)
    rules = access.auction.rules
    # Somebody waits for a comparison, so it keeps its own time limit.
    changes = {"scale": scale.strip() or rules.scale, "at_time_limit": None}
    book = closed_auction(access).book
    return book, Rules.from_dict(rules.to_dict() | changes).narrowed(book)


def own_result(access: BidderAccess) -> OwnResult:
    """The bidder's own part, once the result is final."""
    require_auction(access.auction)
    require(access.auction, "see the result", "cleared", now=access.now)
    own = OwnResult.model_validate(access.session.get_one(BidderResult, access.bidder.id).document)
    own.disqualified = access.bidder.disqualified
    for bid in own.bids:
        if bid.precision == "rough" and bid.fate in ("won", "not_drawn", "below_reserve"):
            bid.precision = None
    is_proved = own.optimal or own.gap == 0
    own.can_work_out = bool(_inexact(own)) and can_be_exact(access.auction.rules, is_proved)
    return own


def to_work_out(access: BidderAccess) -> tuple[Outcome, set[BidKey]] | None:
    """The bidder's bids that a longer search could settle, if any, and the outcome to search in.
    That holds everyone's bids, and must not be shown."""
    if not (own := own_result(access)).can_work_out:
        return None
    outcome = outcome_of(OrganiserAccess(access.session, access.now, access.auction))
    return outcome, {(access.bidder.name, bid.lots, bid.group) for bid in _inexact(own)}


def _inexact(own: OwnResult) -> list[BidResult]:
    return [bid for bid in own.bids if bid.precision in ("at_least", "rough")]


def keep_worked_out(access: BidderAccess, statuses: Mapping[Bid, BidStatus]) -> None:
    """Store what the search found. An amount that is already exact stays."""
    own, found = own_result(access), {(b.lots, b.group): status for b, status in statuses.items()}
    for n, bid in enumerate(own.bids):
        if bid.precision != "exact" and (status := found.get((bid.lots, bid.group))):
            own.bids[n] = bid.model_copy(update=_fields_of(status))
    access.session.get_one(BidderResult, access.bidder.id).document = own.model_dump(mode="json")


def _fields_of(status: BidStatus) -> dict[str, Any]:
    return {"fate" if name == "kind" else name: value for name, value in vars(status).items()}


def split_by_bidder(
    outcome: Outcome, statuses: Mapping[Bid, BidStatus], names: Mapping[str, str]
) -> list[BidderResult]:
    """A result for everyone in `names`, which gives their identifiers, bid or no bid."""
    lottery = outcome.lottery
    prices = {winner.key: winner.price for winner in outcome.winners}
    entries = {entry.key: entry for entry in lottery.entries} if lottery else {}
    tied = {bid.key for tie in outcome.ties for bid in (*tie.won, *tie.lost)}
    bids: defaultdict[str, list[BidResult]] = defaultdict(list)
    for bid in sorted(outcome.book.bids, key=lambda bid: _TELLING_ORDER.index(statuses[bid].kind)):
        entry, status = entries.get(bid.key), statuses[bid]
        bids[bid.bidder].append(
            BidResult(
                lots=bid.lots,
                bid=bid.amount,
                price=prices.get(bid.key),
                group=bid.group,
                odds=entry.odds if entry else float(status.kind == "won"),
                ranges=entry.ranges if entry else (),
                tied=bid.key in tied,
                **_fields_of(status),
            )
        )

    def own(name: str) -> OwnResult:
        return OwnResult(
            owes=outcome.book.unit.total(b.price for b in bids[name] if b.price is not None),
            odds=outcome.odds.get(name, 0),
            tickets=lottery.tickets if lottery else None,
            drawn=lottery.drawn if lottery else None,
            bids=bids[name],
            certificate=(outcome.certificates or {}).get(name),
            optimal=outcome.optimal,
            gap=outcome.gap,
        )

    return [
        BidderResult(bidder_id=names[name], document=own(name).model_dump(mode="json"))
        for name in names
    ]
