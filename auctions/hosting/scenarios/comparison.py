"""Scenarios side by side: as figures, and as workbooks."""

from dataclasses import dataclass
from decimal import Decimal

from auctions.clearing.tenders import comparing
from auctions.clearing.tenders.comparing import Change, Holders, Share
from auctions.clearing.tenders.workbook import scenarios_as_xlsx
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.scenarios.listing import Scenario, one_of, scenarios, with_scenarios
from auctions.hosting.setup.tenders import empty_tender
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


def compare(access: OrganiserAccess, against: str = "") -> Comparison:
    """By default, against the first scenario that has an award."""
    found, lots = scenarios(access), empty_tender(access).lots
    awarded = [(s, s.result) for s in found if s.result and s.result.cost is not None]
    held: dict[str, Holders] = {s.id: comparing.holders(result) for s, result in awarded}
    choices = {scenario.id: scenario.name for scenario, _ in awarded}
    if incumbents := comparing.incumbents(lots):
        held[INCUMBENTS], choices[INCUMBENTS] = incumbents, "The incumbents"
    against = against if against in held else next(iter(held), "")
    figures = {
        scenario.id: Figures(
            scenario,
            comparing.like_for_like(lots, result),
            sum(left.quantity for left in result.uncovered),
            tuple(comparing.shares(result)),
            tuple(comparing.changes(held[against], held[scenario.id])),
        )
        for scenario, result in awarded
    }
    return Comparison(tuple(figures.get(s.id) or Figures(s) for s in found), against, choices)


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
