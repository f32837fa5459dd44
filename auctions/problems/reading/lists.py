"""A list, with a row for each option."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from auctions.files import limits
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.currencies import currency_key
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key
from auctions.problems.instance import LEAST_COST, Option, Role
from auctions.problems.reading.capacities import Limit
from auctions.problems.reading.columns import Numbers, filled, is_total, meanings
from auctions.problems.reading.direction import goal_of_list, lower_is_better
from auctions.problems.reading.draft import Draft, Hints, LeftOut, leave_out_columns
from auctions.problems.reading.roles import find_roles
from auctions.problems.reading.rules import RowRules, refuse_limits
from auctions.problems.reading.weights import Weights
from mechanisms.model.bidbook import reading_order
from mechanisms.wording.quoting import quote

_REQUIRED = ("owner", "uses", "weight", "probability")
"""Where these columns are present, a blank cell is not just passed over."""
_LIMITS: dict[str, Role] = {"limit": "owner", "capacity": "resource"}
_MEANS = {
    "demand": "is the demand: the units that an option takes of each resource",
    "copies": "is how often an option may be taken",
    "colour": "is a label with a capacity of its own",
    "groups": "holds the owner's groups, in none of which a resource may repeat",
    "probability": "is the chance that an offer goes through",
    "limit": "is the owner's capacity",
    "capacity": "is the resource's capacity",
}
_HOTCRP_CONFLICT = -100


def read_list(table: Table, hints: Hints, draft: Draft) -> None:
    """Each bad cell is noted, and reading goes on."""
    findings = draft.findings
    table = _without_totals(table, findings)
    roles = find_roles(table, hints, findings)
    draft.headings = {role: table.columns[column] for role, column in roles.items()}
    _describe(draft.headings, findings)
    others = sorted(set(range(len(table.columns))) - set(roles.values()))
    rules = RowRules(table, others, findings)
    weights = Weights(table, [roles["weight"]] if "weight" in roles else [], hints.decimal)
    numbers = {
        role: Numbers(table, [roles[role]], hints.decimal)
        for role in sorted(roles.keys() & {"probability", "demand", "copies", *_LIMITS})
    }
    heading = draft.headings.get("weight", "")
    beside = [other for other in table.columns if other != heading]
    is_hotcrp = heading_key(heading) == "preference" and "topicscore" in map(heading_key, beside)
    readers: dict[str, Callable[[Cell], Any]] = dict.fromkeys(roles, read_name)
    readers |= dict.fromkeys(roles.keys() & {"uses", "groups", "wantedby"}, read_names)
    for role, column in numbers.items():
        least = 1 if role == "demand" else 0
        readers[role] = column.probability if role == "probability" else column.whole(least)
    may_be_blank = weights.are_worded or hints.minimise or lower_is_better(heading, beside)
    readers["weight"] = _hotcrp(weights) if is_hotcrp else _or_none(weights, bool(may_be_blank))

    for row in table.rows:
        if not table.overflows(row, findings):
            _read_row(table, row, roles, readers, rules.left_out(row), draft)
            limits.refuse_beyond(limits.ROWS, len(draft.options), "options", table.source)

    weights.report(table.source, findings)
    for column in numbers.values():
        column.report(table.source, findings)
    refuse_limits(table, others, findings)
    _refuse_mixed_currencies(table, others, findings)
    leave_out_columns(table, [column for column in others if column not in rules.columns], findings)
    _check_joins(table, roles, findings)
    findings.raise_problems()
    if "weight" in roles and not (is_hotcrp and hints.minimise is None):
        draft.goal = goal_of_list(table.source, heading, beside, weights, draft.options, hints)
    elif hints.minimise:
        draft.goal = LEAST_COST


def read_names(cell: Cell) -> tuple[str, ...]:
    """One name, or several joined by `+`."""
    if is_blank(cell):
        raise CellError("no resource is named.")
    parts = (
        cell.split("+") if isinstance(cell, str) else cell if isinstance(cell, tuple) else [cell]
    )
    if any(map(is_blank, parts)):
        raise CellError(f'{quote(cell)} has a "+" with no name on one side.')
    names = sorted(map(read_name, parts), key=reading_order)
    if len(set(names)) < len(names):
        raise CellError(f'{quote(cell)} repeats a name. Give several units under "demand".')
    return tuple(names)


def _read_row(
    table: Table,
    row: Row,
    roles: dict[str, int],
    readers: dict[str, Callable[[Cell], Any]],
    left_out: LeftOut | None,
    draft: Draft,
) -> None:
    said: dict[str, Any] = {
        role: table.read(row, column, readers[role], draft.findings)
        for role, column in roles.items()
        if (role in _REQUIRED or not is_blank(row.cell(column)))
        and not (left_out and role in ("weight", "probability"))
    }
    if None in said.values():
        return
    if isinstance(said.get("weight"), LeftOut):
        left_out = said.pop("weight")
    owners = said.pop("wantedby", ()) if "wantedby" in roles else [said.pop("owner", "")]
    for limit, role in _LIMITS.items():
        if (capacity := said.pop(limit, None)) is not None:
            names = owners if role == "owner" else said["uses"]
            draft.limits += [Limit(table.place(row), role, name, capacity) for name in names]
    for owner in owners:
        draft.add(Option(owner, **said), left_out)


def _or_none(weights: Weights, may_be_blank: bool) -> Callable[[Cell], float | LeftOut]:
    """A blank cost, rank or worded bid is none at all. A blank score might be meant as 0."""
    if not may_be_blank:
        return weights
    return lambda cell: LeftOut("with a blank") if is_blank(cell) else weights(cell)


def _hotcrp(weights: Weights) -> Callable[[Cell], float | LeftOut]:
    """A blank preference is 0, and a letter after it is the reviewer's expertise."""

    def read(cell: Cell) -> float | LeftOut:
        plain = re.sub(r"(?<=\d)[XYZ]$", "", cell) if isinstance(cell, str) else cell
        weight = 0 if is_blank(cell) else weights(plain)
        is_conflict = not isinstance(weight, LeftOut) and weight <= _HOTCRP_CONFLICT
        return LeftOut("with a preference that marks a conflict", True) if is_conflict else weight

    return read


def _describe(headings: dict[str, str], findings: Findings) -> None:
    said = {role: quote(heading) for role, heading in headings.items()}
    by = f"weighed by {said['weight']}" if "weight" in said else "and each counts 1"
    if whose := said.get("owner", said.get("wantedby")):
        pairs = f"gives an owner ({whose}) a resource ({said['uses']})"
    else:
        pairs = f"is an option without an owner, which takes resources ({said['uses']})"
    findings.read_as(f"Each row {pairs}, {by}.")
    for role, means in _MEANS.items():
        if role in said:
            findings.read_as(f"{said[role]} {means}.")


def _without_totals(table: Table, findings: Findings) -> Table:
    """A row of totals has only that word and numbers. A firm called Total names a resource too."""

    def is_sum(row: Row) -> bool:
        if not any(is_total(cell) for cell in row.cells[:2]):
            return False
        labels = [c for c in row.cells[:2] if not is_blank(c) and not is_total(c)]
        if not labels or row is not table.rows[-1] or not is_total(row.cell(0)):
            return not labels
        is_known = any(labels[0] in other.cells[:2] for other in table.rows[:-1])
        return not is_known and Meaning.SUPPLIER not in meanings(table.columns[0])

    sums = [row for row in table.rows[1:] if is_sum(row)]
    for row in sums:
        findings.warn(table.place(row), "skipped the row of totals.")
    if not sums:
        return table
    numbers = {row.number for row in sums}
    findings.read_as(f"Left out as totals: {table.row_word} {listing(sorted(numbers))}.")
    return replace(table, rows=[row for row in table.rows if row.number not in numbers])


def _refuse_mixed_currencies(table: Table, columns: list[int], findings: Findings) -> None:
    for column in columns:
        if heading_key(table.columns[column]) == "currency":
            named = sorted({currency_key(str(cell).strip()) for cell in filled(table, column)})
            if len(named) > 1:
                cause = f"the amounts are in {listing([*map(quote, named)])}. Use one currency."
                findings.problem(table.source, cause)


def _check_joins(table: Table, roles: dict[str, int], findings: Findings) -> None:
    """A name that is made of other names is a bundle, and as one name it would be given twice."""
    for role in sorted(roles.keys() & {"uses", "groups", "wantedby"}):
        cells = dict.fromkeys(row.cell(roles[role]) for row in table.rows)
        texts = [cell for cell in cells if isinstance(cell, str)]
        names = dict.fromkeys(part.strip() for text in texts for part in text.split("+"))
        if joined := next((name for name in names if _is_joined(name, names)), None):
            cure = 'Join several with "+", or else rename it.'
            cause = f"{quote(joined)} could be one name or several. {cure}"
            findings.problem(f"{table.source}, column {quote(table.columns[roles[role]])}", cause)
        elif text := next((text for text in texts if set(text) & set(",;|")), None):
            message = f'{quote(text)} was read as one name. Join several names with "+".'
            findings.warn(table.source, message)


def _is_joined(name: str, names: dict[str, None]) -> bool:
    if re.fullmatch(r"\[.*,.*\]|\{.*,.*\}|\d+ ?×\D.*", name):
        return True
    marked = [part.strip() for part in re.split(r"[,;|&/]| and ", name)]
    if len(marked) > 1:
        known = [part in names for part in marked]
        are_short = max(map(len, marked)) <= 3
        return any(known) if are_short else all(known) and "/" not in name
    words = name.split()
    known = [word in names for word in words]
    return len(words) > 1 and (all(known) or (any(known) and all(map(str.isdigit, words))))
