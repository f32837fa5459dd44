import numpy as np
import pytest

import lotwise
from solvers.model.estimate import simulate
from solvers.model.problems import Offers, Result
from solvers.stochastic import random_order
from tests.support import oracles
from tests.support.problems import numbered, random_case


def worth(problem, found, runs=1500):
    return simulate(problem, found.strategy, np.random.default_rng(1), runs)


def matching(edges, chances, weights):
    offers = zip(chances, weights, map(frozenset, edges), strict=True)
    return Offers.of([[Result(*offer)] for offer in offers], [1] * (1 + max(map(max, edges))))


def test_the_papers_pass_alone_reaches_each_guarantee():
    reached = set()
    for seed in range(24):
        case = random_case("offers", seed, 24)
        problem, k = numbered(case), case.k
        policies = {2 * k: random_order.scaled(problem, k)}
        if random_order.is_monotone(problem):
            policies[k + 1] = random_order.monotone(problem)
        if random_order.is_matching(problem):
            policies[k + 1 / 2] = random_order.attenuated(problem)
        reached.add(len(policies))
        for ratio, found in policies.items():
            estimate = worth(problem, found, 400)
            assert estimate.mean + estimate.margin >= case.lp() / ratio
    assert reached == {1, 2, 3}


@pytest.mark.parametrize("k", [2, 3])
def test_attenuation_protects_a_small_offer_between_sure_ones(k):
    """Its k neighbours each fill a vertex. Unattenuated it is safe 1/(k + 1) of the time."""
    edges = [list(range(k)), *([v, k + v] for v in range(k))]
    problem = matching(edges, [0.001, *[1] * k], [1000, *[1] * k])
    plain = worth(problem, random_order.monotone(problem), 20_000).made[0]
    kept = worth(problem, random_order.attenuated(problem), 20_000).made[0]
    assert plain == pytest.approx(1 / (k + 1), abs=0.012)
    assert kept == pytest.approx(2 * (1 - 2 ** -(k + 1)) / (k + 1), abs=0.012)


def test_many_unlikely_neighbours_leave_the_share_that_the_analysis_gives():
    edges = [[0, 1], *([n % 2, 2 + n] for n in range(100))]
    problem = matching(edges, [0.0001, *[0.02] * 100], [1000, *[1] * 100])
    kept = worth(problem, random_order.attenuated(problem), 6000).made[0]
    assert kept == pytest.approx((1 - np.exp(-2)) / 2, abs=0.02)


def test_on_the_fano_plane_with_sure_offers_one_line_is_all_there_is():
    answer = lotwise.solve(
        [(line, 1) for line in oracles.projective_plane(2)], "stochastic-matching"
    )
    assert (answer.value, answer.bound, answer.guarantee) == pytest.approx((1, 7 / 3, 1 / 3.5))


def test_patience_counts_offers_that_fell_through():
    rows = [{"uses": f"A+{n}", "weight": 8, "probability": 0.5} for n in "XYZ"]
    for patience, value in [(0, 0), (1, 4), (2, 6), (3, 7)]:
        problem = {"options": rows, "patience": {"A": patience}}
        assert lotwise.solve(problem, "exact").value == value
        answer = lotwise.solve(problem, "stochastic-matching")
        assert answer.simulate(3000)[0] == pytest.approx(value, abs=0.2)
        assert answer.policy([False] * patience).next_offer() is None


def test_a_policy_waits_for_a_real_outcome_and_refuses_a_wrong_one(examples):
    policy = lotwise.solve(examples / "problems/bookings.json", "exact").policy()
    offer = policy.next_offer()
    with pytest.raises(lotwise.InputError, match='"maybe" is not an outcome of offer 1'):
        policy.record("maybe")
    assert (policy.next_offer(), policy.history) == (offer, [])
    while policy.next_offer():
        policy.record("No")
    assert policy.value == 0
    with pytest.raises(lotwise.InputError, match="no offer left"):
        policy.record(True)
