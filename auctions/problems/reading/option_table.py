"""From a table's rows to options: a list with a row for each, or a grid of weights."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from auctions.files import limits
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.headers import TOTALS
from auctions.files.tables.names import read_name, tidy, warn_of_lookalikes
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from auctions.problems.instance import Instance, Option, Role
from auctions.problems.reading.capacities import Limit, with_limits
from auctions.problems.reading.columns import OPTIONS, Numbers, is_number
from mechanisms.model.bidbook import reading_order
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_REQUIRED = ("owner", "uses", "weight", "probability")
"""Where these columns are present, no cell of theirs may be blank."""
_LIMITS: dict[str, tuple[str, Role]] = {
    "limit": ("owner", "owner"),
    "capacity": ("uses", "resource"),
}


def read_options(table: Table, decimal: DecimalMark | None, findings: Findings) -> Instance:
    """The problem in a table. Raises with every bad cell."""
    if not table.rows:
        findings.raise_problems()
        raise InputError.at(table.source, "there are no options.")
    table = _without_totals(table, findings)
    stated: list[Limit] = []
    if _is_grid(table):
        roles, options = {}, list(_grid(table, decimal, findings))
    else:
        roles = _roles(table, findings)
        options = list(_listed(table, roles, decimal, stated, findings))
    _check_offers(options, table.source, findings)
    findings.raise_problems()
    if not options:
        raise InputError.at(table.source, "there are no options.")
    instance = Instance.of(table.source, _without_repeats(options, table.source, findings))
    for role, named in instance.named.items():
        warn_of_lookalikes(map(str, named.names), f"{role}s", table.source, findings)
    return with_limits(replace(instance, is_wish_list="wantedby" in roles), stated, findings)


def _roles(table: Table, findings: Findings) -> dict[str, int]:
    """By heading; or by position, where three columns have headings of their own."""
    keys = [heading_key(column) for column in table.columns]
    found = OPTIONS.matches(table.columns)
    if "offer" in keys and len(found.get("weight", ())) > 1:  # Then it is a name, and no amount.
        table = replace(table, columns=["name" if k == "offer" else k for k in keys])
        found = OPTIONS.matches(table.columns)
    unclear = "uses" not in found or len(found["uses"]) > 1 or "owner" not in found
    if len(keys) == 3 and unclear and _is_by_position(table, found):
        owner, uses, weight = map(quote, table.columns)
        message = f"took {owner} as the owner, {uses} as the resource and {weight} as the weight."
        findings.warn(table.source, message)
        return {"owner": 0, "uses": 1, "weight": 2}
    if "uses" not in found and "value" in keys and ("groups" in found or "variable" in keys):
        table = replace(table, columns=["uses" if key == "value" else key for key in keys])
    roles = OPTIONS.roles(table)
    if roles.get("name") == roles.get("weight", -1):
        del roles["name" if is_number(table.rows[0].cell(roles["name"])) else "weight"]
    if "owner" in roles and "wantedby" in roles:
        raise InputError.at(table.source, 'keep one of the columns "owner" and "wanted by".')
    for limit, (of, _) in _LIMITS.items():
        for ending in ("capacity", "limit", "max") if of in roles else ():
            if keys[roles[of]] + ending in keys:
                roles[limit] = keys.index(keys[roles[of]] + ending)
    return roles


def _is_by_position(table: Table, found: dict[str, list[int]]) -> bool:
    if is_number(table.columns[2]):
        cause = "the first row looks like an option. Put a header above it: owner,uses,weight."
        raise InputError.at(table.source, cause)
    has_own_heading = not found.keys() - {"owner", "uses", "weight"}
    in_place = found.get("weight", [2]) == [2] and found.get("uses") != [0]
    return has_own_heading and in_place and is_number(table.rows[0].cell(2))


def _listed(
    table: Table,
    roles: dict[str, int],
    decimal: DecimalMark | None,
    stated: list[Limit],
    findings: Findings,
) -> Iterator[Option]:
    readers: dict[str, Callable[[Cell], Any]] = dict.fromkeys(roles, read_name)
    readers |= dict.fromkeys(roles.keys() & {"uses", "groups", "wantedby"}, _names)
    numbers = {
        role: Numbers(table, [roles[role]], decimal)
        for role in roles.keys() & {"weight", "probability", "demand", "copies", *_LIMITS}
    }
    for role, column in numbers.items():
        fractional = {"weight": column.weight, "probability": column.probability}
        readers[role] = fractional.get(role, column.whole(1 if role == "demand" else 0))
    count = 0
    for row in table.rows:
        if table.overflows(row, findings):
            continue
        said: dict[str, Any] = {
            role: table.read(row, column, readers[role], findings)
            for role, column in roles.items()
            if role in _REQUIRED or not is_blank(row.cell(column))
        }
        if None in said.values():
            continue
        owners = said.pop("wantedby", ()) if "wantedby" in roles else [said.pop("owner", "")]
        for limit, (_, role) in _LIMITS.items():
            if (capacity := said.pop(limit, None)) is not None:
                names = owners if role == "owner" else said["uses"]
                stated += [Limit(table.place(row), role, name, capacity) for name in names]
        count += len(owners)
        limits.refuse_beyond(limits.ROWS, count, "options", table.source)
        yield from (Option(owner, **said) for owner in owners)
    for role in sorted(numbers):
        numbers[role].report(table.source, findings)
    table.warn_of_unread(sorted(set(range(len(table.columns))) - set(roles.values())), findings)
    _warn_of_other_joins(table, roles, findings)


def _names(cell: Cell) -> tuple[str, ...]:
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


def _warn_of_other_joins(table: Table, roles: dict[str, int], findings: Findings) -> None:
    for role in sorted(roles.keys() & {"uses", "groups", "wantedby"}):
        cells = (row.cell(roles[role]) for row in table.rows)
        if text := next((c for c in cells if isinstance(c, str) and set(c) & set(",;|")), None):
            message = f'{quote(text)} was read as one name. Join several names with "+".'
            findings.warn(table.source, message)


def _is_grid(table: Table) -> bool:
    """Owners down the side, resources along the top, and nothing but numbers between them."""
    found = OPTIONS.matches(table.columns[1:])
    if len(table.columns) < 3 or found.keys() & {"uses", "weight", "probability"}:
        return False
    rows = table.rows[:20]
    filled = [cell for row in rows for cell in row.cells[1:] if not is_blank(cell)]
    has_repeats = len({row.cell(0) for row in table.rows}) < len(table.rows)
    is_list = len(table.columns) == 3 and (has_repeats or is_number(table.columns[0]))
    return not is_list and 3 * sum(map(is_number, filled)) > 2 * len(filled)


def _grid(table: Table, decimal: DecimalMark | None, findings: Findings) -> Iterator[Option]:
    columns = list(range(1, len(table.columns)))
    numbers, header = Numbers(table, columns, decimal), Row(1, table.columns)
    resources = {column: table.read(header, column, read_name, findings) for column in columns}
    for name, count in Counter(resources.values()).items():
        if name and count > 1:
            findings.problem(table.source, f"{quote(name)} has {count} columns.")
    for row in table.rows:
        table.overflows(row, findings)
        owner = table.read(row, 0, read_name, findings)
        for column, resource in resources.items():
            if not is_blank(row.cell(column)):
                weight = table.read(row, column, numbers.weight, findings)
                if owner and resource and weight is not None:
                    yield Option(owner, (resource,), weight)
    numbers.report(table.source, findings)
    findings.warn(table.source, "read as a grid of weights, with a row for each owner.")


def _without_totals(table: Table, findings: Findings) -> Table:
    last = table.rows[-1]
    if len(table.rows) > 1 and heading_key(tidy(str(last.cell(0)))) in TOTALS.split():
        findings.warn(table.place(last), "skipped the row of totals.")
        return replace(table, rows=table.rows[:-1])
    return table


def _check_offers(options: list[Option], source: str, findings: Findings) -> None:
    if all(option.probability == 1 for option in options):
        return
    warn_of_lookalikes(sorted({option.name for option in options}), "offers", source, findings)
    totals: dict[tuple[str, str], float] = {}
    for option in options:
        if option.name:
            key = option.owner, option.name
            totals[key] = totals.get(key, 0) + option.probability
    for (_, name), total in totals.items():
        if total > 1 + 1e-9:
            cause = f"the rows named {quote(name)} are outcomes of one offer, and their "
            findings.problem(source, f"{cause}probabilities add up to {total:g}.")
    labels = Counter(
        (o.owner, o.name, o.outcome.casefold()) for o in options if o.name and o.outcome
    )
    for (_, name, outcome), count in labels.items():
        if count > 1:
            findings.problem(source, f"{quote(name)} has the outcome {quote(outcome)} twice.")


def _without_repeats(options: list[Option], source: str, findings: Findings) -> list[Option]:
    """An owner who is listed twice for one thing should not get it twice."""
    if not options[0].owner or any(option.probability != 1 for option in options):
        return options
    kept = {option._replace(weight=0): option for option in sorted(options, key=lambda o: o.weight)}
    if len(kept) < len(options):
        counts = Counter(option._replace(weight=0) for option in options)
        twice = [quote(f"{o.owner}: {'+'.join(o.uses)}") for o, n in counts.items() if n > 1]
        findings.warn(source, f"only the highest weight counts for repeats: {listing(twice)}.")
    return list(kept.values())
