"""Section 5.1's removal of the edges that are too light to matter.

With `W` the heaviest weight, no b-matching holds more than `b(V)/2` edges, so those below
`ε·W/b(V)` add less than `ε/2` of the optimum. The paper gives its auction all of `ε` as well. Here
the auction gets what the removal leaves of it, so that the two together miss no more than `ε`.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solvers.assignment.sides import Auction, held, usable_capacities
from solvers.model.contract import Found
from solvers.model.hypergraph import Ints
from solvers.model.problems import Assignment

Mask = NDArray[np.bool_]


def pruned(auction: Auction, problem: Assignment, epsilon: float) -> Found:
    """Auction the heavy edges, and then the light ones that still have room."""
    left, right = usable_capacities(problem)
    heaviest, weights = _heaviest(problem), problem.weights
    threshold = epsilon * heaviest / max(left.sum() + right.sum(), 1)
    light = (weights > 0) & (weights < threshold)
    if not light.any():
        taken, prices = held(auction, problem, epsilon)
        return Found(taken=taken, prices=prices, guarantee=1 - epsilon)

    heaviest_light = (weights * light).max()
    remaining = epsilon - min(left.sum(), right.sum()) * heaviest_light / heaviest
    taken, heavy = np.zeros(len(weights), dtype=np.int64), np.flatnonzero(~light)
    taken[heavy], duals = held(auction, _only(problem, heavy), remaining)

    room = _after(problem, heavy[taken[heavy] > 0])
    if (spare := np.flatnonzero(light & _can_be_taken(room))).size:
        taken[spare], _ = held(auction, _only(room, spare), epsilon)
    prices = np.maximum(duals / (1 - remaining), heaviest_light * _payers(problem, left, right))
    return Found(taken=taken, prices=prices, guarantee=1 - epsilon)


def _heaviest(problem: Assignment) -> float:
    """`W`. The optimum is at least that only if the edge can be taken."""
    if problem.left_capacities.all() and problem.right_capacities.all():
        return float(problem.weights.max(initial=0))
    return float(problem.weights[_can_be_taken(problem)].max(initial=0))


def _payers(problem: Assignment, left: Ints, right: Ints) -> Mask:
    """The vertices whose duals pay for the light edges: those of the side with less capacity.

    One with more capacity than edges is left out, as its edges cost less one by one.
    """
    on_left = left.sum() <= right.sum()
    return np.append(
        (left == problem.left_capacities) & on_left, (right == problem.right_capacities) & ~on_left
    )


def _can_be_taken(problem: Assignment) -> Mask:
    left, right = problem.left_capacities > 0, problem.right_capacities > 0
    return left.take(problem.left) & right.take(problem.right)


def _only(problem: Assignment, edges: Ints) -> Assignment:
    return replace(
        problem,
        left=problem.left[edges],
        right=problem.right[edges],
        weights=problem.weights[edges],
    )


def _after(problem: Assignment, edges: Ints) -> Assignment:
    """With the capacities that these edges leave."""
    left, right = problem.left_capacities, problem.right_capacities
    return replace(
        problem,
        left_capacities=left - np.bincount(problem.left[edges], minlength=len(left)),
        right_capacities=right - np.bincount(problem.right[edges], minlength=len(right)),
    )
