"""A grid: one side down the rows, the other along the top, and weights between them."""

import re
from collections import Counter
from dataclasses import replace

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
    Numbers,
    has_word,
    is_total,
    meanings,
)
from auctions.problems.reading.draft import Draft, Hints, LeftOut, leave_out_columns
from auctions.problems.reading.grid_shapes import (
    ALSO_NAMES,
    CAPACITY,
    Grid,
    is_extreme,
    refuse_strangers,
    refuse_sums,
    rows_are_resources,
)
from auctions.problems.reading.rules import RowRules, refuse_limits
from auctions.problems.reading.weights import Weights
from mechanisms.wording.quoting import quote


def read_grid(table: Table, grid: Grid, hints: Hints, draft: Draft) -> None:
    """Each bad cell is noted, and reading goes on."""
    findings, corner = draft.findings, table.columns[grid.label]
    is_turned = rows_are_resources(table, grid)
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
    refuse_limits(table, [c for c in unread if not is_extreme(table, grid, c)], findings)
    leave_out_columns(table, unread, findings)
    refuse_sums(table, grid, findings)
    refuse_strangers(table, grid, unread, findings)
    findings.raise_problems()
    lower, are_ranks = _lower_is_better(table, grid, unread, draft.options, hints)
    draft.goal = direction.decided(
        table.source, "in this grid", lower, weights, hints, are_ranks=are_ranks
    )
    if not draft.goal.minimises and {option.weight for option in draft.options} == {0, 1}:
        marked, draft.options = draft.options, []
        for option in marked:
            draft.add(option, None if option.weight else LeftOut("marked 0 among 0s and 1s"))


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
        elif key in CAPACITY.split() or (_is_limit(label) and key not in ("max", "maximum")):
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
    capped = [c for c in others if keys[c] in CAPACITY.split() or _is_limit(table.columns[c])]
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


def _lower_is_better(
    table: Table, grid: Grid, unread: list[int], options: list[Option], hints: Hints
) -> tuple[bool | None, bool]:
    """By the corner, or a word that all the columns share; and whether they are ranks."""
    corner, tops = table.columns[grid.label], [table.columns[c] for c in grid.columns]
    shared = set.intersection(*(set(re.findall(r"[^\W\d_]+", top.casefold())) for top in tops))
    shared -= {"time", "lane", "route", *ALSO_NAMES.split()}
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
    is_priced = aside & {Meaning.COST, Meaning.PRICE, Meaning.QUANTITY}
    is_sourcing = is_priced and has_word(corner, "lot item product sku")
    is_doubtful = direction.is_buying([said, hints.title]) or direction.hints_at_costs(context)
    return (None if is_sourcing or is_doubtful or are_ranks else False), are_ranks
