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
from mechanisms.tenders.shortlisting import unlikely_gates
from mechanisms.tenders.ties import Ties
from solvers.exact.mixed import cheapest
from solvers.model.mixed import Mixed

LARGE = 2000
"""A tender with more quotes and packages stops at `LARGE_GAP`, unless it is given a gap."""
LARGE_GAP = 1e-4
_MOST_ATTEMPTS = 20
_TRUSTED = 10**13
_BLUR = 1e-11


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
    all_ties: bool = False
    """Whether every award with the same score was looked at, and not only equal quotes."""


def usual_gap(tender: Tender) -> float:
    """The gap, where none is given."""
    return LARGE_GAP if len(tender.quotes) + len(tender.packages) > LARGE else 0


def solve(
    tender: Tender, limits: Sequence[Limit], search: Search, start: Choice | None = None
) -> Solved:
    """A `start`, such as another scenario's award, need not meet these limits."""
    program = TenderProgram(tender, limits, least_short(tender))
    known = Scored(tender, limits, start) if start and program.holds(start) else None
    best, bound = _searched(program, known if known and program.allows(known) else None, search)
    if best is None:
        return Solved("infeasible" if bound == math.inf else "stopped")
    status = _status(best, bound, search.gap)
    floor = best.score if status == "optimal" else _floor(program, bound)
    if search.luck is None:
        return Solved(status, best, floor)
    ties = Ties(
        program, best, search.seconds_left, everywhere=status == "optimal" and not usual_gap(tender)
    )
    tied = ties.broken_by(search.luck)
    return Solved(status, ties.best, min(floor, ties.best.score), tied, ties.is_settled)


def _searched(
    program: TenderProgram, best: Scored | None, search: Search
) -> tuple[Scored | None, float]:
    """The solver works in floats, so each answer is scored exactly. One that its tolerances have
    flattered is cut off, and kept if it is allowed and the best so far."""
    mixed, bound = program.mixed.copy(), -math.inf
    if best and search.gap >= 1:
        return best, bound
    mixed.unlikely = unlikely_gates(program)
    for attempt in range(_MOST_ATTEMPTS):
        known = float(best.score) if best else math.inf
        found = cheapest(mixed, search.seconds_left, search.gap, known, strictly=attempt > 0)
        bound = max(bound, found.bound)
        if found.x is None:
            break
        scored = Scored(program.tender, program.limits, program.choice(found.x))
        if program.allows(scored) and (best is None or scored.score < best.score):
            best = scored
        is_proved = best and _status(best, bound, search.gap) != "stopped"
        if is_proved or search.seconds_left() <= 0:
            break
        program.cut_off(scored.choice, mixed)
    return best, bound


def _status(best: Scored, bound: float, gap: float) -> Status:
    """Beyond `_TRUSTED` units of money, floats cannot tell the last one."""
    score, unit = float(best.score), 10.0**-best.tender.unit.decimals
    if score - bound <= unit / 100 and abs(score) < _TRUSTED * unit:
        return "optimal"
    is_near = gap >= 1 or score - bound <= max(gap, _BLUR) * abs(score)
    return "within_gap" if is_near else "stopped"


def _floor(program: TenderProgram, bound: float) -> Fraction:
    """Before the search has a bound, nothing scores below 0, unless it is favoured by over 100%."""
    if not math.isfinite(bound):
        parts = zip(program.mixed.costs, program.mixed.most, strict=True)
        bound = sum(c * most for c, most in parts if c < 0) if program.pays_to_spend else 0
    return Fraction(bound - abs(bound) / _TRUSTED)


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
