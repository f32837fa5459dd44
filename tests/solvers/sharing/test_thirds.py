import random

import pytest

import lotwise
from solvers.sharing.thirds import promised_size, search_at
from tests.support.problems import Case, numbered


def evenly_overlapping(seed, players, k, each):
    """Every player has so many bundles of `k`, and every resource is in exactly so many."""
    rng, bundles = random.Random(seed), []
    for _ in range(each):
        ground = rng.sample(range(players * k), players * k)
        bundles += [ground[n * k : (n + 1) * k] for n in range(players)]
    rng.shuffle(bundles)
    return case_of([bundles[n::players] for n in range(players)])


def case_of(bundles_of):
    rows = [
        {"owner": f"p{player}", "name": f"{player}.{n}", "uses": [f"r{v}" for v in bundle]}
        for player, own in enumerate(bundles_of)
        for n, bundle in enumerate(own)
    ]
    return Case("portions", rows)


def check_search_alone(problem, size):
    parts = search_at(problem, size, lambda _: True).matching
    assert len(frozenset().union(*parts.values())) == size * problem.players
    for player, own in enumerate(problem.bundles_of):
        assert len(parts[player]) == size
        assert any(parts[player] <= problem.vertices[bundle] for bundle in own)


@pytest.mark.parametrize(("k", "third"), [(1, 1), (2, 1), (3, 1), (4, 2), (7, 3), (9, 3), (60, 20)])
def test_theorem_2_3_the_search_alone_leaves_everyone_a_third_of_a_bundle(k, third):
    for each in (1, 2, 5):
        problem = numbered(evenly_overlapping(k, 12, k, each))
        assert promised_size(problem) == third
        check_search_alone(problem, third)


def test_the_promise_holds_for_uneven_bundles_and_the_bound_is_above_brute_force():
    promised = set()
    for seed in range(80):
        rng = random.Random(seed)
        ground, least = range(rng.randint(9, 40)), rng.randint(1, 9)
        own = [range(rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
        case = case_of([[rng.sample(ground, rng.randint(least, 9)) for _ in n] for n in own])
        size, best = promised_size(problem := numbered(case)), case.optimum()
        check_search_alone(problem, size)
        answer = lotwise.solve(case.document, "thirds")
        assert size <= answer.value <= best <= answer.bound
        assert answer.value >= (answer.guarantee or 0) * best - 1e-9
        assert (answer.guarantee is None) == (size == 0) == bool(answer.notes)
        promised.add(size)
    assert promised >= {0, 1, 2, 3}


def test_the_answer_lists_only_the_resources_that_each_owner_keeps():
    answer = lotwise.solve([("a", "W+X+Y+Z", 1), ("b", "W+X+Y+Z", 1)], "thirds")
    assert sorted(name for row in answer.solution for name in row["uses"]) == [*"WXYZ"]
    assert [(len(row["uses"]), row["copies"]) for row in answer.solution] == [(2, 1), (2, 1)]
    assert answer.to_matrix().toarray().sum(axis=0).tolist() == [1, 1, 1, 1]
    assert answer.optimal
