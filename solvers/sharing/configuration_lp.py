"""The configuration LP of section 1.1, by column generation, with a search on its target.

The LP is infeasible at a target exactly if there are prices on the items at which the players'
cheapest bundles of that value cost more, together, than all the items do.
"""

import math
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from solvers.lp.highs import Program
from solvers.model.contract import DEFAULT_EPSILON, Settings
from solvers.model.hypergraph import Floats, Ints, usage_of
from solvers.model.problems import Sharing

Column = tuple[int, Ints]
"""A player, and a bundle of items."""

_SLACK = 1e-7
_ROUNDS = 400
"""A target that so many rounds do not decide is let stand, which can only loosen the bound. A finer
`epsilon` than the default gets more in proportion."""


@dataclass(frozen=True)
class Ceiling:
    """No sharing gives everyone more than `units`. The prices refute a target one unit higher."""

    units: int
    prices: Floats
    floor: int = 0
    """A target that the LP is known to meet."""

    def is_within(self, epsilon: float) -> bool:
        """Whether it is at most `1 + epsilon` times the LP's value."""
        return self.units - self.floor <= epsilon * self.floor


class _Finding(NamedTuple):
    """What the LP was seen to give everyone, and the prices that refute its target, if any do."""

    floor: int = 0
    prices: Floats | None = None


def plain_ceiling(problem: Sharing) -> Ceiling:
    """Nobody gets more than they want, and not everyone gets more than the mean."""
    values, _ = problem.in_units
    wanted = sorted(set().union(*problem.wants))
    least = min(sum(values[list(wants)]) for wants in problem.wants)
    mean = sum(values[wanted]) // problem.players
    mean += mean >> 20  # Floating-point prices cannot prove more digits than this.
    prices = np.zeros(len(values))
    if mean < least:
        prices[wanted] = values[wanted]
    return Ceiling(min(least, mean), prices)


def lp_ceiling(problem: Sharing, reached: int, settings: Settings) -> Ceiling:
    """The LP's value, to within `epsilon`, given that everyone can have `reached` units.

    The accuracy is shared out: a third to the search on the target, and half to the bundles that
    fall short of a target. Where a limit comes first, `floor` shows how far it got.
    """
    epsilon, pool = settings.epsilon, list[Column]()
    ceiling = _divisible_ceiling(problem, reached, settings)
    low = reached
    while (
        not ceiling.is_within(epsilon)
        and ceiling.units - low > epsilon / 3 * low
        and settings.seconds_left() > 0
    ):
        target = (low + ceiling.units + 1) // 2
        floor, prices = _decide(problem, target, pool, settings)
        ceiling = replace(ceiling, floor=max(ceiling.floor, floor))
        if prices is None:
            low = target
        else:
            ceiling = replace(ceiling, units=target - 1, prices=prices)
    return ceiling


def _divisible_ceiling(problem: Sharing, reached: int, settings: Settings) -> Ceiling:
    ceiling, low = replace(plain_ceiling(problem), floor=reached), reached
    while ceiling.units - low > settings.epsilon * low and settings.seconds_left() > 0:
        target = (low + ceiling.units + 1) // 2
        if (prices := _refute_divisible(problem, target)) is None:
            low = target
        else:
            ceiling = Ceiling(target - 1, prices, reached)
    return ceiling


def _refute_divisible(problem: Sharing, target: int) -> Floats | None:
    """The assignment LP, with values cut off at the target. It is weaker, and takes one solve."""
    shares = np.array([min(value / target, 1) for value in problem.in_units[0]])[problem.item]
    edges, rows = np.arange(len(shares)), problem.players + len(problem.values)
    at = np.append(problem.player, problem.players + problem.item), np.append(edges, edges)
    matrix = csc_array((np.append(shares, np.ones(len(edges))), at), (rows, len(edges)))
    program = Program(np.ones(rows))
    program.add_columns(matrix, shares, np.full(len(edges), np.inf))
    _, duals = program.solve()
    prices = duals[problem.players :].clip(0)
    rates = np.full(problem.players, np.inf)
    wanted = shares > 0
    np.minimum.at(rates, problem.player[wanted], prices[problem.item[wanted]] / shares[wanted])
    return prices if rates.sum() > prices.sum() * (1 + _SLACK) else None


def _decide(problem: Sharing, target: int, pool: list[Column], settings: Settings) -> _Finding:
    """Refute a target, or meet it to within `epsilon/2`, on as fine a grid as that takes."""
    floor = 0
    for grid in problem.grids(target):
        met, prices = _serve_all(problem, target, grid, pool, settings)
        floor = max(floor, min(met, target))
        if not met or target - floor <= settings.epsilon / 2 * floor:
            break
    return _Finding(floor, prices)


def _serve_all(
    problem: Sharing, target: int, grid: int, pool: list[Column], settings: Settings
) -> _Finding:
    """Serve as many players as possible, fractionally. Short of all, the duals are the proof."""
    values, players = problem.in_units[0], problem.players
    sizes = np.array([min(grid, -(-value * grid // target)) for value in values], dtype=np.int64)
    shares = np.array([min(value / target, 1) for value in values])
    wants = [np.array(list(wanted), dtype=np.int64) for wanted in problem.wants]
    rows = players + len(values)
    program, x, duals = Program(np.ones(rows)), np.zeros(0), np.zeros(rows)
    program.stay_feasible()
    columns = [(player, items) for player, items in pool if sizes[items].sum() >= grid]
    true_values: list[int] = []

    for _ in range(round(_ROUNDS * max(1, DEFAULT_EPSILON / max(settings.epsilon, _SLACK)))):
        if columns:
            bundles = [[player, *(players + items).tolist()] for player, items in columns]
            ones = np.ones(len(bundles))
            program.add_columns(usage_of(bundles, rows), ones, ones * np.inf)
            true_values += [sum(values[items]) for _, items in columns]
            x, duals = program.solve()
        if x.sum() > players - _SLACK:
            return _Finding(floor=min(true_values[n] for n in np.flatnonzero(x > _SLACK / rows)))
        if settings.seconds_left() <= 0:
            break
        worth, prices = 1 - duals[:players], duals[players:].clip(0)
        columns = _spread_bundles(wants, shares, prices, worth)
        if not columns:
            in_time = takewhile(lambda _: settings.seconds_left() > 0, wants)
            cheapest = [_cheapest_bundle(items, sizes, prices, grid) for items in in_time]
            if len(cheapest) < players:
                break
            costs = [math.inf if items is None else prices[items].sum() for items in cheapest]
            if sum(costs) > prices.sum() * (1 + _SLACK):
                return _Finding(prices=prices)
            columns = [
                (player, items)
                for player, items in enumerate(cheapest)
                if items is not None and costs[player] < worth[player] - _SLACK
            ]
        if not columns:
            break
        pool += columns
    return _Finding()


def _spread_bundles(
    wants: list[Ints], shares: Floats, prices: Floats, worth: Floats
) -> list[Column]:
    """Quick pricing, by price for value. Bundles that avoid one another converge far sooner."""
    columns, used = [], np.zeros(len(prices))
    for player, items in enumerate(wants):
        order = items[np.lexsort((used[items], prices[items] / shares[items]))]
        reached = np.cumsum(shares[order])
        count = int(np.searchsorted(reached, 1 - 1e-12))
        if count == len(order):
            continue
        missing = 1 - 1e-12 - (reached[count - 1] if count else 0)
        enough = order[count:][shares[order[count:]] >= missing - 1e-12]
        last = enough[np.lexsort((shares[enough], used[enough], prices[enough]))[0]]
        bundle = np.append(order[:count], last)
        if prices[bundle].sum() < worth[player] - _SLACK:
            columns.append((player, bundle))
            used[bundle] += 1
    return columns


def _cheapest_bundle(items: Ints, sizes: Ints, prices: Floats, grid: int) -> Ints | None:
    """Exact pricing: a knapsack on sizes that are rounded up, so no true bundle is missed."""
    cost = np.full(grid + 1, np.inf)
    cost[0] = 0
    improved = []
    for item in items:
        with_item = np.append(np.zeros(sizes[item]), cost[: grid + 1 - sizes[item]]) + prices[item]
        improved.append(np.packbits(with_item < cost))
        cost = np.minimum(cost, with_item)
    if np.isinf(cost[grid]):
        return None
    bundle, left = [], grid
    for item, bits in zip(items[::-1], reversed(improved), strict=True):
        if left > 0 and bits[left // 8] >> (7 - left % 8) & 1:
            bundle.append(item)
            left -= sizes[item]
    return np.array(bundle, dtype=np.int64)
