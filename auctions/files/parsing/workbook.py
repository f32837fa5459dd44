"""The bids and the lots in an xlsx workbook, on whichever sheets they are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_col_to_name

from auctions.files.findings import Findings, listing
from auctions.files.parsing.merges import Merge, merged_table
from auctions.files.parsing.xlsx_archive import checked_parts, without_styles
from auctions.files.parsing.xlsx_details import Details, Hidden
from auctions.files.tables.headers import BIDS, LOT_TERMS, LOTS, Layout
from auctions.files.tables.sheet_cells import Moment
from auctions.files.tables.table import Cell, Table, is_blank
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence, suggest

ZIP = b"PK\x03\x04"
"""How every workbook starts."""
_Corners = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True)
class Sheet:
    """One worksheet's cells, from A1."""

    name: str
    source: str
    hidden: bool
    grid: list[list[Cell]]
    merges: list[Merge]
    out_of_sight: Hidden

    def table(self, layout: Layout) -> Table:
        """The sheet read as one kind of table."""
        return merged_table(self.source, self.grid, self.merges, layout)

    @property
    def title(self) -> str:
        """What a sentence calls it."""
        return f"the {'hidden ' * self.hidden}sheet {quote(self.name)}"


def read_sheets(data: bytes, source: str, share: float = 1, as_shown: bool = False) -> list[Sheet]:
    """Every worksheet in a workbook that is within this share of the size limits. Plain numbers
    keep their formats only if they are wanted `as_shown`, which takes a second pass."""
    parts = checked_parts(data, source, share)
    try:
        details = Details(parts, as_shown)
        book = CalamineWorkbook.from_filelike(without_styles(parts))
        listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = []
        for about in listed:
            sheet = book.get_sheet_by_name(about.name)
            grid = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
            out_of_sight = details.apply(about.name, grid)
            sheets.append(
                Sheet(
                    name=about.name,
                    source=f"{source} sheet {quote(about.name)}" if len(listed) > 1 else source,
                    hidden=about.visible != SheetVisibleEnum.Visible,
                    grid=grid,
                    merges=_merges(sheet.merged_cell_ranges or [], grid),
                    out_of_sight=out_of_sight,
                )
            )
    except (CalamineError, expat.ExpatError, LookupError, OverflowError, ValueError) as error:
        raise InputError.at(source, f"the workbook is damaged ({str(error)[:200]}).") from None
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
    filled = [sheet for sheet in sheets if sheet.grid]
    shown = [sheet for sheet in filled if not sheet.hidden] or filled
    fits = {sheet.name: BIDS.fit(sheet.table(BIDS).columns) for sheet in filled}
    with_bids = [sheet for sheet in shown if fits[sheet.name][0]]
    if len(with_bids) > 1:
        cause = f"the sheets {_names(with_bids)} all look like bids."
        raise InputError.at(source, f"{cause} {sentence(cures().choose_sheet)}.")
    if with_bids:
        return with_bids[0]
    if unseen := [sheet for sheet in filled if fits[sheet.name][0]]:
        cause = f"only hidden sheets have a header of bids: {_names(unseen)}."
        raise InputError.at(source, f"{cause} Unhide one, or {cures().choose_sheet}.")
    return max(shown, key=lambda sheet: (fits[sheet.name], not _holds_lots(sheet.table(LOTS))))


def lot_sheet(sheets: Iterable[Sheet], source: str) -> Sheet | None:
    """The sheet that gives lots their terms, if there is one. A hidden one comes second."""
    found = [sheet for sheet in sheets if _holds_lots(sheet.table(LOTS))]
    found = [sheet for sheet in found if not sheet.hidden] or found
    if len(found) > 1:
        cause = f"the sheets {_names(found)} all look like lots."
        raise InputError.at(source, f"{cause} {sentence(cures().choose_lots_sheet)}.")
    return found[0] if found else None


def say_what_was_read(
    sheets: Sequence[Sheet], used: Sequence[Sheet], source: str, findings: Findings
) -> None:
    """Name the sheets that were read and those that were not, and all that is out of sight."""
    names = {sheet.name for sheet in used}
    others = [sheet for sheet in sheets if sheet.grid and sheet.name not in names]
    read = f"In {source}, {' and '.join(sheet.title for sheet in used)}"
    left_out = f" Left out: {listing([sheet.title for sheet in others])}." if others else ""
    findings.read_as(f"{read} {'were' if used[1:] else 'was'} read.{left_out}")
    if unseen := [sheet for sheet in others if sheet.hidden]:
        findings.warn(source, f"left out the hidden sheet(s) {_names(unseen)}.")
    for sheet in used:
        say_what_is_unseen(sheet, findings)


def say_what_is_unseen(sheet: Sheet, findings: Findings) -> None:
    """Name what counts on a sheet that is read, though it is hidden or merged."""
    if sheet.hidden:
        findings.warn(sheet.source, "this sheet is hidden, and was read all the same.")
    if hidden := _hidden_parts(sheet):
        findings.warn(sheet.source, f"read the {hidden}. Delete what should not count.")
        findings.read_as(f"On {sheet.title}, the {hidden} count like any others.")
    if any(len(merge.rows) > 1 for merge in sheet.merges):
        findings.read_as(f"On {sheet.title}, a merged cell holds for each row that it spans.")


def _hidden_parts(sheet: Sheet) -> str:
    """Those that hold anything."""
    grid, hidden = sheet.grid, sheet.out_of_sight
    rows = [row for row in hidden.rows if row > 0 and not all(map(is_blank, grid[row - 1]))]
    columns = [
        xl_col_to_name(column)
        for column in range(len(grid[0]) if grid else 0)
        if column + 1 in hidden.columns and not all(is_blank(cells[column]) for cells in grid)
    ]
    parts = {"hidden or filtered row(s)": listing(rows), "hidden column(s)": listing(columns)}
    return " and the ".join(f"{what} {which}" for what, which in parts.items() if which)


def _holds_lots(table: Table) -> bool:
    roles = LOTS.matches(table.columns).keys() | LOT_TERMS.matches(table.columns).keys()
    has_terms = roles & {"supply", "reserve", "ceiling"} or roles >= {"category", "cap"}
    return "lot" in roles and bool(has_terms) and not BIDS.fit(table.columns)[0]


def _names(sheets: list[Sheet]) -> str:
    return listing([quote(sheet.name) for sheet in sheets])


def _merges(corners: Iterable[_Corners], grid: list[list[Cell]]) -> list[Merge]:
    """As far as they lie within the grid."""
    height, width = len(grid), len(grid[0]) if grid else 0
    merges = [
        Merge(range(top, min(bottom + 1, height)), range(left, min(right + 1, width)))
        for (top, left), (bottom, right) in corners
    ]
    merges = [merge for merge in dict.fromkeys(merges) if merge.rows and merge.columns]
    if sum(len(merge.rows) * len(merge.columns) for merge in merges) > height * width:
        raise ValueError("its merged cells overlap")
    return merges


def _cell(value: object) -> Cell:
    """A number as the spreadsheet shows it, to 15 digits; anything else as text."""
    if isinstance(value, date | time | timedelta):
        return Moment(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    exact = Decimal(repr(value))
    # Cents are kept even beyond 15 digits; further decimals there are binary noise.
    return exact if value == round(value, 2) else Decimal(f"{value:.15g}")
