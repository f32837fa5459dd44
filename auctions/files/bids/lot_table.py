"""From a table's rows to lots, with their supplies and reserves."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from auctions.files import limits
from auctions.files.bids.catalogue import LotList
from auctions.files.bids.lot_details import as_shown, detail_headings
from auctions.files.bids.quantities import gives_a_size
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.headers import LOT_TERMS, LOTS, TOTALS
from auctions.files.tables.names import read_name
from auctions.files.tables.rule_columns import decides_rows, refuse_limits, standing_rows
from auctions.files.tables.sheet_cells import Uncalculated
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key, heading_words
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote


def read_lot_table(
    table: Table,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
    currency: str | None = None,
    picked_by: Collection[str] = (),
    *,
    for_bidders: bool = False,
) -> LotList:
    """The table's lots by name. A blank supply is 1, and a blank reserve 0.

    A lot that a column rules out, as withdrawn, has a supply of 0. The other columns are its
    details. They count as unread, unless the lots are `for_bidders` to see, or are `picked_by` that
    heading, in lower case, for a limit.

    A lot with a bad supply or reserve is noted and still listed, so that the bids on it are not
    reported as well.
    """
    if not table.rows:
        raise InputError.at(table.source, "there are no lots.")
    limits.refuse_beyond(limits.LOTS, len(table.rows), "lots", table.source)
    roles = _roles(table, rules, findings)
    others = [column for column in range(len(table.columns)) if column not in roles.values()]
    _, fallen, obeyed = standing_rows(table, others, findings)
    ruled_out = {row.number for row in fallen}
    measured = {
        column: AmountReader((row.cell(column) for row in table.rows), decimal, table.separator)
        for column in others
        if gives_a_size(table.columns[column]) and table.texts(column)
    }
    unread = [column for column in others if column not in obeyed and column not in measured]
    unread = [column for column in unread if table.columns[column].casefold() not in picked_by]
    cure = 'Lots take a "supply", a "reserve" or "ceiling", and a "category" with its "cap".'
    # Beside a supply, a capacity is what one unit holds, as the seats of a room are.
    rules_left = [column for column in unread if heading_key(table.columns[column]) != "capacity"]
    refuse_limits(table, rules_left, cure, findings)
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

    further = detail_headings(table, [c for c in others if not (for_bidders and c in obeyed)])
    shown = _for_bidders if for_bidders else as_shown
    lots = LotList()
    lots.headings = {role: table.columns[column] for role, column in roles.items()}
    for row in table.rows:
        table.overflows(row, findings)
        name = table.read(row, roles["lot"], read_name, findings)
        supply, reserve = optional(row, "supply", 1), optional(row, "reserve", 0)
        about = as_shown(row.cell(roles["description"])) if "description" in roles else ""
        if name in lots:
            findings.problem(table.place(row, roles["lot"]), f"lot {quote(name)} is listed twice.")
        elif name:
            cap = int(optional(row, "cap", 0)) if given(row, "cap") else None
            has_category = given(row, "category")
            category = (
                table.read(row, roles["category"], read_name, findings) if has_category else ""
            )
            if row.number in ruled_out:
                lots.ruled_out.add(name)
                supply = Decimal(0)
            texts = ((further[c], table.read(row, c, shown, findings)) for c in further)
            details = tuple((heading, text) for heading, text in texts if text)
            lots[name] = Lot(name, int(supply), reserve, about, category or "", cap, details)
            for column, size in measured.items():
                sizes = lots.sizes.setdefault(table.columns[column], {})
                try:
                    sizes[name] = size(row.cell(column))
                except CellError as error:  # It is missed only if a price depends on it.
                    lots.unreadable[name] = f"In {table.place(row, column)}, {error}"
    if len(lots) > 1 and _is_total(lots):
        findings.warn(table.source, f"skipped the row of totals, {quote(lots.popitem()[0])}.")
    for reader in (*numbers.values(), *measured.values()):
        reader.report(table.source, findings)
    left_out = [] if for_bidders else unread
    table.warn_of_unread(left_out, findings)
    lots |= {lot.name: lot for lot in with_agreed_caps([*lots.values()], table.source, findings)}
    findings.read_as(_reading(lots, rules, table.filled(left_out)))
    if for_bidders and further:
        kept = listing([quote(heading) for heading in further.values()])
        findings.read_as(f"Bidders will also see the column(s) {kept}.")
    return lots


def _for_bidders(cell: Cell) -> str:
    if isinstance(cell, Uncalculated):
        raise CellError(f"this formula {cell.cause}")
    return as_shown(cell)


def _roles(table: Table, rules: Rules, findings: Findings) -> dict[str, int]:
    """Each role's column. The reserve is the bound that suits the auction's direction."""
    roles, further = LOTS.roles(table), LOT_TERMS.roles(table)
    if "supply" in roles:
        heading, cells = table.columns[roles["supply"]], table.texts(roles["supply"])
        is_worded = decides_rows(heading) and not any(text[0].isdigit() for text in cells)
        if is_worded or roles["supply"] == roles["lot"]:
            del roles["supply"]
    if "ceiling" in further and rules.procurement:
        roles["reserve"] = further["ceiling"]
    elif "ceiling" in further and "reserve" not in roles and table.texts(further["ceiling"]):
        findings.problem(
            table.source,
            f"{quote(table.columns[further['ceiling']])} is the most that a buyer pays, and this "
            "is a sale, where the highest bids win. Run it as a procurement"
            f"{cures().option('--procurement')}, or delete the column.",
        )
        roles["reserve"] = further["ceiling"]
    elif "ceiling" in further:
        findings.warn(table.source, "ceilings count only in a procurement.")
    elif rules.procurement and "reserve" in roles and is_a_floor(table.columns[roles["reserve"]]):
        findings.problem(
            table.source,
            f"{quote(table.columns[roles['reserve']])} is the least that a seller takes, and this "
            'is a procurement. If it is the most that you pay, head it "ceiling".',
        )
    if "category" in further and "cap" in further:
        roles |= {"category": further["category"], "cap": further["cap"]}
    return roles


def is_a_floor(heading: str) -> bool:
    """Whether a reserve's heading says that it is a least price, and so cannot be a ceiling."""
    return any(word.startswith(("min", "floor")) for word in heading_words(heading))


def _reading(lots: LotList, rules: Rules, unread: list[str]) -> str:
    fallen = len(lots.ruled_out)
    terms = {"supply": rules.words.supply, "reserve": rules.words.reserve, "cap": "cap"}
    given = [
        f"the {term} in {quote(lots.headings[role])}"
        for role, term in terms.items()
        if role in lots.headings
    ]
    left_out = [f"{counted(fallen, 'lot')} ruled out"] * bool(fallen)
    left_out += [f"the column(s) {listing(unread)}"] * bool(unread)
    return (
        f"Read {counted(len(lots) - fallen, 'lot')} {rules.words.for_sale}, named in "
        f"{quote(lots.headings['lot'])}{', with ' if given else ''}{' and '.join(given)}"
        f"{'; left out: ' if left_out else ''}{' and '.join(left_out)}."
    )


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


def _is_total(lots: LotList) -> bool:
    """Whether the last lot is called "Total", and is the sum of the others in some column."""
    last, *others = reversed(lots.values())
    columns = [*lots.sizes.values(), {lot.name: lot.reserve for lot in lots.values()}]
    adds_up = last.supply == sum(lot.supply for lot in others) or any(
        0 < 2 * column.get(last.name, 0) == sum(column.values()) for column in columns
    )
    return adds_up and heading_key(last.name) in TOTALS.split()
