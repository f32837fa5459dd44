"""A hypergraph's integer program, on HiGHS."""

from dataclasses import replace

import numpy as np

from solvers.lp.floating import program_of
from solvers.lp.highs import STRICTLY_WHOLE, Program, Search
from solvers.model.contract import Settings
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Ints, Matching

_LARGEST_COST = 2**30
"""Scaled to this, a weight of 1 beside one of 10^15 is still above HiGHS's tolerances."""


def heaviest(graph: Hypergraph, seconds: float) -> tuple[Matching, bool]:
    """For whole weights: a solution that is checked to fit, and whether none is better."""
    weights = graph.weights.astype(np.float64)
    scale = 2.0 ** (int(weights.max()) // _LARGEST_COST).bit_length()
    program = Program(graph.capacities.astype(np.float64))
    program.add_columns(graph.usage, weights / scale, np.where(weights > 0, graph.copies, 0.0))
    found = program.search(len(weights), seconds)
    if found.x is None or (graph.degrees(found.x) > graph.capacities).any():
        if found.finished:
            raise SolverError("HiGHS's integer solution is not feasible")
        return {}, False
    return {int(edge): int(found.x[edge]) for edge in np.flatnonzero(found.x)}, found.finished


def optimise(problem: Hypergraph, settings: Settings, start: Ints, full: int = 0) -> Search:
    """For a registered solver, whose step is a node. The first `full` vertices must be used up."""
    program, scale = program_of(problem, STRICTLY_WHOLE, full)
    found = program.search(len(start), settings.seconds_left(), start, settings.max_steps)
    return replace(found, bound=found.bound * scale)
