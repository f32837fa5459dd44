"""From a table's rows to limits, whose names must be those of real bidders and lots."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from auctions.files import limits
from auctions.files.bids.limit_scopes import ScopeReader
from auctions.files.bids.reader import Source, book_from, is_file
from auctions.files.bids.uploads import small_table
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.loading import load
from auctions.files.parsing.json_rows import read_records
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.headers import Layout
from auctions.files.tables.names import read_name, tidy
from auctions.files.tables.sheet_cells import Percentage
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, meaning_of
from mechanisms.model.bidbook import BidBook, with_counts
from mechanisms.model.errors import InputError
from mechanisms.model.limits import NO_RULE, Bound, Details, Limit, Measure, Scope, details_of
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote, suggest

MOST_LIMITS = 500
LIMITS = Layout(
    {
        "rule": ("rulename limitname name", "rules constraint label"),
        "measure": ("measures metric",),
        "bidders": ("suppliers bidder supplier", "carriers carrier vendors vendor"),
        "lots": ("lot", "lanes lane items item"),
        "at_least": ("atleast min minimum",),
        "at_most": ("atmost max maximum cap",),
        "scenario": (),
        "penalty": (),
        "adjust": ("adjustment",),
    },
    required=("measure",),
)
_MEASURES: dict[str, Measure] = {
    "winners": "winners",
    "winner": "winners",
    "lots": "lots",
    "lot": "lots",
    "units": "units",
    "unit": "units",
    "spend": "spend",
    "spending": "spend",
}
_MEASURES |= dict.fromkeys(("suppliers", "carriers", "vendors"), "winners")
_MEASURES |= dict.fromkeys(("volume", "quantity", "loads"), "units")
_MEASURES |= {"lanes": "lots", "cost": "spend"}
_PERCENT = re.compile(r"([-+]?(?:[0-9]{1,9}(?:[.,][0-9]{1,12})?|[.,][0-9]{1,12})) ?(%|％|percent)?")
_NO_BOUND = ("", "-", "–", "—", "n/a")


def read_auction(
    bids: BidBook | Source, lots: Source | None, source: Source | None, rules: Rules, **how: Any
) -> tuple[BidBook, Rules]:
    """A book, and the rules with the limits of a `source`. The book says how those were read, and
    which of its bids they bar. `how` is for `read_book`."""
    if source is None:
        return book_from(bids, lots, rules, **how), rules
    findings, decimal = Findings(), how.get("decimal")
    table = limit_table(source, findings)
    cells = (text for c in LIMITS.matches(table.columns).get("lots", ()) for text in table.texts(c))
    columns = {tidy(cell.partition("=")[0]).casefold() for cell in cells if "=" in cell}
    book = book_from(bids, lots, rules, picked_by=columns, **how)
    known = dict.fromkeys(book.bidders, ()), details_of(book.lots)
    rules = replace(rules, limits=read_limits(table, *known, findings, decimal, book.currency))
    findings.raise_problems()
    applied = rules.limits_on(book)
    if problems := applied.problems():
        raise InputError(*problems)
    barred: dict[Limit, list[str]] = {limit: [] for limit in rules.limits}
    for bid in book.bids:
        if limit := applied.barring(bid):
            barred[limit].append(f"{quote(bid.bidder)} on {quote('+'.join(with_counts(bid.lots)))}")
    for limit, bids in barred.items():
        findings.read_as(f"Limit {quote(limit.rule)}: {limit.sentence(book.currency)}")
        if bids:
            cause = f"{counted(len(bids), 'bid')} can never win under it: {listing(bids)}."
            findings.warn(f"limit {quote(limit.rule)}", cause)
    reading, warnings = (*book.reading, *findings.reading), (*book.warnings, *findings.warnings)
    return replace(book, reading=reading, warnings=warnings), rules


def limit_table(source: Source, findings: Findings) -> Table:
    """The table in a file of any format, or in rows."""
    if not is_file(source):
        return read_records(source, "limits", "entry", LIMITS, findings)
    loaded = load(source)
    return small_table(loaded.data, loaded.name, LIMITS, "limits", findings)


def read_limits(
    table: Table,
    bidders: Details,
    lots: Details,
    findings: Findings,
    decimal: DecimalMark | None = None,
    currency: str = "",
    *,
    tender: bool = False,
) -> tuple[Limit, ...]:
    """The table's good rows. The bad ones are in `findings`. In a `tender`, a row may do no more
    than name a scenario."""
    if not table.rows:
        if not findings.problems:
            findings.warn(table.source, "there are no limits in it.")
        return ()
    limits.refuse_beyond(MOST_LIMITS, len(table.rows), "limits", table.source)
    reading = _Reading(table, findings, decimal, currency, tender)
    scopes = ScopeReader("supplier" if tender else "bidder", bidders), ScopeReader("lot", lots)
    found = [reading.limit(row, number, *scopes) for number, row in enumerate(table.rows, 1)]
    reading.numbers.report(table.source, findings)
    return tuple(limit for limit in found if limit)


class _Reading:
    def __init__(
        self,
        table: Table,
        findings: Findings,
        decimal: DecimalMark | None,
        currency: str,
        tender: bool,
    ) -> None:
        self.tender = tender
        self.table, self.findings, self.roles = table, findings, LIMITS.roles(table)
        others = (c for c in range(len(table.columns)) if c not in self.roles.values())
        unknown = (c for c in others if meaning_of(table.columns[c]) is not Meaning.REMARK)
        if names := table.filled(unknown):
            findings.problem(
                table.source,
                f"the column(s) {listing(names)} would not be obeyed. Limits have "
                f'{", ".join(LIMITS.synonyms)}. If it is only a remark, head it "note".',
            )
        columns = [self.roles[r] for r in ("at_least", "at_most", "penalty") if r in self.roles]
        cells: Iterable[Cell] = (row.cell(column) for row in table.rows for column in columns)
        self.numbers = AmountReader(cells, decimal, table.separator, currency or None)

    def limit(self, row: Row, number: int, bidders: ScopeReader, lots: ScopeReader) -> Limit | None:
        table, findings, before = self.table, self.findings, len(self.findings.problems)

        def read(role: str, reader: Callable[[Cell], Any], blank: Any = None) -> Any:
            if role not in self.roles or is_blank(row.cell(self.roles[role])):
                return blank
            return table.read(row, self.roles[role], reader, findings)

        table.overflows(row, findings)
        given = {role for role, column in self.roles.items() if not is_blank(row.cell(column))}
        if self.tender and given == {"scenario"}:
            return replace(NO_RULE, scenario=read("scenario", read_name) or "")
        measure: Measure | None = "spend"
        only_adjusts = "adjust" in given and given & {"bidders", "lots"}
        if not only_adjusts or given & {"measure", "at_least", "at_most"}:
            measure = table.read(row, self.roles["measure"], _measure, findings)
        bound = partial(self._bound, measure or "spend")
        keeps_zero = self.tender and "at_most" not in given
        limit = Limit(
            rule=read("rule", read_name, f"Limit {number}"),
            measure=measure or "units",
            bidders=read("bidders", bidders, Scope()),
            lots=read("lots", lots, Scope()),
            at_least=least
            if (least := read("at_least", bound)) and (least.value or keeps_zero)
            else None,
            at_most=read("at_most", bound),
            scenario=read("scenario", read_name, ""),
            penalty=read("penalty", self.numbers),
            adjust=read("adjust", _adjustment),
        )
        if len(findings.problems) == before and (cause := _pointless(limit)):
            findings.problem(table.place(row), cause)
        return limit if len(findings.problems) == before else None

    def _bound(self, measure: Measure, cell: Cell) -> Bound | None:
        if tidy(str(cell)).casefold() in _NO_BOUND:
            return None
        if is_in_percent(cell):
            if not 0 <= (share := read_percent(cell)) <= 100:
                raise CellError(f"{share:f}% is not from 0% to 100%.")
            return Bound(abs(share), is_share=True)
        value = _plain(self.numbers(cell))
        if 0 < value < 1:
            raise CellError(f"{quote(cell)} is below 1. For a share, write {_plain(value * 100)}%.")
        if measure != "spend" and value != int(value):
            raise CellError(f"{quote(cell)} is not a whole number of {measure}.")
        return Bound(value)


def _measure(cell: Cell) -> Measure:
    if (measure := _MEASURES.get(heading_key(text := tidy(str(cell))))) is None:
        said = f"{quote(text)} is not a measure." if text else "the measure is missing."
        hint = suggest(text, _MEASURES.values())
        raise CellError(f"{said}{hint or ' Choose winners, lots, units or spend.'}")
    return measure


def _adjustment(cell: Cell) -> Decimal:
    if (percent := read_percent(cell)) <= -100:
        raise CellError(f"{percent:f}% would rank a price as nothing. Keep it above -100%.")
    return percent


def is_in_percent(cell: Cell) -> bool:
    """Whether a cell is written or formatted as a percentage."""
    return isinstance(cell, Percentage) or tidy(str(cell)).casefold().endswith(
        ("%", "％", "percent")
    )


def read_percent(cell: Cell) -> Decimal:
    """The 40 of `40%` or of `40`."""
    if isinstance(cell, Percentage) and cell.is_finite() and abs(cell) < 10**7:
        return _plain(round(cell * 100, 12))
    if not (found := _PERCENT.fullmatch(tidy(str(cell)).casefold().replace("−", "-"))):
        raise CellError(f"{quote(cell)} is not a percentage such as 40%.")
    return _plain(Decimal(found[1].replace(",", ".")))


def _plain(number: Decimal) -> Decimal:
    """Without trailing zeros, so that one limit is written in one way."""
    text = f"{number:f}"
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text)


def _pointless(limit: Limit) -> str | None:
    least, most = limit.at_least, limit.at_most
    if not least and not most and limit.adjust is None:
        return 'fill in "at most", or an "at least" above 0.'
    if not least and not most and limit.penalty is not None:
        return 'a penalty needs an "at least" or an "at most" to be missed.'
    if least and most and least.is_share == most.is_share and least.value > most.value:
        return f"nothing is at least {least} and at most {most}."
    return None
