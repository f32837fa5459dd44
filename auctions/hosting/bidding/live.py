"""An ascending auction as it stands: its log, run through the format's machine.

Each process keeps the machine, and reads only the entries that it has not seen. An entry holds the
hash of all before it, so what is kept is used only where its last entry is the database's own.
"""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from functools import cache, lru_cache, partial
from typing import Any

from sqlalchemy import bindparam, func, select

from auctions.compute.time_limits import countdown
from auctions.files.bids.catalogue import Catalogue
from auctions.files.tables.names import read_name
from auctions.hosting.access.kinds import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import ANNOUNCED, require, require_ascending
from auctions.hosting.bidding import auction_log
from auctions.hosting.setup import fields
from auctions.hosting.setup.ascending import settings_of
from auctions.hosting.setup.lots import empty_book
from auctions.records.writing import pseudonym
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, LogEntry, Notice, State
from mechanisms.formats.ascending import Ascending, Levels
from mechanisms.model.ascending_settings import AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError
from mechanisms.wording.vocabulary import words_for

_LIMIT = partial(countdown, 10)
_MOST_STEPS = 50
"""Further behind than this, building the machine anew is quicker."""
_PAST_THE_LOG = {"draft": 0, "open": 1, "clearing": 2, "failed": 2, "cleared": 3, "cancelled": 3}
_COUNTED = select(
    select(func.max(LogEntry.position)).filter_by(auction_id=bindparam("auction")).scalar_subquery()
    + select(func.count(Notice.id)).filter_by(auction_id=bindparam("auction")).scalar_subquery()
)


@dataclass(frozen=True)
class Placed:
    """An accepted bid, and the `position` of its entry in the log."""

    number: int
    paddle: int
    lots: tuple[str, ...]
    amount: Decimal
    at: datetime
    by_clerk: bool
    position: int
    voided: str | None = None
    """The reason, if it no longer counts."""


@dataclass(frozen=True)
class Own:
    """One paddle's bids, newest first; those that lead; and their sum."""

    bids: Sequence[Placed]
    leading: Sequence[Placed]
    total: Decimal


@dataclass(frozen=True)
class View:
    """It holds no names, and needs no transaction. The machine's bidders are pseudonyms."""

    version: int
    stage: State
    end: datetime
    paused_at: datetime | None
    book: BidBook
    bids: tuple[Placed, ...]
    """Oldest first, with the voided."""
    machine: Ascending

    @property
    def paused(self) -> bool:
        return self.paused_at is not None

    @property
    def settings(self) -> AscendingSettings:
        """With the present increment."""
        return self.machine.settings

    @property
    def increment(self) -> Decimal:
        return self.book.unit.total([self.settings.increment])

    @property
    def leaders(self) -> tuple[Placed, ...]:
        return tuple(self.bids[number - 1] for number in self.machine.leaders)

    @property
    def total(self) -> Decimal:
        return self.machine.total

    def seconds_left(self, now: datetime) -> float:
        """At 0 an auction that is still open may yet be extended."""
        left = (self.end - (self.paused_at or now)).total_seconds()
        return max(left, 0) if self.stage == "open" else 0

    def recent(self, most: int = 10) -> Sequence[Placed]:
        """Newest first."""
        return self.bids[: -most - 1 : -1]

    def numbered(self, number: int, paddle: int | None = None) -> Placed:
        """One of the bids, or of this paddle's."""
        if not 1 <= number <= len(self.bids) or paddle not in (None, self.bids[number - 1].paddle):
            raise NotFoundError(f"{'You have' if paddle else 'This auction has'} no such bid.")
        return self.bids[number - 1]

    def levels(self, paddle: int, lots: Sequence[str]) -> Levels:
        """It may search, so ask outside a transaction."""
        return self.machine.levels(pseudonym(paddle), lots)

    def standing(self, paddle: int) -> Own:
        leading = [bid for bid in self.leaders if bid.paddle == paddle]
        own = [bid for bid in reversed(self.bids) if bid.paddle == paddle]
        return Own(own, leading, self.book.unit.total(bid.amount for bid in leading))

    def bundle(self, names: Sequence[str]) -> tuple[str, ...]:
        """Typed names as a bundle, in reading order."""
        if not names:
            raise InputError.at("lots", "pick at least one lot.")
        lots = {lot.name: lot for lot in self.book.lots}
        catalogue = Catalogue.closed(lots, words_for(self.book.procurement))
        return fields.read_one("lots", lambda n: catalogue.bundle([*map(read_name, n)]), names)


@dataclass(frozen=True)
class _Replayed:
    last: Any
    bids: tuple[Placed, ...]
    machine: Ascending


@dataclass
class _Kept:
    committed: _Replayed | None = None
    since: float = 0
    """When that was read. Whoever began later and sees less has a database that was restored."""
    proposed: _Replayed | None = None
    """A writer's, whose transaction may yet roll back."""
    lock: threading.Lock = field(default_factory=threading.Lock)


def version(transaction: Transaction, auction: Auction) -> int:
    """It rises with every entry, notice and stage. All three only ever go forward."""
    counted = transaction.session.connection().scalar(_COUNTED, {"auction": auction.id})
    return (counted or 0) + _PAST_THE_LOG[auction.state]


def view(transaction: Transaction, auction: Auction, *, exact: bool = False) -> View:
    """Unless `exact`, a slow reader may be shown bids that were committed after it began."""
    require_ascending(auction)
    require(auction, "see the bidding", *ANNOUNCED)
    reader = OrganiserAccess(transaction.session, transaction.now, auction)
    last = auction_log.last_entry(reader, auction)
    kept = _kept(auction.organiser_id is None)(auction.opening_hash)
    has_written = auction_log.has_written(reader)

    def ready() -> _Replayed | None:
        known = kept.committed
        is_slow = not (exact or has_written) and reader.session.info["began"] <= kept.since
        is_ahead = known and is_slow and known.last["index"] > last["index"]
        return known if known and (known.last == last or is_ahead) else None

    if not (found := ready()):
        with kept.lock:
            found = ready() or _caught_up(reader, kept, last)
            if has_written:
                kept.proposed = found
            else:
                kept.since, kept.committed = time.monotonic(), found
    return View(
        version=version(reader, auction),
        stage=auction.state,
        end=auction.closed_at or auction.deadline,
        paused_at=auction.paused_at if auction.state == "open" else None,
        book=empty_book(reader),
        bids=found.bids,
        machine=found.machine,
    )


def to_change(access: OrganiserAccess | BidderAccess) -> View:
    """The view for a writer, who holds the auction's lock."""
    return view(access, access.auction, exact=True)


@cache
def _kept(is_practice: bool) -> Callable[[str | None], _Kept]:
    """By the opening's hash. A crowd of visitors must not push out a real auction."""
    return lru_cache(maxsize=32)(lambda _: _Kept())


def _caught_up(reader: OrganiserAccess, kept: _Kept, last: Any) -> _Replayed:
    is_committed = not auction_log.has_written(reader)
    known = [each for each in (kept.proposed, kept.committed) if each]
    for base in sorted(known, key=lambda each: -each.last["index"]):
        if base.last == last:
            return base
        since = auction_log.entries(reader, since=base.last["index"])
        if since and since[0] == base.last:
            return _after(base, since[1:], is_committed)
    empty = Ascending.of(empty_book(reader), settings_of(reader.auction), countdown=_LIMIT)
    return _after(_Replayed(None, (), empty), auction_log.entries(reader), is_committed)


def _after(base: _Replayed, entries: Sequence[Any], is_committed: bool) -> _Replayed:
    bids, machine = list(base.bids), base.machine
    by_steps = len(entries) <= _MOST_STEPS and sum(e["kind"] == "void" for e in entries) <= 1
    for entry in entries:
        if entry["kind"] == "increment":
            machine = machine.with_increment(Decimal(entry["increment"]))
        elif entry["kind"] == "bid":
            bids.append(_placed(entry))
            machine = machine.place(_as_bid(bids[-1])) if by_steps else machine
        elif entry["kind"] == "void":
            number = entry["number"]
            bids[number - 1] = replace(bids[number - 1], voided=entry["reason"])
            machine = machine.void(number) if by_steps else machine
    if not by_steps:
        voided = [bid.number for bid in bids if bid.voided is not None]
        anew = partial(Ascending.of, machine.book, machine.settings, [*map(_as_bid, bids)])
        # A writer can be refused. What is stored must be shown, however long that takes.
        leaders = anew(voided=voided).leaders if is_committed else None
        machine = anew(voided=voided, leaders=leaders, countdown=_LIMIT)
    _ = machine.leaders  # Found once, here, and not by each of the readers who wait.
    return _Replayed(entries[-1] if entries else base.last, tuple(bids), machine)


def _placed(entry: Any) -> Placed:
    return Placed(
        number=entry["number"],
        paddle=int(entry["bidder"].rpartition("-")[2]),
        lots=tuple(entry["lots"]),
        amount=Decimal(entry["amount"]),
        at=datetime.fromisoformat(entry.get("arrived", entry["at"])),
        by_clerk="by" in entry,
        position=entry["index"],
    )


def _as_bid(placed: Placed) -> Bid:
    return Bid(pseudonym(placed.paddle), placed.lots, placed.amount)
