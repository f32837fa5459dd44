"""The papers' algorithms alone, without the greedy filling that could hide a fault in them."""

import random
from fractions import Fraction

import numpy as np
import pytest

import lotwise
from solvers.model.hypergraph import Hypergraph, usage_of
from solvers.packing.best_ticket import best_ticket
from solvers.packing.local_ratio import demand_matching
from tests.support import oracles
from tests.support.problems import numbered, random_case


@pytest.mark.parametrize("order", [2, 3, 5])
def test_the_guarantees_are_tight_on_projective_planes(order):
    lines, k = oracles.projective_plane(order), order + 1
    plane = lotwise.solve([(line, 1) for line in lines], "iterated-packing")
    assert (plane.value, plane.bound) == pytest.approx((1, k - 1 + 1 / k))
    assert plane.guarantee * plane.bound == pytest.approx(1)

    side = next(set(line) - {0} for line in lines if 0 in line)
    split = [(min(side & set(ln)), set(ln) - side, 1) for ln in lines if 0 not in ln]
    owned = lotwise.solve(split, "iterated-packing")
    coloured = [{"colour": f"c{c}", "uses": uses, "weight": 1} for c, uses, _ in split]
    for answer in (owned, lotwise.solve(coloured, "bounded-colour")):
        assert (answer.value, answer.bound) == pytest.approx((1, k - 1))
        assert answer.guarantee * answer.bound == pytest.approx(1)


@pytest.mark.parametrize("order", [2, 3])
def test_demands_nearly_double_the_gap_of_a_plane(order):
    rows = [{"uses": line, "weight": 1, "demand": 50} for line in oracles.projective_plane(order)]
    answer, k = lotwise.solve(rows, "local-ratio", capacities=99), order + 1
    assert answer.value == 1
    assert 99 / 50 * (k - 1 + 1 / k) <= answer.bound <= 2 * k


def test_the_best_ticket_alone_reaches_the_ratio():
    for seed in range(1, 200, 3):
        case = random_case("packing", seed, 40)
        problem = numbered(case)
        ratio = max(case.k - 1, 1) if case.owners else case.k - 1 + 1 / case.k
        assert problem.weights @ best_ticket(problem).taken >= case.lp() / ratio * (1 - 1e-9)


def algorithm_4(edges, weights, capacities):
    """The paper's recursion, as printed, in exact arithmetic. An edge is (demand, vertices)."""
    alive = [e for e, weight in weights.items() if weight > 0]
    if not alive:
        return []
    e = min(alive, key=lambda f: edges[f][0])
    demand, vertices = edges[e]

    def local(f):
        rates = (
            Fraction(edges[f][0], max(capacities[v] - demand, demand))
            for v in vertices & edges[f][1]
        )
        return 1 if f == e else sum(rates)

    taken = algorithm_4(edges, {f: weights[f] - weights[e] * local(f) for f in alive}, capacities)
    loads = {v: sum(edges[f][0] for f in taken if v in edges[f][1]) for v in vertices}
    return [*taken, e] if all(loads[v] + demand <= capacities[v] for v in vertices) else taken


@pytest.mark.parametrize("seed", range(30))
def test_local_ratio_is_the_papers_recursion(seed):
    rng = random.Random(seed)
    capacities = [rng.randint(30, 70) for _ in range(6)]
    demands = rng.sample(range(1, 31), 14)
    edges = [(demand, set(rng.sample(range(6), rng.randint(1, 3)))) for demand in demands]
    weights = [rng.randint(1, 1000) for _ in edges]
    usage = usage_of([ends for _, ends in edges], len(capacities))
    usage.data *= np.repeat(demands, np.diff(usage.indptr))
    ones = np.ones(len(edges), dtype=int)
    problem = Hypergraph(usage, np.array(weights, float), np.array(capacities), ones)
    expected = algorithm_4(edges, dict(enumerate(weights)), capacities)
    assert demand_matching(problem).taken.nonzero()[0].tolist() == sorted(expected)


def test_local_ratio_alone_reaches_its_ratio_also_with_many_copies():
    for seed in range(0, 300, 3):
        case = random_case("packing", seed, 30)
        for row in case.rows[::3]:
            row["copies"] = 1000
        problem = numbered(case)
        value = problem.weights @ demand_matching(problem).taken
        assert value >= case.lp() / (2 * case.k) * (1 - 1e-9)
