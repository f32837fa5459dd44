"""Which currency an auction's tables are in, and so in what unit its prices are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from auctions.files.tables.amounts import mark_on
from auctions.files.tables.currencies import (
    code_of,
    could_mean,
    currency_key,
    currency_mark,
    decimals_of,
    is_code,
    is_in_use,
)
from auctions.files.tables.headers import LOT_TERMS, Layout
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import Meaning, heading_key, meaning_of
from mechanisms.model.bidbook import BidBook
from mechanisms.model.errors import InputError
from mechanisms.model.money import Unit
from mechanisms.wording.quoting import quote

_MONEY_ROLES = ("amount", "price", "reserve", "ceiling", "ask", "baseline")
_CURRENCY_HEADINGS = "currency currencycode ccy wahrung waehrung devise moneda valuta moeda 通貨"
_MULTIPLES = re.compile(
    r"000|[千万百億천만억]|\b(k|m|mn|mm|bn|mio|tsd|cents?|fils|thousands?|[mb]illions?)\b",
    re.IGNORECASE,
)
_ALSO_WORDS = frozenset(["ALL", "BOB", "CUP", "GEL", "MAD", "MOP", "PEN", "SOS", "TOP", "TRY"])


@dataclass
class Pricing:
    """Gathers what the tables say of their currency, and refuses those that contradict another."""

    _places: dict[str, str] = field(default_factory=dict)
    """Where each mark was first seen."""
    _stated: list[str] = field(default_factory=list)

    @classmethod
    def given(cls, currency: str | None, place: str = "--currency") -> "Pricing":
        """Starting from an ISO code, if there is one."""
        pricing = cls()
        if currency is not None:
            code = code_of(currency_mark(str(currency).strip()))
            if not code:
                cause = f"{quote(currency)} is not a currency's code. Examples: EUR, JPY, KWD."
                raise InputError.at(place, cause)
            pricing.state(code, place)
        return pricing

    @property
    def stated(self) -> str | None:
        """The currency that is said to hold for all amounts, and not just shown beside some."""
        return _clearest(self._stated) or None

    @property
    def mark(self) -> str:
        """The currency that was stated or shown, if any."""
        return _clearest(list(self._places))

    def state(self, text: str, place: str) -> None:
        """Note a currency that is said to hold for all amounts. Any other text is passed over."""
        if mark := currency_mark(text.strip()):
            self._add(mark, place)
            self._stated.append(mark)

    def look_at(self, table: Table, layout: Layout) -> None:
        """Note what a table's headings, its column of currencies and its amounts say.

        Where one column's amounts disagree, its reader will name each bad row.
        """
        self.look_at_columns(table, *_money_columns(table, layout))

    def look_at_columns(self, table: Table, columns: Sequence[int], is_grid: bool = False) -> None:
        """The same, where it is known which columns hold money."""
        for column in columns:
            heading = table.columns[column]
            mark = _mark_in_heading(heading, is_name=is_grid)
            self.state(mark, f"{table.source} column {quote(heading)}")
        for column, heading in enumerate(table.columns):
            if names_currency(heading):
                firsts = {str(row.cell(column)): row for row in reversed(table.rows)}
                for text, row in sorted(firsts.items(), key=lambda first: first[1].number):
                    self.state(text, table.place(row, column))
        for column in columns:
            self._look_at_amounts(table, column)

    def priced(self, book: BidBook) -> BidBook:
        """The book with its currency and unit, and a sentence that says how they were found."""
        if not (mark := self.mark):
            return book
        amounts = [*(bid.amount for bid in book.bids), *(lot.reserve for lot in book.lots)]
        currency, unit = code_of(mark) or mark, Unit(decimals_of(mark))
        said = f"Amounts are in {currency} ({self._places[mark]})"
        is_finer = not holds(unit, amounts)
        if mark == "¥" and (is_finer or any(map(_shows_cents, amounts))):
            said, unit = f"{said}, taken as yuan since some have decimals", Unit.finest(amounts)
        elif mark == "¥":
            said += ", taken as yen since none has decimals (for yuan, give the currency as CNY)"
        elif is_finer:
            said, unit = f"{said}, though some are finer than its unit", Unit.finest(amounts)
        steps = f"in steps of {unit.amount(1):f}" if unit.decimals else "whole numbers"
        reading = (*book.reading, f"{said}. Prices are {steps}.")
        return replace(book, currency=currency, currency_unit=unit, reading=reading)

    def _look_at_amounts(self, table: Table, column: int) -> None:
        first, stated = "", self.stated
        for row in table.rows:
            if (mark := mark_on(row.cell(column))) and mark not in self._places:
                agrees = not stated or could_mean(mark, stated)
                if agrees and currency_key(mark) == currency_key(first or mark):
                    self._add(mark, table.place(row, column))
            first = first or mark
            if code_of(first):
                return

    def _add(self, mark: str, place: str) -> None:
        for known, seen in self._places.items():
            if not could_mean(mark, known):
                cause = f"{quote(mark)} is not {quote(known)} ({seen}). Bid in one currency."
                raise InputError.at(place, cause)
        self._places.setdefault(mark, place)


def names_currency(heading: str) -> bool:
    """Whether a heading stands over currencies."""
    return heading_key(heading) in _CURRENCY_HEADINGS.split()


def is_in_multiples(heading: str) -> bool:
    """Whether a heading says that its amounts are in thousands, cents or the like."""
    return bool(_MULTIPLES.search(_before_per(heading)))


def _before_per(heading: str) -> str:
    return re.split(r"/|\bper\b", heading[:100], flags=re.IGNORECASE)[0]


def holds(unit: Unit, amounts: Iterable[Decimal]) -> bool:
    """Whether all these amounts are whole numbers of a unit."""
    denominators = {amount.as_integer_ratio()[1] for amount in amounts}
    return not any(10**unit.decimals % denominator for denominator in denominators)


def _shows_cents(amount: Decimal) -> bool:
    return int(amount.as_tuple().exponent) == -2


def _clearest(marks: Sequence[str]) -> str:
    """A code if there is one, or else the longest sign: `C$` says more than `$`."""
    return max(marks, key=lambda mark: (bool(code_of(mark)), len(mark)), default="")


def _money_columns(table: Table, layout: Layout) -> tuple[list[int], bool]:
    """The columns of amounts, and whether they are a grid's: all but its labels."""
    roles = layout.matches(table.columns)
    if "reserve" in layout.synonyms:
        roles |= LOT_TERMS.matches(table.columns)
    columns = [column for role in _MONEY_ROLES for column in roles.get(role, [])]
    if columns or "amount" not in layout.synonyms:
        return columns, False
    labels = {column for found in roles.values() for column in found} or {0}
    meanings = {c: meaning_of(h) for c, h in enumerate(table.columns) if c not in labels}
    prices = [c for c, meaning in meanings.items() if meaning in (Meaning.PRICE, Meaning.COST)]
    grid = [c for c, meaning in meanings.items() if meaning in (None, Meaning.SUPPLIER)]
    return prices or grid, not prices


def _mark_in_heading(heading: str, *, is_name: bool) -> str:
    """As in `Price (JPY)`, `bid_eur` or `Rate, €/km`; but `JPY million` is no currency.

    Beside a name, as over a grid's column, only a code or a sign in brackets is one.
    """
    if is_in_multiples(heading):
        return ""
    text = _before_per(heading)
    for word in re.findall(r"[^\s_,:()\[\]（）]+", text):
        mark = currency_mark(word)
        if not mark or (is_code(mark) and not is_in_use(mark)):
            continue
        is_bracketed = f"({word})" in heading or f"[{word}]" in heading
        if is_name:
            if is_bracketed and (is_code(word) or not word.isalpha()):
                return mark
        elif mark not in _ALSO_WORDS or text.rstrip(" )]").endswith(mark):  # Not "(all in)".
            return mark
    return ""
