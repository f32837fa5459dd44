"""What stands above a table of quotes: a title, or a first row of headings."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from auctions.files.bids.grid_corner import PRICE, label_in
from auctions.files.tables.amounts import is_amount
from auctions.files.tables.headers import ROWS_SEARCHED, Layout, names_money
from auctions.files.tables.table import Row, Table
from auctions.files.tenders.layouts import QUOTES, ListOrGrid, names_capacity
from mechanisms.model.errors import InputError

OF = " › "
"""Joins a supplier's name to one of the headings under it."""


def joined_headings(rows: list[Row]) -> int:
    """A header of two rows becomes one. Gives the number of the lower row, or else 0."""
    for index, (upper, lower) in enumerate(pairwise(rows[:ROWS_SEARCHED])):
        if any(isinstance(c, Decimal) or PRICE.fullmatch(str(c)) for c in lower.cells):
            continue
        width = range(max(len(upper.cells), len(lower.cells)))
        above, below = ([label_in(row.cell(c)) for c in width] for row in (upper, lower))
        if headings := _names_over_prices(above, below) or _label_over_names(above, below):
            rows[index : index + 2] = Row(upper.number, []), Row(lower.number, headings)
            return lower.number
    return 0


def _names_over_prices(above: list[str], below: list[str]) -> list[str]:
    """Each supplier's name stands over a `Price`, and perhaps over more columns."""
    counts = Counter(below)
    repeated = [column for column, own in enumerate(below) if own and counts[own] > 1]
    if not any(names_money(below[column]) for column in repeated):
        return []
    headings, over, under = [], "", set[str]()
    for column, (name, own) in enumerate(zip(above, below, strict=True)):
        if name or own in under:
            over, under = name * (column >= repeated[0]), set()
        under.add(own)
        headings.append(f"{over}{OF}{own}" if over and own else own or name)
    return headings if any(OF in heading for heading in headings) else []


def _label_over_names(above: list[str], below: list[str]) -> list[str]:
    """One label, such as `Carriers` or `Rate`, spans the names, beside the heading of the lots."""
    pairs = list(zip(above, below, strict=True))
    corner = QUOTES.matches([label * (not own) for label, own in pairs])
    is_spanned = any(own and not label for label, own in pairs)
    if "lot" not in corner or not is_spanned or sum(map(bool, below)) < 2:
        return []
    headings, over = [], ""
    for label, own in pairs:
        over = (label or over) if own else ""
        is_telling = names_money(over) or names_capacity(over)
        headings.append(f"{own}{OF}{over}" if is_telling else own or label)
    return headings


def check_title(rows: Sequence[Row], table: Table, layout: Layout) -> None:
    """What is above the header is passed over, so it must not be quotes."""
    if not isinstance(layout, ListOrGrid) or not table.rows:
        return
    above = [row for row in rows[: table.rows[0].number] if row.number < table.rows[0].number]
    for row in above:
        names = [cell for cell in row.cells if label_in(cell) in layout.lots]
        if len(names) == 1 and any(is_amount(cell) and cell != names[0] for cell in row.cells):
            cause = (
                "this looks like a quote, and has no header above it such as supplier,lot,price."
            )
            raise InputError.at(table.place(row), cause)
