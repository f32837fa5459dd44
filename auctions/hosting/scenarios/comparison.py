"""Scenarios side by side: as figures, and as workbooks."""

from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.clearing.tenders import comparing
from auctions.clearing.tenders.comparing import Change, Share
from auctions.clearing.tenders.workbook import scenarios_as_xlsx
from auctions.files.tenders.writer import tender_workbook
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import rounds
from auctions.hosting.scenarios.listing import (
    Scenario,
    as_one_table,
    one_of,
    scenarios,
    with_scenarios,
)
from auctions.hosting.setup.tenders import empty_tender
from mechanisms.model.tender_result import Award, TiedLot, Uncovered
from mechanisms.wording.quoting import quote

INCUMBENTS = "incumbents"
"""In place of a scenario to compare with: those whom the lots name as their last suppliers."""


@dataclass(frozen=True)
class Figures:
    """`like_for_like` is the cost with unbought units at their ceilings, if there is an award."""

    scenario: Scenario
    like_for_like: Decimal | None = None
    unbought: int = 0
    shares: tuple[Share, ...] = ()
    changes: tuple[Change, ...] | None = None
    savings: Decimal | None = None


@dataclass(frozen=True)
class LotLine:
    """What becomes of one lot in one scenario."""

    lot: str
    awards: list[Award]
    uncovered: list[Uncovered]
    tie: TiedLot | None
    change: Change | None


@dataclass(frozen=True)
class Comparison:
    """Lots change hands `against` one of the `choices`, which are names by identifier."""

    figures: tuple[Figures, ...]
    against: str
    choices: dict[str, str]

    def of(self, scenario_id: str) -> Figures:
        """One scenario's."""
        wanted = one_of((own.scenario for own in self.figures), scenario_id)
        return next(own for own in self.figures if own.scenario is wanted)


def compare(access: OrganiserAccess, against: str = "", *, only: str = "") -> Comparison:
    """By default, against the first scenario that has an award. Large results are slow to read, so
    `only` one may be asked for."""
    found, lots = scenarios(access), empty_tender(access).lots
    choices = {s.id: s.name for s in found if s.row.result and s.row.result["cost"] is not None}
    if choices and (before := comparing.incumbents(lots)):
        choices[INCUMBENTS] = "The incumbents"
    against = against if against in choices else next(iter(choices), "")
    if against not in ("", INCUMBENTS) and (other := one_of(found, against).result):
        before = comparing.holders(other)

    def figures(scenario: Scenario) -> Figures:
        if not (result := scenario.result) or result.cost is None:
            return Figures(scenario)
        return Figures(
            scenario,
            comparing.like_for_like(lots, result),
            sum(left.quantity for left in result.uncovered),
            tuple(comparing.shares(result)),
            tuple(comparing.changes(before, comparing.holders(result))),
            result.savings,
        )

    return Comparison(tuple(figures(s) for s in found if only in ("", s.id)), against, choices)


def by_lot(figures: Figures, only: str = "", supplier: str = "") -> list[LotLine]:
    """All, or `only` those that are `changed`, `uncovered` or `tied`; perhaps of one winner."""
    if not (result := figures.scenario.result):
        return []
    ties = {tie.lot: tie for tie in result.ties}
    changes = {change.lot: change for change in figures.changes or ()}
    lines = {
        lot: LotLine(lot, [], [], ties.get(lot), changes.get(lot))
        for lot in comparing.holders(result)
    }
    for award in result.awards:
        lines[award.lot].awards.append(award)
    for left in result.uncovered:
        lines[left.lot].uncovered.append(left)
    return [
        line
        for line in lines.values()
        if {"changed": line.change, "uncovered": line.uncovered, "tied": line.tie}.get(only, True)
        and supplier in ("", *(award.supplier for award in line.awards))
    ]


def workbook(access: OrganiserAccess) -> bytes:
    """The current results. A file cannot show that one has gone stale, so those are left out."""
    found = scenarios(access)
    if not (current := [scenario for scenario in found if scenario.is_current]):
        raise WrongStateError("No scenario has a result for the offers and rules as they are now.")
    notes = [f"These are the results of round {access.auction.round}."]
    notes += [
        f"{quote(s.name)} is left out: it has no current result." for s in found if not s.is_current
    ]
    notes += [
        f"In {quote(scenario.name)}, {quote(rule)} was {when}."
        for scenario in current
        for when, limits in (
            ("fixed before bidding", scenario.fixed),
            ("chosen afterwards", scenario.later),
        )
        for rule in dict.fromkeys(limit.rule for limit in limits)
    ]
    results = [scenario.result for scenario in current if scenario.result]
    return scenarios_as_xlsx(with_scenarios(empty_tender(access), current), results, notes)


def offers_workbook(access: OrganiserAccess) -> bytes:
    """The offers that count and every scenario's rules, as `lotwise award` reads them."""
    found = scenarios(access)
    if not rounds.last_closed(access):
        raise WrongStateError("You cannot have the offers: they are sealed until the round closes.")
    return tender_workbook(replace(rounds.closed_tender(access), limits=as_one_table(found)))
