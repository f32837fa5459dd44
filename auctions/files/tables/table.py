"""The one shape that text tables, worksheets and JSON records are all read into."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, TypeAlias, TypeVar

from auctions.files.findings import CellError, Findings, listing
from mechanisms.wording.quoting import quote

Cell: TypeAlias = "str | Decimal | tuple[Cell, ...]"
"""Text as typed, a number that the format itself marks as one, or a JSON list."""

_Value = TypeVar("_Value")


class Row(NamedTuple):
    """One row, under the number by which its author would find it."""

    number: int
    cells: Sequence[Cell]

    def cell(self, column: int) -> Cell:
        """A cell; rows may stop short of the header."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Named columns and the rows under them. `separator` is set for a text table."""

    source: str
    columns: Sequence[str]
    rows: Sequence[Row]
    row_word: str = "row"
    separator: str | None = None

    def place(self, row: Row, column: int | None = None) -> str:
        """Where a row or one of its cells is, for a message."""
        place = f"{self.source} {self.row_word} {row.number}"
        return place if column is None else f"{place}, column {quote(self.columns[column])}"

    def read(
        self, row: Row, column: int, reader: Callable[[Cell], _Value], findings: Findings
    ) -> _Value | None:
        """A cell's value; or `None`, with the cause noted against its row and column."""
        try:
            return reader(row.cell(column))
        except CellError as error:
            findings.problem(self.place(row, column), error)
            return None

    def overflows(self, row: Row, findings: Findings) -> bool:
        """Whether a row has values beyond the last named column, which is then noted.

        That is how an unquoted `1,200` looks in a comma-separated file; it must not become 1.
        """
        extra = [cell for cell in row.cells[len(self.columns) :] if not is_blank(cell)]
        if extra:
            cause = f"{quote(extra[0])} stands after the last column, {quote(self.columns[-1])}."
            if self.separator:
                cause += f" Put a value that holds {quote(self.separator)} in double quotes."
            findings.problem(self.place(row), cause)
        return bool(extra)

    def texts(self, column: int) -> set[str]:
        """The different things that a column holds."""
        cells = {row.cell(column) for row in self.rows}
        return {str(cell).strip() for cell in cells if not is_blank(cell)}

    def filled(self, columns: Iterable[int]) -> list[str]:
        """Those of these columns that hold something, as a message names them."""
        filled = [c for c in columns if any(not is_blank(row.cell(c)) for row in self.rows)]
        return [quote(self.columns[c]) if self.columns[c] else str(c + 1) for c in filled]

    def warn_of_unread(self, columns: Iterable[int], findings: Findings) -> None:
        """Name the columns that hold something and were not used, in case one was meant to be."""
        if names := self.filled(columns):
            findings.warn(self.source, f"ignored the column(s) {listing(names)}.")


def is_blank(cell: Cell) -> bool:
    """Whether a cell holds nothing."""
    return not cell.strip() if isinstance(cell, str) else cell == ()
