import random

import pytest

from benchmarks.hypergraphs import random_hypergraph
from solvers.exact.exhaustive import exhaust
from solvers.lp.tableau import solve_small_lp
from solvers.model.hypergraph import Hypergraph
from tests import oracles


def test_the_tableau_agrees_with_scipy_and_its_duals_prove_it():
    for graph in map(random_hypergraph, range(150)):
        vertex = solve_small_lp(graph)
        assert float(vertex.value) == pytest.approx(-oracles.scipy_vertex(graph).fun)
        assert (graph.incidence @ vertex.x <= graph.capacities + 1e-9).all()
        surplus = (graph.weights.astype(float) - graph.incidence.T @ vertex.duals).clip(0)
        assert vertex.duals @ graph.capacities + surplus @ graph.edge_capacities == pytest.approx(
            float(vertex.value)
        )
        assert float(vertex.without(0).value) == pytest.approx(
            -oracles.scipy_vertex(graph.without(0)).fun
        )


def test_the_search_agrees_with_brute_force_with_and_without_prices():
    for rng in map(random.Random, range(150)):
        edges = [rng.sample(range(7), rng.randint(1, 3)) for _ in range(14)]
        weights, capacities = (
            [rng.randint(0, 9) for _ in edges],
            [rng.randint(0, 2) for _ in range(7)],
        )
        graph = Hypergraph.of(edges, capacities=capacities, weights=weights)
        for duals in (None, solve_small_lp(graph).duals):
            assert graph.weight(exhaust(graph, {}, duals)) == oracles.best_weight(
                edges, weights, capacities
            )
