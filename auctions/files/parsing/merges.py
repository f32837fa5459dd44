"""A table whose sheet has merged cells.

A merged name, supply or reserve holds for each row that it spans. A merged amount might be for each
or for all, and so is refused wherever it is read.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from auctions.files.tables.amounts import is_amount
from auctions.files.tables.headers import Layout, below_header, best_header
from auctions.files.tables.sheet_cells import Merged
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, meaning_of, yes_or_no

_WORTH_ROLES = frozenset(["amount", "price", "ask", "weight"])
_WORTH = (Meaning.PRICE, Meaning.COST, Meaning.GAIN, Meaning.SUPPLIER, None)
_GROUP_ROLES = frozenset(["bidder", "lots", "owner", "uses", *_WORTH_ROLES])
"""Such a heading may stand over a column for each lot, or for each bidder."""
_TALLEST_HEADER = 4


class Merge(NamedTuple):
    """The rows and columns that one cell spans, counted from 0."""

    rows: range
    columns: range


def merged_table(
    source: str, grid: Sequence[Sequence[Cell]], merges: Sequence[Merge], layout: Layout
) -> Table:
    """The table in a grid, which is left as it is. The merges lie within it, and do not overlap."""
    rows = [Row(number, cells) for number, cells in enumerate(grid, 1)]
    if not merges:
        return below_header(source, rows, layout)
    _flatten_header(rows, merges, layout)
    table = below_header(source, rows, layout)
    body = {row.number - 1: list(row.cells) for row in table.rows}
    roles = layout.matches(table.columns)
    named = {column for columns in roles.values() for column in columns}
    worth = _worth_columns(table, layout, named)
    for merge in merges:
        top = merge.rows[0]
        columns = [c for c in merge.columns if c < len(table.columns) and table.columns[c]]
        if top not in body or not columns or is_blank(value := grid[top][merge.columns[0]]):
            continue
        first, *others = columns
        unclear = Merged(f"merged {value}")
        below = unclear if first in worth and is_amount(value) else value
        is_tick = first not in named and first not in worth and yes_or_no(value) is not None
        beside = value if is_tick else unclear if is_amount(value) else ""
        for row in filter(body.__contains__, merge.rows):
            body[row][first] = value if row == top else below
            for column in others:
                body[row][column] = beside
    return replace(table, rows=[Row(row + 1, cells) for row, cells in body.items()])


def _worth_columns(table: Table, layout: Layout, named: set[int]) -> set[int]:
    """Where amounts or scores stand: under their own heading, or else all over a grid."""
    roles = layout.matches(table.columns)
    found = {column for role in _WORTH_ROLES for column in roles.get(role, [])}
    if found or _WORTH_ROLES.isdisjoint(layout.synonyms):
        return found
    grid = (c for c, heading in enumerate(table.columns) if meaning_of(heading) in _WORTH)
    return set(grid) - (named or {0})


def _flatten_header(rows: list[Row], merges: Sequence[Merge], layout: Layout) -> None:
    """A known heading that is merged down shows a header of several rows. They become one."""
    header = best_header(rows, layout)
    tall = [
        merge.rows
        for merge in merges
        if header
        and header.number - 1 in merge.rows
        and 1 < len(merge.rows) <= _TALLEST_HEADER
        and layout.matches([rows[merge.rows[0]].cells[merge.columns[0]]])
    ]
    if not tall:
        return
    band = range(min(span[0] for span in tall), max(span[-1] for span in tall) + 1)
    stacks = [list(stack) for stack in zip(*(rows[row].cells for row in band), strict=True)]
    for merge in merges:
        top, left = merge.rows[0] - band[0], merge.columns[0]
        if merge.rows[0] in band and len(merge.columns) > 1:
            _spread_label(stacks[left : merge.columns[-1] + 1], top, layout)
    headings = [" ".join(str(cell) for cell in stack if not is_blank(cell)) for stack in stacks]
    for row in band:
        rows[row] = Row(row + 1, headings if row == band[0] else [])


def _spread_label(stacks: list[list[Cell]], level: int, layout: Layout) -> None:
    """A label over several columns gives way to their own headings, unless it is a term's."""
    label, below = stacks[0][level], [stack[level + 1 :] for stack in stacks]
    if all(is_blank(cell) for cells in below for cell in cells):
        return
    stacks[0][level] = ""
    own = layout.matches([cell for cells in below for cell in cells])
    if layout.matches([label]).keys() - own.keys() - _GROUP_ROLES and not own:
        for stack in stacks:  # They are then refused as rivals.
            stack[:] = [label, *[""] * (len(stack) - 1)]
