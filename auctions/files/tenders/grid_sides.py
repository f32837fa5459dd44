"""Which way round a grid of quotes is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from auctions.files.bids.grid_corner import label_in
from auctions.files.bids.limit_scopes import Names
from auctions.files.findings import Findings, listing
from auctions.files.tables.rule_columns import standing_rows
from auctions.files.tables.table import Row, Table
from auctions.files.tenders.layouts import QUOTES
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote


@dataclass(frozen=True)
class Turned(Table):
    """A table on its side. Each row is one of the sheet's columns, and each column one of its
    rows, whose `numbers` these are."""

    numbers: Mapping[str, int] = field(default_factory=dict)

    def place(self, row: Row, column: int | None = None) -> str:
        """As the sheet has it."""
        name = self.columns[column] if column else ""
        number = f" {self.row_word} {self.numbers[name]}," if name in self.numbers else ""
        return f"{self.source}{number} column {quote(row.cell(0))}"


def upright(table: Table, lots: Collection[str], findings: Findings) -> tuple[Table, int]:
    """The grid with its lots down the side, and their column. With none listed, a heading says."""
    names, roles = Names(lots), QUOTES.matches(table.columns)
    named = roles.get("lot", [])
    sides = dict.fromkeys([*named, *range(min(len(table.columns), 4))])
    down = {c: sum(bool(names.find(label_in(r.cell(c)))) for r in table.rows) for c in sides}
    side = max(named or down, key=down.__getitem__, default=0)
    along = [column for column, heading in enumerate(table.columns) if names.find(heading)]
    if named and (down[side] or not along):
        return table, side
    if along and along[0] and ("supplier" in roles or not down[side]):
        filled = (c for c in range(along[0]) if table.texts(c))
        corner = roles.get("supplier", [next(filled, 0)])[0]
        return _turned(table, corner, along, findings), 0
    if down.get(side) and not along and "supplier" not in roles:
        return table, side
    seen = listing([quote(heading) for heading in table.columns])
    raise InputError.at(
        table.source,
        "expected a header such as supplier,lot,price, or a grid of the listed lots whose "
        f'first column is headed "lot" or "supplier". Found {seen or "none"}.',
    )


def _turned(table: Table, corner: int, lots: list[int], findings: Findings) -> Table:
    """Columns that say whether a supplier stands are obeyed first."""
    others = sorted(set(range(len(table.columns))) - {corner, *lots})
    table, fallen, obeyed = standing_rows(table, others, findings)
    for row in fallen:
        findings.warn(table.place(row), "ruled out, and skipped.")
    rows = [row for row in table.rows if not table.overflows(row, findings)]
    columns = [
        Row(column + 1, [heading, *(row.cell(column) for row in rows)])
        for column, heading in enumerate(table.columns)
        if column != corner and column not in obeyed
    ]
    headings = ["lot", *(label_in(row.cell(corner)) for row in rows)]
    numbers = {label_in(row.cell(corner)): row.number for row in rows}
    return Turned(table.source, headings, columns, table.row_word, table.separator, numbers)
