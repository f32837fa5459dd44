"""Running a table of bids, in its order, through a format."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from auctions.compute import time_limits
from auctions.compute.time_limits import check_time_limit, countdown
from auctions.files.bids.bundle_text import ListedLots
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.reader import Source, read_book, source_name
from auctions.files.findings import CellError
from auctions.files.limits import refuse_beyond
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.names import read_name
from auctions.files.tables.pricing import holds
from auctions.records.from_file import PathLike, write_ascending_record
from mechanisms.formats.ascending import Ascending, Levels
from mechanisms.model.ascending_settings import MOST_BIDS, AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context, Progress, silent
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import MOST_WINS, Rules
from mechanisms.wording.quoting import quote, suggest
from solvers.exact.growing import UnprovedError

FORMATS = ("ascending",)
_PLACE = re.compile(r'(?P<row>[0-9]+)(?P<cell>, column ".*")?$')


@dataclass(frozen=True)
class Refused:
    """A bid that the rules turned down. A table's header is its row 1."""

    row: int
    bid: Bid
    cause: str


@dataclass(frozen=True)
class AskedLevels(Levels):
    """Those of a bundle for a bidder, after the last bid."""

    bidder: str
    lots: tuple[str, ...]


@dataclass(frozen=True)
class Replay:
    """How an auction of these bids ends."""

    outcome: Outcome
    refused: tuple[Refused, ...]
    levels: tuple[AskedLevels, ...]
    _auction: Ascending

    @property
    def increment(self) -> Decimal:
        """The one that was applied."""
        return self._auction.settings.increment

    @property
    def accepted(self) -> tuple[Bid, ...]:
        """In their order."""
        return self._auction.bids

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise replay --json` prints."""
        return self.outcome.to_dict() | {
            "format": "ascending",
            "increment": f"{self.increment:f}",
            "refused": [{"row": refused.row, "cause": refused.cause} for refused in self.refused],
            "levels": [
                {k: f"{v:f}" if isinstance(v, Decimal) else v for k, v in asdict(asked).items()}
                | {"lots": list(asked.lots)}
                for asked in self.levels
            ],
        }

    def write_record(
        self,
        path: PathLike,
        *,
        receipts: PathLike | None = None,
        signing_key: PathLike | None = None,
        time_limit: float = time_limits.CLEARING,
    ) -> str:
        """Write the signed record of the accepted bids. Returns the public key."""
        return write_ascending_record(
            replace(self._auction.book, bids=self.accepted),
            self._auction.leaders,
            path,
            increment=self.increment,
            alternatives=self._auction.settings.alternatives,
            seconds_left=countdown(time_limit),
            receipts=receipts,
            signing_key=signing_key,
        )


def replay(
    bids: Source,
    lots: Source | None,
    *,
    format: str,
    increment: Decimal | float | str | None,
    alternatives: bool,
    procurement: bool,
    levels: Iterable[str],
    time_limit: float,
    progress: Progress = silent,
    **reading: Any,
) -> Replay:
    """`reading` is for `read_book`. All the searches share the time limit."""
    if format not in FORMATS:
        cause = f"{quote(format)} is not one of: {', '.join(FORMATS)}.{suggest(format, FORMATS)}"
        raise InputError.at("--format", cause)
    if isinstance(bids, BidBook):
        raise InputError.at(
            "bids", "a BidBook has lost the bids' order. Give the file or the rows."
        )
    check_time_limit(time_limit)
    rules = Rules(max_wins=1 if alternatives else MOST_WINS, procurement=procurement)
    book = read_book(bids, lots, rules, in_order=True, **reading)
    refuse_beyond(MOST_BIDS, len(book.bids), "bids", source_name(bids, "bids"))
    step = (
        book.unit.amount(1) if increment is None else _amount(increment, book, reading["decimal"])
    )
    if not book.currency and not holds(book.unit, [step]):
        book = replace(book, currency_unit=Unit.finest([step]))
    settings = AscendingSettings(increment=step, alternatives=alternatives)
    if problems := [Problem(f"--{p.place}", p.cause) for p in settings.problems(book)]:
        raise InputError(*problems)
    asked, seconds_left = [_asked(text, book) for text in levels], countdown(time_limit)
    auction = Ascending.of(book, settings, countdown=lambda: seconds_left)
    try:
        auction, refused = _played(auction, book.bids, progress)
        found = [
            AskedLevels(**vars(auction.levels(b, own)), bidder=b, lots=own) for b, own in asked
        ]
        context = Context(draw=lambda _: 0, seconds_left=seconds_left, progress=progress)
        outcome = auction.clear(context)
    except UnprovedError as error:
        raise UnprovedError(f"{error}. Give it longer with --time-limit.") from None
    warnings = (*book.warnings, *_doubts(book, [b for b, _ in asked if alternatives]))
    return Replay(replace(outcome, warnings=warnings), tuple(refused), tuple(found), auction)


def _played(
    auction: Ascending, bids: tuple[Bid, ...], progress: Progress
) -> tuple[Ascending, list[Refused]]:
    refused = []
    for done, bid in enumerate(sorted(bids, key=_row)):
        progress("Replaying the bids", done, len(bids))
        try:
            auction = auction.place(bid)
        except InputError as error:
            refused.append(Refused(_row(bid), bid, error.problems[0].cause))
    return auction, refused


def _row(bid: Bid) -> int:
    return int(_PLACE.findall(bid.place)[0][0])


def _amount(given: object, book: BidBook, decimal: DecimalMark | None) -> Decimal:
    cell = Decimal(str(given)) if type(given) in (int, float, Decimal) else str(given)
    try:
        return AmountReader([cell], decimal, None, book.currency or None)(cell)
    except CellError as error:
        raise InputError.at("--increment", str(error)) from None


def _asked(text: str, book: BidBook) -> tuple[str, tuple[str, ...]]:
    """A name may hold a colon itself, so each is tried as the one before the lots."""
    catalogue = Catalogue({lot.name: lot for lot in book.lots}, open_ended=False)
    cause = "write a bidder, a colon and the lots, as in Ann:A+B."
    for at in (at for at, letter in enumerate(text) if letter == ":" and text[at + 1 :].strip()):
        try:
            names = ListedLots(catalogue.lots).names(text[at + 1 :])
            return read_name(text[:at]), catalogue.bundle([*map(read_name, names)])
        except CellError as error:
            cause = str(error)
    raise InputError.at(f"--level {quote(text)}", cause)


def _doubts(book: BidBook, asked: list[str]) -> Iterable[str]:
    if _PLACE.findall(book.bids[0].place)[0][1]:
        yield "A grid does not say when a bid was made. It was read row by row, from left to right."
    for bidder in dict.fromkeys(name for name in asked if name not in book.bidders):
        hint = suggest(bidder, book.bidders)
        yield f"{quote(bidder)} has no bids, and so has a newcomer's levels.{hint}"
