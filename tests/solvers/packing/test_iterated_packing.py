from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.hypergraphs import faults, paper_ratio, random_hypergraph
from solvers.lp.relaxation import solve_lp
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph
from solvers.packing import iterated_packing
from solvers.packing.iterated_packing import decompose
from tests.support import oracles


def plane(order, truncated):
    lines = oracles.projective_plane(order)
    size = len(lines)
    if not truncated:
        return Hypergraph.of(lines, capacities=[1] * size)
    # Without one point and its lines, what is left of any one such line meets every edge once.
    side = next(set(line) - {0} for line in lines if 0 in line)
    return Hypergraph.of([ln for ln in lines if 0 not in ln], capacities=[1] * size, side=side)


@pytest.mark.parametrize("truncated", [False, True])
@pytest.mark.parametrize("order", [2, 3, 5])
def test_planes_pack_at_exactly_the_papers_ratio_and_at_none_below(order, truncated):
    graph, k = plane(order, truncated), order + 1
    ratio = Fraction(k - 1) if truncated else k - 1 + Fraction(1, k)
    x = solve_lp(graph).x
    assert graph.packing_ratio == ratio
    assert x.sum() == pytest.approx(float(ratio))  # Any two lines meet, so the best integral is 1.
    lottery = decompose(graph, x)
    assert not faults(graph, x, ratio, lottery)
    assert all(len(matching) == 1 for _, matching in lottery.terms())
    with pytest.raises(SolverError, match="does not fit"):
        decompose(graph, x, ratio - Fraction(1, 1000))


@pytest.mark.parametrize("order", [2, 3, 5])
def test_the_uniform_point_of_a_truncated_plane_packs_exactly(order):
    graph = plane(order, truncated=True)
    lottery = decompose(graph, np.full(order**2, 1 / order))
    assert [oracles.odds(lottery.tickets, h.ranges) for h in lottery.holdings] == [
        Fraction(1, order**2)
    ] * order**2


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_capacitated_hypergraphs_pack_at_the_papers_ratio(first):
    for seed in range(first, first + 100):
        graph = random_hypergraph(seed)
        x = solve_lp(graph).x if seed % 2 else oracles.scipy_vertex(graph).x
        assert not faults(graph, x, paper_ratio(graph), decompose(graph, x)), seed


def test_every_case_of_lemma_5_occurs_and_keeps_its_bounds(monkeypatch):
    cases, pack = Counter(), iterated_packing._Vertex.pack
    history = {}

    def checked_pack(vertex, taken, share):
        unit, before = vertex.unit, vertex.load
        assert sum(b - a for a, b in vertex.blocked(share)) <= unit - share
        pack(vertex, taken, share)
        rises = -(-vertex.load // unit) > -(-before // unit)
        cases["I" if not before else "II" if not rises else f"III {before % unit > 0}"] += 1
        packed = history.setdefault(id(vertex), (vertex, []))[1]
        packed.append(iterated_packing.Holding(0, 1, taken))
        degrees = [(length, len(on)) for length, on in oracles.sweep(vertex.tickets, packed)]
        ceiling = -(-vertex.load // unit)
        assert max(degree for _, degree in degrees) <= ceiling
        if vertex.load % unit:
            assert sum(n for n, degree in degrees if degree == ceiling) <= vertex.load % unit

    monkeypatch.setattr(iterated_packing._Vertex, "pack", checked_pack)
    for seed in range(80):
        graph = random_hypergraph(seed)
        decompose(graph, oracles.scipy_vertex(graph).x)
    assert set(cases) == {"I", "II", "III False", "III True"}


def test_an_edge_of_larger_capacity_is_taken_several_times():
    triangle = [(0, 1), (1, 2), (0, 2)]
    graph = Hypergraph.of(triangle, capacities=[5] * 3, copies=[3] * 3)
    lottery = decompose(graph, np.full(3, 2.5))
    mean = Counter()
    for (start, end), matching in lottery.terms():
        assert matching == lottery.matching(start) == lottery.matching(end - 1)
        mean.update({e: Fraction(n * (end - start), lottery.tickets) for e, n in matching.items()})
    assert mean == dict.fromkeys(range(3), Fraction(5, 3))


def test_solver_noise_is_forgiven_and_never_overfills_a_vertex():
    graph = Hypergraph.of([(0, 1), (1, 2), (0, 2), (3,), (3, 0)], capacities=[1] * 4)
    x = np.array([0.5 + 4e-11, 0.5 + 1e-10, 0.5 - 1e-15, 1 - 1e-11, -1e-12])
    assert not faults(graph, x, Fraction(3, 2), decompose(graph, x))


@pytest.mark.parametrize("x", [[0.6, 0.6, 0.6], [1, 1, 0], [-0.5, 0, 0], [1.5, 0, 0]])
def test_an_infeasible_solution_is_refused(x):
    graph = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1] * 3)
    with pytest.raises(SolverError):
        decompose(graph, np.array(x, dtype=float))


@pytest.mark.parametrize(
    "ratio", [Fraction(1), Fraction(49), 22 + Fraction(1, 23), Fraction(10**4)]
)
def test_ticket_numbers_stay_exact_in_a_double(ratio):
    graph, x = Hypergraph.of([(0,)], capacities=[1]), np.array([1 / np.pi])
    lottery = decompose(graph, x, ratio)
    assert lottery.tickets <= 2**53
    assert not faults(graph, x, ratio, lottery)


def test_disjoint_edges_of_equal_weight_are_spread_perfectly():
    graph = Hypergraph.of([(v,) for v in range(21)], capacities=[1] * 21)
    lottery = decompose(graph, np.ones(21), Fraction(7))
    assert {len(matching) for _, matching in lottery.terms()} == {3}
