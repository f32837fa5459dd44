"""One scenario's best award."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mechanisms.model.limits import Limit
from mechanisms.model.tender import Choice, Tender
from mechanisms.model.tender_result import Status, TiedLot
from mechanisms.tenders.program import TenderProgram, lacking
from mechanisms.tenders.scoring import Scored
from solvers.exact.mixed import cheapest
from solvers.model.mixed import Mixed

LARGE = 2000
"""A tender with more quotes and packages stops at `LARGE_GAP`, unless it is given a gap."""
LARGE_GAP = 1e-4


@dataclass(frozen=True, kw_only=True)
class Search:
    """How far to search, and how to break ties."""

    seconds_left: Callable[[], float] = lambda: math.inf
    """It is called often, and may raise to end the search."""
    gap: float = 0
    """As a share of the score. With 1 or more, any award that meets the rules will do."""
    luck: Callable[[str, str], float] | None = None
    """For a supplier and a lot, a number from 0 to 1. Without it, ties are not looked for."""


@dataclass(frozen=True)
class Solved:
    """There is no `best` if it is `infeasible`, or was `stopped` before it had an award."""

    status: Status
    best: Scored | None = None
    bound: Fraction | None = None
    ties: tuple[TiedLot, ...] = ()


def usual_gap(tender: Tender) -> float:
    """The gap, where none is given."""
    return LARGE_GAP if len(tender.quotes) + len(tender.packages) > LARGE else 0


def solve(
    tender: Tender, limits: Sequence[Limit], search: Search, start: Choice | None = None
) -> Solved:
    """A `start`, such as another scenario's award, need not meet these limits."""
    program = TenderProgram(tender, limits, least_short(tender))
    program.mixed.column()
    found = cheapest(program.mixed, search.seconds_left, search.gap)
    if found.x is None:
        return Solved("infeasible" if found.bound == math.inf else "stopped")
    best = Scored(tender, limits, program.choice(found.x))
    left = float(best.score) - found.bound
    if left <= 1e-9 * abs(best.score) + 1e-6:
        return Solved("optimal", best, best.score)
    status: Status = "within_gap" if left <= search.gap * abs(best.score) else "stopped"
    return Solved(status, best, Fraction(max(found.bound, 0)))


def least_short(tender: Tender) -> int:
    """The fewest units of lots with no ceiling that any choice of offers leaves unbought."""
    lacks, mixed = lacking(tender), Mixed()
    takers: dict[str, dict[int, float]] = {}
    for package in filter(tender.can_win, tender.packages):
        if filled := sum(lacks.get(lot, 0) for lot in package.lots):
            mixed.charge({(column := mixed.column()): -filled})
            for lot in package.lots:
                takers.setdefault(lot, {})[column] = 1
    for own in takers.values():
        mixed.require(own, upper=1)
    return sum(lacks.values()) + (round(cheapest(mixed, lambda: math.inf).bound) if takers else 0)
