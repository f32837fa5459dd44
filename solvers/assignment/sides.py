"""Which side of an assignment bids."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.assignment.bidding import degrees
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Assignment

Auction = Callable[[Assignment, float], tuple[Ints, Floats, Floats]]
"""Runs with the left side bidding. Returns the edges taken, the profits and the prices."""


def held(auction: Auction, problem: Assignment, epsilon: float) -> tuple[Ints, Floats]:
    """Let the side with less capacity bid, as the paper assumes; the other has price wars.

    Returns the edges taken, and each vertex's dual.
    """
    left, right = usable_capacities(problem)
    if left.sum() <= right.sum():
        capped = replace(problem, left_capacities=left, right_capacities=right)
        taken, left_duals, right_duals = auction(capped, epsilon)
    else:
        swapped = Assignment(problem.right, problem.left, problem.weights, right, left)
        taken, right_duals, left_duals = auction(swapped, epsilon)
    # Capacity beyond a vertex's degree is never used, and must not be charged for.
    left_duals[left < problem.left_capacities] = 0
    right_duals[right < problem.right_capacities] = 0
    return taken, np.concatenate([left_duals, right_duals])


def usable_capacities(problem: Assignment) -> tuple[Ints, Ints]:
    """The paper's `b`, which is never above a vertex's degree, for the left side and the right."""
    left, right = problem.left_capacities, problem.right_capacities
    return (
        np.minimum(left, degrees(problem.left, left)),
        np.minimum(right, degrees(problem.right, right)),
    )
