"""The numbers in a tender's cells: prices, counts and percentages."""

import re
from collections.abc import Iterable
from decimal import Decimal

from auctions.files import limits
from auctions.files.bids.limit_table import is_in_percent, read_percent
from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.currencies import currency_mark
from auctions.files.tables.sheet_cells import Percentage
from auctions.files.tables.table import Cell, is_blank
from auctions.files.tables.vocabulary import is_no_bid
from mechanisms.wording.quoting import quote

_PLAIN = re.compile(r"[0-9]{1,12}(\.[0-9]{1,2})?")
_ROUND_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2}[.,]000\s*")
_SHARE = re.compile(r"[-+−]?0?[.,]0*[1-9][0-9]*")
_FLOAT_DIGITS = 14
"""With so many digits, a number was worked out and not typed."""
_UNBOUNDED = ("", "-", "–", "—", "n/a", "unlimited", "no limit")


class Numbers:
    """Reads the cells of one column, having seen what they all say about its decimal mark."""

    def __init__(
        self,
        cells: Iterable[Cell],
        decimal: DecimalMark | None,
        separator: str | None = None,
        currency: str | None = None,
    ) -> None:
        distinct = dict.fromkeys(cells)
        self._plain = {c: Decimal(c) for c in distinct if type(c) is str and _PLAIN.fullmatch(c)}
        telling = [cell for cell in distinct if cell not in self._plain]
        telling += [next((cell for cell in self._plain if "." in cell), "")]
        self._amounts = AmountReader(telling, decimal, separator, currency or None)
        # Where commas part the columns, they are nobody's decimal mark in a count.
        is_grouped = separator == "," and not decimal
        self._counts = AmountReader((), "point", separator) if is_grouped else self._amounts
        self._knows_mark = bool(decimal)
        self._rounded: Cell | None = None

    def price(self, cell: Cell) -> Decimal:
        """An amount of money. `free` is 0."""
        if type(cell) is str and cell in self._plain:
            return self._plain[cell]
        if is_free(cell):
            return Decimal(0)
        price = self._amounts(_no_share(cell))
        if 10**limits.PRICE_DECIMALS % price.as_integer_ratio()[1] == 0:
            return price
        if len(price.as_tuple().digits) < _FLOAT_DIGITS or not round(price, limits.PRICE_DECIMALS):
            raise CellError(f"{quote(cell)} has more than {limits.PRICE_DECIMALS} decimals.")
        self._rounded = self._rounded or cell
        return round(price, limits.PRICE_DECIMALS)

    def count(self, cell: Cell) -> int:
        """A whole number of units or of lots."""
        number = self._counts(_no_share(cell))
        if number != int(number) or number > limits.SUPPLY:
            raise CellError(f"{quote(cell)} is not a whole number from 0 to {limits.SUPPLY:,}.")
        if (
            not self._knows_mark
            and number < 1000
            and _ROUND_THOUSANDS.fullmatch(str(cell))
            and isinstance(cell, str)
        ):
            both = f"{int(number)} or {int(number * 1000)}"
            raise CellError(f"{quote(cell)} could be {both}. Write it with digits alone.")
        return int(number)

    @staticmethod
    def percent(cell: Cell, *, may_be_a_share: bool = False) -> Decimal:
        """From 0 to 100. In a file, a bare `0.05` `may_be_a_share`, and so mean 5%."""
        if not 0 <= (percent := read_percent(cell)) <= 100:
            raise CellError(f"{percent:f}% is not from 0% to 100%.")
        if may_be_a_share:
            refuse_bare_share(cell)
        return abs(percent)

    def report(self, source: str, findings: Findings) -> None:
        """Warn of what was assumed in reading the column."""
        self._amounts.report(source, findings)
        if self._rounded:
            places, example = limits.PRICE_DECIMALS, quote(self._rounded)
            findings.warn(source, f"amounts such as {example} were rounded to {places} decimals.")


def _no_share(cell: Cell) -> Cell:
    if isinstance(cell, Percentage):
        raise CellError(f"{quote(cell)} is formatted as a percentage.")
    return cell


def refuse_bare_share(cell: Cell) -> None:
    """With no sign, `0.05` is as likely to mean 5% as 0.05%."""
    if _SHARE.fullmatch(str(cell).strip()) and not is_in_percent(cell):
        percent = read_percent(cell)
        both = f"{percent:f}% or {(percent * 100).normalize():f}%"
        raise CellError(f"{quote(cell)} could be {both}. Write it with its % sign.")


def is_free(cell: Cell) -> bool:
    """Whether a price of 0 is plainly meant."""
    return isinstance(cell, str) and cell.strip().casefold() == "free"


def has_no_price(cell: Cell) -> bool:
    """A blank, `no bid`, a dash, or the `€ -` that an accounting format makes of nothing."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return cell == ()
    if is_blank(cell) or is_no_bid(cell):
        return True
    return "-" in cell and bool(currency_mark(cell.replace("-", "", 1).strip()))


def is_unbounded(cell: Cell) -> bool:
    """Whether a capacity or a ceiling says that there is none."""
    return isinstance(cell, str) and cell.strip().casefold() in _UNBOUNDED


def price_text(price: Decimal) -> str:
    """A price as text that can be read in only one way.

    >>> [price_text(Decimal(price)) for price in ("12.50", "1.125", "0")]
    ['12.50', '1.1250', 'free']
    """
    text = f"{price:f}"
    return text + "0" * (text[-4:-3] == ".") if price else "free"
