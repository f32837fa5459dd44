"""Reading what was typed into a form or sent to the API, one field at a time."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from babel.numbers import get_currency_precision

from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import AmountReader
from auctions.files.tables.names import tidy
from auctions.files.tables.pricing import holds
from mechanisms.model.errors import InputError
from mechanisms.model.money import Currency, Unit
from mechanisms.wording.quoting import quote

_Typed = TypeVar("_Typed")
_Value = TypeVar("_Value")
_EMAIL = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[\w-]+(\.[\w-]+)*")
_WITHIN_WORDS = "\u200c\u200d\xb7\u0375\u05f3\u05f4\u0f0b\u30fb"
"""The joiners and dots that some scripts spell with, and that IDNA 2008 allows."""
_FINEST_PRICE = Unit(6)
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def read(
    findings: Findings, field: str, reader: Callable[[_Typed], _Value], text: _Typed
) -> _Value | None:
    """A field's value; or `None`, with the cause noted under the field's name."""
    try:
        return reader(text)
    except CellError as error:
        findings.problem(field, error)
        return None


def read_one(field: str, reader: Callable[[_Typed], _Value], text: _Typed) -> _Value:
    """The value of a field that is checked on its own, or an `InputError` under its name."""
    try:
        return reader(text)
    except CellError as error:
        raise InputError.at(field, str(error)) from None


def prose(text: str, longest: int = 2000) -> str:
    """Free text, with its line breaks."""
    text = _UNSTORABLE.sub("", text).strip()
    if len(text) > longest:
        raise CellError(f"this is longer than {longest:,} characters.")
    return text


def email(text: str) -> str:
    """An e-mail address, in lower case."""
    address = tidy(text).lower()
    if len(address) > 254 or not _EMAIL.fullmatch("".join(map(_as_letter, address))):
        raise CellError(f"{quote(text)} is not an e-mail address.")
    return address


def _as_letter(character: str) -> str:
    """A pattern's letters leave out combining marks, such as the vowels of Hindi."""
    is_mark = unicodedata.category(character) in ("Mn", "Mc")
    return "a" if is_mark or character in _WITHIN_WORDS else character


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """A reader of counts within these bounds."""

    def reader(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,12}", text.strip()) or not least <= int(text) <= most:
            raise CellError(f"{quote(text)} is not a whole number from {least} to {most:,}.")
        return int(text)

    return reader


def switch(text: str) -> bool:
    """`true` or `false`."""
    if text.lower() not in ("false", "true"):
        raise CellError("choose one of false, true.")
    return text.lower() == "true"


def currency_today(code: str) -> Currency:
    """With the unit that is usual now. An auction keeps it, since Babel's releases change it."""
    return Currency(code, Unit(get_currency_precision(code)))


def amount(currency: Currency) -> Callable[[str], Decimal]:
    """A reader of single amounts. Pages write `1,200` for twelve hundred, so it means that."""

    def reader(text: str) -> Decimal:
        amount = _amount(text, currency, "write fewer decimals")
        if not holds(currency.unit, [amount]):
            raise CellError(f"{quote(amount)} is finer than {currency.code} can be paid in.")
        return currency.unit.total([amount])

    return reader


def unit_price(currency: Currency) -> Callable[[str], Decimal]:
    """A reader of what one unit costs, which may be finer than the currency can be paid in."""

    def reader(text: str) -> Decimal:
        price = _amount(text, currency, "add a 0 at the end")
        if not holds(_FINEST_PRICE, [price]):
            raise CellError(f"{quote(price)} has more than {_FINEST_PRICE.decimals} decimals.")
        return price

    return reader


def as_price(price: Decimal, currency: Currency) -> Decimal:
    """With the currency's decimals, or else at least four: `1.235` would not be read back."""
    units = (Unit(decimals) for decimals in (currency.unit.decimals, 4, 5))
    return next((unit for unit in units if holds(unit, [price])), _FINEST_PRICE).total([price])


def _amount(text: str, currency: Currency, cure: str) -> Decimal:
    unclear = re.fullmatch(r"\D*([1-9]\d{0,2})\.(\d{3})\D*", text)
    if unclear and currency.unit.decimals < 3:
        raise CellError(
            f"{quote(text)} is ambiguous. If you mean {unclear[1]}{unclear[2]}, leave out the "
            f"point; if not, {cure}."
        )
    return AmountReader([text], "point", None, currency.code)(text)
