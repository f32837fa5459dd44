"""A stretch of the search as a job, which any thread or worker can do."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.exact import compiling, simplex, walk
from solvers.exact.node import FREE, LARGEST, TAKEN, Node, Problem
from solvers.model.hypergraph import Floats, Ints

MOST_LOGGED = 256


@dataclass(frozen=True)
class Job:
    """Open nodes as `walk.Stretch` has them, the best last; and all that is known so far."""

    nodes: Any
    notes: Any
    floors: Ints
    falls: Floats
    first: int
    budget: int
    mode: int
    keeps_prices: bool = False
    is_compiled: bool = True


@dataclass(frozen=True)
class Done:
    """The nodes left open, and what was learnt."""

    nodes: Any
    notes: Any
    log: Ints
    prices: Ints | None
    found: dict[int, Ints]
    """Better solutions, by question. They may still hold the question's own edges."""
    falls: Floats
    work: int
    x: Floats
    surplus: Ints
    """The last LP's shares, and its edges' weights less their prices."""


def run(problem: Problem, job: Job) -> Done:
    """The result is the same, compiled or not."""
    walking = compiling.compiled_walk() if job.is_compiled else walk.walk
    _, node, lp, stretch, _ = arguments = _arguments(problem, job)
    count, logged = walking(*arguments)
    if not job.is_compiled:
        compiling.plain_work.append(lp.counts[simplex.WORK])
    raised = np.flatnonzero(node.floors > job.floors).tolist()
    return Done(
        nodes=stretch.nodes[:count],
        notes=stretch.notes[:count],
        log=stretch.log[:logged].copy(),
        prices=stretch.prices[:logged].copy() if job.keeps_prices else None,
        found={question: np.flatnonzero(node.found[question]) for question in raised},
        falls=node.falls - job.falls,
        work=int(lp.counts[simplex.WORK]),
        x=lp.value[: len(node.state)] + (node.state == TAKEN),
        surplus=np.where(node.state == FREE, node.surplus, -LARGEST),
    )


def is_ready(problem: Problem, job: Job, seconds: float) -> bool:
    """Whether compiled code is at hand. If not, it is being made, and this waits for so long."""
    return compiling.is_ready(_arguments(problem, job), seconds)


def _arguments(problem: Problem, job: Job) -> tuple[Any, ...]:
    width, height, asked = len(problem.weights), len(problem.capacities), len(job.floors)
    units, costs = problem.units.astype(np.float64), problem.weights.astype(np.float64)
    node = Node(
        state=np.zeros(width, np.int8),
        is_open=np.zeros(asked, np.int8),
        prices=np.zeros(height, np.int64),
        surplus=np.zeros(width, np.int64),
        margin=np.zeros(asked + 1, np.int64),
        floors=job.floors.copy(),
        found=np.empty((asked, width), np.int8),
        falls=job.falls.copy(),
        chosen=np.zeros(width, np.int8),
        room=np.zeros(height, np.int64),
        order=np.zeros(width + asked + 1, np.int64),
        keys=np.zeros(width),
    )
    count = len(job.nodes)
    stretch = walk.Stretch(
        nodes=np.empty((count + MOST_LOGGED + 2, job.nodes.shape[1]), np.int8),
        notes=np.empty(count + MOST_LOGGED + 2, walk.NOTE),
        log=np.empty((MOST_LOGGED, 3), np.int64),
        prices=np.empty((MOST_LOGGED, height), np.int64),
    )
    stretch.nodes[:count], stretch.notes[:count] = job.nodes, job.notes
    lp = simplex.empty_simplex(problem.starts, problem.rows, units, costs, height)
    return problem, node, lp, stretch, np.array([count, job.first, job.budget, job.mode], np.int64)
