"""The columns of a problem's tables, under the names that people use, and the numbers in them."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache

from auctions.files import limits
from auctions.files.findings import CellError
from auctions.files.tables.amounts import AmountReader, DecimalMark, within_limits
from auctions.files.tables.headers import BIDS, QUANTITY, Layout
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import WORDS, Meaning, heading_words, likely_meaning
from mechanisms.wording.quoting import quote

OWNERS = (
    "bidder player agent reviewer referee student worker employee person advertiser ad donor "
    "variable exam class teacher driver child kid heir customer user buyer left from source u"
)
RESOURCES = (
    "resource resources lots lot items item bundle vertices vertex nodes members pairs paper "
    "course task job slot timeslot room shift project patient recipient gift good goods object "
    "right to target v"
)
COLOURS = "colour color category"
SUPPLIERS = WORDS[Meaning.SUPPLIER]
FREIGHT = "lane route origin"
"""What is bought and never sold."""
TURNED = f"{FREIGHT} paper submission manuscript lot lots item items product sku resource"
"""These are resources even down the side of a grid. Tasks or courses may be the owners of slots."""
_OTHER_OWNERS = (
    f"{SUPPLIERS} judge juror member pcmember pc assessor examiner grader marker evaluator "
    "applicant candidate volunteer staff nurse doctor technician tutor mentor pupil voter"
)
_OTHER_RESOURCES = "submission manuscript proposal application lane route product sku topic module"
"""These give way to any of the words above."""


OPTIONS = Layout(
    {
        "owner": (
            f"{OWNERS} {BIDS.synonyms['bidder'][0]}",
            "bidderid company firm team row",
            _OTHER_OWNERS,
        ),
        "uses": (
            f"{RESOURCES} {BIDS.synonyms['lots'][0]}",
            "edge column col assignment",
            _OTHER_RESOURCES,
        ),
        "weight": (
            "score points profit utility benefit affinity revenue preference w "
            f"amount {BIDS.synonyms['amount'][0]}",
            "value worth valuation rating",
        ),
        "name": ("option offer", "id label"),
        "wantedby": ("wanted interested eligible owners players agents children", ""),
        "demand": (f"size {QUANTITY.replace('copies', '')}", ""),
        "copies": ("", ""),
        "colour": (COLOURS, ""),
        "probability": ("chance prob likelihood successprobability successrate", "p"),
        "outcome": ("result", ""),
        "groups": ("constraintsets sets cohorts", "group"),
        "capacity": ("supply seats stock", ""),
        "limit": ("ownercapacity maxwins maxload load quota", ""),
    },
    required=("uses",),
)

KNOWN_AS = {
    "owner": f"owner {OWNERS} {_OTHER_OWNERS}",
    "uses": f"{RESOURCES} {_OTHER_RESOURCES}",
}

CAPACITIES = Layout(
    {
        "name": (f"owner {OWNERS} {RESOURCES} {COLOURS}", "id group", " ".join(KNOWN_AS.values())),
        "capacity": (f"supply limit max maximum cap seats stock quota load {QUANTITY}", "b"),
        "patience": ("timeout maxoffers", ""),
        "type": ("role kind side", ""),
    },
    required=("name",),
)


_MINUS = re.compile(r"\s*([^\w\s(]{0,3}?\s?)[-−–](.*\d.*)|\s*\((.*\d.*)\)\s*")
_LABELS = ("id", "number", "no", "nr", "code", "email", "name", "title")
"""Endings of a heading that names somebody or something, from the surest to be unique."""


def meanings(heading: str) -> set[Meaning | None]:
    """What each of a heading's words means."""
    return set(map(likely_meaning, heading_words(heading)))


def has_word(heading: str, words: str) -> bool:
    """Whether any of these words is in a heading, in the singular or the plural."""
    own = {form for word in heading_words(heading) for form in (word, word.removesuffix("s"))}
    return not own.isdisjoint(words.split())


def naming(heading: str, words: str) -> int | None:
    """How plainly a heading names one of these: 0 for `Paper`, and more for `Paper title`."""
    *stem, last = heading_words(heading) or [""]
    if "".join([*stem, last]) in words.split():
        return 0
    return 1 + _LABELS.index(last) if last in _LABELS and "".join(stem) in words.split() else None


@lru_cache(maxsize=4096)
def is_total(label: Cell) -> bool:
    """Whether a row or a column is called `Total`, `Average score` or the like."""
    if not isinstance(label, str) or Meaning.TOTAL not in meanings(label):
        return label in ("All", "Σ")
    others = [word for word in heading_words(label) if not likely_meaning(word)]
    return all(has_word(w, f"grand sub row per of {' '.join(KNOWN_AS.values())}") for w in others)


def filled(table: Table, column: int) -> Iterator[Cell]:
    """A column's cells, without the blank ones."""
    return (cell for row in table.rows if not is_blank(cell := row.cell(column)))


class Numbers(AmountReader):
    """A column of numbers. Unlike money, they may have any number of decimals."""

    def __init__(self, table: Table, columns: list[int], decimal: DecimalMark | None) -> None:
        cells = (_without_percent(row.cell(column)) for row in table.rows for column in columns)
        super().__init__(map(_without_minus, cells), decimal, table.separator)

    def signed(self, cell: Cell) -> float:
        """Any number, with its minus sign in front or as an accountant's brackets."""
        plain = _without_minus(cell)
        return self.weight(cell) if plain is cell else 0 - self.weight(plain)

    def weight(self, cell: Cell) -> float:
        """Any number from 0 up."""
        if is_blank(cell):
            raise CellError("the number is missing.")
        return float(self(cell))

    def probability(self, cell: Cell) -> float:
        """`0.8`, or `80%`."""
        plain = _without_percent(cell)
        chance = self.weight(plain) / (1 if plain == cell else 100)
        if chance > 1:
            raise CellError(f'{quote(cell)} is above 1. Write a probability as 0.8, or as "80%".')
        return chance

    def whole(self, least: int) -> Callable[[Cell], int]:
        """A reader of whole numbers from `least` up."""

        def read(cell: Cell) -> int:
            number = self.weight(cell)
            if number != int(number) or not least <= number <= limits.SUPPLY:
                cause = f"is not a whole number from {least} to {limits.SUPPLY:,}."
                raise CellError(f"{quote(cell)} {cause}")
            return int(number)

        return read

    def _chargeable(self, amount: Decimal) -> Decimal:
        is_fine = amount.is_finite() and 0 <= amount <= 10**limits.AMOUNT_DIGITS
        return abs(amount) if is_fine else within_limits(amount)


@lru_cache(maxsize=4096)
def number_in(cell: Cell) -> float | None:
    """A cell's number on its own, to tell a table's shape by. `1.200` is taken as 1.2."""
    try:
        return Numbers(Table("", (), [Row(1, [cell])]), [0], "point").signed(cell)
    except CellError:
        return None


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, however it is written."""
    return number_in(cell) is not None


def _without_minus(cell: Cell) -> Cell:
    if isinstance(cell, Decimal):
        return cell.copy_abs() if cell.is_signed() else cell
    minus = _MINUS.fullmatch(cell) if isinstance(cell, str) and len(cell) < 100 else None
    return "".join(filter(None, minus.groups())) if minus else cell


def _without_percent(cell: Cell) -> Cell:
    return cell.strip().removesuffix("%") if isinstance(cell, str) and "%" in cell else cell
