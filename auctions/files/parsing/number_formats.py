"""What a cell's number format makes of its number: a date, a duration, a share, or money."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal

from auctions.files.tables.currencies import currency_mark
from auctions.files.tables.sheet_cells import Formatted, Moment, Money, Percentage
from auctions.files.tables.table import Cell

BUILT_IN = {str(n): "d" for n in (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))} | {
    "46": "[h]",
}
"""The formats that a workbook names by number alone. Those for money vary with the computer."""
BUILT_IN |= {"1": "0", "2": "0.00", "9": "0%", "10": "0.00%"}
BUILT_IN |= {str(n): "#,##0" for n in (3, 5, 6, 37, 38, 41, 42)}
BUILT_IN |= {str(n): "#,##0.00" for n in (4, 7, 8, 39, 40, 43, 44)}

_LITERAL = re.compile(r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|((?:\\.)+)|[_*].|\[[^\]]*\]')
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_BY_LOCALE = {"[$¥-411]": "JPY", "[$¥-ja-JP]": "JPY", "[$¥-804]": "CNY", "[$¥-zh-CN]": "CNY"}
_MILLISECONDS = 86_400_000
_FALSE_LEAP_DAY = 60


@dataclass(frozen=True)
class NumberFormat:
    """As much of a format as bears on a number's meaning."""

    is_date: bool = False
    is_duration: bool = False
    is_percentage: bool = False
    currency: str = ""
    has_cents: bool = False
    """Whether it shows `¥` with two decimals, which tells yuan from yen."""
    code: str = ""

    @classmethod
    def of(cls, code: str, as_shown: bool = False) -> "NumberFormat | None":
        """Nothing for the format of a plain number, unless that is wanted `as_shown`."""
        bare = _LITERAL.sub("", code).partition(";")[0]
        if _ELAPSED.search(code):
            return cls(is_duration=True)
        marks = [mark for tag, mark in _BY_LOCALE.items() if tag in code.replace("￥", "¥")]
        texts = ["".join(found).replace("\\", "") for found in _LITERAL.findall(code)]
        texts += re.split(r"[-+#0?.,()\s]+", bare)
        marks += [currency_mark(text.strip(" \xa0-()")) for text in texts]
        currency = next(filter(None, marks), "")
        if re.search("[dmyhs]", bare, re.IGNORECASE) and not (currency and "0" in bare):
            return cls(is_date=True)
        if "%" in bare and not currency:
            return cls(is_percentage=True, code=code)
        has_cents = currency == "¥" and ".00" in bare
        matters = currency or (as_shown and "0" in bare)
        return cls(currency=currency, has_cents=has_cents, code=code) if matters else None

    def show(self, number: Decimal, *, from_1904: bool) -> Cell:
        """The cell that holds this number in this format."""
        if self.code:
            is_whole = number.is_finite() and number == number.to_integral_value()
            padded = Decimal(f"{number:.2f}") if self.has_cents and is_whole else number
            plain = Percentage if self.is_percentage else Formatted
            cell = Money.of(padded, self.currency) if self.currency else plain(number)
            cell.code = self.code
            return cell
        try:
            span = timedelta(milliseconds=round(float(number) * _MILLISECONDS))
            return Moment(span if self.is_duration else _date(span, from_1904))
        except (OverflowError, ValueError):
            return Moment(f"day {float(number):.15g}")


def _date(span: timedelta, from_1904: bool) -> object:
    """A time alone, a date alone, or both. Spreadsheets count a 29 February 1900."""
    if span.days < 0:
        raise OverflowError
    start = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    moment = start + span + timedelta(days=not from_1904 and span.days < _FALSE_LEAP_DAY)
    if not span.days:
        return moment.time()
    return moment.date() if moment.time() == time() else moment
