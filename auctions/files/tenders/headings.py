"""What stands above a table of quotes: a title, or a first row of headings."""

from collections.abc import Sequence
from itertools import pairwise

from auctions.files.bids.grid_corner import PRICE, label_in
from auctions.files.tables.amounts import is_amount
from auctions.files.tables.headers import ROWS_SEARCHED, Layout, names_money
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import heading_key
from auctions.files.tenders.layouts import ListOrGrid
from mechanisms.model.errors import InputError

OF = " › "
"""Joins a supplier's name to one of the headings under it."""


def joined_headings(rows: list[Row]) -> int:
    """Where each supplier's name stands over a `Price` and perhaps more, the two rows become one.
    Gives the number of the lower one, or else 0."""
    for index, (upper, lower) in enumerate(pairwise(rows[:ROWS_SEARCHED])):
        worded = {
            column: label_in(cell)
            for column, cell in enumerate(lower.cells)
            if isinstance(cell, str) and cell and not PRICE.fullmatch(cell)
        }
        prices = [column for column, heading in worded.items() if names_money(heading)]
        keys = [heading_key(heading) for heading in worded.values()]
        if not any(keys.count(heading_key(worded[column])) > 1 for column in prices):
            continue
        start = min(c for c, key in zip(worded, keys, strict=True) if keys.count(key) > 1)
        headings, over, under = [], "", set[str]()
        for column in range(max(len(upper.cells), len(lower.cells))):
            above, own = label_in(upper.cell(column)), label_in(lower.cell(column))
            if above or own in under:
                over, under = above * (column >= start), set()
            under.add(own)
            headings.append(f"{over}{OF}{own}" if over and own else own or above)
        if any(OF in heading for heading in headings):
            rows[index : index + 2] = Row(upper.number, []), Row(lower.number, headings)
            return lower.number
    return 0


def check_title(rows: Sequence[Row], table: Table, layout: Layout) -> None:
    """What is above the header is passed over, so it must not be quotes."""
    if not isinstance(layout, ListOrGrid) or not table.rows:
        return
    above = [row for row in rows[: table.rows[0].number] if row.number < table.rows[0].number]
    for row in above:
        names = [cell for cell in row.cells if label_in(cell) in layout.lots]
        amounts = [cell for cell in row.cells if is_amount(cell) and cell not in names]
        if len(names) == 1 and amounts:
            cause = (
                "this looks like a quote, and has no header above it such as supplier,lot,price."
            )
            raise InputError.at(table.place(row), cause)
