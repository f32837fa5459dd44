import pytest

from benchmarks.hypergraphs import random_hypergraph
from solvers.lp.tableau import solve_small_lp
from tests.support import oracles


def test_the_tableau_agrees_with_scipy_and_its_duals_prove_it():
    for graph in map(random_hypergraph, range(150)):
        vertex = solve_small_lp(graph)
        assert float(vertex.value) == pytest.approx(-oracles.scipy_vertex(graph).fun)
        assert (graph.usage @ vertex.x <= graph.capacities + 1e-9).all()
        surplus = (graph.weights.astype(float) - graph.usage.T @ vertex.duals).clip(0)
        assert vertex.duals @ graph.capacities + surplus @ graph.copies == pytest.approx(
            float(vertex.value)
        )
        assert float(vertex.without(0).value) == pytest.approx(
            -oracles.scipy_vertex(graph.without(0)).fun
        )
