"""The cells that say what an option is worth: numbers of either sign, ranks, or bids in words."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.table import Cell, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, is_no_bid, meaning_of
from auctions.problems.reading.columns import Numbers, filled, is_number
from auctions.problems.reading.draft import LeftOut
from mechanisms.wording.quoting import quote

CONFLICTS = "conflict conflicts conflicted coi recused"
_SCALE = {
    5: "very high",
    4: "eager, high, preferred, prefer",
    3: "yes, y, true, ja, oui, ✓, ✔, willing, want, interested, available, neutral, medium",
    2: "maybe, m, perhaps, in a pinch, if need be, if needed, if necessary, low",
    1: "very low",
    0: "not entered, no answer, no response, no preference, indifferent",
}
"""EasyChair's words, CMT's and OpenReview's, each in its own order. Two maybes outweigh one yes,
so that a paper is not left out for the sake of one keener reviewer."""
_WORTH = {word: worth for worth, words in _SCALE.items() for word in words.split(", ")}
_REFUSALS = (
    "no, n, false, nein, non, not willing, unwilling, not interested, not available, never, inf, "
    "infinity, ∞"
)
_INFINITE = ("inf", "infinity", "∞")
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
_SAMPLE = 50


class Weights:
    """Reads the cells of some columns, having first seen whether they hold numbers or words."""

    def __init__(self, table: Table, columns: Sequence[int], decimal: DecimalMark | None) -> None:
        self._numbers = Numbers(table, list(columns), decimal)
        cells = {cell for column in columns for cell in filled(table, column)}
        self._has_numbers = any(map(is_number, cells))
        words = set() if self._has_numbers else set(map(_word, cells))
        self._scale = {"x": 1} if words == {"x"} else {w: _WORTH[w] for w in words & {*_WORTH}}
        self.has_infinity = any(str(cell).strip().casefold() in _INFINITE for cell in cells)
        self.are_ordinals = not self._has_numbers and any(map(ordinal, words))

    @property
    def are_worded(self) -> bool:
        """Whether they are bids in words, of which the keener is the better."""
        return bool(self._scale)

    def __call__(self, cell: Cell) -> float | LeftOut:
        """One cell's weight, or why it stands for no option."""
        try:
            return self._numbers.signed(cell)
        except CellError:
            if (word := _word(cell)) in self._scale:
                return self._scale[word]
            if self.are_ordinals and (place := ordinal(word)):
                return place
            if _declines(cell) or (word == "x" and self._has_numbers):
                return LeftOut(f"marked {quote(word or cell)}", is_conflict(word))
            if word in _WORTH:
                cause = "is a word among numbers. Write all the bids in words, or all as numbers."
                raise CellError(f"{quote(cell)} {cause}") from None
            if self.are_worded and not is_blank(cell):
                cause = "is not a known bid. Write yes, maybe, no or conflict, or give numbers."
                raise CellError(f"{quote(cell)} {cause}") from None
            raise

    def report(self, source: str, findings: Findings) -> None:
        """Say what the words count for, and warn of what was assumed of the numbers."""
        self._numbers.report(source, findings)
        if self._scale:
            scale = sorted(self._scale.items(), key=lambda pair: (-pair[1], pair[0]))
            said = ", ".join(f"{quote(word)} as {worth}" for word, worth in scale)
            findings.read_as(f"The words count so: {said}.")


def is_weight(cell: Cell) -> bool:
    """Whether a cell could say what an option is worth, or that there is none."""
    word = _word(cell)
    return is_number(cell) or word in _WORTH or word == "x" or _declines(cell) or ordinal(word) > 0


def is_bid(cell: Cell) -> bool:
    """Whether a cell is a number or a bid in words, such as no heading would be."""
    return is_number(cell) or _word(cell) in ("yes", "maybe", "no", "eager", "willing", "very high")


def holds_weights(table: Table, column: int) -> bool:
    """Whether at least half of a column's first cells do."""
    cells = list(islice(filled(table, column), _SAMPLE))
    return 2 * sum(map(is_weight, cells)) >= len(cells) > 0


def is_conflict(word: str) -> bool:
    """Whether it bars a pair for good, and not just one row."""
    return not set(word.split()).isdisjoint(CONFLICTS.split())


def ordinal(word: str) -> int:
    """2 for `second`, `2nd` or `2nd choice`; and 0 for what is no ordinal."""
    word = word.removesuffix(" choice")
    if found := re.fullmatch(r"(\d{1,3})(st|nd|rd|th)", word):
        return int(found[1])
    return _ORDINALS.split().index(word) + 1 if word in _ORDINALS.split() else 0


def _declines(cell: Cell) -> bool:
    word = _word(cell)
    is_excluded = word == "conflict of interest" or (
        " " not in word and meaning_of(word) is Meaning.EXCLUDES
    )
    return is_no_bid(cell) or word in _REFUSALS.split(", ") or is_excluded


@lru_cache(maxsize=4096)
def _word(cell: Cell) -> str:
    """In lower case, and without a number in front, as in `3 - Willing`."""
    if not isinstance(cell, str):
        return ""
    text = re.sub(r"^\s*-?\d+\s*[-:]\s*(?=[^\W\d])", "", cell[:60]).casefold()
    return " ".join(re.sub(r"[-_]", " ", text).split())
