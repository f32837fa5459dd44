"""An ascending auction before any bid: its settings, and what keeps it from opening."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import median_low
from typing import Any

from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.names import tidy
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.setup import details, fields, measures
from auctions.storage.tables import Auction
from mechanisms.model.ascending_settings import MOST_LOTS, AscendingSettings
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.money import Currency
from mechanisms.model.rules import LARGEST_BUNDLE, MOST_WINS, Rules
from mechanisms.wording.quoting import quote, sentence

SETTINGS = tuple(vars(AscendingSettings()))
_LONGEST_SOFT_CLOSE = 24 * 3600
_MOST_NAMED = 5


def settings_of(auction: Auction) -> AscendingSettings:
    """An ascending auction's settings."""
    require_ascending(auction)
    stored = {name: auction.settings[name] for name in SETTINGS}
    return replace(AscendingSettings(**stored), increment=Decimal(stored["increment"]))


def rules_for(settings: Mapping[str, Any], procurement: bool) -> Rules:
    """Any bundle may be bid on, and winners pay as bid."""
    wins = 1 if settings["alternatives"] else MOST_WINS
    return Rules(
        max_bundle=LARGEST_BUNDLE, max_wins=wins, procurement=procurement, mechanism="pay-as-bid"
    )


def read_settings(
    typed: Mapping[str, str], currency: Currency, findings: Findings
) -> dict[str, Any]:
    """The settings as they are stored. An increment that is left blank follows the lots."""

    def increment(text: str) -> str:
        if not (amount := fields.amount(currency)(text)):
            raise CellError("it must be above 0.")
        return f"{amount:f}"

    readers: dict[str, Callable[[str], Any]] = dict.fromkeys(SETTINGS, fields.switch) | {
        "increment": increment,
        "soft_close": fields.whole_number(0, _LONGEST_SOFT_CLOSE),
        "measure": lambda text: fields.prose(tidy(text), details.LONGEST_HEADING),
    }
    given = {name: text for name in SETTINGS if (text := typed.get(name, "").strip())}
    read = {name: fields.read(findings, name, readers[name], text) for name, text in given.items()}
    usual = vars(AscendingSettings()) | {"increment": "1"}
    return usual | read | {"increment_follows": "increment" not in given}


def as_typed(auction: Auction) -> dict[str, Any]:
    """What `read_settings` would read as the same settings."""
    return auction.settings | ({"increment": ""} if auction.settings["increment_follows"] else {})


def suited_increment(lots: Sequence[Lot], currency: Currency) -> Decimal:
    """The round amount at or below 2% of the middle reserve.

    >>> suited_increment([Lot("A", 1, Decimal(350_000))], fields.currency_today("EUR"))
    Decimal('5000.00')
    """
    share = median_low([lot.reserve for lot in lots if lot.reserve] or [Decimal(50)]) / 50
    steps = (Decimal(step).scaleb(share.adjusted()) for step in (1, 2, 5))
    unit = currency.unit
    return unit.amount(max(unit.count(max(step for step in steps if step <= share)), 1))


def follow_lots(auction: Auction, before: Sequence[Lot], lots: Sequence[Lot]) -> None:
    """Keep a draft's increment suited to its lots, and let its measure go with its column."""
    settings = dict(auction.settings)
    if settings["increment_follows"]:
        settings["increment"] = f"{suited_increment(lots, auction.paid_in):f}"
    if settings["measure"] in details.headings(before).keys() - details.headings(lots).keys():
        settings["measure"] = measures.likeliest(lots)
    auction.settings = settings


def obstacles(auction: Auction, book: BidBook) -> Iterator[str]:
    """Whatever the levels would be wrong under, or could not be worked out for."""
    settings = settings_of(auction)
    problems = list(settings.problems(book))
    yield from (sentence(f"{p.cause}") for p in problems[:_MOST_NAMED])
    if more := problems[_MOST_NAMED:]:
        yield f"There are {len(more):,} more such faults in the lots."
    if named := [quote(limit.rule) for limit in auction.rules.limits]:
        yield (
            f"Remove the limits ({listing(named)}). What it takes to lead would be wrong under "
            "them, so only a sealed auction has limits."
        )
    try:
        if settings.measure and len(book.lots) <= MOST_LOTS:
            measures.sizes_in(settings.measure, book.lots)
    except CellError as error:
        yield (
            f"Amounts cannot be shown by {quote(settings.measure)}: {error}. Correct that on the "
            "lot's page under Photos and documents, or choose another measure under Rules."
        )


def single_units(lots: Sequence[Lot]) -> tuple[Lot, ...]:
    """A template's lots, as this format can offer them."""
    return tuple(replace(lot, supply=1) for lot in lots)
