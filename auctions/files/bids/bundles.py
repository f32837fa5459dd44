"""A row's bundle, in either shape of table: one column of lots, or one column for each lot."""

import re
from contextlib import suppress
from decimal import Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name, tidy
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_OTHER_JOINS = re.compile(r"[,;|]")
_KEPT_FROM_FORMULA = ("'=", "'+", "'-", "'@")
"""How a CSV file, such as a sheet's template, keeps a name from running as a formula."""
_YES = "1 x y yes true wahr vrai verdadero ja oui sí si ✓ ✔ ☑"
_NO = "0 - n no false falsch faux falso nein non ☐"
_MARKS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(["", *_NO.split()], False)
_BOOKKEEPING = re.compile(
    "(bid|bidder)?(id|no|number)|nr|index|row|notes?|comments?|remarks|date|time|timestamp"
    "|submitted|email|currency|round|size"
)


class JoinedLots:
    """One column that holds each bundle as `A+B`, or as a JSON list."""

    def __init__(self, table: Table, column: int, catalogue: Catalogue, findings: Findings) -> None:
        self.columns = [column]
        self._table, self._catalogue, self._findings = table, catalogue, findings
        self._warned = False
        self._known = set(catalogue.lots)
        self._most_pluses = max((name.count("+") for name in catalogue.lots), default=0)
        if catalogue.open_ended:
            cells = {cell for row in table.rows if isinstance(cell := row.cell(column), str)}
            parts = {part for cell in cells for part in cell.split("+")}
            self._known = {tidy(part) for part in parts if not _OTHER_JOINS.search(part)}

    def read(self, row: Row) -> tuple[str, ...] | None:
        """The row's bundle, or `None` with the cause noted."""
        return self._table.read(row, self.columns[0], self._bundle, self._findings)

    def _bundle(self, cell: Cell) -> tuple[str, ...]:
        if is_blank(cell):
            raise CellError("no lot is named.")
        if not isinstance(cell, str):
            names = [read_name(part) for part in (cell if isinstance(cell, tuple) else [cell])]
        elif all(map(str.strip, parts := self._split_at_pluses(cell))):
            names = [name for part in parts for name in self._split_further(part)]
        else:
            raise CellError(f'{quote(cell)} has a "+" with no lot on one side.')
        return self._catalogue.bundle(names)

    def _split_at_pluses(self, text: str) -> list[str]:
        """A listed lot may have a plus in its own name, as `C++` does."""
        if text.startswith(_KEPT_FROM_FORMULA) and tidy(text) not in self._known:
            text = text[1:]
        pieces = text.split("+")
        if not self._most_pluses:
            return pieces
        parts, start = [], 0
        while start < len(pieces):
            ends = range(start + self._most_pluses + 1, start, -1)
            listed = (end for end in ends if tidy("+".join(pieces[start:end])) in self._known)
            end = next(listed, start + 1)
            parts.append("+".join(pieces[start:end]))
            start = end
        return parts

    def _split_further(self, text: str) -> list[str]:
        """`A, B` is two lots where both are known as lots; `Paris, France` is one."""
        if not _OTHER_JOINS.search(text) or tidy(text) in self._known:
            return [read_name(text)]
        parts = [read_name(part) for part in _OTHER_JOINS.split(text) if part.strip()]
        known = [part in self._known for part in parts]
        if parts and (all(known) or (any(known) and not self._catalogue.open_ended)):
            return parts
        if any(known):
            raise CellError(
                f'{quote(text)} could be one lot or several. Join lots with "+", or list the lots '
                "in a table for --lots."
            )
        if self._catalogue.open_ended and not self._warned:
            self._warned = True
            message = f'{quote(text)} was read as one lot. Join the lots of a bundle with "+".'
            self._findings.warn(self._table.source, message)
        return [read_name(text)]


class MarkedLots:
    """A column for each lot, with 1 or 0 (or x, yes, TRUE) in each row."""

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
        marks = {c: self._table.read(row, c, _mark, self._findings) for c in self.columns}
        if None in marks.values():
            return None
        try:
            return self._catalogue.bundle([self._names[c] for c, mark in marks.items() if mark])
        except CellError as error:
            self._findings.problem(self._table.place(row), error)
            return None

    def _is_lot(self, column: int) -> bool:
        """Not a lot: a column for bookkeeping, or one with text in it and never a mark."""
        heading = self._table.columns[column]
        if heading in self._catalogue.lots:
            return True
        if _BOOKKEEPING.fullmatch(heading_key(heading)) or heading == "#":
            return False
        filled = (cell for row in self._table.rows if not is_blank(cell := row.cell(column)))
        if not heading:  # Leftmost it is a row index; elsewhere, marks in it must not be lost.
            return column > 0 and any(_as_mark(cell) for cell in filled)
        has_text = False
        for cell in filled:
            if _as_mark(cell) is not None or str(cell).strip().isdigit():
                return True
            has_text = True
        return not has_text


def _as_mark(cell: Cell) -> bool | None:
    with suppress(CellError):
        return _mark(cell)
    return None


def _mark(cell: Cell) -> bool:
    text = str(cell) if isinstance(cell, Decimal | str) else "a list"
    mark = _MARKS.get(text)
    if mark is None:
        mark = _MARKS.get(re.sub(r"(?<=^[01])[.,]0+$", "", tidy(text).casefold()))
    if mark is None:
        raise CellError(f"{quote(text)} is not 0 or 1. A bid takes one unit of a lot, or none.")
    return mark
