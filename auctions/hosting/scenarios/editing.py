"""Adding, copying, renaming and deleting scenarios, and changing their rules or the fixed ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from auctions.files.bids.limit_table import MOST_LIMITS
from auctions.files.findings import Findings
from auctions.files.limits import refuse_beyond
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.names import likeness, read_name
from auctions.files.tables.table import Table
from auctions.hosting.access import keys
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.scenarios import queue, sentences
from auctions.hosting.scenarios.listing import (
    Scenario,
    as_one_table,
    new_row,
    one_of,
    scenarios,
    stored_scenarios,
    unused_name,
)
from auctions.hosting.setup import fields, limits
from auctions.storage.tables import State
from mechanisms.model.errors import InputError
from mechanisms.model.limits import Limit, stated
from mechanisms.wording.quoting import quote

MOST_SCENARIOS = 30
STAGES: tuple[State, ...] = ("open", "clearing", "review")
"""Those at which scenarios may be changed."""
AT_THE_END, ALL = slice(MOST_LIMITS, None), slice(None)


@dataclass(frozen=True)
class Change:
    """A table's rules, or none, `instead` of some there. `based_on` is their fingerprint."""

    table: Table | None
    instead: slice = field(default_factory=lambda: AT_THE_END)
    based_on: str | None = None
    decimal: DecimalMark | None = "point"
    findings: Findings = field(default_factory=Findings)


def add(access: OrganiserAccess, name: str, change: Change) -> list[str]:
    """One new scenario for each that the table names, or else one with this `name`, or a
    usual one. Returns their identifiers."""
    found, read = _editable(access), _read(access, change)
    named = dict.fromkeys(limit.scenario for limit in read if limit.scenario)
    if named:
        wanted = {title: [r for r in read if r.scenario in ("", title)] for title in named}
    else:
        title = _free_name(name, found) if name.strip() else usual_name(found)
        wanted = {title: list(read)}
    return [
        _added(access, title, _placed((), own, found[0].fixed)) for title, own in wanted.items()
    ]


def usual_name(found: Sequence[Scenario]) -> str:
    """For a new scenario."""
    return unused_name(f"Scenario {len(found) + 1}", (other.name for other in found))


def copy(access: OrganiserAccess, scenario_id: str) -> str:
    """In the copy of a fixed scenario, that one's own rules count as chosen afterwards."""
    source = one_of(_editable(access), scenario_id)
    own = [replace(limit, scenario="") for limit in source.fixed if limit.scenario]
    return _added(access, source.name, [*own, *source.later])


def rename(access: OrganiserAccess, scenario_id: str, name: str) -> None:
    """Its result stays."""
    scenario = _own(found := _editable(access), scenario_id)
    scenario.row.name = _free_name(name, (other for other in found if other is not scenario))


def delete(access: OrganiserAccess, scenario_id: str) -> None:
    """An approval that was made from it stays."""
    scenario = _own(_editable(access), scenario_id)
    queue.call_off(access, scenario)
    access.session.delete(scenario.row)


def change_rules(access: OrganiserAccess, scenario_id: str, change: Change) -> None:
    """Those of a scenario that were chosen afterwards."""
    scenario, read = _own(_editable(access), scenario_id), _read(access, change)
    if change.table and len({limit.scenario for limit in read} - {""}) > 1:
        cause = "it has several scenarios' rules. Upload it under New scenario, to make them all."
        raise InputError.at(change.table.source, cause)
    later = _placed(scenario.later, read, scenario.fixed, change)
    if later != scenario.later:
        queue.call_off(access, scenario)
        scenario.row.limits = [limit.to_dict() for limit in later]
        scenario.row.wants_costs = False
        _check_size(scenarios(access))
        queue.start(access)


def change_fixed_rules(access: OrganiserAccess, change: Change) -> None:
    """A draft's rules, which will be signed when it opens."""
    auction = access.auction
    require_tender(auction)
    require(auction, "change the fixed rules", "draft")
    fixed = _placed(auction.rules.limits, _read(access, change), None, change)
    named = {limit.scenario for limit in fixed} - {""}
    refuse_beyond(limits.MOST_FIXED_SCENARIOS, len(named), "fixed scenarios", "scenario")
    auction.rules = replace(auction.rules, limits=fixed)
    _check_size(scenarios(access))


def _editable(access: OrganiserAccess) -> list[Scenario]:
    require_tender(access.auction)
    require(access.auction, "change the scenarios", *STAGES)
    return stored_scenarios(access)


def _own(found: Iterable[Scenario], scenario_id: str) -> Scenario:
    if (scenario := one_of(found, scenario_id)).row.fixed:
        raise WrongStateError("This scenario was fixed before bidding. Copy it, and change that.")
    return scenario


def _free_name(text: str, others: Iterable[Scenario]) -> str:
    name = fields.read_one("name", read_name, text)
    if any(likeness(other.name) == likeness(name) for other in others):
        raise InputError.at("name", f"there is already a scenario called {quote(name)}.")
    return name


def _read(access: OrganiserAccess, change: Change) -> tuple[Limit, ...]:
    table, findings = change.table, change.findings
    read = limits.read(access, table, findings, change.decimal) if table else ()
    if table and not table.rows and not findings.problems:
        findings.problem(table.source, "there are no rules in it.")
    findings.raise_problems()
    return tuple(map(sentences.named, read))


def _placed(
    held: Sequence[Limit],
    read: Sequence[Limit],
    fixed: Sequence[Limit] | None,
    change: Change | None = None,
) -> tuple[Limit, ...]:
    """The rules after a change. A rule that holds already is not added twice. Limits with one name
    are one rule, so a new one gets a name of its own."""
    if change and change.based_on not in (None, limits.fingerprint(held)):
        raise StaleVersionError(
            "The rules were changed elsewhere, perhaps in another tab. Nothing was saved."
        )
    start, end, _ = (change.instead if change else ALL).indices(len(held))
    others = [*(fixed or ()), *held[:start], *held[end:]]
    if fixed is not None:
        read = [replace(limit, scenario="") for limit in stated(read)]
    said = {replace(limit, rule="") for limit in others}
    new = [limit for limit in dict.fromkeys(read) if replace(limit, rule="") not in said]
    staying = {limit.rule for limit in held[start:end]} - {limit.rule for limit in fixed or ()}

    def named(limit: Limit) -> Limit:
        beside = (o for o in others if not limit.scenario or o.scenario in ("", limit.scenario))
        return replace(limit, rule=unused_name(limit.rule, {o.rule for o in beside} - staying))

    return *held[:start], *map(named, new), *held[end:]


def _check_size(found: Sequence[Scenario]) -> None:
    """All the rules must fit the one table of a tender's workbook."""
    refuse_beyond(MOST_SCENARIOS, len(found), "scenarios", "scenarios")
    refuse_beyond(MOST_LIMITS, len(as_one_table(found)), "rules in all the scenarios", "rules")


def _added(access: OrganiserAccess, name: str, later: Sequence[Limit]) -> str:
    found = scenarios(access)
    name = unused_name(name, (other.name for other in found))
    row = new_row(access, keys.new_id(), found[-1].row.position + 1, name)
    row.limits = [limit.to_dict() for limit in later]
    access.session.add(row)
    _check_size(found := scenarios(access))
    basis = found[-1].basis
    if twin := next((other.row for other in found if other.row.solved_for == basis), None):
        row.result, row.solved_for, row.solved_in = twin.result, basis, twin.solved_in
        row.wants_costs = twin.wants_costs
    queue.start(access)
    return row.id
