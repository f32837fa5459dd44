"""Branch and bound for the heaviest solutions, each without one group of edges, in one tree.

The open nodes wait here, and go out in rounds of equal stretches of work. How many stretches a round
has does not depend on who runs them, so neither does the result.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from solvers.exact import walk
from solvers.exact.node import LARGEST, OUT, Node, Problem
from solvers.exact.simplex import WORK, empty_simplex
from solvers.model.hypergraph import Hypergraph, Ints, Matching

KNOBS = np.array([0.0, 1.0, 0.0, 1e9, 0.5])
_MOST_LOGGED = 256
_FIRST_WORK, _MOST_WORK = 300_000, 20_000_000
JOBS = 2


def problem_of(graph, groups):
    usage = graph.usage.astype(np.int64)
    weights = graph.weights * (graph.most_copies > 0)
    step = math.gcd(*graph.weights.tolist()) or 1
    weights = (weights // step).astype(np.int64)
    row_group = np.full(len(graph.capacities), len(groups))
    for question, vertices in enumerate(groups):
        row_group[list(vertices)] = question
    group = np.minimum.reduceat(row_group[usage.indices], usage.indptr[:-1])
    rows = np.flatnonzero(usage @ (weights > 0).astype(np.int64) > graph.capacities)
    usage = usage[rows]
    capacities = graph.capacities[rows]
    held = np.zeros(len(weights))
    np.maximum.at(held, np.repeat(np.arange(len(weights)), np.diff(usage.indptr)), usage.data == capacities[usage.indices])
    scale = 1000
    return Problem(usage.indptr.astype(np.uint32), usage.indices.astype(np.uint32), usage.data, weights, capacities, 1 + held, group, row_group[rows], scale, KNOBS), step, rows


@cache
def _compiled():
    from solvers.model.compiled import compiled

    return compiled(walk.walk)


def _stretch(problem, job):
    nodes, notes, floors, falls, plan = job
    width, height, asked = len(problem.weights), len(problem.capacities), len(floors)
    lp = empty_simplex(problem.starts, problem.rows, problem.units.astype(float), problem.weights.astype(float), height)
    most = max(width, asked + 1)
    node = Node(np.zeros(width, np.int8), np.zeros(asked, np.int8), np.zeros(height, np.int64), np.zeros(width, np.int64), np.zeros(asked + 1, np.int64), floors.copy(), np.empty((asked, width), np.int8), falls.copy(), np.zeros(width, np.int8), np.zeros(height, np.int64), np.zeros(most, np.int64), np.zeros(most))
    room = len(nodes) + _MOST_LOGGED + 2
    stretch = walk.Stretch(np.empty((room, nodes.shape[1]), np.int8), np.empty(room, walk.NOTE), np.empty((_MOST_LOGGED, 4), np.int64), np.empty((_MOST_LOGGED, height), np.int64))
    stretch.nodes[: len(nodes)], stretch.notes[: len(nodes)] = nodes, notes
    count, logged = _compiled()(problem, node, lp, stretch, plan)
    found = {q: (int(node.floors[q]), np.flatnonzero(node.found[q])) for q in np.flatnonzero(node.floors > floors).tolist()}
    return stretch.nodes[:count], stretch.notes[:count], stretch.log[:logged], stretch.prices[:logged], found, node.falls - falls, lp.counts


def search(graph, groups, known, jobs, falls=None, limit=lambda: 1):
    problem, step, rows = problem_of(graph, groups)
    width, height = len(problem.weights), len(rows)
    floors = np.array([graph.weight(k) // step for k in known])
    best = list(known)
    falls = np.zeros((width + 1, 4)) if falls is None else falls
    root = np.zeros(width + height + len(groups), np.int8)
    root[:width][problem.weights == 0] = OUT
    root[width + height :] = 1
    note = (-1, 0, 0, int(problem.weights.sum()), 0, 0.0, 0.0, 0.0)
    heap = [(0.0, note, root.tobytes())]
    first, budget, logged, pivots, work = 0, _FIRST_WORK, 0, 0, 0
    while heap and limit() > 0:
        taken = [heapq.heappop(heap) for _ in range(min(len(heap), 64 * JOBS))]
        items = []
        for j in range(min(JOBS, len(taken))):
            part = taken[j::JOBS][::-1]
            nodes = np.frombuffer(b"".join(p[2] for p in part), np.int8).reshape(len(part), -1)
            items.append((nodes, np.array([p[1] for p in part], walk.NOTE), floors.copy(), falls.copy(), np.array([len(part), first, budget, 0])))
            first += _MOST_LOGGED
        for nodes, notes, log, prices, found, fell, counts in jobs(_stretch, problem, items):
            for row, note in zip(nodes, notes.tolist()):
                heapq.heappush(heap, (-note[5], note, row.tobytes()))
            for q, (floor, edges) in found.items():
                if floor > floors[q]:
                    floors[q], best[q] = floor, dict.fromkeys(edges[problem.group[edges] != q].tolist(), 1)
            falls += fell
            logged += len(log)
            pivots += counts[3]
            work += counts[WORK]
        budget = min(_MOST_WORK, max(budget, work // 16))
    return best, falls, (logged, int(pivots), int(work) // 10**6, len(heap))
