"""What a spreadsheet may have done to a table of bids unseen, and its readers would not notice."""

import re

from auctions.files.findings import Findings
from auctions.files.tables.headers import BIDS
from auctions.files.tables.sheet_cells import Moment, Uncalculated
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import meaning_of
from mechanisms.wording.quoting import quote

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_COULD_BECOME_A_DATE = re.compile(
    rf"\d+([-/.:,] ?\d+)*|{_MONTH}[- ]?\d+|\d+[- ]{_MONTH}", re.IGNORECASE
)
_AS_DATES_ARE_SHOWN = re.compile(r"\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d")


def check_bid_sheet(table: Table, findings: Findings) -> None:
    """Note dates that may once have been lots, and lots' columns that were never calculated."""
    roles = BIDS.matches(table.columns)
    for column in roles.get("lots", []):
        _check_dates(table, column, findings)
    if "lots" not in roles:
        named = {column for columns in roles.values() for column in columns}
        for column, heading in enumerate(table.columns):
            if heading and column not in named and meaning_of(heading) is None:
                _check_formulas(table, column, findings)


def _check_dates(table: Table, column: int, findings: Findings) -> None:
    """A spreadsheet turns `1-2` into a date, and leaves `1-2+3` alone. Lots can be days, though."""
    dated = [row for row in table.rows if isinstance(row.cell(column), Moment)]
    if not dated:
        return
    typed = (row.cell(column) for row in table.rows if not isinstance(row.cell(column), Moment))
    names = (name.strip() for cell in typed for name in str(cell).split("+"))
    alike = (n for n in names if _COULD_BECOME_A_DATE.fullmatch(n))
    if other := next((name for name in alike if not _AS_DATES_ARE_SHOWN.fullmatch(name)), None):
        for row in dated:
            findings.problem(
                table.place(row, column),
                f"{quote(row.cell(column))} is a date or a time, and other lots are named like "
                f"{quote(other.removesuffix('.0'))}. The spreadsheet may have changed what was "
                "typed. Format the column as text, and type it again.",
            )
    else:
        example = quote(dated[0].cell(column))
        findings.read_as(f"A date or a time, such as {example}, is the name of a lot.")


def _check_formulas(table: Table, column: int, findings: Findings) -> None:
    """A column of nothing but such cells would pass for remarks."""
    for row in table.rows:
        if isinstance(cell := row.cell(column), Uncalculated):
            findings.problem(table.place(row, column), f"{quote(cell)} {cell.cause}")
            return
