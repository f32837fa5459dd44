"""A buyer's table of quotes, which is a list or a grid."""

from collections.abc import Callable, Collection
from decimal import Decimal

from auctions.files.bids.grid_corner import label_in
from auctions.files.findings import Findings
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Cell, Table
from auctions.files.tenders.cells import has_no_price
from auctions.files.tenders.grid import Grid
from auctions.files.tenders.grid_sides import upright
from auctions.files.tenders.layouts import (
    QUOTES,
    TENDER_LOTS,
)
from auctions.files.tenders.lots import LotTable
from auctions.files.tenders.offer_rows import OfferReader, Rows
from auctions.files.tenders.offer_tables import offer_rows
from mechanisms.wording.quoting import quote

_CAPACITY = ' If it is the most that a supplier takes, head it "capacity".'


def read_quotes(
    table: Table, lots: LotTable, offers: OfferReader, pricing: Pricing, findings: Findings
) -> None:
    """It is a list if it has a column of suppliers and one of lots."""
    if QUOTES.matches(table.columns).keys() >= {"supplier", "lot"}:
        rows = offer_rows("quotes", table, QUOTES, lots.lots, pricing, findings)
        heading = rows.table.columns[rows.roles["price"]]
        lots.check_basis(heading, f"{table.source} column {quote(heading)}")
        _check_terms(rows, lots, offers, _CAPACITY)
        offers.read_quotes(rows, pricing.stated)
        return
    grid = Grid(*upright(table, lots.lots, findings), findings)
    grid.sort_columns(offers.suppliers.names, lots.table.columns)
    facts = grid.lot_columns()
    terms = {role: columns[0] for role, columns in TENDER_LOTS.matches(facts.columns).items()}
    _check_terms(Rows("quotes", facts, terms | {"lot": 0}), lots, offers)
    read_grid(grid, lots, offers, pricing)


def grid_with_lots(table: Table, suppliers: Collection[str], findings: Findings) -> Grid | None:
    """A grid that has a column of quantities, and so is its own table of lots."""
    if "supplier" in QUOTES.matches(table.columns):
        return None
    grid = Grid(*upright(table, (), findings), findings)
    grid.sort_columns(suppliers, ())
    return grid if "quantity" in TENDER_LOTS.matches(grid.lot_columns().columns) else None


def read_grid(grid: Grid, lots: LotTable, offers: OfferReader, pricing: Pricing) -> None:
    """One whose columns are sorted."""
    rows = grid.unfolded(offers, pricing, lots.table.columns)
    offers.read_quotes(rows, pricing.stated, in_grid=True)
    grid.check_scale(offers)
    for heading in grid.price_headings():
        lots.check_basis(heading, f"{grid.table.source} column {quote(heading)}")


def _check_terms(rows: Rows, lots: LotTable, offers: OfferReader, cure: str = "") -> None:
    """A quantity or a ceiling beside the quotes must be the one that the lots have."""
    table, findings = rows.table, offers.findings
    for role in filter(rows.roles.__contains__, ("quantity", "ceiling")):
        numbers, is_count = offers.numbers(rows, role), role == "quantity"
        read: Callable[[Cell], Decimal | int] = numbers.count if is_count else numbers.price
        for row in table.rows:
            lot = lots.lots.get(offers.scopes.names.find(label_in(rows.cell(row, "lot"))) or "")
            if not lot or not lot.supply or has_no_price(cell := rows.cell(row, role)):
                continue
            listed = lot.supply if is_count else lot.reserve
            if table.read(row, rows.roles[role], read, findings) not in (None, listed):
                findings.problem(
                    rows.place(row, role),
                    f"{quote(label_in(cell))} is not the {role} that {lots.table.source} gives "
                    f"{quote(lot.name)}: {listed or 'none'}.{cure * is_count}",
                )
