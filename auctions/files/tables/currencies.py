"""The currency signs and codes that may stand beside an amount, and what each can mean.

A mark is a sign, a code or an abbreviation, in the one spelling that `currency_mark` gives it.
"""

import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache

from babel import Locale, UnknownLocaleError
from babel.core import get_global
from babel.languages import get_official_languages
from babel.numbers import get_currency_symbol, list_currencies

_WRITTEN = re.compile(r"(kr|zł|kč|ft|lei|s?fr|rs|руб)\.?|円|元|원|euros?", re.IGNORECASE)
_SPELT = {
    "EUR": "euro euros",
    "JPY": "円 yen",
    "KRW": "원 won",
    "CNY": "rmb yuan",
    "KWD": "kd k.d د.ك",
    "BHD": "bd د.ب",
    "JOD": "jd د.أ",
    "OMR": "r.o ر.ع",
    "TND": "dt د.ت",
    "LYD": "د.ل",
    "USD": "us$ $us",
    "GBP": "£gb",
    "$": "dollar dollars",
    "DINAR": "dinar dinars",
}
_SPELLINGS = {word.upper(): mark for mark, words in _SPELT.items() for word in words.split()}
_USUALLY = {"€": "EUR", "$": "USD", "£": "GBP", "¥": "JPY", "₩": "KRW", "₹": "INR", "₫": "VND"}
_USUALLY |= {"₲": "PYG", "JP¥": "JPY", "CN¥": "CNY", "元": "CNY", "DINAR": "KWD"}
_SHARED = frozenset(["$", "£", "¥", "₩", "元", "DINAR"])
"""Marks that usually mean one currency, and may mean another."""
_MULTIPLES = frozenset(["K$", "M$", "K£", "M£"])
_ALSO_WRITTEN = {
    "FR": "CHF XAF XOF XPF BIF CDF DJF GNF KMF RWF FRF BEF LUF",
    "SFR": "CHF",
    "RS": "INR PKR LKR NPR MUR SCR",
    "₨": "INR PKR LKR NPR MUR SCR",
    "РУБ": "RUB BYN",
    "LEI": "RON MDL",
    "£": "EGP LBP SDG SYP",
    "₤": "GBP TRY",
    "$": "MOP NIO TOP WST CVE",
    "元": "CNY CNH TWD HKD MOP",
    "¥": "CNH",
    "₩": "KPW",
    "DINAR": "BHD DZD IQD JOD KWD LYD RSD TND",
}
"""What people write, though Babel does not list it."""
_DECIMALS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
}
"""By ISO 4217. Babel's figures change between its releases, and a file's prices must not."""
_DECIMALS_OF = {code: places for places, codes in _DECIMALS.items() for code in codes.split()}


def is_currency(mark: str) -> bool:
    """Whether text is a sign (`€`, `R$`, `$US`), an ISO code (`CHF`) or an abbreviation (`kr`)."""
    if any(unicodedata.category(end) == "Sc" for end in mark[:1] + mark[-1:]):
        return bool(re.fullmatch(r"[A-Z]{0,3}.|.[A-Z]{1,2}", mark))
    return bool(_WRITTEN.fullmatch(mark)) or is_code(mark.upper())


def is_code(mark: str) -> bool:
    """Whether it is an ISO code, of today or of the past."""
    return len(mark) == 3 and mark in _codes()


def is_in_use(code: str) -> bool:
    """Whether some country pays in this currency today."""
    return code in _territories()


@lru_cache(maxsize=1024)
def currency_mark(text: str) -> str:
    """The mark that a text is, or nothing.

    >>> [currency_mark(text) for text in ("￥", "円", "chf", "Fr.", "km")]
    ['¥', 'JPY', 'CHF', 'FR', '']
    """
    mark = _spelling(text)
    if mark in _SPELLINGS:
        return _SPELLINGS[mark]
    if not is_currency(text):
        return ""
    return mark[:3] if is_code(mark[:3]) else mark  # "USD$"


def currency_key(text: str) -> str:
    """The currency that a mark most often means, so that `€` and `EUR` do not look like two."""
    mark = currency_mark(text) or _spelling(text)
    return _USUALLY.get(mark, mark)


def code_of(mark: str) -> str | None:
    """The ISO code of a mark that leaves no doubt."""
    code = None if mark in _SHARED else _USUALLY.get(mark, mark)
    return code if code and is_code(code) else None


def decimals_of(mark: str) -> int:
    """The decimals of the currency that a mark most often means."""
    return _DECIMALS_OF.get(_USUALLY.get(mark, mark), 2)


@lru_cache(maxsize=1024)
def could_mean(mark: str, other: str) -> bool:
    """Whether two marks can stand for one currency. Many currencies share `$` and `kr`.

    >>> [could_mean(mark, "CAD") for mark in ("$", "C$", "US$", "USD", "£")]
    [True, True, False, False, False]
    """
    mark, other = currency_mark(mark) or mark, currency_mark(other) or other
    if currency_key(mark) == currency_key(other):
        return True
    code, other_code = code_of(mark), code_of(other)
    if (code and other_code) or _MULTIPLES & {mark, other}:
        return False
    if known := code or other_code:
        return _is_written(known, other if code else mark)
    return _sign(mark) == other or _sign(other) == mark or _share_a_currency(mark, other)


def _share_a_currency(mark: str, other: str) -> bool:
    codes = f"{_ALSO_WRITTEN.get(mark, '')} {_ALSO_WRITTEN.get(other, '')}".split()
    if _sign(mark) and _sign(mark) == _sign(other):  # "C$" and "CA$"
        codes += [code for code in _territories() if code[0] in mark]
    return any(_is_written(code, mark) and _is_written(code, other) for code in codes)


def _is_written(code: str, mark: str) -> bool:
    """By one of its own symbols, or by its sign with the start of its code, as in `AU$`."""
    symbols, sign = _symbols(code), _sign(mark)
    has_sign = bool(sign) and any(sign in symbol for symbol in symbols)
    return mark in symbols or (has_sign and code.startswith(mark.replace(sign, "")))


def _sign(mark: str) -> str:
    return next((letter for letter in mark if unicodedata.category(letter) == "Sc"), "")


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().upper().rstrip(".")


@cache
def _symbols(code: str) -> frozenset[str]:
    """How a currency is written in English, and in the languages of the countries that use it."""
    symbols = {get_currency_symbol(code, "en")}
    for territory in _territories().get(code, [])[:3]:
        for language in ("en", *get_official_languages(territory, de_facto=True)):
            with suppress(UnknownLocaleError):
                symbols.add(get_currency_symbol(code, Locale.parse(f"{language}_{territory}")))
    symbols |= {mark for mark, codes in _ALSO_WRITTEN.items() if code in codes.split()}
    return frozenset(map(_spelling, symbols))


@cache
def _territories() -> dict[str, list[str]]:
    """Where each of today's currencies is used, its own country first."""
    found: dict[str, list[str]] = {}
    for territory, currencies in get_global("territory_currencies").items():
        for code, _, end, _ in currencies:
            if end is None:
                found.setdefault(code, []).append(territory)
    return {code: sorted(used, key=code[:2].__ne__) for code, used in found.items()}


@cache
def _codes() -> frozenset[str]:
    return frozenset(list_currencies())
