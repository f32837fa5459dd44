"""The cheapest solution of a mixed integer program.

A small one goes to HiGHS. In a large one, the LP is nearly whole once its few switches are, and
HiGHS would spend its time on cuts and heuristics over all the other columns. So the switches are
searched first, and HiGHS gets only what that leaves open. In a huge one even the LP takes minutes,
so a rough solution of it gives the first bound, and says which switches to try.
"""

import math
from dataclasses import replace

import numpy as np

from solvers.exact.switches import SwitchSearch
from solvers.lp.highs import Cheapest, cost_scale
from solvers.model.clocks import Clock, part_of
from solvers.model.mixed import Flags, Mixed

SMALL, HUGE = 1000, 60_000
"""In columns."""
_SPARE = 0.98
"""Of the gap, so that rounding afterwards cannot take a result outside it."""
_MOST_NODES = 2000
_ROUGH_STEPS = 3000
_FEW_NODES = 40
_UNLIKELY = 0.05


def cheapest(
    mixed: Mixed,
    seconds_left: Clock,
    gap: float = 0,
    known: float = math.inf,
    *,
    plainly: bool = False,
    strictly: bool = False,
) -> Cheapest:
    """To within a relative `gap`. Where some solution's cost is `known`, there may be no `x`, if
    none is cheaper by more than the gap. `plainly` leaves it all to HiGHS, and `strictly` does so
    with tight tolerances."""
    if not mixed.costs:
        holds = all(low <= 0 <= up for low, up in zip(mixed.lower, mixed.upper, strict=True))
        return Cheapest(np.zeros(0), 0) if holds else Cheapest(None, math.inf)
    program, usual = mixed.arrays(), cost_scale(max(map(abs, mixed.costs)) or 1)
    scale = min(max(1, usual / 2**20), usual)
    search = SwitchSearch(
        replace(program, costs=program.costs / scale), gap * _SPARE, known / scale
    )
    bound, size = -math.inf, 0 if plainly or strictly else len(mixed.costs)
    if size > SMALL and mixed.unlikely:
        closed = np.isin(np.arange(size), mixed.unlikely)
        _try_without(search, closed, part_of(seconds_left, 0.5))
    if size > HUGE and program.is_switch.any() and gap < 1:
        clock = part_of(seconds_left, 0.75)
        if rough := search.minimiser().roughly(clock() / 3, _ROUGH_STEPS):
            bound = search.program.bound_at(rough[1])
            _try_without(search, program.is_switch & (rough[0] < _UNLIKELY), clock)
    if gap >= 1 and search.best < math.inf:
        return Cheapest(search.x, -math.inf)
    if size > SMALL and bound < search.cutoff:
        early = part_of(seconds_left, 0.75)  # HiGHS is better at finding any solution at all.
        clock = lambda: seconds_left() if search.best < math.inf else early()  # noqa: E731
        bound = max(bound, search.walk(clock, _MOST_NODES))
    if bound < search.cutoff and seconds_left() > 0:
        bound = max(bound, search.finish(seconds_left, strictly=strictly))
    return Cheapest(search.x, min(bound, search.best) * scale)


def _try_without(search: SwitchSearch, closed: Flags, clock: Clock) -> None:
    fewer, kept = search.program.without(closed)
    trial = SwitchSearch(fewer, search.gap, search.best)
    trial.walk(clock, _FEW_NODES)
    if trial.x is not None:
        x = np.zeros(len(kept))
        x[kept] = trial.x
        search.offer(x)
