"""The cheapest solution of a mixed integer program."""

from collections.abc import Callable, Mapping

import numpy as np

from solvers.lp.highs import STRICTLY_WHOLE, Cheapest, Minimiser, cost_scale
from solvers.model.mixed import Mixed


def cheapest(
    mixed: Mixed,
    seconds_left: Callable[[], float],
    gap: float = 0,
    start: Mapping[int, float] | None = None,
    *,
    strictly: bool = False,
) -> Cheapest:
    """To within a relative `gap`."""
    costs = np.array(mixed.costs, float)
    scale = cost_scale(np.abs(costs).max(initial=0) or 1) / 1024
    program = Minimiser(costs / scale, np.zeros(len(costs)), np.array(mixed.most, float))
    program.add_rows(mixed.matrix(), np.array(mixed.lower, float), np.array(mixed.upper, float))
    found = program.search(
        np.array(mixed.whole, bool), seconds_left, gap, start, STRICTLY_WHOLE if strictly else {}
    )
    return Cheapest(found.x, found.bound * scale)
