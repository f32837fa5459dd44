"""A hypergraph's integer program, on HiGHS."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.sparse import csc_array

from solvers.exact.effort import Answer, Effort, Standing
from solvers.lp.floating import program_of
from solvers.lp.highs import STRICTLY_WHOLE, Program, Search
from solvers.model.contract import Settings
from solvers.model.hypergraph import Floats, Hypergraph, Ints

_LARGEST_COST = 2**30
"""Scaled to this, a weight of 1 beside one of 10^15 is still above HiGHS's tolerances."""
TRUSTED = 10**11
"""HiGHS works in floats. Its word that a solution is the best is taken only below this weight, in
multiples of the weights' common divisor."""


def heaviest(
    graph: Hypergraph, known: Answer, effort: Effort, most_steps: float = math.inf
) -> Answer:
    """For whole weights: a solution that is checked to fit, and no worse than the `known` one."""
    step = math.gcd(*graph.weights.tolist()) or 1
    most = np.where((graph.weights > 0) & (graph.most_copies > 0), graph.copies, 0.0)
    program = with_costs(graph, graph.usage, graph.capacities.astype(np.float64), most)
    found = searched(program, len(most), known, effort, most_steps)
    if found.x is None or (graph.degrees(found.x) > graph.capacities).any():
        return known
    matching = {int(edge): int(found.x[edge]) for edge in np.flatnonzero(found.x)}
    best = known.or_better(matching, graph)
    is_proved = found.finished and graph.weight(matching) == best.weight < TRUSTED * step
    return replace(best, ceiling=best.weight) if is_proved else best


def with_costs(
    graph: Hypergraph,
    matrix: "csc_array[np.float64]",
    upper: Floats,
    most: Floats,
    method: Mapping[str, object] | None = None,
) -> Program:
    """A program whose first columns are the edges, with their weights scaled."""
    step = math.gcd(*graph.weights.tolist()) or 1
    weights = (graph.weights // step).astype(np.float64) * (graph.most_copies > 0)
    scale = 2.0 ** (int(weights.max()) // _LARGEST_COST).bit_length()
    program = Program(upper, method=method)
    program.add_columns(
        matrix, np.append(weights / scale, np.zeros(len(most) - len(weights))), most
    )
    return program


def searched(
    program: Program, whole: int, known: Answer, effort: Effort, most_steps: float = math.inf
) -> Search:
    """For as long as the effort allows, telling it what is `known`."""
    steps, raised = count(), list[BaseException]()

    def is_enough() -> bool:
        try:
            effort.tell(Standing(known.weight, known.ceiling, answered=0))
            return bool(raised) or next(steps) > most_steps or effort.seconds_left() <= 0
        except BaseException as error:  # It must not pass through HiGHS.
            raised.append(error)
            return True

    program.stop_when(is_enough)
    found = program.search(whole, effort.seconds_left())
    if raised:
        raise raised[0]
    return found


def optimise(problem: Hypergraph, settings: Settings, start: Ints, full: int = 0) -> Search:
    """For a registered solver, whose step is a node. The first `full` vertices must be used up."""
    program, scale = program_of(problem, STRICTLY_WHOLE, full)
    found = program.search(len(start), settings.seconds_left(), start, settings.max_steps)
    return replace(found, bound=found.bound * scale)
