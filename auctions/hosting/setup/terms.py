"""An auction's title and rules, checked as they are typed."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any, get_args
from zoneinfo import ZoneInfo, available_timezones

from babel.core import get_global
from babel.numbers import get_territory_currencies

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name
from auctions.hosting.setup import fields
from auctions.records.format import Access, Source
from mechanisms import registry
from mechanisms.advice import Advice, advise
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import DEFAULT_SCALE, LARGEST_BUNDLE, MOST_WINS, Rules
from mechanisms.wording.quoting import quote, suggest

_YEARS = range(2000, 2200)
_LONGEST_WAIT = 7 * 24 * 60


@dataclass(frozen=True, kw_only=True)
class Terms:
    """All that freezes when an auction opens, apart from its lots."""

    title: str
    description: str = ""
    currency: str = "EUR"
    deadline: datetime
    time_zone: str = "UTC"
    max_bundle: int = 2
    max_wins: int = 1
    max_units: int = 1
    or_groups: bool = False
    procurement: bool = False
    mechanism: str = registry.DEFAULT
    scale: Decimal | None = None
    record_access: Access = "bidders"
    draw_source: Source = "none"
    draw_note: str = ""
    """Where a typed number will come from."""
    draw_wait_minutes: int = 5
    """How long after the close the drand round is, which is the time for fixing the lottery."""


def read_terms(typed: Mapping[str, str]) -> Terms:
    """Terms from text fields of the same names. Raises `InputError` with every bad field."""
    terms, findings = _read_fields(typed), Findings()
    if terms.max_units > terms.max_bundle:
        findings.problem("max_units", "every unit counts in the largest bundle, so raise that too.")
    in_use = _rules(terms).in_use(BidBook((), (), procurement=terms.procurement))
    for refusal in registry.find(terms.mechanism).refusals(in_use):
        findings.problem("mechanism", refusal.cause)
    findings.raise_problems()
    is_tight = terms.mechanism == registry.TIGHT
    return replace(terms, scale=(terms.scale or DEFAULT_SCALE) if is_tight else None)


def advice_for(typed: Mapping[str, str], lots: Sequence[Lot]) -> Advice:
    """The mechanism to choose under these terms, whichever they name, for `expected_bids` bids."""
    bids = fields.read_one("expected_bids", fields.whole_number(1, 10**9), typed["expected_bids"])
    return advise(_rules(_read_fields(typed)), lots, bids)


def _rules(terms: Terms) -> Rules:
    return Rules(terms.max_bundle, terms.max_wins, terms.max_units, terms.or_groups)


def _read_fields(typed: Mapping[str, str]) -> Terms:
    findings = Findings()
    zone = fields.read(findings, "time_zone", _time_zone, typed.get("time_zone", ""))
    readers: dict[str, Callable[[str], Any]] = {
        "title": read_name,
        "description": fields.prose,
        "currency": _currency,
        "deadline": partial(read_deadline, time_zone=zone or "UTC"),
        "max_bundle": fields.whole_number(1, LARGEST_BUNDLE),
        "max_wins": fields.whole_number(1, MOST_WINS),
        "max_units": fields.whole_number(1, LARGEST_BUNDLE),
        "or_groups": _yes_or_no,
        "procurement": _yes_or_no,
        "scale": fields.scale,
        "mechanism": _one_of(registry.mechanisms()),
        "record_access": _one_of(get_args(Access)),
        "draw_source": _one_of(get_args(Source)),
        "draw_note": partial(fields.prose, longest=300),
        "draw_wait_minutes": fields.whole_number(1, _LONGEST_WAIT),
    }
    optional = (
        "max_units",
        "or_groups",
        "procurement",
        "record_access",
        "draw_source",
        "draw_wait_minutes",
    )
    typed = {**typed, **{n: str(getattr(Terms, n)) for n in optional if not typed.get(n)}}
    values: dict[str, Any] = {
        n: fields.read(findings, n, read, typed.get(n, "")) for n, read in readers.items()
    }
    if values["draw_source"] == "typed" and values["draw_note"] == "":
        findings.problem("draw_note", "say where the number will come from, and when.")
    findings.raise_problems()
    return Terms(time_zone=str(zone), **values)


def read_deadline(text: str, time_zone: str) -> datetime:
    """An ISO time. Without an offset it is wall-clock time, which must occur exactly once."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise CellError(f"{quote(text)} is not a date and time like 2027-03-01 17:00.") from None
    if moment.year not in _YEARS:
        raise CellError(f"the year must be from {_YEARS[0]} to {_YEARS[-1]}.")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=ZoneInfo(time_zone))
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise CellError(f"the clocks change at that time in {time_zone}. Choose another hour.")
    return moment.astimezone(UTC)


def local_time(moment: datetime, time_zone: str) -> str:
    """A moment as people in the auction's time zone would say it."""
    local = moment.astimezone(ZoneInfo(time_zone))
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M} ({time_zone.replace('_', ' ')})"


@cache
def time_zones() -> list[str]:
    """Every time zone's name."""
    return sorted(available_timezones() - {"localtime", "Factory"})


@cache
def currencies() -> list[str]:
    """The ISO codes of the currencies in use somewhere."""
    territories = get_global("territory_currencies")
    return sorted({code for where in territories for code in get_territory_currencies(where)})


def _time_zone(text: str) -> str:
    if text not in time_zones():
        raise CellError(f"{quote(text)} is not a time zone.{suggest(text[:60], time_zones())}")
    return text


def _currency(text: str) -> str:
    if text.strip().upper() not in currencies():
        raise CellError(f"{quote(text)} is not a currency code such as EUR or USD.")
    return text.strip().upper()


def _yes_or_no(text: str) -> bool:
    return _one_of(("false", "true"))(text.lower()) == "true"


def _one_of(choices: Collection[str]) -> Callable[[str], str]:
    def reader(text: str) -> str:
        if text not in choices:
            raise CellError(f"choose one of {', '.join(choices)}.")
        return text

    return reader
