"""Theorem 1.1: the configuration LP is found to within any epsilon that is asked for."""

import random

import pytest

import lotwise
from solvers.model import problems
from tests.support.problems import Case


def near_misses(scale):
    """Three equal items for two owners. One gets two, and the other one and the crumbs, though the
    crumbs are so small that a coarse grid counts each as far more."""
    rows = [(owner, f"gem {n}", scale) for owner in "ab" for n in range(3)]
    return rows + [(owner, f"crumb {n}", 1) for owner in "ab" for n in range(60)]


@pytest.mark.parametrize("epsilon", [0.5, 0.01, 1e-3, 1e-6])
def test_the_bound_is_within_epsilon_of_the_lp_with_every_bundle_written_out(epsilon):
    for seed in range(6):
        rng = random.Random(seed)
        values = [rng.randint(10**4, 10**5) for _ in range(7)]
        rows = [
            {"owner": owner, "uses": [f"r{item}"], "weight": values[item]}
            for owner in "abc"
            for item in rng.sample(range(7), 5)
        ]
        case = Case("sharing", rows)
        answer, lp = lotwise.solve(rows, "santa-claus", epsilon=epsilon), case.lp()
        assert lp <= answer.bound <= (1 + epsilon) * lp
        assert lp <= 4 * answer.value
        assert not answer.notes


@pytest.mark.parametrize("epsilon", [0.01, 1e-3, 1e-9])
def test_many_tiny_items_do_not_blur_the_bound_even_with_no_search(epsilon):
    answer = lotwise.solve(near_misses(10**5), "santa-claus", epsilon=epsilon, max_steps=0)
    assert 100_060 <= answer.bound <= (1 + epsilon) * 100_060
    assert answer.certificate["prices"]


def test_an_accuracy_that_was_not_reached_is_not_claimed(monkeypatch):
    monkeypatch.setattr(problems, "_LARGEST_KNAPSACK", 0)
    answer = lotwise.solve(near_misses(10**5), "santa-claus", epsilon=1e-3)
    assert answer.bound > 1.001 * 100_060
    assert "not found to within ε: its value is between 100,060 and" in answer.notes[0]


def test_the_checker_refuses_a_bound_one_unit_below_the_lp(monkeypatch):
    found = lotwise.Found(taken=[0] * 126, bound=100_059, prices=[0] * 60 + [1] * 3)
    monkeypatch.setattr(lotwise.Solver, "run", lambda *_: found)
    with pytest.raises(lotwise.SolverError, match="do not prove the bound"):
        lotwise.solve(near_misses(10**5), "santa-claus")
