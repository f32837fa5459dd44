"""Amounts as people write them: `1200.5`, `1,200.50`, `1.200,50`, `1 200,50 €`, `CHF 1'200.-`.

Only one form is ambiguous: a single mark before exactly three digits, as in `1,200`. The rest of
the column usually settles it. Where it does not, the reader asks rather than guesses.
"""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Literal, NamedTuple

from auctions.files import limits
from auctions.files.findings import CellError, Findings
from auctions.files.tables.currencies import (
    could_mean,
    currency_key,
    currency_mark,
    decimals_of,
    is_code,
)
from auctions.files.tables.names import tidy
from auctions.files.tables.sheet_cells import Money, NoAmount
from auctions.files.tables.table import Cell, is_blank
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence

DecimalMark = Literal["point", "comma"]

_LONGEST = 80
_PLAIN = re.compile(r"[0-9]+(\.[0-9]{1,2})?")
_PARTS = re.compile(r"(\D*?) ?([.,]?[0-9](?:[0-9.,' ]*[0-9])?(?:[eE][+-]?[0-9]{1,3})?) ?(\D*)")
_LOOKALIKES = str.maketrans("’`´−–，．٫٬", "'''--,..,")


def _convention(mark: str, grouping: str) -> re.Pattern[str]:
    """Thousands in threes, or in the Indian twos; one and the same separator throughout."""
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{grouping}' ])(?:\d{{3}}(?P=by))*\d{{3}}"
    indian = r"[1-9]\d?(?:,\d\d)+,\d{3}" if grouping == "," else "(?!)"
    return re.compile(
        rf"(?P<whole>\d*|{grouped}|{indian})(?:[{mark}](?P<part>\d+))?(?P<power>[eE][+-]?\d+)?"
    )


_CONVENTIONS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _convention(".", ","),
    "comma": _convention(",", "."),
}


class _Readings(NamedTuple):
    """A number's value under each decimal mark that it makes sense with, and its currency."""

    values: dict[DecimalMark, Decimal]
    currency: str = ""


class AmountReader:
    """Reads the cells of one column, having first seen what they all say about its decimal mark.

    An amount that shows any other than the auction's `currency` is refused. Whether an amount is a
    whole number of the auction's unit is for the caller to check.
    """

    def __init__(
        self,
        cells: Iterable[Cell],
        decimal: DecimalMark | None,
        separator: str | None,
        currency: str | None = None,
    ) -> None:
        self._required = currency
        self._decimal = decimal
        self._separator = separator
        self._seen: dict[Cell, _Readings] = {}
        self._evidence: dict[DecimalMark, Cell] = {}
        self._assumed: str | None = None
        self._currency = ""
        for cell in cells:
            if isinstance(cell, Money):
                self._currency = self._currency or cell.currency
            elif isinstance(cell, str) and cell not in self._seen:
                with suppress(CellError):
                    readings = self._seen[cell] = _readings(cell)
                    self._currency = self._currency or readings.currency
                    if len(readings.values) == 1:
                        self._evidence.setdefault(next(iter(readings.values)), cell)

    def __call__(self, cell: Cell) -> Decimal:
        """The amount in one of the column's cells."""
        if is_blank(cell):
            raise CellError("the amount is missing.")
        if isinstance(cell, tuple):
            raise CellError("there is a list here, where one amount should be.")
        if isinstance(cell, NoAmount):
            raise CellError(f"{quote(cell)} {cell.cause}")
        if isinstance(cell, Money):
            self._currency = self._currency or cell.currency
            self._check_currency(f"{quote(cell)}, formatted as {cell.currency},", cell.currency)
        if isinstance(cell, Decimal):
            return self._chargeable(Decimal(cell))
        values, currency = self._seen.get(cell) or _readings(cell)
        if currency:
            self._check_currency(quote(cell), currency)
        if len(set(values.values())) == 1:
            return self._chargeable(next(iter(values.values())))
        return self._chargeable(values[self._decimal or self._settle(cell, values, currency)])

    def _chargeable(self, amount: Decimal) -> Decimal:
        return within_limits(amount)

    def _check_currency(self, shown: str, currency: str) -> None:
        if self._required and not could_mean(currency, self._required):
            raise CellError(f"{shown} is not in {self._required}, the auction's currency.")
        # Unless a code says so, "$5" beside "C$6" is not taken as the same dollar.
        is_alike = currency_key(currency) == currency_key(self._currency)
        if not (is_alike or is_code(self._required or "")):
            raise CellError(
                f"{shown} is in {currency}, and other amounts are in {self._currency}. "
                "Write them all in one currency."
            )

    def report(self, source: str, findings: Findings) -> None:
        """Warn of what was assumed in reading the column."""
        if self._assumed:
            findings.warn(source, self._assumed)
        if len(self._evidence) > 1:
            point, comma = (quote(self._evidence[mark]) for mark in _CONVENTIONS)
            findings.warn(source, f"both decimal marks are in use, as in {point} and {comma}.")

    def _settle(self, cell: str, values: dict[DecimalMark, Decimal], currency: str) -> DecimalMark:
        """Choose between the two readings of a number such as `1,200`, or refuse to."""
        as_decimal, as_thousands = sorted(values, key=values.__getitem__)
        shown = set(self._evidence)
        # A point in a comma-separated file or in JSON is the standard's own decimal mark.
        standard = as_decimal == "point" and self._separator in (",", None)
        known = self._required or currency or self._currency
        if decimals_of(known) >= 3:
            # Dinars are written to three decimals, so a currency is no sign of thousands.
            currency, grouped = "", False
            if as_decimal == "point" and "comma" in shown:
                shown.add("point")
            standard |= as_decimal == "point" and all("." in str(seen) for seen in self._seen)
        else:
            # Other money is not, so beside a currency the mark groups thousands.
            currency = currency or ("" if decimals_of(known) else known)
            uses_point = standard or currency_key(currency) in ("USD", "GBP")
            grouped = bool(currency) and (as_decimal == "comma" or not uses_point)
        if len(shown) == 1 and not (currency and as_decimal in shown and not standard):
            return shown.pop()
        if not shown and (grouped or (standard and not currency)):
            mark, other = (as_thousands, as_decimal) if grouped else (as_decimal, as_thousands)
            self._assumed = self._assumed or (
                f"{quote(cell)} was read as {values[mark]}. If it means {values[other]}, "
                f"{cures().choose_decimal(other)}."
            )
            return mark
        raise CellError(
            f"{quote(cell)} is ambiguous. {sentence(cures().choose_decimal('point'))} to read it "
            f"as {values['point'].normalize():f}, or {cures().other_decimal('comma')} for "
            f"{values['comma'].normalize():f}."
        )


def within_limits(amount: Decimal) -> Decimal:
    """An amount that an auction can take, or the reason why not."""
    if not amount.is_finite():
        raise CellError(f"{quote(amount)} is not an amount.")
    if amount < 0:
        raise CellError(f"{quote(amount)} is negative.")
    if amount > 10**limits.AMOUNT_DIGITS:
        raise CellError(f"{quote(amount)} is above the limit of 10^{limits.AMOUNT_DIGITS}.")
    if not amount:
        return Decimal(0)
    tiny = amount.adjusted() < -limits.AMOUNT_DECIMALS
    if tiny or 10**limits.AMOUNT_DECIMALS % amount.as_integer_ratio()[1]:
        raise CellError(f"{quote(amount)} has more than {limits.AMOUNT_DECIMALS} decimals.")
    return amount


def is_amount(cell: Cell) -> bool:
    """Whether a cell holds a number, or a text that can be read as one."""
    if isinstance(cell, str):
        with suppress(CellError):
            return bool(_readings(cell).values)
    return isinstance(cell, Decimal)


def mark_on(cell: Cell) -> str:
    """The currency that an amount is written or formatted in, if it is an amount and shows one."""
    if isinstance(cell, Money):
        return cell.currency
    if isinstance(cell, str) and not _PLAIN.fullmatch(cell):
        with suppress(CellError):
            return _readings(cell).currency
    return ""


def _readings(cell: str) -> _Readings:
    if len(cell) <= _LONGEST and (plain := _PLAIN.fullmatch(cell)):
        value = Decimal(cell)
        return _Readings({"point": value} if plain[1] else {"point": value, "comma": value})
    not_a_number = CellError(f"{quote(cell)} is not a number.")
    text = tidy(cell)
    if len(text) > _LONGEST:
        raise not_a_number
    text = "".join(str(unicodedata.decimal(c, c)) for c in text.translate(_LOOKALIKES))
    text = re.sub(r"(?<=[0-9])[.,]--?", "", text)  # "12,-" is a round sum.
    text = re.sub(r"^([^\W\d]+\.)(?=[0-9])", r"\1 ", text)  # "Rs.500" is not half a rupee.
    if not (parts := _PARTS.fullmatch(text)):
        raise not_a_number
    before, number, after = parts[1].strip("+' "), parts[2], parts[3].strip()
    if set(before + after) & set("-("):
        raise CellError(f"{quote(cell)} is negative.")
    marks = [currency_mark(mark) for mark in (before, after) if mark and mark != "."]
    if not all(marks) or (marks[1:] and not after.isalpha()):  # "$5 CAD"
        raise not_a_number
    if marks[1:] and not could_mean(*marks):
        raise CellError(f"{quote(cell)} is in two currencies. Keep one.")
    values = {}
    for mark, convention in _CONVENTIONS.items():
        if found := convention.fullmatch(number):
            whole, part = re.sub(r"\D", "", found["whole"]), found["part"] or ""
            values[mark] = Decimal(f"{whole}.{part}{found['power'] or ''}")
    if not values:
        raise not_a_number
    return _Readings(values, marks[-1] if marks else "")
