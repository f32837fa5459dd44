"""Sentences with blanks, each of which fills in one row of the table of rules."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from string import Formatter

from auctions.files.limits import NAME_LENGTH
from auctions.files.tables.names import tidy
from auctions.files.tables.table import Row, Table
from auctions.hosting.setup import limits
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Details, Limit
from mechanisms.model.tender import Tender

COLUMNS = (
    *("rule", "measure", "suppliers", "lots", "at_least", "at_most"),
    *("penalty", "adjust", "scenario"),
)
_SOURCE = "Rule"
_NUMBERED = re.compile(r"Limit \d+")
_FEW, _MOST_SUGGESTED = 30, 1000


@dataclass(frozen=True)
class Sentence:
    """`cells` says what its blanks put into the row. The other columns in `asks` may be added."""

    text: str
    cells: Mapping[str, str]
    usual: Mapping[str, str] = field(default_factory=dict)
    asks: tuple[str, ...] = ("lots", "penalty")

    @property
    def parts(self) -> list[tuple[str, str | None]]:
        """Each stretch of words, and the blank that follows it."""
        return [(words, blank) for words, blank, _, _ in Formatter().parse(self.text)]

    @property
    def example(self) -> str:
        """It, as a menu offers it."""
        return self.text.format(suppliers="a supplier", **self.usual)

    def table(self, typed: Mapping[str, str]) -> Table:
        """The row that it makes."""
        blanks = {blank: tidy(typed.get(blank, "")) for _, blank in self.parts if blank}
        if empty := [blank for blank, text in blanks.items() if not text]:
            raise InputError(*(Problem(blank, "fill this in.") for blank in empty))
        blanks |= {b: blanks[b].rstrip("%％ ") for b in ("share", "percent") if b in blanks}
        sign = "-" * (blanks.get("direction") == "cheaper")
        row = {column: typed.get(column, "") for column in ("rule", "scenario", *self.asks)}
        row |= {column: cell.format(sign=sign, **blanks) for column, cell in self.cells.items()}
        return Table(_SOURCE, COLUMNS, [Row(1, [row.get(column, "") for column in COLUMNS])])

    def placed(self, problem: Problem) -> Problem:
        """A problem of its row, at the blank that was filled in wrongly."""
        if not problem.place.startswith(_SOURCE):
            return problem
        column = next((c for c in COLUMNS if problem.place.endswith(f'column "{c}"')), "")
        cell = self.cells.get(column, "")
        blanks = (blank for _, blank in self.parts if blank and f"{{{blank}}}" in cell)
        return replace(problem, place=next(blanks, column))


SENTENCES = {
    "share": Sentence(
        "No supplier gets more than {share}% of the {measure}",
        {"measure": "{measure}", "suppliers": "each", "at_most": "{share}%"},
        {"share": "40", "measure": "spend"},
    ),
    "most-winners": Sentence(
        "At most {number} suppliers win",
        {"measure": "winners", "at_most": "{number}"},
        {"number": "3"},
    ),
    "fewest-winners": Sentence(
        "At least {number} suppliers win",
        {"measure": "winners", "at_least": "{number}"},
        {"number": "2"},
    ),
    "unsplit": Sentence(
        "Each lot goes to one supplier",
        {"measure": "winners", "lots": "each", "at_most": "1"},
        asks=("penalty",),
    ),
    "split": Sentence(
        "Each lot is shared by at least {number} suppliers",
        {"measure": "winners", "lots": "each", "at_least": "{number}"},
        {"number": "2"},
        asks=("penalty",),
    ),
    "cap": Sentence(
        "No supplier gets more than {number} {measure}",
        {"measure": "{measure}", "suppliers": "each", "at_most": "{number}"},
        {"number": "10", "measure": "lots"},
    ),
    "floor": Sentence(
        "Give {suppliers} at least {share}% of the {measure}",
        {"measure": "{measure}", "suppliers": "{suppliers}", "at_least": "{share}%"},
        {"share": "50", "measure": "units"},
    ),
    "ceiling": Sentence(
        "Give {suppliers} at most {share}% of the {measure}",
        {"measure": "{measure}", "suppliers": "{suppliers}", "at_most": "{share}%"},
        {"share": "20", "measure": "spend"},
    ),
    "without": Sentence(
        "Leave out {suppliers}", {"measure": "units", "suppliers": "{suppliers}", "at_most": "0"}
    ),
    "rank": Sentence(
        "Rank {suppliers} as {percent}% {direction}",
        {"measure": "spend", "suppliers": "{suppliers}", "adjust": "{sign}{percent}"},
        {"percent": "5", "direction": "dearer"},
        asks=("lots",),
    ),
    "other": Sentence("Any other rule", {}, {"measure": "units"}, asks=COLUMNS[1:-1]),
}


def as_typed(limit: Limit) -> dict[str, str]:
    """Its cells, to be changed. A name that says what it was must not outlast that."""
    cells = limits.as_typed(limit)
    return cells | {
        "suppliers": cells["bidders"],
        "rule": "" if is_own_sentence(limit) else limit.rule,
    }


def named(limit: Limit) -> Limit:
    """A row that has no name of its own is known by its sentence, and not by its number."""
    return replace(limit, rule=_own_sentence(limit)) if _NUMBERED.fullmatch(limit.rule) else limit


def is_own_sentence(limit: Limit) -> bool:
    """Whether its name adds nothing to what it says."""
    return limit.rule == _own_sentence(limit)


def suggestions(tender: Tender) -> dict[str, list[str]]:
    """What may be typed for the suppliers and for the lots: the groups first, then the names."""

    def among(known: Details) -> list[str]:
        sizes = Counter(f"{h}={cell}" for details in known.values() for h, cell in details if cell)
        groups = sorted(group for group, size in sizes.items() if size > 1 or len(known) < _FEW)
        return [*groups[:_MOST_SUGGESTED], *islice(known, _MOST_SUGGESTED)]

    return {"suppliers": among(tender.supplier_details), "lots": among(tender.known_lots)}


def _own_sentence(limit: Limit) -> str:
    return shortened(replace(limit, penalty=None).tender_sentence().removesuffix("."))


def shortened(name: str, room: int = NAME_LENGTH) -> str:
    """A name of at most so many characters."""
    return name if len(name) <= room else f"{name[: room - 1]}…"
