"""A row's bundle, in either shape of table: one column of lots, or one column for each lot."""

import re

from auctions.files.bids.bundle_text import ListedLots, UnlistedLots
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.quantities import gives_a_quantity
from auctions.files.findings import CellError, Findings
from auctions.files.tables.headers import TOTALS
from auctions.files.tables.names import read_name, tidy
from auctions.files.tables.rule_columns import sets_a_limit
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_YES = "1 x y yes true wahr vrai verdadero ja oui sí si ✓ ✔ ☑"
_NO = "0 - n no false falsch faux falso nein non ☐"
_MARKS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(["", *_NO.split()], False)
_BOOKKEEPING = re.compile(
    "(bid|bidder)?(id|no|number)|nr|index|row|notes?|comments?|remarks|date|time|timestamp"
    "|submitted|email|currency|round|size|won|winner|winning|rank"
    "|(eligibility|activity)points"
)
_COUNT = re.compile(r"([0-9]{1,5})([.,]0{1,2})?")


class JoinedLots:
    """One column that holds each bundle as text, or as a JSON list."""

    def __init__(self, table: Table, column: int, catalogue: Catalogue, findings: Findings) -> None:
        self.columns = [column]
        self._table, self._catalogue, self._findings = table, catalogue, findings
        self._text: ListedLots | UnlistedLots = ListedLots(catalogue.lots)
        if catalogue.open_ended:
            cells = {row.cell(column) for row in table.rows}
            texts = [cell for cell in cells if isinstance(cell, str)]
            others = (c if isinstance(c, tuple) else [c] for c in cells if not isinstance(c, str))
            self._text = UnlistedLots(texts, {str(part) for parts in others for part in parts})

    def read(self, row: Row) -> tuple[str, ...] | None:
        """The row's bundle, or `None` with the cause noted."""
        return self._table.read(row, self.columns[0], self._bundle, self._findings)

    def _bundle(self, cell: Cell) -> tuple[str, ...]:
        if is_blank(cell):
            raise CellError("no lot is named.")
        if not isinstance(cell, str):
            parts = cell if isinstance(cell, tuple) else [cell]
            return self._catalogue.bundle([read_name(part) for part in parts])
        doubted = self._text.doubt
        bundle = self._catalogue.bundle([*map(read_name, self._text.names(cell))])
        if self._text.doubt != doubted:
            message = 'was read as one lot. Join the lots of a bundle with "+".'
            self._findings.warn(self._table.source, f"{quote(self._text.doubt)} {message}")
        return bundle


class MarkedLots:
    """A column for each lot, with a count of its units, or a mark such as x or no, in each row."""

    def __init__(
        self, table: Table, others: list[int], catalogue: Catalogue, findings: Findings
    ) -> None:
        self._table, self._catalogue, self._findings = table, catalogue, findings
        self.columns = [column for column in others if self._is_lot(column)]
        self._names: dict[int, str] = {}
        seen = set()
        for column in self.columns:
            place = f"{table.source} column {column + 1}"
            try:
                name = self._names[column] = read_name(table.columns[column])
            except CellError as error:
                raise InputError.at(place, str(error)) from None
            if name in seen:
                raise InputError.at(place, f"lot {quote(name)} already has a column.")
            seen.add(name)
        if not self.columns:
            raise InputError.at(
                table.source,
                'no column is named "lots", and there are no columns of 0 and 1 for single lots.',
            )
        catalogue.mention(seen)

    def read(self, row: Row) -> tuple[str, ...] | None:
        """The row's bundle, which may be empty, or `None` with the cause noted."""
        marks: dict[int, int | None] = {c: _MARKS.get(str(row.cell(c))) for c in self.columns}
        for column in [column for column, mark in marks.items() if mark is None]:
            marks[column] = self._table.read(row, column, self._units, self._findings)
        if None in marks.values():
            return None
        try:
            return self._catalogue.units({self._names[c]: n for c, n in marks.items() if n})
        except CellError as error:
            self._findings.problem(self._table.place(row), error)
            return None

    def _units(self, cell: Cell) -> int:
        if (mark := as_mark(cell)) is not None:
            return mark
        text = "a list" if isinstance(cell, tuple) else str(cell)
        if not (count := _COUNT.fullmatch(text.strip())):
            raise CellError(f"{quote(text)} is not 0 or 1, or a count of units.")
        if self._catalogue.open_ended:
            raise CellError(
                f"{quote(text)} is not 0 or 1. If it is a count of units, give each lot's supply "
                f"in {cures().lots_table}."
            )
        return int(count[1])

    def _is_lot(self, column: int) -> bool:
        """Not a lot: a column for bookkeeping, or one with text in it and never a mark."""
        heading = self._table.columns[column]
        if heading in self._catalogue.lots:
            return True
        if _BOOKKEEPING.fullmatch(heading_key(heading)) or heading == "#":
            return False
        if heading_key(heading) in TOTALS.split() or sets_a_limit(heading):
            return False
        filled = (cell for row in self._table.rows if not is_blank(cell := row.cell(column)))
        if not heading:  # Leftmost it is a row index; elsewhere, marks in it must not be lost.
            return column > 0 and any(as_mark(cell) for cell in filled)
        if gives_a_quantity(heading) and None in map(as_mark, self._table.texts(column)):
            return False  # It adds up the units.
        has_text = False
        for cell in filled:
            if as_mark(cell) is not None or str(cell).strip().isdigit():
                return True
            has_text = True
        return not has_text


def as_mark(cell: Cell) -> bool | None:
    """Whether a cell takes its lot, if it is a mark at all."""
    if (mark := _MARKS.get(text := str(cell))) is not None:
        return mark
    return _MARKS.get(re.sub(r"(?<=^[01])[.,]0+$", "", tidy(text).casefold()))
