"""From a table's rows to lots, with their supplies and reserves."""

from decimal import Decimal

from auctions.files import limits
from auctions.files.amounts import AmountReader, DecimalMark
from auctions.files.findings import CellError, Findings
from auctions.files.headers import LOTS, TOTALS, heading_key
from auctions.files.names import read_name, tidy
from auctions.files.table import Cell, Row, Table, is_blank
from mechanisms.bidbook import Lot
from mechanisms.errors import InputError, quote


def read_lot_table(
    table: Table, decimal: DecimalMark | None, findings: Findings, currency: str | None = None
) -> dict[str, Lot]:
    """The table's lots by name. A blank supply is 1, and a blank reserve 0.

    A lot with a bad supply or reserve is noted and still listed, so that the bids on it are not
    reported as well.
    """
    if not table.rows:
        raise InputError.at(table.source, "there are no lots.")
    limits.refuse_beyond(limits.LOTS, len(table.rows), "lots", table.source)
    roles = LOTS.roles(table)
    numbers = {
        role: AmountReader(
            (row.cell(column) for row in table.rows),
            decimal,
            table.separator,
            currency if role == "reserve" else None,
        )
        for role, column in roles.items()
        if role in ("supply", "reserve")
    }

    def whole_units(cell: Cell) -> Decimal:
        supply = numbers["supply"](cell)
        if supply != int(supply) or supply > limits.SUPPLY:
            raise CellError(f"{quote(cell)} is not a whole number from 0 to {limits.SUPPLY:,}.")
        return supply

    def optional(row: Row, role: str, default: int) -> Decimal:
        if role not in roles or is_blank(row.cell(roles[role])):
            return Decimal(default)
        reader = whole_units if role == "supply" else numbers[role]
        return table.read(row, roles[role], reader, findings) or Decimal(0)

    lots: dict[str, Lot] = {}
    for row in table.rows:
        table.overflows(row, findings)
        name = table.read(row, roles["lot"], read_name, findings)
        supply, reserve = optional(row, "supply", 1), optional(row, "reserve", 0)
        about = tidy(str(row.cell(roles["description"]))) if "description" in roles else ""
        if name in lots:
            findings.problem(table.place(row, roles["lot"]), f"lot {quote(name)} is listed twice.")
        elif name:
            lots[name] = Lot(name, int(supply), reserve, about)
    if len(lots) > 1 and _is_total(*reversed(lots.values())):
        findings.warn(table.source, f"skipped the row of totals, {quote(lots.popitem()[0])}.")
    for reader in numbers.values():
        reader.report(table.source, findings)
    table.warn_of_unread(sorted(set(range(len(table.columns))) - set(roles.values())), findings)
    return lots


def _is_total(last: Lot, *others: Lot) -> bool:
    adds_up = last.supply == sum(lot.supply for lot in others) or (
        0 < last.reserve == sum(lot.reserve for lot in others)
    )
    return adds_up and heading_key(last.name) in TOTALS.split()
