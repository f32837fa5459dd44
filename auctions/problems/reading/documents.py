"""The tables in a problem's file: a text table, a workbook's sheets, or a JSON document's parts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from auctions.files.bids.cats import looks_like_cats
from auctions.files.findings import Findings, listing
from auctions.files.loading import Upload
from auctions.files.parsing.delimited import read_delimited
from auctions.files.parsing.encoding import read_text
from auctions.files.parsing.json_rows import json_values, looks_like_json, read_records
from auctions.files.parsing.workbook import ZIP, read_sheets, say_what_was_read
from auctions.files.tables.headers import BIDS, Layout
from auctions.files.tables.table import Cell, Table
from auctions.files.tables.vocabulary import heading_key, yes_or_no
from auctions.problems.reading.capacities import role_named
from auctions.problems.reading.columns import CAPACITIES, OPTIONS, filled, is_number
from auctions.problems.reading.direction import lower_is_better
from auctions.problems.reading.preflib import looks_like_preflib
from auctions.problems.reading.rules import is_row_rule
from auctions.problems.reading.weights import is_weight
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_OPTION_KEYS = ("options", "edges", "offers", "items")
_LIMIT_KEYS = {"capacities": "capacity", "capacity": "capacity", "patience": "patience"}


@dataclass
class Document:
    """A table of options, with any tables of capacities. Or else bids, or PrefLib's text."""

    options: Table | None = None
    capacities: list[Table] = field(default_factory=list)
    title: str = ""
    """What stands above the header."""
    bid_headings: Sequence[str] = ()
    preflib: str | None = None

    @property
    def asks(self) -> bool | None:
        """Whether its amounts, were it a bid file, are better lower. None is a doubt."""
        return _asks(self.options.columns if self.options else self.bid_headings)


def read_document(
    file: Upload, encoding: str | None, minimise: bool | None, findings: Findings
) -> Document:
    """The format is told from the content."""
    if file.data.startswith(ZIP):
        return _workbook(file, minimise, findings)
    text = read_text(file.data, file.name, encoding, findings)
    if looks_like_json(text):
        values = json_values(text, file.name)
        return from_python(values[0] if len(values) == 1 else values, file.name, findings)
    if looks_like_preflib(text, file.name):
        return Document(preflib=text)
    if looks_like_cats(text):
        return Document()
    if is_bid_table(bids := read_delimited(text, file.name, BIDS), minimise):
        return Document(bid_headings=bids.columns)
    options = _delimited(text, bids.source, OPTIONS)
    above = text.split("\n", options.rows[0].number)[:-1] if options.rows else []
    return Document(options, title=_title(options, [[line] for line in above]))


def read_capacity_tables(file: Upload, encoding: str | None, findings: Findings) -> list[Table]:
    """The tables in a file that holds only capacities."""
    if file.data.startswith(ZIP):
        sheets = [sheet for sheet in read_sheets(file.data, file.name) if sheet.grid]
        shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
        say_what_was_read(sheets, shown, file.name, findings)
        return [sheet.table(CAPACITIES) for sheet in shown]
    text = read_text(file.data, file.name, encoding, findings)
    if not looks_like_json(text):
        return [_delimited(text, file.name, CAPACITIES)]
    values = json_values(text, file.name)
    whole = values[0] if len(values) == 1 else values
    if isinstance(whole, Mapping) and whole.keys() <= {*_LIMIT_KEYS, "lots"}:
        return [
            capacity_table(part, file.name, findings, _LIMIT_KEYS.get(key, "capacity"))
            for key, part in whole.items()
        ]
    return [capacity_table(whole, file.name, findings)]


def from_python(given: object, source: str, findings: Findings) -> Document:
    """Rows; or a mapping with `options`, and perhaps `capacities` and `patience`."""
    if not isinstance(given, Mapping):
        return Document(_rows(given, source, findings))
    parts = {heading_key(str(key)): part for key, part in given.items()}
    if "bids" in parts:
        first = parts["bids"][:1] if isinstance(parts["bids"], list | tuple) else []
        return Document(bid_headings=[str(k) for b in first if isinstance(b, Mapping) for k in b])
    lists = [key for key in _OPTION_KEYS if isinstance(parts.get(key), list | tuple)]
    if not lists:
        raise InputError.at(source, 'expected a list of options, or an object with "options".')
    if unread := sorted(parts.keys() - {lists[0], "about", *_LIMIT_KEYS}):
        findings.warn(source, f"ignored {listing([quote(key) for key in unread])}.")
    tables = [
        capacity_table(parts[key], f"{source} {key}", findings, column)
        for key, column in _LIMIT_KEYS.items()
        if parts.get(key)
    ]
    return Document(_rows(parts[lists[0]], source, findings), tables)


def capacity_table(
    given: object, source: str, findings: Findings, column: str = "capacity"
) -> Table:
    """Rows; or a mapping from names to numbers, or from `owners` and the like to such mappings."""
    if isinstance(given, Mapping):
        rows = []
        for key, part in given.items():
            if isinstance(part, Mapping) and role_named(str(key)):
                rows += [{"name": name, column: n, "type": key} for name, n in part.items()]
            else:
                rows.append({"name": key, column: part})
        given = rows
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise InputError.at(source, "expected names, each with a number.")
    return read_records(given, source, "entry", CAPACITIES, findings)


def is_bid_table(table: Table, minimise: bool | None) -> bool:
    """One with a column that is plainly of bidders, and nothing that a sale would not read."""
    found = BIDS.matches(table.columns)
    if not BIDS.fit(table.columns)[0]:
        return False
    plain = ["bidder", *BIDS.synonyms["bidder"][0].split()]
    others = OPTIONS.matches(table.columns)
    if "uses" in others and ("lots" not in found or others.keys() - {"owner", "uses", "weight"}):
        return False
    if "lots" not in found and not _has_marks(table, {*found["bidder"], *found["amount"]}):
        return False
    is_list = "uses" in others or "lots" in found
    if is_list and (minimise or not _is_sale(table, found["amount"][0])):
        return False
    return heading_key(table.columns[found["bidder"][0]]) in plain or "uses" not in others


def _is_sale(table: Table, amount: int) -> bool:
    """No costs, no bids in words or below 0, and no column that rules rows out."""
    unusual = (
        str(cell).lstrip().startswith("-") if is_number(cell) else is_weight(cell)
        for cell in set(filled(table, amount))
    )
    rules = (is_row_rule(table, column) for column in range(len(table.columns)))
    return _asks(table.columns) is False and not any(unusual) and not any(rules)


def _has_marks(table: Table, others: set[int]) -> bool:
    """Whether it could have a column for each lot. One column of other names makes it a list."""
    columns = [column for column in range(len(table.columns)) if column not in others]
    return len(columns) != 1 or all(yes_or_no(c) is not None for c in filled(table, columns[0]))


def _asks(headings: Sequence[str]) -> bool | None:
    amounts = BIDS.matches(headings).get("amount", ())
    return lower_is_better(headings[amounts[0]], headings) if amounts else False


def _title(table: Table, rows: Sequence[Sequence[Cell]]) -> str:
    """Of a file's top rows, the text above the header."""
    above = rows[: table.rows[0].number - 1] if table.rows else ()
    lines = [text for row in above if (text := " ".join(map(str, row)).strip(" ,;\t|-:"))]
    return " ".join(lines[:-1])


def _rows(given: object, source: str, findings: Findings) -> Table:
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        raise InputError.at(source, "expected a file, a list of options or a matrix.")
    rows = (
        {"uses": row[0], "weight": row[1]}
        if isinstance(row, list | tuple) and len(row) == 2
        else row
        for row in given
    )
    return read_records(rows, source, "option", OPTIONS, findings)


def _delimited(text: str, source: str, layout: Layout) -> Table:
    """Where no heading is a known one, the separator is the commonest mark in the header."""
    table = read_delimited(text, source, layout)
    if len(table.columns) == 1 and table.rows:
        header = next((line for line in text.split("\n") if line.strip()), "")
        if (separator := max(";\t|", key=header.count)) in header:
            return read_delimited(f"sep={separator}\n{text}", source, layout)
    return table


def _workbook(file: Upload, minimise: bool | None, findings: Findings) -> Document:
    every = [sheet for sheet in read_sheets(file.data, file.name) if sheet.grid]
    sheets = [sheet for sheet in every if not sheet.hidden] or every
    for bids in (sheet.table(BIDS) for sheet in sheets):
        if is_bid_table(bids, minimise):
            return Document(bid_headings=bids.columns)
    found, others, titles = Document(), [], {}
    for sheet in sheets:
        options, capacities = sheet.table(OPTIONS), sheet.table(CAPACITIES)
        gives_limits = CAPACITIES.matches(capacities.columns).keys() & {"capacity", "patience"}
        if gives_limits and len(sheets) > 1 and "weight" not in OPTIONS.matches(options.columns):
            found.capacities.append(capacities)
        else:
            others.append(options)
            titles[options.source] = _title(options, sheet.grid)
    if sum(OPTIONS.fit(table.columns)[0] for table in others) > 1 or not others:
        raise InputError.at(file.name, "keep the options on exactly one sheet.")
    found.options = max(others, key=lambda table: (OPTIONS.fit(table.columns), len(table.rows)))
    found.title = titles[found.options.source]
    used = {table.source for table in (found.options, *found.capacities)}
    say_what_was_read(every, [s for s in sheets if s.source in used], file.name, findings)
    return found
