"""A lot's free columns: whatever else its organiser wants bidders to know of it."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence

from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import tidy
from auctions.hosting.setup import fields
from mechanisms.model.bidbook import Lot
from mechanisms.wording.quoting import quote

MOST_COLUMNS = 40
LONGEST_HEADING = 100
LONGEST_TEXT = 2_000
MOST_CHARACTERS = 5_000_000
Details = tuple[tuple[str, str], ...]


def read(typed: Iterable[tuple[str, str]], place: str, findings: Findings) -> Details:
    """One lot's typed headings and texts. A column with no text is left out."""
    kept: dict[str, str] = {}
    for heading, text in typed:
        heading, text = _clean(tidy(heading)), _clean(text)
        if text and not heading:
            findings.problem(place, f"{quote(text)} needs a heading.")
        elif text and heading in kept:
            findings.problem(place, f"the heading {quote(heading)} is there twice.")
        elif text:
            kept[heading] = text
    return tuple(kept.items())


def stored(pairs: Iterable[Sequence[str]]) -> Details:
    """Headings and texts, from the database's JSON."""
    return tuple((heading, text) for heading, text in pairs)


def check(lots: Sequence[Lot], findings: Findings) -> None:
    """Note whatever is beyond the limits of an auction's columns."""
    columns, hidden = headings(lots), private_headings(lots)
    for heading in sorted(columns.keys() & hidden.keys()):
        cause = "it is private for some lots, and not for others."
        findings.problem(f"the heading {quote(heading)}", cause)
    columns += hidden
    if len(columns) > MOST_COLUMNS:
        cause = f"they have {len(columns):,} further columns, and the limit is {MOST_COLUMNS}."
        findings.problem("lots", cause)
        return
    for heading in columns:
        try:
            fields.prose(heading, LONGEST_HEADING)
        except CellError as error:
            findings.problem(f"the heading {quote(heading)}", error)
    size = 0
    for lot in lots:
        for heading, text in (*lot.details, *lot.private):
            size += len(heading) + len(text)
            if len(text) > LONGEST_TEXT:
                cause = f"this is longer than {LONGEST_TEXT:,} characters. Attach it as a document."
                findings.problem(f"lot {quote(lot.name)}, column {quote(heading)}", cause)
    if size > MOST_CHARACTERS:
        cause = f"their further columns hold more than {MOST_CHARACTERS:,} characters in all."
        findings.problem("lots", cause)


def headings(lots: Iterable[Lot]) -> Counter[str]:
    """Each column, in the order first met, with the number of lots that fill it."""
    return Counter(heading for lot in lots for heading, _ in lot.details)


def private_headings(lots: Iterable[Lot]) -> Counter[str]:
    """The same for the columns that only a tender's buyer sees."""
    return Counter(heading for lot in lots for heading, _ in lot.private)


def fingerprint(lot: Lot) -> str:
    """Changes whenever the lot's columns do, so that a form can tell that it is out of date."""
    return hashlib.sha256(ascii((lot.name, lot.details)).encode()).hexdigest()[:16]


def _clean(text: str) -> str:
    return fields.prose(text, len(text))
