"""The greedy rule and the integer program for a sharing."""

import numpy as np
from scipy.sparse import csc_array

from solvers.lp.highs import STRICTLY_WHOLE, Program
from solvers.model.contract import Found, Settings
from solvers.model.problems import Sharing
from solvers.sharing.allocation import Allocation
from solvers.sharing.configuration_lp import plain_ceiling


def greedy(problem: Sharing, settings: Settings) -> Found:
    """Max-min sharing: give each item, most valuable first, to the poorest player who wants it.

    Guarantee: none. Cost: `O(m + n log n)` for `m` wishes and `n` items. A baseline, from no one
    paper.

    >>> import lotwise
    >>> rows = [{"item": f"toy {n}", "value": v, "wanted by": "a+b"} for n, v in enumerate("33222")]
    >>> lotwise.solve(rows, "greedy-sharing").value
    5.0
    """
    ceiling = plain_ceiling(problem)
    bound = ceiling.units * problem.in_units[1]
    return Found(taken=Allocation(problem).taken, bound=bound, prices=ceiling.prices)


def exact(problem: Sharing, settings: Settings) -> Found:
    """Max-min sharing as an integer program, on HiGHS.

    Guarantee: the optimum, if it finishes. Cost: exponential at worst, so it stops at the limits. A
    baseline, from no one paper.

    >>> import lotwise
    >>> rows = [{"item": f"toy {n}", "value": v, "wanted by": "a+b"} for n, v in enumerate("33222")]
    >>> lotwise.solve(rows, "exact-sharing").value
    6.0
    """
    best, ceiling = Allocation(problem).levelled(settings), plain_ceiling(problem).units
    values, unit = problem.in_units
    if best.worst >= ceiling:
        return Found(taken=best.taken, guarantee=1, bound=best.worst * unit)

    # The columns are the edges and then the floor, which each player's row holds them above.
    players, edges, step = problem.players, np.arange(len(problem.item)), -(-ceiling // 10**6)
    worth = np.array([min(value, ceiling) / step for value in values])[problem.item]
    entries = np.concatenate([-worth, np.ones(len(edges) + players)])
    rows = np.concatenate([problem.player, players + problem.item, np.arange(players)])
    columns = np.concatenate([edges, edges, np.full(players, len(edges))])
    matrix = csc_array((entries, (rows, columns)), (players + len(values), len(edges) + 1))
    upper = np.concatenate([np.zeros(players), np.ones(len(values))])
    costs, most = np.append(np.zeros(len(edges)), 1), np.append(worth > 0, ceiling / step)
    program = Program(upper, method=STRICTLY_WHOLE)
    program.add_columns(matrix, costs, most)
    start = np.append(best.taken, best.worst) if step == 1 else best.taken
    search = program.search(len(start), settings.seconds_left(), start, settings.max_steps)

    if search.x is not None:
        chosen = np.flatnonzero(search.x[: len(edges)])
        holder = zip(problem.item[chosen].tolist(), problem.player[chosen].tolist(), strict=True)
        best = max(best, Allocation(problem, dict(holder)), key=lambda found: found.worst)
    units = best.worst if search.finished else min(ceiling, search.bound * step)
    return Found(taken=best.taken, guarantee=1, finished=search.finished, bound=units * unit)
