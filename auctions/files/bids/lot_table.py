"""From a table's rows to lots, with their supplies and reserves."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from auctions.files import limits
from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.headers import LOT_TERMS, LOTS, TOTALS
from auctions.files.tables.names import read_name, tidy
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote


def read_lot_table(
    table: Table,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
    currency: str | None = None,
) -> dict[str, Lot]:
    """The table's lots by name. A blank supply is 1, and a blank reserve 0.

    A lot with a bad supply or reserve is noted and still listed, so that the bids on it are not
    reported as well.
    """
    if not table.rows:
        raise InputError.at(table.source, "there are no lots.")
    limits.refuse_beyond(limits.LOTS, len(table.rows), "lots", table.source)
    roles, further = LOTS.roles(table), LOT_TERMS.roles(table)
    if "ceiling" in further and rules.procurement:
        roles["reserve"] = further["ceiling"]
    elif "ceiling" in further:
        findings.warn(table.source, "ceilings count only in a procurement.")
    if "category" in further and "cap" in further:
        roles |= {"category": further["category"], "cap": further["cap"]}
    numbers = {
        role: AmountReader(
            (row.cell(column) for row in table.rows),
            decimal,
            table.separator,
            currency if role == "reserve" else None,
        )
        for role, column in roles.items()
        if role in ("supply", "reserve", "cap")
    }

    def whole_units(role: str, cell: Cell) -> Decimal:
        supply = numbers[role](cell)
        if supply != int(supply) or supply > limits.SUPPLY:
            raise CellError(f"{quote(cell)} is not a whole number from 0 to {limits.SUPPLY:,}.")
        return supply

    def given(row: Row, role: str) -> bool:
        return role in roles and not is_blank(row.cell(roles[role]))

    def optional(row: Row, role: str, default: int) -> Decimal:
        if not given(row, role):
            return Decimal(default)
        reader = numbers[role] if role == "reserve" else partial(whole_units, role)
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
            cap = int(optional(row, "cap", 0)) if given(row, "cap") else None
            has_category = given(row, "category")
            category = (
                table.read(row, roles["category"], read_name, findings) if has_category else ""
            )
            lots[name] = Lot(name, int(supply), reserve, about, category or "", cap)
    if len(lots) > 1 and _is_total(*reversed(lots.values())):
        findings.warn(table.source, f"skipped the row of totals, {quote(lots.popitem()[0])}.")
    for reader in numbers.values():
        reader.report(table.source, findings)
    table.warn_of_unread(sorted(set(range(len(table.columns))) - set(roles.values())), findings)
    return {lot.name: lot for lot in with_agreed_caps(list(lots.values()), table.source, findings)}


def with_agreed_caps(lots: Sequence[Lot], source: str, findings: Findings) -> list[Lot]:
    """A category's cap may stand beside any of its lots, and then holds for them all."""
    caps: dict[str, int] = {}
    for lot in lots:
        if lot.cap is not None and not lot.category:
            findings.problem(source, f"lot {quote(lot.name)} has a cap, and no category.")
        elif lot.cap is not None and caps.setdefault(lot.category, lot.cap) != lot.cap:
            both = f"{caps[lot.category]} and {lot.cap}"
            findings.problem(source, f"the category {quote(lot.category)} has two caps, {both}.")
    return [replace(lot, cap=caps.get(lot.category)) for lot in lots]


def _is_total(last: Lot, *others: Lot) -> bool:
    adds_up = last.supply == sum(lot.supply for lot in others) or (
        0 < last.reserve == sum(lot.reserve for lot in others)
    )
    return adds_up and heading_key(last.name) in TOTALS.split()
