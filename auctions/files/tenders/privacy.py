"""Which of the lots' columns only the buyer may see. A column in doubt is kept from suppliers."""

import re
from collections.abc import Collection, Iterable

from auctions.files.tables.amounts import is_amount, mark_on
from auctions.files.tables.vocabulary import (
    ASKING,
    MEASURES,
    VOLUMES,
    WORDS,
    Meaning,
    all_words,
    word_set,
)
from auctions.files.tenders.cells import has_no_price
from auctions.files.tenders.layouts import PAST

_CONFIDENTIAL = (PAST | ASKING).union(
    word_set(
        "target budget estimated estimate benchmark should spend saving savings margin value "
        "lowest cheapest best winner awarded preferred bidder holder internal confidential "
        "note notes comment comments remark remarks"
    ),
    *(WORDS[meaning].split() for meaning in (Meaning.PRICE, Meaning.SUPPLIER)),
)
_NO_MONEY = (MEASURES | VOLUMES).union(
    word_set(
        "distance weight length width height size area temperature temp stops drops days weeks "
        "months time frequency zip postcode postal origin destination from to region zone "
        "category group class type grade id ref reference code no number sku capacity"
    )
)
"""Numbers under any other heading might be somebody's prices."""


def is_private(heading: str, texts: Iterable[str], suppliers: Collection[str]) -> bool:
    """Whether a column may tell a rival's name, a price, or what the buyer thinks of either.

    >>> [is_private(h, ["120"], []) for h in ("Last year", "Budget", "Alpha", "Distance")]
    [True, True, True, False]
    """
    words = all_words(heading)
    if not _CONFIDENTIAL.isdisjoint(words):
        return True
    filled = {text for text in texts if not has_no_price(text)}
    is_numeric = 2 * sum(map(is_amount, filled)) >= max(len(filled), 1)
    if any(map(mark_on, filled)) or (is_numeric and _NO_MONEY.isdisjoint(words)):
        return True
    names = set(map(_words, suppliers)) - {()}
    lengths = set(map(len, names))
    return any(_mentions(_words(text), names, lengths) for text in (heading, *filled))


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", text.casefold()))


def _mentions(words: tuple[str, ...], names: set[tuple[str, ...]], lengths: set[int]) -> bool:
    """A name of one or two letters counts only where it stands alone."""
    runs = (words[at : at + length] for length in lengths for at in range(len(words)))
    return words in names or any(run in names and len("".join(run)) > 2 for run in runs)
