import math
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from auctions.compute import executors
from solvers.exact import compiling, frontier, rounds
from solvers.exact.effort import Answer, Effort
from solvers.exact.search import Search
from solvers.model.hypergraph import Hypergraph
from tests.support import oracles
from tests.support.problems import near_ties

FOR_EVER = Effort(lambda: math.inf, keeps_tree=True)


def searched(graph, groups=((),), effort=FOR_EVER):
    return Search(graph).answer(groups, [Answer({}, 0, 10**50)] * len(groups), effort)


def by_scipy(graph):
    fitting = LinearConstraint(graph.usage, ub=graph.capacities)
    costs, options = -graph.weights.astype(float), {"mip_rel_gap": 0}
    return round(
        -milp(costs, integrality=1, bounds=(0, 1), constraints=fitting, options=options).fun
    )


def fits(graph, matching):
    used = [vertex for edge in matching for vertex in graph.edges[edge]]
    return all(used.count(vertex) <= graph.capacities[vertex] for vertex in used)


def tangle(seed, bids=240, units=1):
    """Bundles of two or three of 30 lots, and ten bids for each bidder, whose vertices follow."""
    rng = random.Random(seed)
    bundles = [rng.choices(range(30), k=rng.randint(2, 3) * units) for _ in range(bids)]
    return Hypergraph.of(
        [[*bundle, 30 + n // 10] for n, bundle in enumerate(bundles)],
        capacities=[units] * 30 + [1] * (bids // 10 + 1),
        weights=[len(bundle) * rng.randint(900, 1100) for bundle in bundles],
    )


@pytest.mark.parametrize("digits", [1, 8, 14, 17, 30])
def test_each_question_matches_brute_force_to_the_last_unit(digits):
    for seed in range(80):
        edges, weights, capacities = near_ties(seed, digits)
        owners = range(len(capacities), len(capacities) + 3)
        edges = [[*edge, owners[n % 3]] for n, edge in enumerate(edges)]
        graph = Hypergraph.of(edges, capacities=[*capacities, 1, 2, 2], weights=weights)
        groups = [(), *((owner,) for owner in owners)]
        for closed, answer in zip(groups, searched(graph, groups)[0], strict=True):
            rest = graph.without(*closed)
            assert fits(rest, answer.matching)
            best = oracles.best_weight(edges, weights, rest.capacities.tolist())
            assert graph.weight(answer.matching) == answer.weight == answer.ceiling == best


@pytest.mark.parametrize(("seed", "units"), [(0, 1), (2, 2)])
def test_a_larger_tangle_matches_scipy(seed, units):
    graph, groups = tangle(seed, 130 // units, units), [(), (30,), (33,)]
    for closed, answer in zip(groups, searched(graph, groups)[0], strict=True):
        assert (answer.weight, answer.proved) == (by_scipy(graph.without(*closed)), True)


def test_odd_rings_are_settled_by_cuts_and_not_by_branching():
    rings = [(5 * ring + n, 5 * ring + (n + 1) % 5) for ring in range(40) for n in range(5)]
    for edges, best in ((rings, 80), (list(combinations(range(21), 2)), 10)):
        weights = [10**14] * (len(edges) - 1) + [10**14 + 1]
        graph = Hypergraph.of(edges, capacities=[1] * 200, weights=weights)
        (answer,), tree = searched(graph)
        assert (answer.weight, answer.proved) == (best * 10**14 + 1, True)
        assert tree.cuts


def test_the_tree_is_the_same_on_any_workers_and_without_the_compiler(monkeypatch):
    graph, groups = tangle(3, 140), [(), (31,), (32,)]
    with ThreadPoolExecutor(3) as pool:
        runs = [searched(graph, groups, Effort(lambda: 1, executors.on(pool), keeps_tree=True))]
    monkeypatch.setattr(rounds.Rounds, "_is_compiled", lambda *_: True)
    runs.append(searched(graph, groups))
    monkeypatch.setattr(rounds.Rounds, "_is_compiled", lambda *_: False)
    runs.append(searched(graph, groups))
    assert len(runs[0][1].splits) > 20
    for answers, tree in runs[1:]:
        assert answers == runs[0][0]
        assert np.array_equal(tree.prices, runs[0][1].prices)


def test_a_search_that_is_short_of_memory_goes_deep_and_is_still_right(monkeypatch):
    monkeypatch.setattr(frontier, "_MOST_BYTES", 1)
    (answer,), _ = searched(graph := tangle(4))
    assert (answer.weight, answer.proved) == (by_scipy(graph), True)


def test_wherever_the_time_runs_out_the_optimum_lies_within_the_gap():
    best, gaps = by_scipy(graph := tangle(0)), []
    searched(graph)
    for looks in range(2, 40, 3):
        clock = iter([1] * looks)
        (answer,), _ = searched(graph, effort=Effort(lambda clock=clock: next(clock, 0)))
        assert fits(graph, answer.matching)
        assert graph.weight(answer.matching) == answer.weight <= best <= answer.ceiling
        gaps.append(answer.ceiling - answer.weight)
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[0] > gaps[-1]


def test_a_search_keeps_its_time_limit_while_the_compiler_runs(monkeypatch):
    told, clock = [], iter([1] * 5)
    monkeypatch.setattr(compiling.loaded, "is_set", lambda: False)
    monkeypatch.setattr(compiling, "is_ready", lambda *_: False)
    (answer,), _ = searched(tangle(0, 900), effort=Effort(lambda: next(clock, 0), tell=told.append))
    assert not answer.proved
    assert told[-1].is_compiling


def test_ten_bids_load_no_compiler():
    program = """
import sys, lotwise
bids = [(f"b{n}", f"L{n % 5}+L{(n + 1 + n // 5) % 5}", 90 + n) for n in range(10)]
for mechanism in ("vcg", "core", "pay-as-bid"):
    assert lotwise.clear(bids, mechanism=mechanism, proof=True).proof.searches
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True, env=os.environ)
