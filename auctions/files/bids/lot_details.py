"""The further columns of a table of lots, as text that reads as it did in the spreadsheet."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

from auctions.files.tables.names import tidy
from auctions.files.tables.sheet_cells import Merged, Moment
from auctions.files.tables.table import Cell, Table, is_blank

_MOST_DIGITS = 30
_LONGEST_FORMAT = 255
_FORMAT_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\[\$(?P<sign>[^\]-]*)[^\]]*\]|\\(?P<escaped>.)|[_*].|\[[A-Za-z]+\d*\]'
    r"|(?P<digits>[#0]+(?:,[#0]+)*(?:\.[#0]{1,15})?)|(?P<bare>.)"
)
_ROUNDING = Context(prec=3 * _MOST_DIGITS, rounding=ROUND_HALF_UP)


def detail_headings(table: Table, columns: Iterable[int]) -> dict[int, str]:
    """A heading of its own for each of these columns that holds anything."""
    headings: dict[int, str] = {}
    used: dict[str, int] = {}
    for column in columns:
        if any(not is_blank(row.cell(column)) for row in table.rows):
            heading = written = table.columns[column] or f"Column {column + 1}"
            while heading in used:
                used[written] += 1
                heading = f"{written} ({used[written]})"
            headings[column], used[heading] = heading, 1
    return headings


def as_shown(cell: Cell) -> str:
    """A cell's text. A date is written year first, which no reader can mistake.

    >>> as_shown(Decimal("1200.0")), as_shown(Moment("2030-03-01 14:30:00")), as_shown(("a", "b"))
    ('1200', '2030-03-01 14:30', 'a, b')
    """
    if isinstance(cell, tuple):
        return ", ".join(filter(None, map(as_shown, cell)))
    if isinstance(cell, Moment):
        return re.sub(r"(\d:\d\d):00$", r"\1", cell)
    if isinstance(cell, Merged):
        return cell.removeprefix("merged ").removesuffix(".0")
    if isinstance(cell, str):
        return tidy(cell)
    if not cell.is_finite() or abs(cell.adjusted()) > _MOST_DIGITS:
        return str(cell)
    plain = f"{cell.normalize(_ROUNDING):f} {getattr(cell, 'currency', '')}".strip()
    return in_format(cell, getattr(cell, "code", "")) or plain


def in_format(number: Decimal, code: str) -> str | None:
    """A number in a spreadsheet's format; or nothing, if that is not one run of digits with text.

    >>> in_format(Decimal("0.125"), "0%"), in_format(Decimal("1234.5"), '#,##0.00 "ha"')
    ('13%', '1,234.50 ha')
    """
    sides, digits = [""], ""
    for part in _FORMAT_PART.finditer(code[:_LONGEST_FORMAT]):
        if part["bare"] == ";":
            break
        if (part["digits"] and digits) or (part["bare"] or " ") in ",.?/@[":
            return None
        if part["digits"]:
            sides, digits = [*sides, ""], part["digits"]
        elif part.lastgroup:
            sides[-1] += part[part.lastgroup]
            number = number.scaleb(2) if part["bare"] == "%" else number
    if not digits or number.adjusted() > 2 * _MOST_DIGITS:
        return None
    before, _, after = digits.partition(".")
    rounded = number.quantize(Decimal(1).scaleb(-len(after)), context=_ROUNDING)
    whole, _, decimals = f"{rounded.copy_abs():{',' * (',' in before)}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(after.count("0"), "0")
    text = whole.zfill(before.count("0")) + (decimals and f".{decimals}")
    return tidy(f"{'-' * (rounded < 0)}{sides[0]}{text}{sides[1]}")
