"""An auction's title and rules, checked as they are typed."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from typing import Any, get_args
from zoneinfo import available_timezones

from babel.core import get_global
from babel.numbers import get_territory_currencies

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name
from auctions.hosting.setup import ascending, fields, open_rules, zones
from auctions.hosting.setup.jobs import JOBS, Job
from auctions.records.format import Access, Source
from mechanisms import registry
from mechanisms.advice import Advice, advise
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.errors import InputError
from mechanisms.model.rules import DEFAULT_SCALE, LARGEST_BUNDLE, Rules
from mechanisms.wording.quoting import quote, suggest

MOST_BIDS = 10_000
"""On one sheet, whatever the rules say."""
SUGGESTED_RULES: Mapping[str, Any] = {"max_bids": 1_000, "at_time_limit": "accept"}
"""What the form starts with, so that an auction ends by itself."""
TENDER_RULES = Rules(
    **open_rules.ANY_BUNDLE, **open_rules.ANY_WINS, procurement=True, mechanism="pay-as-bid"
)
"""What holds in every tender: any offers may win together, and are paid as made."""
TENDER_FIELDS = ("title", "description", "currency", "deadline", "time_zone", "record_access")
ASCENDING_FIELDS = (*TENDER_FIELDS, "job", "procurement", "reusable_invitations")
_YEARS = range(2000, 2200)
_DOTTED_TIME = re.compile(r"(?<=-[0-9]{2})[Tt\s,]+([0-9]{1,2})[.:h]([0-9]{2})(?![0-9])")
_FRACTION_OF_A_SECOND = re.compile(r"(?:[0-9]{2}:[0-9]{2}:[0-9]{2}|[Tt ][0-9]{6})[.,][0-9]+")
_FURTHEST_ZONE = timedelta(hours=14)
_LONGEST_WAIT = 7 * 24 * 60


@dataclass(frozen=True, kw_only=True)
class Terms:
    """All that freezes when an auction opens, apart from its lots."""

    title: str
    description: str = ""
    currency: str = "EUR"
    deadline: datetime
    time_zone: str = "UTC"
    rules: Rules = field(default_factory=Rules)
    record_access: Access = "bidders"
    draw_source: Source = "none"
    draw_note: str = ""
    """Where a typed number will come from."""
    draw_wait_minutes: int = 5
    """How long after the close the drand round is, which is the time for fixing the lottery."""
    reusable_invitations: bool = False
    """Whether a spent invitation works again after the result, for whoever still has it."""
    job: str = ""
    format: str = "sealed"
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Its format's own."""


def read_terms(typed: Mapping[str, str]) -> Terms:
    """Terms from text fields of the same names. Raises `InputError` with every bad field."""
    if typed.get("format") == "tender":
        return _tender_terms(typed)
    if typed.get("format") == "ascending":
        return _ascending_terms(typed)
    chosen = registry.mechanisms().get(typed.get("mechanism", ""), registry.find("vcg"))
    terms, findings = _read_fields(open_rules.filled(typed, chosen)), Findings()
    rules, mechanism = terms.rules, registry.find(terms.rules.mechanism)
    if rules.max_bundle < rules.max_units < LARGEST_BUNDLE:
        findings.problem("max_units", "every unit counts in the largest bundle, so raise that too.")
    if (rules.max_bids or 0) > MOST_BIDS:
        findings.problem("max_bids", f"a sheet holds at most {MOST_BIDS:,} bids.")
    for refusal in mechanism.refusals(rules.in_use(BidBook((), ()))):
        findings.problem("mechanism", refusal.cause)
    findings.raise_problems()
    return replace(terms, rules=mechanism.own(replace(rules, scale=rules.scale or DEFAULT_SCALE)))


def advice_for(typed: Mapping[str, str], lots: Sequence[Lot], job: Job, saved: Rules) -> Advice:
    """The mechanism to choose under these rules, whichever they name, for `expected_bids` bids."""
    bids = fields.read_one("expected_bids", fields.whole_number(1, 10**9), typed["expected_bids"])
    rules = replace(rules_under(registry.TIGHT, typed), limits=saved.limits)
    return advise(rules, lots, bids, job.exact)


def rules_under(mechanism: str, typed: Mapping[str, str]) -> Rules:
    """The typed rules, as they would be saved if this mechanism were chosen."""
    chosen = registry.find(mechanism)
    rules = Rules.from_text(open_rules.filled(typed, chosen))
    return chosen.own(replace(rules, scale=rules.scale or DEFAULT_SCALE))


def _tender_terms(typed: Mapping[str, str]) -> Terms:
    """A tender has no mechanism and no draw. Nor does a spent invitation ever work again: the
    buyer, who has it, could then decline an award in the supplier's name."""
    applying = {name: typed[name] for name in TENDER_FIELDS if name in typed}
    terms = _read_fields(applying | {n: str(v) for n, v in TENDER_RULES.stated().items()})
    may_raise = fields.read_one("may_raise", fields.switch, typed.get("may_raise") or "true")
    return replace(terms, job="tender", format="tender", settings={"may_raise": may_raise})


def _ascending_terms(typed: Mapping[str, str]) -> Terms:
    code, findings = typed.get("currency", "").strip().upper(), Findings()
    settings = ascending.read_settings(typed, fields.currency_today(code), findings)
    applying = {name: typed[name] for name in ASCENDING_FIELDS if name in typed}
    fixed = {
        name: str(value) for name, value in ascending.rules_for(settings, False).stated().items()
    }
    terms = _read_fields(fixed | applying, findings)
    return replace(terms, format="ascending", settings=settings)


def _read_fields(typed: Mapping[str, str], findings: Findings | None = None) -> Terms:
    findings = findings or Findings()
    zone = fields.read(findings, "time_zone", _time_zone, typed.get("time_zone", ""))
    readers: dict[str, Callable[[str], Any]] = {
        "title": read_name,
        "description": fields.prose,
        "currency": _currency,
        "deadline": partial(read_deadline, time_zone=zone or "UTC"),
        "record_access": _one_of(get_args(Access)),
        "draw_source": _one_of(get_args(Source)),
        "draw_note": partial(fields.prose, longest=300),
        "draw_wait_minutes": fields.whole_number(1, _LONGEST_WAIT),
        "reusable_invitations": fields.switch,
        "job": lambda text: text and _one_of(JOBS)(text),
    }
    optional = ("record_access", "draw_source", "draw_wait_minutes", "reusable_invitations")
    typed = {**typed, **{n: str(getattr(Terms, n)) for n in optional if not typed.get(n)}}
    values: dict[str, Any] = {
        n: fields.read(findings, n, read, typed.get(n, "")) for n, read in readers.items()
    }
    try:
        values["rules"] = Rules.from_text(typed)
    except InputError as error:
        findings.problems += error.problems
    fields.read(findings, "mechanism", _one_of(registry.mechanisms()), typed.get("mechanism", ""))
    if values["draw_source"] == "typed" and values["draw_note"] == "":
        findings.problem("draw_note", "say where the number will come from, and when.")
    findings.raise_problems()
    return Terms(time_zone=str(zone), **values)


def read_deadline(text: str, time_zone: str) -> datetime:
    """An ISO time. Without an offset it is wall-clock time, which must occur exactly once.

    `17.30` and `17h30` are 17:30. Python would take the first for 0.3 seconds past five.
    """
    iso = _DOTTED_TIME.sub(lambda time: f"T{time[1]:0>2}:{time[2]}", text.strip()[:100], count=1)
    try:
        moment = datetime.fromisoformat(iso)
    except ValueError:
        moment = None
    if moment is None or re.search(r"[.,]", _FRACTION_OF_A_SECOND.sub("", iso)):
        raise CellError(f"{quote(text)} is not a date and time like 2027-03-01 17:00.")
    if abs(moment.utcoffset() or timedelta()) > _FURTHEST_ZONE:
        raise CellError(f"{quote(text)} ends in an offset that no time zone has. Give one time.")
    if moment.year not in _YEARS:
        raise CellError(f"the year must be from {_YEARS[0]} to {_YEARS[-1]}.")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zones.zone(time_zone))
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise CellError(f"the clocks change at that time in {time_zone}. Choose another hour.")
    return moment.astimezone(UTC)


def local_time(moment: datetime, time_zone: str) -> str:
    """A moment as people in the auction's time zone would say it."""
    local = moment.astimezone(zones.zone(time_zone))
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


def _one_of(choices: Collection[str]) -> Callable[[str], str]:
    def reader(text: str) -> str:
        if text not in choices:
            raise CellError(f"choose one of {', '.join(choices)}.")
        return text

    return reader
