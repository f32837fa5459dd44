"""The currency signs and codes that may stand beside an amount."""

import re
import unicodedata
from functools import cache

from babel.numbers import list_currencies

_WRITTEN = re.compile(r"(kr|zł|kč|ft|lei|s?fr|rs|руб)\.?|円|元|원|euros?", re.IGNORECASE)
_SIGN_OF = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "US$": "$", "GBP": "£", "JPY": "¥"}


def is_currency(mark: str) -> bool:
    """Whether text is a sign (`€`, `R$`), an ISO code (`CHF`) or a usual abbreviation (`kr`)."""
    if mark and unicodedata.category(mark[-1]) == "Sc":
        return len(mark) == 1 or (len(mark) <= 3 and mark[:-1].isalpha() and mark.isupper())
    return bool(_WRITTEN.fullmatch(mark)) or mark.upper() in _codes()


def currency_key(mark: str) -> str:
    """One spelling for each currency, so that `€` and `EUR` do not look like two."""
    mark = mark.upper().rstrip(".")
    return _SIGN_OF.get(mark, mark)


@cache
def _codes() -> frozenset[str]:
    return frozenset(list_currencies())
