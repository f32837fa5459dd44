import random

import numpy as np
import pytest

from solvers.exact import ties
from solvers.exact.effort import Effort
from solvers.exact.ties import settle
from solvers.lp.relaxation import solve_lp_within
from solvers.model.hypergraph import Hypergraph

PATIENT = Effort(lambda: 600)


def heaviest_sets(graph):
    def sets(edge, room):
        if edge == len(graph.edges):
            yield frozenset()
            return
        yield from sets(edge + 1, room)
        left = [units - graph.edges[edge].count(vertex) for vertex, units in enumerate(room)]
        if graph.weights[edge] and min(left) >= 0:
            yield from (rest | {edge} for rest in sets(edge + 1, left))

    weighed = [(sum(graph.weights[e] for e in s), s) for s in sets(0, graph.capacities.tolist())]
    most = max(weight for weight, _ in weighed)
    return [found for weight, found in weighed if weight == most]


def tangle(dice, edges):
    size, unit = dice.randint(2, 8), dice.choice([1, 1, 700, 10**14])
    lists = [dice.choices(range(size), k=dice.randint(1, 3)) for _ in range(edges)]
    weights = [unit * dice.randint(0, 1 + len(e)) + (dice.random() < 0.1) for e in lists]
    return Hypergraph.of(lists, capacities=dice.choices([1, 1, 1, 2], k=size), weights=weights)


@pytest.mark.parametrize(("edges", "cases"), [(5, 100), (12, 60), (26, 40)])
def test_the_rule_picks_what_brute_force_does_from_any_best_solution(edges, cases):
    dice, tied_cases = random.Random(edges), 0
    for _ in range(cases):
        graph = tangle(dice, edges)
        best, luck = heaviest_sets(graph), dice.sample(range(edges), edges)
        relaxed = solve_lp_within(graph, 60) if dice.random() < 0.7 else None
        start = dict.fromkeys(dice.choice(best), 1)
        found = settle(graph, start, relaxed, luck.__getitem__, PATIENT)
        right = min(
            best, key=lambda s: [e in s for e in sorted(range(edges), key=luck.__getitem__)]
        )
        in_doubt = frozenset.union(*best) - frozenset.intersection(*best)
        assert (set(found.matching), found.is_by_rule) == (right, True)
        assert in_doubt & right <= set(found.tied) <= in_doubt
        assert bool(set(found.tied) - right) == (len(best) > 1)
        tied_cases += len(best) > 1
    assert cases / 10 < tied_cases < cases


def test_every_equal_rival_for_one_vertex_is_named():
    graph = Hypergraph.of([(0, n) for n in range(1, 41)], capacities=[3] + [1] * 40)
    found = settle(graph, {0: 1, 1: 1, 2: 1}, None, lambda edge: edge, PATIENT)
    assert (set(found.matching), set(found.tied)) == ({37, 38, 39}, set(range(40)))


def test_a_tie_too_large_for_the_rule_still_goes_by_luck_and_says_so(monkeypatch):
    monkeypatch.setattr(ties, "_MOST_BY_RULE", 0)
    graph = Hypergraph.of([(0, 1), (0, 2)], capacities=[1] * 3)
    found = [settle(graph, {0: 1}, None, luck.__getitem__, PATIENT) for luck in ([0, 1], [1, 0])]
    assert {edge for settled in found for edge in settled.matching} == {0, 1}
    assert [(set(settled.tied), settled.is_by_rule) for settled in found] == [({0, 1}, False)] * 2


def test_without_time_the_solution_stays_and_is_not_called_the_rules():
    graph = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1] * 3)
    found = settle(graph, {0: 1}, None, lambda edge: edge, Effort(lambda: -1))
    assert graph.weight(found.matching) == 1
    assert not found.is_by_rule


def test_the_optimal_face_gives_the_luckiest_optimum_and_every_edge_that_can_move():
    from scipy.optimize import linprog

    dice, faces = random.Random(1), 0
    for _ in range(30):
        graph = tangle(dice, 7)
        graph = Hypergraph.of(
            graph.edges, capacities=graph.capacities, weights=dice.choices([1, 2], k=7)
        )
        optimum, luck = solve_lp_within(graph, 60), np.array([dice.random() for _ in range(7)])
        face = optimum.face()
        x, tied = face.luckiest(optimum.x, luck.__getitem__) if face else (optimum.x, [])
        usage, weights = graph.usage.toarray(), [graph.weights.astype(float)]
        on_face = usage, graph.capacities, weights, [float(optimum.value)], (0, 1)
        assert x == pytest.approx(linprog(-luck, *on_face).x, abs=1e-7)
        widths = [-linprog(-one, *on_face).fun - linprog(one, *on_face).fun for one in np.eye(7)]
        assert tied == [edge for edge, width in enumerate(widths) if width > 1e-6]
        faces += bool(tied)
    assert 5 < faces < 30
