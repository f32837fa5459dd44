"""The public functions that take rules. Each parses its keywords once, and hands them on whole."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from auctions.clearing import clearing, comparing
from auctions.clearing.comparing import Trials
from auctions.compute import time_limits
from auctions.files.bids.limit_table import read_auction
from auctions.files.bids.reader import Source, read_book
from auctions.files.loading import File
from auctions.files.tables.amounts import DecimalMark
from lotwise.rule_keywords import ALL, ALL_BUT_MECHANISM, taking_rules
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Progress, silent
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules
from mechanisms.model.tender import Tender

if TYPE_CHECKING:
    from auctions.audit.review import Review
    from auctions.clearing.replaying import Replay
    from auctions.clearing.tenders.awarding import TenderResult
    from auctions.files.tenders.reader import TenderSource


@taking_rules(("or_groups", "procurement"))
def read_bids(
    bids: Source,
    lots: Source | None = None,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    currency: str | None = None,
    **rules: Any,
) -> BidBook:
    """Read bids from a CSV, TSV, xlsx, JSON, CATS or SATS file, or from rows in memory.

    `lots` gives supplies and reserves; a workbook or a JSON file may hold them itself. `decimal`
    (`"point"` or `"comma"`), `encoding` and `sheet` settle what a file leaves ambiguous. With
    `or_groups`, a column `group` is read. In a `procurement`, amounts are what suppliers ask, and
    each lot needs a ceiling. Prices are whole units of the `currency`, an ISO code such as `"JPY"`,
    or else of the one that the file shows.

    Raises `InputError`, whose `problems` list every bad row.

    >>> read_bids([("north", "A+B", "1.234,50"), ("south", ["B"], 700)]).bids[0]
    Bid(bidder='north', lots=('A', 'B'), amount=Decimal('1234.50'))
    """
    announced = Rules.from_keywords(rules)
    return read_book(
        bids, lots, announced, decimal=decimal, encoding=encoding, sheet=sheet, currency=currency
    )


@taking_rules(ALL)
def clear(
    bids: BidBook | Source,
    *,
    lots: Source | None = None,
    limits: Source | None = None,
    currency: str | None = None,
    seed: int | str | None = None,
    all_prices: bool = False,
    proof: bool = False,
    time_limit: float = time_limits.CLEARING,
    scheduler: str | None = None,
    progress: Progress = silent,
    **rules: Any,
) -> Outcome:
    """Choose winners and prices for a book, or for anything that `read_bids` takes.

    The keywords that are named after `Rules` are those announced before bidding. Without a
    `seed`, one is made and kept in the outcome: a fresh one for a lottery, and else one from the
    bidders' names, for ties. `time_limit` bounds the exact searches, in seconds, unless
    `at_time_limit` is `"continue"`. `progress(stage, done, total)` is called as the work goes on.
    With `proof`, the outcome keeps what `write_record` needs. A lottery's prices and the exact
    search run on every core, or on the Dask cluster of a `scheduler`.

    `limits` is a file or rows of `rule`, `measure`, `bidders`, `lots`, `at_least` and `at_most`.

    Raises `InputError` for bad bids, options or limits, and `SolverError` if a solver fails.
    """
    announced = Rules.from_keywords(rules)
    return clearing.clear(
        *read_auction(bids, lots, limits, announced, currency=currency),
        seed=seed,
        all_prices=all_prices,
        proof=proof,
        time_limit=time_limit,
        scheduler=scheduler,
        progress=progress,
    )


@taking_rules(ALL_BUT_MECHANISM)
def compare(
    bids: BidBook | Source,
    *,
    lots: Source | None = None,
    limits: Source | None = None,
    currency: str | None = None,
    time_limit: float = time_limits.COMPARING,
    progress: Progress = silent,
    **rules: Any,
) -> Trials:
    """Clear the same bids by every mechanism. The arguments are `clear`'s.

    Each exact mechanism may search for `time_limit` seconds. Once one has not found the best
    allocation in that time, the others that need it are not tried.

    >>> trials = compare([("ann", "A", 8), ("bob", "B", 6), ("cy", "A+B", 10)])
    >>> {t.mechanism: t.revenue for t in trials.mechanisms if t.value == 14}["core"]
    10.0
    """
    announced = Rules.from_keywords(rules)
    book, announced = read_auction(bids, lots, limits, announced, currency=currency)
    return comparing.compare(book, announced, time_limit, progress)


def replay(
    bids: Source,
    *,
    lots: Source | None = None,
    format: str = "ascending",
    increment: Decimal | float | str | None = None,
    alternatives: bool = False,
    procurement: bool = False,
    levels: str | Iterable[str] = (),
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    currency: str | None = None,
    time_limit: float = time_limits.CLEARING,
    progress: Progress = silent,
) -> "Replay":
    """Run bids, in their order, through an open auction. They are read as by `read_bids`.

    A bid must beat its level by the `increment`, which is the currency's unit by default. With
    `alternatives`, at most one of each bidder's bids wins. Each of `levels` is `"bidder:A+B"`.

    Raises `InputError` for bad rows or options. A bid that the rules turn down is no error.

    >>> result = replay([("ann", "A+B", 20), ("bob", "A", 8), ("cy", "A", 8)], levels="cy:B")
    >>> [refused.row for refused in result.refused], result.levels[0].winning
    ([3], Decimal('12.00'))
    """
    from auctions.clearing import replaying

    return replaying.replay(
        bids,
        lots,
        format=format,
        increment=increment,
        alternatives=alternatives,
        procurement=procurement,
        levels=[levels] if isinstance(levels, str) else levels,
        time_limit=time_limit,
        progress=progress,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        currency=currency,
    )


def award(
    tender: "Tender | TenderSource",
    *,
    scenarios: str | Iterable[str] = (),
    currency: str | None = None,
    time_limit: float = time_limits.CLEARING,
    gap: float | None = None,
    rule_costs: bool | None = None,
    seed: int | str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> "TenderResult":
    """Award a tender, or anything that `read_tender` takes, under these `scenarios`, or all.

    The searches share `time_limit` seconds, and each stops once it is proved to be within `gap` of
    the best. For a small tender that is 0, and `rule_costs` are worked out; for a large one it is
    0.0001, and they are not. `seed` breaks ties. So many `workers` search at once, or the Dask
    cluster of a `scheduler` does, which changes no result.

    Raises `InputError` for bad tables or options. Rules that conflict are an answer, not an error.
    """
    from auctions.clearing.tenders import awarding
    from auctions.files.tenders.reader import read_tender

    return awarding.award(
        tender if isinstance(tender, Tender) else read_tender(tender, currency=currency),
        [scenarios] if isinstance(scenarios, str) else scenarios,
        time_limit=time_limit,
        gap=gap,
        seed=seed,
        rule_costs=rule_costs,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    )


@taking_rules(("max_wins",))
def review(
    bids: BidBook | Source,
    winners: File,
    *,
    lots: Source | None = None,
    limits: Source | None = None,
    currency: str | None = None,
    decimal: DecimalMark | None = None,
    time_limit: float = time_limits.CLEARING,
    progress: Progress = silent,
    **rules: Any,
) -> "Review":
    """Hold a table of `bidder`, `lots` and `price` against the bids that it came from.

    The searches for the best allocation, VCG prices and a better offer share `time_limit` seconds.
    """
    from auctions.audit import review as reviewing  # It loads the verifier.

    announced = Rules.from_keywords(rules)
    return reviewing.review(
        bids,
        winners,
        announced,
        lots=lots,
        limits=limits,
        decimal=decimal,
        currency=currency,
        time_limit=time_limit,
        progress=progress,
    )
