"""Whether a table is a grid of prices, and which way round it is."""

import re
from contextlib import suppress
from decimal import Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.grid_labels import side_of
from auctions.files.findings import CellError
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.headers import BIDS
from auctions.files.tables.names import read_name, tidy
from auctions.files.tables.table import Cell, Table
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.errors import InputError

PRICE = re.compile(r"(?!\d+[-/:]\d)(?:\W*|[A-Z]{3} ?|[A-Z]{1,2}\$)\d.*|#[A-Z].*|(?i:free)")
"""What was meant as a price, whether or not it can be read as one."""


def _adds_up(table: Table, total: int, side: int, decimal: DecimalMark | None) -> bool:
    """Whether a column is the sum of the prices beside it, and so is no bundle's amount."""
    number = AmountReader((c for row in table.rows for c in row.cells), decimal, table.separator)
    largest = Decimal(0)
    for row in table.rows:
        cells = (cell for column, cell in enumerate(row.cells) if column not in (side, total))
        prices = [price for cell in cells if (price := price_in(number, cell))]
        if price_in(number, row.cell(total)) not in (None, sum(prices)):
            return False
        largest = max([largest, *prices])
    return largest > 1


def find_corner(
    table: Table, catalogue: Catalogue, decimal: DecimalMark | None
) -> tuple[int, str] | None:
    """The column of names down the side, and what runs along the top."""
    found = BIDS.matches(table.columns)
    if len(table.columns) < 3 or not table.rows:
        return None
    if "amount" in found and heading_key(table.columns[found["amount"][0]]) not in ("total", "sum"):
        return None
    if "bidder" in found and "amount" in found:
        side = found["bidder"][0]
        is_grid = "lots" not in found and _adds_up(table, found["amount"][0], side, decimal)
        return (side, "lots") if is_grid else None
    if "bidder" in found and "lots" in found:
        is_lots_name = heading_key(table.columns[found["bidder"][0]]) == "name"
        if not is_lots_name and table.columns[found["lots"][0]] not in catalogue.lots:
            return None
    first = next((c for c in range(len(table.columns)) if table.texts(c)), 0)
    for column in (*found.get("lots", ()), *found.get("bidder", ()), first):
        if sum(label_in(row.cell(column)) in catalogue.lots for row in table.rows) * 2 > len(
            table.rows
        ):
            return column, "bidders"
    side = next(iter(found.get("bidder") or found.get("lots") or [first]))
    top = [heading for column, heading in enumerate(table.columns) if column != side]
    if "lots" not in found and sum(heading in catalogue.lots for heading in top) > 1:
        return side, "lots"
    if "lots" in found:
        return found["lots"][0], "bidders"
    if "bidder" in found and heading_key(table.columns[side]) != "name":
        return side, "lots"
    down, along = side_of(table.texts(side)), side_of(top)
    if down != along:
        return side, along or ("lots" if down == "bidders" else "bidders")
    priced = [c for c in range(len(table.columns)) if any(map(PRICE.fullmatch, table.texts(c)))]
    if len(priced) > 1 and not any(map(PRICE.fullmatch, top)):
        raise InputError.at(
            table.source,
            'no column is named "bidder" or "amount". If this is a grid of prices, head its first '
            'column "lot" or "bidder", for what its rows are.',
        )
    return None


def label_in(cell: Cell) -> str:
    """The name in a cell. One that is at fault is reported later, with its place."""
    with suppress(CellError):
        return read_name(cell)
    return tidy(str(cell))


def price_in(number: AmountReader, cell: Cell) -> Decimal | None:
    """The price in a cell, if it has one."""
    with suppress(CellError):
        return number(cell)
    return None
