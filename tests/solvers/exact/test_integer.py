import random

import pytest

from solvers.exact.effort import Effort
from solvers.exact.exhaustive import exhaust
from solvers.exact.integer import Optimiser
from solvers.lp.relaxation import solve_lp
from solvers.lp.tableau import solve_small_lp
from solvers.model.hypergraph import Hypergraph
from tests.support import oracles
from tests.support.problems import near_ties


@pytest.mark.parametrize("digits", [1, 8, 14])
def test_the_integer_optimum_matches_brute_force(digits):
    for seed in range(60):
        edges, weights, capacities = near_ties(seed, digits)
        graph = Hypergraph.of(edges, capacities=capacities, weights=weights)
        found = Optimiser(graph, Effort(lambda: 600), solve_lp).best()
        assert found.proved
        assert graph.weight(found.matching) == oracles.best_weight(edges, weights, capacities)


def test_a_search_cut_short_is_feasible_and_not_called_proved():
    rng = random.Random(0)
    edges = [rng.sample(range(90), 3) for _ in range(400)]
    graph = Hypergraph.of(
        edges, capacities=[1] * 90, weights=[rng.randint(900, 999) for _ in edges]
    )
    found = Optimiser(graph, Effort(lambda: 0), solve_lp).best()
    used = [vertex for edge in found.matching for vertex in edges[edge]]
    assert not found.proved
    assert len(used) == len(set(used)) > 0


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
