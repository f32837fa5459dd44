"""A grid: one side down the rows, the other along the top, and weights between them."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from auctions.files import limits
from auctions.files.findings import Findings, listing
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, heading_words
from auctions.problems.instance import Option, Role
from auctions.problems.reading import direction
from auctions.problems.reading.capacities import Limit
from auctions.problems.reading.columns import (
    FREIGHT,
    KNOWN_AS,
    OPTIONS,
    Numbers,
    about,
    filled,
    has_word,
    is_number,
    is_total,
    meanings,
    naming,
)
from auctions.problems.reading.draft import Draft, Hints, LeftOut, leave_out_columns
from auctions.problems.reading.roles import MEASURES
from auctions.problems.reading.rules import ROW_RULES, RowRules, refuse_limits
from auctions.problems.reading.weights import Weights, is_weight
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_TURNED = f"{FREIGHT} paper submission manuscript proposal lot item product sku resource"
"""Rows of these are resources. Tasks or courses might as well be the owners of slots."""
_FACTS = (
    "year age gpa credits semester seniority baseline incumbent benchmark target current historic "
    "historical reserve ceiling origin destination dest zip postcode weight size index row no nr "
    "number code name unnamed pallets tons tonnes kg trucks trips frequency seats slots places load"
)
_FILLERS = "of per in to the annual yearly monthly weekly daily week month est estimated grand unit"
_CAPACITY = "capacity limit maxload load quota seats places slots maxwins ownercapacity cap"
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
    rest = [column for column in range(len(headings)) if column != label]
    found = OPTIONS.matches([headings[column] for column in rest if column > label])
    is_freight = has_word(headings[label], FREIGHT)
    if all(len(headings[column]) == 1 for column in rest) and "uses" not in OPTIONS.matches(
        headings[:1]
    ):
        found = {}  # In P, Q, R, the first is no probability.
    if found.keys() & {"uses", "probability"} or ("weight" in found and not is_freight):
        return None
    unnamed = [c for c in rest if c > label and not _is_bookkeeping(table, c)]
    texts = {c for c in unnamed if _is_text(table, c)}
    edges = {*takewhile(texts.__contains__, unnamed), *takewhile(texts.__contains__, unnamed[::-1])}
    columns = [column for column in unnamed if column not in edges]
    aside = [headings[column] for column in rest if column not in columns]
    is_measured = any(about(h) in MEASURES and Meaning.TOTAL not in meanings(h) for h in aside)
    if len(columns) < (1 if any(map(is_total, aside)) and not edges else 2):
        return None
    if is_measured and not has_word(headings[label], _TURNED):
        return None
    has_repeats = len({row.cell(label) for row in table.rows}) < len(table.rows)
    if (has_repeats and (len(columns) < 3 or edges)) or (
        len(headings) == 3 and is_number(headings[0])
    ):
        return None
    cells = [cell for row in table.rows[:20] for c in columns if not is_blank(cell := row.cell(c))]
    return Grid(label, columns) if 3 * sum(map(is_weight, cells)) > 2 * len(cells) else None


def read_grid(table: Table, grid: Grid, hints: Hints, draft: Draft) -> None:
    """Each bad cell is noted, and reading goes on."""
    findings, corner = draft.findings, table.columns[grid.label]
    is_turned = _is_turned(table, grid)
    sides: tuple[Role, Role] = ("resource", "owner") if is_turned else ("owner", "resource")
    names = _column_names(table, grid, findings)
    findings.read_as(
        f"It is a grid with a row for each {sides[0]}{f' ({quote(corner)})' * bool(corner)}, and a "
        f"column for each {sides[1]}: {listing([quote(name) for name in names.values()])}."
    )
    findings.warn(table.source, f"read as a grid of weights, with a row for each {sides[0]}.")
    others = [c for c in range(len(table.columns)) if c != grid.label and c not in names]
    table = _without_margins(table, grid, names, sides[1], hints, draft)
    capped = _row_capacities(table, grid, others, sides, hints, draft)
    rules, weights = RowRules(table, others, findings), Weights(table, grid.columns, hints.decimal)
    for row in table.rows:
        table.overflows(row, findings)
        name, ruled_out = table.read(row, grid.label, read_name, findings), rules.left_out(row)
        for column, other in names.items():
            if is_blank(row.cell(column)) or not name:
                continue
            owner, resource = (other, name) if is_turned else (name, other)
            weight = ruled_out or table.read(row, column, weights, findings)
            if isinstance(weight, LeftOut):
                draft.add(Option(owner, (resource,)), weight)
            elif weight is not None:
                draft.add(Option(owner, (resource,), weight))
        limits.refuse_beyond(limits.CELLS, len(draft.options), "options", table.source)
        (draft.resources if is_turned else draft.owners).add(name or "")
    (draft.owners if is_turned else draft.resources).update(names.values())
    weights.report(table.source, findings)
    unread = [column for column in others if column not in (*rules.columns, *capped)]
    refuse_limits(table, [c for c in unread if not _is_extreme(table, grid, c)], findings)
    leave_out_columns(table, unread, findings)
    _refuse_sums(table, grid, findings)
    findings.raise_problems()
    lower, are_ranks = _lower_is_better(table, grid, unread, draft.options, hints)
    draft.goal = direction.decided(
        table.source, "in this grid", lower, weights, hints, are_ranks=are_ranks
    )
    if not draft.goal.minimises and {option.weight for option in draft.options} == {0, 1}:
        marked, draft.options = draft.options, []
        for option in marked:
            draft.add(option, None if option.weight else LeftOut("marked 0 among 0s and 1s"))


def _label(table: Table) -> int:
    """The first column; or the second, after a mere count of the rows or a form's timestamp."""
    first, second = table.columns[:2]
    is_counter = heading_key(first) in ("", "id", "no", "nr", "index", "row", "unnamed0")
    is_spare = first == "Timestamp" or (is_counter and all(map(is_number, filled(table, 0))))
    is_name = naming(second, f"name {KNOWN_AS['owner']} {_TURNED}") is not None
    return int(is_spare and (is_name or _is_text(table, 1)) and len(table.columns) > 3)


def _is_text(table: Table, column: int) -> bool:
    cells = list(islice(filled(table, column), 50))
    return bool(cells) and not any(map(is_weight, cells))


def _is_bookkeeping(table: Table, column: int) -> bool:
    """`Annual volume` and `Lane ID` are. `Time Series` and `Total Freight Ltd` are names."""
    heading = table.columns[column]
    words, known = heading_words(heading), f"{_FACTS} {_CAPACITY} {_UNITS}".split()
    if heading == "#" or heading_key(heading) in known or heading.startswith("Unnamed: "):
        return True
    if about(heading) in ROW_RULES and not all(map(is_number, filled(table, column))):
        return True
    plain = [w for w in words if about(w) in (None, Meaning.SUPPLIER) and w not in known]
    sides = f"{_FILLERS} {' '.join(KNOWN_AS.values())} review"
    is_lettered = any(len(word) == 1 for word in plain)
    return len(plain) < len(words) and not is_lettered and all(has_word(w, sides) for w in plain)


def _is_turned(table: Table, grid: Grid) -> bool:
    """Whether the rows are the resources."""
    side = re.split(r"[\\/]", table.columns[grid.label])[0]
    tops = [table.columns[column] for column in grid.columns]
    if naming(side, KNOWN_AS["owner"]) is not None or all(has_word(t, "slot room") for t in tops):
        return False
    are_owners = all(has_word(top, "reviewer supplier vendor carrier bidder") for top in tops)
    return are_owners or naming(side, _TURNED) is not None


def _column_names(table: Table, grid: Grid, findings: Findings) -> dict[int, str]:
    header = Row(1, table.columns)
    names = {column: table.read(header, column, read_name, findings) for column in grid.columns}
    for name, count in Counter(names.values()).items():
        if name and count > 1:
            findings.problem(table.source, f"{quote(name)} has {count} columns.")
    return {column: name for column, name in names.items() if name}


def _without_margins(
    table: Table, grid: Grid, names: dict[int, str], role: Role, hints: Hints, draft: Draft
) -> Table:
    """Rows of totals are left out, and a row of capacities is obeyed."""
    rows, totals, findings = [], [], draft.findings
    for row in table.rows:
        label = str(row.cell(grid.label)).strip() or str(row.cell(0))
        key = heading_key(label)
        if is_total(label) and len(table.rows) > 1:
            totals.append(quote(label))
            findings.warn(table.place(row), "skipped the row of totals.")
        elif key in _CAPACITY.split() or (_is_limit(label) and key not in ("max", "maximum")):
            whole = Numbers(replace(table, rows=[row]), grid.columns, hints.decimal).whole(0)
            given = [column for column in names if not is_blank(row.cell(column))]
            for column in given:
                capacity = table.read(row, column, whole, findings)
                draft.limits.append(Limit(table.place(row), role, names[column], capacity))
            findings.read_as(f"The row {quote(label)} is each {role}'s capacity.")
        elif key != "max" and meanings(label) in ({Meaning.QUANTITY}, {Meaning.LIMIT}):
            cause = f'{quote(label)} looks like a rule. Call the row "capacity", or delete it.'
            findings.problem(table.place(row), cause)
        else:
            rows.append(row)
    if totals:
        findings.read_as(f"Rows left out as totals: {listing(totals)}.")
    return replace(table, rows=rows)


def _is_limit(heading: str) -> bool:
    """`Max papers` and `Reviews needed` are upper limits; a person called Max Weber is not."""
    words = [w for w in heading_words(heading) if w not in ("max", "maximum", "needed", "capacity")]
    counted = f"{' '.join(KNOWN_AS.values())} review load"
    return 0 < len(words) < len(heading_words(heading)) and all(has_word(w, counted) for w in words)


def _row_capacities(
    table: Table,
    grid: Grid,
    others: list[int],
    sides: tuple[Role, Role],
    hints: Hints,
    draft: Draft,
) -> list[int]:
    """Obey the columns that give each row's capacity, and return them."""
    keys = {column: heading_key(table.columns[column]) for column in others}
    capped = [c for c in others if keys[c] in _CAPACITY.split() or _is_limit(table.columns[c])]
    if "supply" in keys.values():
        cause = (
            'a cell of a grid is taken once at most. If "supply" counts cells, call it "capacity".'
        )
        draft.findings.problem(table.source, cause)
    for column in capped:
        whole = Numbers(table, [column], hints.decimal).whole(0)
        for row in table.rows:
            if not is_blank(row.cell(column)) and not is_blank(row.cell(grid.label)):
                name = table.read(row, grid.label, read_name, Findings()) or ""
                capacity = table.read(row, column, whole, draft.findings)
                draft.limits.append(Limit(table.place(row), sides[0], name, capacity))
        draft.findings.read_as(f"{quote(table.columns[column])} is each {sides[0]}'s capacity.")
    return capped


def _numbers(table: Table, row: Row, columns: list[int]) -> list[float]:
    own = replace(table, rows=[row])
    numbers = Numbers(own, columns, "point")
    return [numbers.signed(row.cell(column)) for column in columns if is_number(row.cell(column))]


def _is_extreme(table: Table, grid: Grid, column: int) -> bool:
    """Whether a column called `Max` or `Min` holds just that of each row."""
    pick = {"max": max, "min": min}.get(heading_key(table.columns[column])[:3])
    return pick is not None and all(
        _numbers(table, row, [column]) == [pick(_numbers(table, row, grid.columns), default=0)]
        for row in table.rows
    )


def _refuse_sums(table: Table, grid: Grid, findings: Findings) -> None:
    """A last column that adds up the others is a total, under whatever name."""
    *parts, last = grid.columns

    def adds_up(row: Row) -> bool:
        terms, total = _numbers(table, row, parts), _numbers(table, row, [last])
        return sum(map(bool, terms)) > 1 and bool(total) and math.isclose(sum(terms), total[0])

    if len(table.rows) > 2 and all(map(adds_up, table.rows)):
        cause = f"the column {quote(table.columns[last])} adds up the others. If it is their total"
        findings.problem(table.source, f'{cause}, call it "total"; and else move it to the left.')


def _lower_is_better(
    table: Table, grid: Grid, unread: list[int], options: list[Option], hints: Hints
) -> tuple[bool | None, bool]:
    """By the corner, or a word that all the columns share; and whether they are ranks."""
    corner, tops = table.columns[grid.label], [table.columns[c] for c in grid.columns]
    shared = set.intersection(*(set(re.findall(r"[^\W\d_]+", top.casefold())) for top in tops))
    said = " ".join([*re.findall(r"[^\W\d_]+", corner), *sorted(shared)])
    context = f"{hints.title} {table.source}"
    are_ranks = direction.are_rankings(options) or Meaning.RANK in meanings(said)
    if meanings(said) & {Meaning.COST, Meaning.RANK, Meaning.GAIN}:
        return direction.lower_is_better(said, [said]), are_ranks
    if has_word(corner, FREIGHT):
        return (None if Meaning.GAIN in meanings(hints.title) else True), are_ranks
    if Meaning.GAIN in meanings(hints.title) and not direction.hints_at_costs(hints.title):
        return False, are_ranks
    aside = {meaning for column in unread for meaning in meanings(table.columns[column])}
    is_sourcing = aside & {Meaning.COST, Meaning.PRICE} or (
        Meaning.QUANTITY in aside and has_word(corner, "lot item product sku")
    )
    is_doubtful = direction.is_buying([said, hints.title]) or direction.hints_at_costs(context)
    return (None if is_sourcing or is_doubtful or are_ranks else False), are_ranks


def refuse_without_header(table: Table, grid: Grid) -> None:
    """A first row of a name and numbers, much like the rows below it, is no header."""
    corner, tops = table.columns[grid.label], [table.columns[c] for c in grid.columns]
    if not corner or OPTIONS.matches([corner]) or about(corner) or not all(map(is_weight, tops)):
        return
    if naming(corner, " ".join(KNOWN_AS.values())) is not None:
        return
    numbers = [int(top) for top in tops if top.isdecimal()]
    is_numbered = len(numbers) == len(tops) and numbers == sorted(set(numbers))
    body = [n for row in table.rows[:20] for n in _numbers(table, row, grid.columns)]
    counts_up = len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    if not (is_numbered and (counts_up or numbers[0] > max(body, default=0))):
        cause = "the first row looks like an owner's weights. Put a header above it; or, if it is "
        raise InputError.at(table.source, f'{cause}the header, write "owner" in its first cell.')
