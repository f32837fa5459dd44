import random

import numpy as np
import pytest

from benchmarks.hypergraphs import random_hypergraph
from benchmarks.market import benchmark_market
from mechanisms.model.market import Market
from mechanisms.model.rules import Rules
from solvers.lp import refinement
from solvers.lp.relaxation import solve_lp
from tests.support import oracles


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(refinement, "CORE_SIZES", range(1, 10**6))


@pytest.mark.parametrize("first", [0, 100])
@pytest.mark.thorough_only("100")
def test_re_solves_agree_with_cold_ones_whatever_the_capacities_and_ties(first):
    for seed in range(first, first + 100):
        graph = random_hypergraph(seed)
        optimum = solve_lp(graph)
        for vertex in random.Random(seed).sample(range(len(graph.capacities)), 2):
            cold = -oracles.scipy_vertex(graph.without(vertex)).fun
            assert float(optimum.without(vertex).value) == pytest.approx(cold, abs=1e-6), seed


@pytest.mark.parametrize(("supply", "wins"), [(1, 1), (3, 2)])
def test_the_parametric_path_leaves_the_simplex_little_to_do(monkeypatch, supply, wins):
    market = Market.of(benchmark_market(1_000, smallest_bundle=2, supply=supply), Rules(3, wins))
    optimum, run, pivots = solve_lp(market.graph), refinement._run, []

    def counted(program, costs):
        found = run(program, costs)
        pivots.append(program.pivots)
        return found

    monkeypatch.setattr(refinement, "_run", counted)
    bidders = market.by_bidder(np.flatnonzero(optimum.x > 1e-9).tolist())
    for closed in map(market.bidder_vertices.get, bidders):
        cold = -oracles.scipy_vertex(market.graph.without(*closed)).fun
        assert float(optimum.without(*closed).value) == pytest.approx(cold, abs=1e-3)
    with_path, pivots[:] = sum(pivots), []
    monkeypatch.setattr(refinement, "CORE_SIZES", ())
    plain = solve_lp(market.graph)
    for closed in map(market.bidder_vertices.get, bidders):
        plain.without(*closed)
    assert with_path < sum(pivots) / 3
