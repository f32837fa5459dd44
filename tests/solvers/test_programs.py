"""The LP, its re-solves and the integer program, against exact answers."""

import random
from functools import partial

import numpy as np
import pytest

from benchmarks.hypergraphs import random_hypergraph
from solvers.exact.integer import solve_integer
from solvers.lp.relaxation import solve_lp
from solvers.model.hypergraph import Hypergraph
from tests import oracles


def small_problem(seed, digits):
    """Weights of 1 beside near-ties at 10^digits."""
    rng = random.Random(seed)
    size = rng.randint(4, 8)
    edges = [rng.sample(range(size), rng.randint(2, 3)) for _ in range(rng.randint(4, 12))]
    weights = [rng.choice([0, 10**digits, 10 ** rng.randint(0, digits)]) for _ in edges]
    weights = [weight + rng.randint(0, 5) for weight in weights]
    return edges, weights, [rng.choice([1, 1, 2]) for _ in range(size)]


@pytest.mark.parametrize("digits", [1, 8, 14, 30])
def test_the_lp_and_its_re_solves_are_exact_at_every_scale(digits):
    for seed in range(25):
        edges, weights, capacities = small_problem(seed, digits)
        vertex = solve_lp(Hypergraph.of(edges, capacities=capacities, weights=weights))
        assert abs(vertex.value - oracles.exact_lp(edges, weights, capacities)) < 1e-6
        closed = oracles.exact_lp(edges, weights, [0, *capacities[1:]])
        assert abs(vertex.without(0).value - closed) < 1e-6


def test_the_solution_is_a_vertex_even_where_every_weight_ties():
    for seed in range(60):
        graph = random_hypergraph(seed)
        x = solve_lp(graph).x
        inside = (x > 1e-9) & (x < graph.edge_capacities - 1e-9)
        tight = graph.incidence @ x > graph.capacities - 1e-9
        if inside.any():
            assert (
                np.linalg.matrix_rank(graph.incidence.toarray()[tight][:, inside]) == inside.sum()
            )


def test_a_screened_re_solve_matches_a_cold_one():
    for seed in range(25):
        graph = random_hypergraph(seed)
        vertex = solve_lp(graph)
        for closed in range(3):
            cold = -oracles.scipy_vertex(graph.without(closed)).fun
            assert float(vertex.without(closed).value) == pytest.approx(cold, abs=1e-6)


@pytest.mark.parametrize("digits", [1, 8, 14])
def test_the_integer_optimum_matches_brute_force(digits):
    for seed in range(60):
        edges, weights, capacities = small_problem(seed, digits)
        graph = Hypergraph.of(edges, capacities=capacities, weights=weights)
        found = solve_integer(graph, partial(solve_lp, graph), seconds=600)
        assert found.proved
        assert graph.weight(found.matching) == oracles.best_weight(edges, weights, capacities)


@pytest.mark.parametrize("seconds", [0, 1e-9])
def test_a_search_cut_short_is_feasible_and_not_called_proved(seconds):
    rng = random.Random(0)
    edges = [rng.sample(range(90), 3) for _ in range(400)]
    graph = Hypergraph.of(
        edges, capacities=[1] * 90, weights=[rng.randint(900, 999) for _ in edges]
    )
    found = solve_integer(graph, lambda: solve_lp(graph), seconds)
    used = [vertex for edge in found.matching for vertex in edges[edge]]
    assert not found.proved
    assert len(used) == len(set(used)) > 0


@pytest.mark.parametrize(
    ("edges", "extra", "cause"),
    [
        ([()], {}, "empty"),
        ([(0, 2)], {}, "no capacity"),
        ([(0, 1)], {"side": [0, 1]}, "exactly one"),
        ([(0, 1)], {"weights": [0.5]}, "whole numbers"),
        ([(0, 1)], {"weights": [1, 1]}, "one weight"),
    ],
)
def test_a_malformed_hypergraph_is_refused(edges, extra, cause):
    with pytest.raises(ValueError, match=cause):
        Hypergraph.of(edges, capacities=[1, 1], **extra)
