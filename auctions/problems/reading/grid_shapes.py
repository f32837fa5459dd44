"""Whether a table is a grid, which way round it is, and which of its columns name nobody."""

import math
import re
from dataclasses import dataclass
from itertools import islice, takewhile

from auctions.files.findings import Findings
from auctions.files.tables.table import Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, heading_words, likely_meaning
from auctions.problems.reading.columns import (
    FREIGHT,
    KNOWN_AS,
    OPTIONS,
    TURNED,
    filled,
    has_word,
    is_number,
    is_total,
    meanings,
    naming,
    number_in,
)
from auctions.problems.reading.roles import MEASURES
from auctions.problems.reading.rules import ROW_RULES
from auctions.problems.reading.weights import holds_weights, is_weight
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

ALSO_NAMES = "risk travel waste quality fit match interest position place best spread cap"
"""As a heading in a grid, these are more likely a resource's name."""
_FACTS = (
    "year age gpa credits semester seniority baseline incumbent benchmark target current historic "
    "historical reserve ceiling origin destination dest zip postcode weight size index row no nr "
    "number code name unnamed kg trucks frequency seats slots places load"
)
_FILLERS = "of per in to the annual yearly monthly weekly daily week month est estimated grand unit"
CAPACITY = "capacity limit maxload load quota seats places slots maxwins ownercapacity cap"
_FIRMS = "ltd inc llc gmbh plc co corp logistics transport trucking express energies quality"
_APART, _APART_IN_FREIGHT = 1000, 5
_UNITS = "demand supply"


@dataclass(frozen=True)
class Grid:
    """The column that names the rows, and the columns of weights."""

    label: int
    columns: list[int]


def find_grid(table: Table) -> Grid | None:
    """None for a list. A heading that is all about totals, volumes or the like names nobody."""
    headings = table.columns
    if len(headings) < 3:
        return None
    label = _label(table)
    rest = [c for c in range(len(headings)) if c != label and (c or not _is_spare(table))]
    found = OPTIONS.matches([headings[column] for column in rest])
    is_freight = has_word(headings[label], FREIGHT)
    if all(len(headings[column]) == 1 for column in rest) and "uses" not in OPTIONS.matches(
        headings[:1]
    ):
        found = {}  # In P, Q, R, the first is no probability.
    if found.keys() & {"uses", "probability"} or ("weight" in found and not is_freight):
        return None
    unnamed = [c for c in rest if not _is_bookkeeping(table, c)]
    odd = _odd_ones(table, unnamed, are_owners=has_word(headings[label], TURNED))
    unnamed = [column for column in unnamed if column not in odd]
    texts = {c for c in unnamed if _is_text(table, c)}
    edges = {*takewhile(texts.__contains__, unnamed), *takewhile(texts.__contains__, unnamed[::-1])}
    columns = [column for column in unnamed if column not in edges]
    aside = [headings[column] for column in rest if column not in columns]
    is_measured = any(
        likely_meaning(h) in MEASURES and Meaning.TOTAL not in meanings(h) for h in aside
    )
    if len(columns) < (1 if any(map(is_total, aside)) and not edges else 2):
        return None
    is_ownerless = naming(headings[label], KNOWN_AS["uses"]) is not None
    if is_measured and is_ownerless and not has_word(headings[label], TURNED):
        return None
    has_repeats = len({row.cell(label) for row in table.rows}) < len(table.rows)
    if (has_repeats and (len(columns) < 3 or edges)) or (
        len(headings) == 3 and is_number(headings[0])
    ):
        return None
    cells = [cell for row in table.rows[:20] for c in columns if not is_blank(cell := row.cell(c))]
    return Grid(label, columns) if 3 * sum(map(is_weight, cells)) > 2 * len(cells) else None


def refuse_without_header(table: Table, grid: Grid) -> None:
    """A first row of a name and numbers, much like the rows below it, is no header."""
    corner, tops = table.columns[grid.label], [table.columns[c] for c in grid.columns]
    if (
        not corner
        or OPTIONS.matches([corner])
        or likely_meaning(corner)
        or not all(map(is_weight, tops))
    ):
        return
    if naming(corner, " ".join(KNOWN_AS.values())) is not None:
        return
    numbers = [int(top) for top in tops if top.isdecimal()]
    is_numbered = len(numbers) == len(tops) and numbers == sorted(set(numbers))
    body = [n for row in table.rows[:20] for n in _numbers(row, grid.columns)]
    counts_up = len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    if not (is_numbered and (counts_up or numbers[0] > max(body, default=0))):
        cause = "the first row looks like an owner's weights. Put a header above it; or, if it is "
        raise InputError.at(table.source, f'{cause}the header, write "owner" in its first cell.')


def refuse_sums(table: Table, grid: Grid, findings: Findings) -> None:
    """A last column that adds up the others is a total, under whatever name."""
    *parts, last = grid.columns

    def adds_up(row: Row) -> bool:
        terms, total = _numbers(row, parts), _numbers(row, [last])
        return sum(map(bool, terms)) > 1 and bool(total) and math.isclose(sum(terms), total[0])

    if len(table.rows) > 2 and all(map(adds_up, table.rows)):
        cause = f"the column {quote(table.columns[last])} adds up the others. If it is their total"
        findings.problem(table.source, f'{cause}, call it "total"; and else move it to the left.')


def refuse_strangers(table: Table, grid: Grid, unread: list[int], findings: Findings) -> None:
    """A first column on a scale of its own is a count or an id; and a total is below no part."""
    first, *rest = grid.columns
    is_freight = has_word(table.columns[grid.label], FREIGHT)
    factor = _APART_IN_FREIGHT if is_freight else _APART

    def is_apart(row: Row) -> bool:
        own, others = _numbers(row, [first]), _numbers(row, rest)
        if not own or not others or min(own + others) < 0:
            return False
        is_far_above = 0 < factor * max(others) <= own[0]
        return is_far_above or (is_freight and 0 < factor * own[0] <= min(others))

    if len(rest) > 1 and len(table.rows) > 1 and all(map(is_apart, table.rows)):
        cause = f"the column {quote(table.columns[first])} is on another scale than the rest. If "
        cure = 'it holds no weights, call it "note"; and else move it to the right.'
        findings.problem(table.source, cause + cure)
    for column in unread:
        if is_freight and heading_key(table.columns[column]) == "total":
            for row in table.rows:
                parts = _numbers(row, grid.columns)
                if any(total < max(parts, default=0) for total in _numbers(row, [column])):
                    cause = 'this is no total. If it is a firm, add to its name, as in "Total Ltd".'
                    findings.problem(table.place(row, column), cause)
                    break


def is_extreme(table: Table, grid: Grid, column: int) -> bool:
    """Whether a column called `Max` or `Min` holds just that of each row."""
    pick = {"max": max, "min": min}.get(heading_key(table.columns[column])[:3])
    return pick is not None and all(
        _numbers(row, [column]) == [pick(_numbers(row, grid.columns), default=0)]
        for row in table.rows
    )


def rows_are_resources(table: Table, grid: Grid) -> bool:
    """By the corner, or by headings such as `Reviewer 1`."""
    side = re.split(r"[\\/]", table.columns[grid.label])[0]
    tops = [table.columns[column] for column in grid.columns]
    if naming(side, KNOWN_AS["owner"]) is not None or all(has_word(t, "slot room") for t in tops):
        return False
    are_owners = all(has_word(top, "reviewer supplier vendor carrier bidder") for top in tops)
    return are_owners or naming(side, TURNED) is not None


def _label(table: Table) -> int:
    """The first column, unless it holds no names and a later one does."""
    words = f"name {KNOWN_AS['owner']} {TURNED}"
    named = [c for c, heading in enumerate(table.columns) if naming(heading, words) is not None]
    if _is_spare(table):
        return int((1 in named or _is_text(table, 1)) and len(table.columns) > 3)
    is_known = 0 in named or naming(table.columns[0], KNOWN_AS["uses"]) is not None
    if is_known or not holds_weights(table, 0):
        return 0
    return next((c for c in named if not any(map(is_number, filled(table, c)))), 0)


def _is_spare(table: Table) -> bool:
    """Whether the first column is a mere count of the rows, or a form's timestamp."""
    first = heading_key(table.columns[0])
    is_counter = first in ("", "id", "no", "nr", "index", "row", "unnamed0")
    return first == "timestamp" or (is_counter and all(map(is_number, filled(table, 0))))


def _is_text(table: Table, column: int) -> bool:
    cells = list(islice(filled(table, column), 50))
    return bool(cells) and not any(map(is_weight, cells))


def _is_bookkeeping(table: Table, column: int) -> bool:
    """`Annual volume` and `Lane ID` are. `Time Series` and `Total Freight Ltd` are names."""
    heading = table.columns[column]
    words, known = heading_words(heading), f"{_FACTS} {CAPACITY} {_UNITS}".split()
    if heading_key(heading) in ALSO_NAMES.split():
        return column == len(table.columns) - 1 and likely_meaning(heading) not in MEASURES
    if heading == "#" or heading_key(heading) in known or heading.startswith("Unnamed: "):
        return True
    if likely_meaning(heading) in ROW_RULES and not all(map(is_number, filled(table, column))):
        return True
    plain = [w for w in words if likely_meaning(w) in (None, Meaning.SUPPLIER) and w not in known]
    sides = f"{_FILLERS} {' '.join(KNOWN_AS.values())} review"
    is_lettered = any(len(word) == 1 for word in plain)
    return len(plain) < len(words) and not is_lettered and all(has_word(w, sides) for w in plain)


def _odd_ones(table: Table, columns: list[int], *, are_owners: bool) -> set[int]:
    """The few whose headings have a word such as `volume` or `total`, among words of their own.

    Resources are called all sorts of things. Owners are not called `Last year's rate`.
    """
    telling = {Meaning.QUANTITY, *((Meaning.COST, Meaning.PRICE, Meaning.ID) if are_owners else ())}
    odd = {
        column
        for column in columns
        if len(heading_words(heading := table.columns[column])) > 1
        and (meanings(heading) & telling or has_word(heading, "total subtotal average avg sum"))
        and not has_word(heading, _FIRMS)
    }
    return odd if 2 * len(odd) < len(columns) else set()


def _numbers(row: Row, columns: list[int]) -> list[float]:
    return [number for c in columns if (number := number_in(row.cell(c))) is not None]
