"""Bidders' and lots' names, cleaned so that names which look the same are the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from auctions.files import limits
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.table import Cell
from mechanisms.wording.quoting import quote

_INVISIBLE = re.compile("[\x00\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|UNCALC.*)")
_TYPOGRAPHY = str.maketrans("‘’`´“”‐‑–—−。", "''''\"\"-----.")
_INCIDENTAL = re.compile(r"(?<!\d)[ .,]|[ .,](?!\d)|[;:]$|\"")
_ACCENTS = re.compile("[\u0300-\u036f]")


def tidy(text: str) -> str:
    """Text without invisible marks, with single spaces, and with accents composed."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def read_name(cell: Cell) -> str:
    """The name in a cell. A number is a name too, and `7.0` is the same one as `7`."""
    if isinstance(cell, tuple):
        raise CellError("there is a list here, where one name should be.")
    if isinstance(cell, Decimal):
        if not cell.is_finite() or abs(cell.adjusted()) > limits.NAME_LENGTH:
            raise CellError(f"{quote(cell)} is not a name.")
        cell = f"{cell:f}"
        cell = cell.rstrip("0").rstrip(".") if "." in cell else cell
    return _read_text(cell)


@lru_cache(maxsize=1 << 16)
def _read_text(text: str) -> str:
    name = tidy(text)
    if not name:
        raise CellError("the name is missing.")
    if len(name) > limits.NAME_LENGTH:
        raise CellError(f"{quote(name)} is longer than {limits.NAME_LENGTH} characters.")
    if _CONTROL.search(name):
        raise CellError(f"{quote(name)} holds a control character.")
    if _SPREADSHEET_ERROR.fullmatch(name):
        raise CellError(f"{quote(name)} is a spreadsheet error, not a name.")
    return name


def likeness(name: str) -> str:
    """What is left of a name without case, spacing, stops, commas, or the style of its dashes.

    >>> likeness("Acme, S.A.") == likeness("ACME SA"), likeness("1.1") == likeness("11")
    (True, False)
    """
    plain = unicodedata.normalize("NFKC", name.translate(_TYPOGRAPHY)).casefold()
    return _INCIDENTAL.sub("", plain) or plain


def warn_of_lookalikes(names: Iterable[str], what: str, source: str, findings: Findings) -> None:
    """Names that are alike, accents aside, stay apart, which is rarely what was meant."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name in names:
        groups[_ACCENTS.sub("", unicodedata.normalize("NFD", likeness(name)))].append(name)
    alike = [" / ".join(map(quote, group)) for group in groups.values() if len(group) > 1]
    if alike:
        findings.warn(
            source, f"these count as different {what}; spell them alike if not: {listing(alike)}."
        )
