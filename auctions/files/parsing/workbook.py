"""The bids and the lots in an xlsx workbook, on whichever sheets they are."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from auctions.files.findings import listing
from auctions.files.parsing.xlsx_archive import checked_archive
from auctions.files.tables.headers import BIDS, LOT_TERMS, LOTS, Layout, below_header
from auctions.files.tables.table import Cell, Row, Table
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

ZIP = b"PK\x03\x04"
"""How every workbook starts."""
_Merge = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True)
class Sheet:
    """One worksheet's cells, from A1."""

    name: str
    source: str
    hidden: bool
    grid: list[list[Cell]]
    merges: list[_Merge]

    def table(self, layout: Layout) -> Table:
        """The sheet read as one kind of table."""
        rows = [Row(number, cells) for number, cells in enumerate(self.grid, 1)]
        return below_header(self.source, rows, layout)

    def bid_table(self) -> Table:
        """The sheet as bids. A bidder's name merged down several rows stands for each of them."""
        table = self.table(BIDS)
        columns = BIDS.matches(table.columns).get("bidder", ())
        numbers = {row.number for row in table.rows}
        free = dict.fromkeys(columns, 0)  # Only a damaged sheet has merges that overlap.
        for (top, column), (bottom, _) in sorted(self.merges):
            if column in columns and top + 1 in numbers and top >= free[column]:
                free[column] = bottom + 1
                for cells in self.grid[top + 1 : bottom + 1]:
                    cells[column] = self.grid[top][column]
        return table


def read_sheets(data: bytes, source: str, share: float = 1) -> list[Sheet]:
    """Every worksheet in a workbook that is within this share of the size limits."""
    try:
        book = CalamineWorkbook.from_filelike(checked_archive(data, source, share))
        listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = []
        for about in listed:
            sheet = book.get_sheet_by_name(about.name)
            sheets.append(
                Sheet(
                    name=about.name,
                    source=f"{source} sheet {quote(about.name)}" if len(listed) > 1 else source,
                    hidden=about.visible != SheetVisibleEnum.Visible,
                    grid=[list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)],
                    merges=sheet.merged_cell_ranges or [],
                )
            )
    except CalamineError as error:
        raise InputError.at(source, f"the workbook is damaged ({error}).") from None
    if not any(sheet.grid for sheet in sheets):
        raise InputError.at(source, "the workbook is empty.")
    return sheets


def bid_sheet(sheets: list[Sheet], name: str | None, source: str) -> Sheet:
    """The sheet of this name, or else the one that holds bids."""
    if name is not None:
        named = {sheet.name: sheet for sheet in sheets}
        if name not in named:
            raise InputError.at(source, f"no sheet is named {quote(name)}.{suggest(name, named)}")
        return named[name]
    shown = [sheet for sheet in sheets if sheet.grid and not sheet.hidden] or sheets
    fits = [BIDS.fit(sheet.table(BIDS).columns) for sheet in shown]
    with_bids = [sheet for sheet, (complete, _) in zip(shown, fits, strict=True) if complete]
    if len(with_bids) > 1:
        cause = f"the sheets {_names(with_bids)} all look like bids. Choose one with --sheet."
        raise InputError.at(source, cause)
    return shown[fits.index(max(fits))]


def lot_sheet(sheets: Iterable[Sheet], source: str) -> Sheet | None:
    """The sheet that gives lots their supplies or reserves, if there is one."""
    found = [sheet for sheet in sheets if not sheet.hidden and _holds_lots(sheet.table(LOTS))]
    if len(found) > 1:
        cause = f"the sheets {_names(found)} all look like lots. Give one of them with --lots."
        raise InputError.at(source, cause)
    return found[0] if found else None


def _holds_lots(table: Table) -> bool:
    roles = LOTS.matches(table.columns)
    has_terms = "supply" in roles or "reserve" in roles
    has_terms |= "ceiling" in LOT_TERMS.matches(table.columns)
    return "lot" in roles and has_terms and not BIDS.fit(table.columns)[0]


def _names(sheets: list[Sheet]) -> str:
    return listing([quote(sheet.name) for sheet in sheets])


def _cell(value: object) -> Cell:
    """A number as the spreadsheet shows it, to 15 digits; anything else as text."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    exact = Decimal(repr(value))
    # Cents are kept even beyond 15 digits; further decimals there are binary noise.
    return exact if value == round(value, 2) else Decimal(f"{value:.15g}")
