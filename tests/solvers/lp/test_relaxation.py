"""The LP and its re-solves, against exact answers."""

import numpy as np
import pytest

from benchmarks.hypergraphs import random_hypergraph
from solvers.lp.relaxation import solve_lp
from solvers.model.hypergraph import Hypergraph
from tests.support import oracles
from tests.support.problems import near_ties


@pytest.mark.parametrize("digits", [1, 8, 14, 30])
def test_the_lp_and_its_re_solves_are_exact_at_every_scale(digits):
    for seed in range(25):
        edges, weights, capacities = near_ties(seed, digits)
        vertex = solve_lp(Hypergraph.of(edges, capacities=capacities, weights=weights))
        assert abs(vertex.value - oracles.exact_lp(edges, weights, capacities)) < 1e-6
        closed = oracles.exact_lp(edges, weights, [0, *capacities[1:]])
        assert abs(vertex.without(0).value - closed) < 1e-6


def test_the_solution_is_a_vertex_even_where_every_weight_ties():
    for seed in range(60):
        graph = random_hypergraph(seed)
        x = solve_lp(graph).x
        inside = (x > 1e-9) & (x < graph.copies - 1e-9)
        tight = graph.usage @ x > graph.capacities - 1e-9
        if inside.any():
            assert np.linalg.matrix_rank(graph.usage.toarray()[tight][:, inside]) == inside.sum()


def test_a_screened_re_solve_matches_a_cold_one():
    for seed in range(25):
        graph = random_hypergraph(seed)
        vertex = solve_lp(graph)
        for closed in range(3):
            cold = -oracles.scipy_vertex(graph.without(closed)).fun
            assert float(vertex.without(closed).value) == pytest.approx(cold, abs=1e-6)
