import random
from itertools import product

import numpy as np
import pytest

import lotwise
from solvers.assignment import auction
from solvers.assignment.pruning import pruned
from solvers.model.problems import Assignment
from tests.support.problems import Case

AUCTIONS = ["multiplicative-auction", "textbook-auction"]


@pytest.fixture
def always_pruning(monkeypatch):
    monkeypatch.setattr(auction, "_is_worth_pruning", lambda *_: True)


def rounds(problem, epsilon):
    """The weights and the epsilon that each auction gets."""
    seen = []

    def watched(part, share):
        seen.append((sorted(part.weights), share))
        return auction._compiled(part, share)

    pruned(watched, problem, epsilon)
    return seen


def diagonal(weights, capacities=None):
    ends, ones = np.arange(len(weights)), np.ones(len(weights), dtype=np.int64)
    return Assignment(ends, ends, np.array(weights, float), ones, np.array(capacities or ones))


@pytest.mark.parametrize("name", AUCTIONS)
def test_weights_of_wide_range_keep_the_guarantee_and_its_proof(name, always_pruning):
    for seed in range(60):
        rng = random.Random(seed)
        epsilon, digits = rng.choice([0.9, 0.5, 0.1]), rng.choice([2, 3, 12])
        pairs = rng.sample(list(product("abcd", "WXYZ")), 8)
        rows = [{"owner": o, "uses": [r], "weight": 10 ** rng.uniform(0, digits)} for o, r in pairs]
        names = sorted({name for pair in pairs for name in pair})
        case = Case("assignment", rows, {n: rng.choice([0, 1, 1, 1, 2, 10**6]) for n in names})
        answer = lotwise.solve(case.document, name, epsilon=epsilon)
        assert case.fits([(row, row["copies"]) for row in answer.solution])
        assert answer.value >= (1 - epsilon) * answer.bound * (1 - 1e-9)
        assert answer.bound >= case.optimum() * (1 - 1e-9)


def test_edges_below_the_papers_threshold_wait_and_their_worth_comes_out_of_epsilon():
    """The threshold is 0.1 × 600 / 6 = 10, and three edges of 9 could add 27 to 600."""
    assert rounds(diagonal([600, 10.5, 9]), 0.1) == [
        ([10.5, 600], pytest.approx(0.1 - 27 / 600)),
        ([9], 0.1),
    ]


def test_an_edge_that_cannot_be_taken_makes_no_other_light():
    assert rounds(diagonal([1e12, 2, 1], [0, 1, 1]), 0.1) == [([1, 2, 1e12], 0.1)]


@pytest.mark.parametrize("name", AUCTIONS)
def test_many_light_edges_neither_go_unused_nor_loosen_the_bound(name, always_pruning):
    weights = np.ones((40, 40))
    weights[0, 0] = 10_000
    answer = lotwise.solve(weights, name, epsilon=0.01)
    assert answer.value == 10_039 >= 0.99 * answer.bound


def test_the_fast_auction_prunes_only_a_large_graph_of_mostly_light_edges():
    def prunes(weights):
        return auction._is_worth_pruning(diagonal(weights), 0.01)

    rng = np.random.default_rng(0)
    assert prunes(10 ** rng.uniform(0, 30, 100_000))
    assert not prunes(10 ** rng.uniform(0, 30, 1_000))
    assert not prunes(rng.uniform(0, 10**9, 100_000))


@pytest.mark.parametrize("name", AUCTIONS)
def test_an_epsilon_that_could_make_an_auction_endless_is_refused(name):
    with pytest.raises(lotwise.InputError, match=r"0\.0001"):
        lotwise.solve(np.ones((2, 2)), name, epsilon=1e-9)
