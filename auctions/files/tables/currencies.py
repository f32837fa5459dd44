"""The currency signs and codes that may stand beside an amount."""

import re
import unicodedata
from functools import cache

from babel.numbers import list_currencies

_WRITTEN = re.compile(r"(kr|zł|kč|ft|lei|s?fr|rs|руб)\.?|円|元|원|euros?", re.IGNORECASE)
_SIGN_OF = {
    "EUR": "€",
    "EURO": "€",
    "EUROS": "€",
    "USD": "$",
    "US$": "$",
    "$US": "$",
    "£GB": "£",
    "GBP": "£",
    "JPY": "¥",
}


def is_currency(mark: str) -> bool:
    """Whether text is a sign (`€`, `R$`, `$US`), an ISO code (`CHF`) or an abbreviation (`kr`)."""
    if any(unicodedata.category(end) == "Sc" for end in mark[:1] + mark[-1:]):
        return bool(re.fullmatch(r"[A-Z]{0,2}.|.[A-Z]{1,2}", mark))
    return bool(_WRITTEN.fullmatch(mark)) or mark.upper() in _codes()


def currency_key(mark: str) -> str:
    """One spelling for each currency, so that `€` and `EUR` do not look like two."""
    mark = mark.upper().rstrip(".")
    return _SIGN_OF.get(mark, mark)


def could_mean(key: str, code: str) -> bool:
    """Whether a currency mark can stand for an ISO code. Many currencies share `$` and `kr`."""
    if key == currency_key(code):
        return True
    return not (code in _SIGN_OF or key == "€" or key in _codes())


@cache
def _codes() -> frozenset[str]:
    return frozenset(list_currencies())
