"""What a label on the edge of a grid is: somebody's name, or a fact such as a total."""

import re
from collections.abc import Iterable
from enum import Enum, auto

from auctions.files.tables.currencies import is_currency
from auctions.files.tables.headers import names_bidders, names_lots, names_money
from auctions.files.tables.vocabulary import (
    MEASURES,
    WORDS,
    Meaning,
    heading_words,
    meaning_of,
    word_set,
)

_SUMMARIES = word_set(f"{WORDS[Meaning.TOTAL]} lowest highest cheapest best winner rank")
_FACTS = (_SUMMARIES | MEASURES).union(
    word_set(
        "baseline benchmark target estimate estimated engineer engineers current incumbent "
        "previous last prior historic historical market list index guide spot base old plan "
        "forecast ly spread difference diff variance winning award awarded spend weight size area "
        "length width height distance population pop pops bandwidth frequency zip postcode postal "
        "origin destination dest from to region zone year week month transit lead stops number no "
        "nr code line round uom unit deposit appraisal appraised assessed msrp rrp tax vat percent "
        "reserve ceiling supply stock category group type class grade age floor sku cube cbm "
        "equipment mode name fuel surcharge should 2nd mittelwert durchschnitt moyenne promedio"
    )
)
_FIRMS = word_set(
    "ltd limited inc llc plc gmbh ag sa bv co corp logistics haulage trucking express sons telecom"
)
_PERIOD = re.compile(r"(?i)(fy|cy) ?\d{2,4}|(19|20)\d\d|q[1-4]")
_BESIDE = word_set("grand sub overall of per all the s by annual est low high lot lane item second")
_WITH_UNIT = re.compile(r"(.+?) ?[(\[](.*?)((?:/|\bper ).+)?[)\]]")
_MARKED = re.compile(r"(?i)(?:bidder|supplier|vendor|carrier|buyer) ?: ?(.+)")


class Label(Enum):
    """What the words of a label make it."""

    NAME = auto()
    FACT = auto()
    DOUBTFUL = auto()
    """It has words of both kinds, as `Total Logistics` and `Reefer loads` have."""


def label_of(text: str, *, among_lots: bool = False) -> Label:
    """Among lots only a summary is a fact, since a lot may well be called `Zone 2`."""
    if not among_lots and (bidder_in(text) or side_of([text]) == "bidders"):
        return Label.NAME
    words = heading_words(text)
    if among_lots and _SUMMARIES.isdisjoint(words):
        return Label.NAME
    if len(words) > 1 and words[-1] in _FIRMS:
        return Label.NAME
    if _PERIOD.fullmatch(text):
        return Label.DOUBTFUL
    if not any(map(_is_fact, words)):
        return Label.FACT if text.strip() in ("#", "%") else Label.NAME
    if all(_is_fact(word) or word in _BESIDE or word.isdigit() for word in words):
        return Label.FACT
    return Label.FACT if among_lots and words[-1] in ("total", "subtotal") else Label.DOUBTFUL


def marked_bidder(label: str) -> str | None:
    """The `Max` of `Bidder: Max`, which is how any name can be made plain."""
    marked = _MARKED.fullmatch(label)
    return marked[1] if marked else None


def bidder_in(heading: str) -> str | None:
    """The bidder of a heading that says it is one's: `Acme unit price`, or `Acme ($/load)`."""
    if marked := marked_bidder(heading):
        return marked
    if (unit := _WITH_UNIT.fullmatch(heading[:200])) and (unit[3] or is_currency(unit[2].strip())):
        return bidder_in(unit[1]) or (unit[1] if _is_a_name(unit[1]) else None)
    words = re.split(r"[ _]+", heading[:200])
    for cut in range(1, len(words)):
        start, end = " ".join(words[:cut]), " ".join(words[cut:])
        if (names_money(end.strip("()")) or end.casefold() == "total") and _is_a_name(start):
            return start.strip(" -:")
        if names_money(start) and _is_a_name(end):
            return end.strip(" -:()")
    return None


def _is_a_name(text: str) -> bool:
    words = heading_words(text)
    is_unit = words[:1] in (["per"], ["in"]) or is_currency(text)
    return bool(set(words) - _BESIDE) and not is_unit and not any(map(_is_fact, words))


def side_of(labels: Iterable[str]) -> str | None:
    """`lots` or `bidders`, if most labels are numbered as such: `Lot 1`, `Supplier B`."""
    kinds = [re.sub(r"[ _#-]*\d+$|[ _][A-Za-z]$", "", label) for label in labels if label]
    for side, names in (("lots", names_lots), ("bidders", names_bidders)):
        if 2 * sum(map(names, kinds)) > len(kinds):
            return side
    return None


def _is_fact(word: str) -> bool:
    return word in _FACTS or meaning_of(word) not in (None, Meaning.SUPPLIER)
