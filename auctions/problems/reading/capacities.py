"""Capacities and patience, from a table or a mapping, laid on a problem's names."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from auctions.files import limits
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Cell, Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from auctions.problems.instance import NOT_GIVEN, ROLES, Instance, Role
from auctions.problems.reading.columns import (
    CAPACITIES,
    COLOURS,
    KNOWN_AS,
    Numbers,
    has_word,
    is_number,
)
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

_WORDS: dict[Role, str] = {
    "owner": KNOWN_AS["owner"],
    "resource": KNOWN_AS["uses"],
    "colour": COLOURS,
}


class Limit(NamedTuple):
    """What one row says of one name. `role` is None where the name alone must tell."""

    place: str
    role: Role | None
    name: str
    capacity: int | None
    patience: int | None = None


def role_named(word: str) -> Role | None:
    """`reviewer` and `reviewers` mean owners, and so on."""
    key = heading_key(word)
    forms = {key, key.removesuffix("s"), key.removesuffix("id"), key.removesuffix("name")}
    return next((role for role in ROLES if forms & set(_WORDS[role].split())), None)


def read_limits(table: Table, decimal: DecimalMark | None, findings: Findings) -> list[Limit]:
    """The rows of a table of capacities. A heading such as `reviewer` tells whose they are."""
    if not table.rows:
        raise InputError.at(table.source, "there are no capacities.")
    roles = {role: columns[0] for role, columns in CAPACITIES.matches(table.columns).items()}
    is_pair = len(table.columns) == 2 and not has_word(table.columns[1], "ceiling price")
    if is_pair and len(roles) < 2 and not is_number(table.columns[1]):
        roles = {"name": 0, "patience" if "patience" in roles else "capacity": 1}
    else:
        roles = CAPACITIES.roles(table)
    counted = {role: roles[role] for role in ("capacity", "patience") if role in roles}
    if not counted:
        raise InputError.at(table.source, 'no column is named "capacity" or "patience".')
    numbers = Numbers(table, list(counted.values()), decimal)
    by_heading, found = role_named(table.columns[roles["name"]]), []
    for row in table.rows:
        table.overflows(row, findings)
        name, role = table.read(row, roles["name"], read_name, findings), by_heading
        if "type" in roles and not is_blank(row.cell(roles["type"])):
            role = table.read(row, roles["type"], _role, findings)
        given = {
            what: table.read(row, column, numbers.whole(0), findings)
            for what, column in counted.items()
            if not is_blank(row.cell(column))
        }
        if name:
            place = table.place(row)
            found.append(Limit(place, role, name, given.get("capacity"), given.get("patience")))
    numbers.report(table.source, findings)
    table.warn_of_unread(sorted(set(range(len(table.columns))) - set(roles.values())), findings)
    return found


def with_limits(instance: Instance, found: Iterable[Limit], findings: Findings) -> Instance:
    """A name that no option mentions is skipped with a warning, since it may be a misspelling."""
    numbers = {role: named.numbers() for role, named in instance.named.items()}
    given = {role: named.given.copy() for role, named in instance.named.items()}
    patience = {role: dict(named.patience) for role, named in instance.named.items()}
    said: dict[tuple[str, Role, str], int] = {}
    unknown = []
    for place, role, name, capacity, offers in found:
        fitting = [other for other in ROLES if name in numbers[other]]
        if not fitting or (role and role not in fitting and numbers[role]):
            unknown.append(name)
            continue
        if role not in fitting and len(fitting) > 1:
            both = " and ".join(f"{other}s" for other in fitting)
            findings.problem(place, f'{quote(name)} is among the {both}. Say which, under "type".')
        role = role if role and role in fitting else fitting[0]
        for what, value in (("capacity", capacity), ("patience", offers)):
            if value is not None:
                if said.setdefault((what, role, name), value) != value:
                    earlier = said[what, role, name]
                    findings.problem(place, f"the {what} of {quote(name)} was given as {earlier}.")
                (given if what == "capacity" else patience)[role][numbers[role][name]] = value
    if unknown:
        known = [name for names in numbers.values() for name in names][:20_000]
        message = f"no option names {listing(sorted(set(map(quote, unknown))))}."
        findings.warn("capacities", message + suggest(unknown[0], known))
    named = {r: replace(n, given=given[r], patience=patience[r]) for r, n in instance.named.items()}
    return replace(instance, named=named)


def with_numbers(instance: Instance, role: Role, numbers: object, place: str) -> Instance:
    """One capacity for all that have none yet, or an array with one for each."""
    named, array = instance.named[role], np.asarray(numbers)
    in_range = array.dtype.kind in "iuf" and ((array >= 0) & (array <= limits.SUPPLY)).all()
    if not in_range or (array % 1).any():
        raise InputError.at(place, f"a capacity is a whole number from 0 to {limits.SUPPLY:,}.")
    if array.ndim and array.shape != named.given.shape:
        raise InputError.at(
            place, f"expected {len(named.given):,} capacities, one for each {role}."
        )
    if not named.names:
        raise InputError.at(place, f"the options have no {role}s.")
    given = array if array.ndim else np.where(named.given == NOT_GIVEN, array, named.given)
    named = replace(named, given=given.astype(np.int64))
    return replace(instance, named={**instance.named, role: named})


def _role(cell: Cell) -> Role:
    if not (role := role_named(read_name(cell))):
        raise CellError(f"{quote(cell)} is not one of {', '.join(ROLES)}.")
    return role
