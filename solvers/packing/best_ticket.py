"""Iterated packing as an approximation algorithm: the best ticket of its lottery."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate

import numpy as np
from scipy import sparse

from solvers.lp.relaxation import solve_lp
from solvers.model.contract import Found, Settings
from solvers.model.errors import UnsuitableError
from solvers.model.filling import top_up
from solvers.model.hypergraph import Hypergraph, Ints
from solvers.model.whole_numbers import in_whole_units
from solvers.packing.iterated_packing import decompose
from solvers.packing.lottery import Lottery


def iterated_packing(problem: Hypergraph, settings: Settings) -> Found:
    """Weighted b-matching in a hypergraph whose edges have at most `k` vertices.

    It writes the LP's solution as a lottery, takes the best ticket, and adds whatever still fits.

    Guarantee: `1/(k − 1 + 1/k)` of the LP, and `1/(k − 1)` where every edge has an owner. Cost: one
    LP, then near-linear. Paper: Parekh and Pritchard, "Generalized Hypergraph Matching via Iterated
    Packing and Local Ratio", Theorems 1 and 2.

    >>> import lotwise
    >>> answer = lotwise.solve([("A+B", 1), ("B+C", 1), ("A+C", 1)], "iterated-packing")
    >>> answer.value, answer.bound
    (1.0, 1.5)
    """
    if problem.colours and problem.side is None:
        return bounded_colour(problem, settings)
    found = best_ticket(problem)
    return replace(found, taken=top_up(problem, np.asarray(found.taken), found.shares))


def bounded_colour(problem: Hypergraph, settings: Settings) -> Found:
    """Hypergraph b-matching with a cap on the edges taken of each colour.

    A colour is one more vertex of its edges, and the colours make the hypergraph bipartite.

    Guarantee: `1/k` of the LP, where `k` does not count the colour. Cost: as `iterated_packing`.
    Paper: Parekh and Pritchard, Corollary 1 and section 5.

    >>> import lotwise
    >>> edges = [{"uses": lot, "weight": 1, "colour": "red"} for lot in "ABC"]
    >>> lotwise.solve(edges, "bounded-colour", capacities={"red": 2}).value
    2.0
    """
    if not problem.colours:
        raise UnsuitableError('no option has a colour. Use "iterated-packing".')
    plain = 1 - problem.usage.T @ np.isin(range(len(problem.capacities)), list(problem.colours))
    uncapped = len(problem.capacities)
    coloured = replace(
        problem,
        incidence=sparse.csc_array(sparse.vstack([problem.usage, sparse.csr_array([plain])])),
        capacities=np.append(problem.capacities, problem.copies.sum() + 1),
        side=problem.colours | {uncapped},
    )
    found = iterated_packing(coloured, settings)
    return replace(found, prices=np.asarray(found.prices)[:uncapped])


def best_ticket(problem: Hypergraph) -> Found:
    """The paper's answer, with nothing added. It is no worse than the lottery's mean."""
    if problem.has_demands:
        raise UnsuitableError('some options take several units. Use "local-ratio".')
    weights, unit = in_whole_units(problem.weights)
    graph = replace(problem, weights=weights)
    optimum = solve_lp(graph)
    return Found(
        taken=_heaviest(decompose(graph, optimum.x), graph) * (problem.weights > 0),
        guarantee=float(1 / graph.packing_ratio),
        prices=optimum.duals.clip(0) * unit,
        shares=optimum.x,
    )


def _heaviest(lottery: Lottery, graph: Hypergraph) -> Ints:
    changes = Counter({0: 0})
    for holding in lottery.holdings:
        for start, end in holding.ranges:
            changes[start] += holding.copies * graph.weights[holding.edge]
            changes[end] -= holding.copies * graph.weights[holding.edge]
    tickets = sorted(changes.keys() - {lottery.tickets})
    _, best = max(zip(accumulate(changes[ticket] for ticket in tickets), tickets, strict=True))
    taken = np.zeros(len(graph.weights), dtype=np.int64)
    for edge, copies in lottery.matching(best).items():
        taken[edge] = copies
    return taken
