"""What theory says of each strategy."""

import math

import pytest

import lotwise
from auctions.simulation.strategies import built_in

LONE = ["shading", "overbidding", "hiding", "inflating", "random", "best-response", "learner"]
ONE_LOT = {"kind": "single-lot"}


def simulated(market, *population, **top):
    scenario = {"market": market, "population": list(population), "regret": False, "samples": 120}
    found = lotwise.simulate(scenario | top)
    return {(row.mechanism, row.measure, row.strategy): row for row in found.measures}


def contains(row, expected):
    return row.low - 1e-4 <= expected <= row.high + 1e-4


@pytest.mark.parametrize("kind", ["random", "regions", "paths", "matching", "scheduling"])
def test_no_lone_strategy_beats_honesty_under_a_truthful_mechanism_but_shading_does_otherwise(kind):
    population = [{"strategy": name, "count": 1} for name in LONE]
    population[-1]["rounds"] = 10
    found = simulated(
        {"kind": kind, "bidders": 7}, *population, samples=60, practice=8, rules={"max_bundle": 3}
    )
    for mechanism in ("lottery", "vcg"):
        assert all(found[mechanism, "gain", name].mean <= 1e-4 for name in LONE)
        assert found[mechanism, "gain", "shading"].mean < 0
    assert found["pay-as-bid", "gain", "shading"].low > 0


def test_honest_bidding_has_the_textbook_revenue_and_utility_with_one_lot():
    """With n uniform bidders the second price averages (n−1)/(n+1); each gains 1/(n(n+1))."""
    found = simulated(ONE_LOT | {"bidders": 3}, samples=400, mechanisms=["vcg", "lottery"])
    for mechanism in ("vcg", "lottery"):
        assert found[mechanism, "revenue", ""].mean == pytest.approx(1 / 2, abs=0.01)
        assert contains(found[mechanism, "utility", "honest"], 1 / 12)
        assert found[mechanism, "efficiency", ""].mean == pytest.approx(1, abs=1e-5)


def test_a_lottery_counts_with_its_exact_odds_on_the_same_samples():
    found = simulated({"kind": "llg"}, mechanisms=["vcg", "lottery"], samples=20)
    assert found["lottery", "revenue", ""].mean == pytest.approx(
        found["vcg", "revenue", ""].mean / 2, abs=1e-4
    )
    assert found["lottery", "lots_sold", ""].high == 0.5


def test_a_best_responder_and_a_learner_find_half_their_value_against_an_honest_rival():
    """Bidding b wins with odds b, so v/2 is best, and gains v²/4: a twelfth on average."""
    options = {"mechanisms": ["pay-as-bid"], "samples": 300, "practice": 400, "regret": True}
    found = simulated(ONE_LOT, {"strategy": "best-response", "count": 1}, **options)
    assert found["pay-as-bid", "gain", "best-response"].note == "bidding 50%"
    assert contains(found["pay-as-bid", "gain", "best-response"], 1 / 12)
    assert found["pay-as-bid", "regret", "best-response"].high == 0
    assert found["pay-as-bid", "regret", "honest"].low > 0
    learner = simulated(ONE_LOT, {"strategy": "learner", "count": 1}, **options | {"regret": False})
    assert learner["pay-as-bid", "gain", "learner"].mean == pytest.approx(1 / 12, abs=0.01)


def test_a_deviation_that_was_only_lucky_in_practice_is_not_reported_as_a_gain():
    best = {"strategy": "shading", "factor": 0.5, "count": 1}
    options = {"mechanisms": ["pay-as-bid"], "samples": 300, "practice": 2, "regret": True}
    rows = [
        simulated(ONE_LOT, best, seed=n, **options)["pay-as-bid", "regret", "shading"]
        for n in range(5)
    ]
    assert any(row.note for row in rows)
    assert all(row.low <= 0 for row in rows)


def test_intervals_cover_the_true_mean_about_as_often_as_they_say():
    """One bidder alone bids on one lot, which is worth 55 on average."""
    market, options = (
        {"bidders": 1, "lots": 1, "bids": 1},
        {"mechanisms": ["pay-as-bid"], "samples": 20},
    )
    rows = [simulated(market, seed=n, **options)["pay-as-bid", "revenue", ""] for n in range(200)]
    assert 180 <= sum(contains(row, 55) for row in rows) <= 198


def test_a_ring_of_everyone_gains_the_whole_second_price():
    found = simulated(ONE_LOT, {"strategy": "ring"}, mechanisms=["vcg", "lottery"])
    for mechanism in ("vcg", "lottery"):
        assert found[mechanism, "revenue", ""].high == 0
        assert contains(found[mechanism, "gain", "ring"], 1 / 3 / 2)


def test_false_names_pay_under_truthful_mechanisms():
    pair = {"name": "pair", "bundles": [["A", "B"]], "count": 2}
    split = {"strategy": "false-names", "count": 1}
    found = simulated({"kind": "single-minded", "roles": [pair]}, split, mechanisms=["vcg"])
    assert found["vcg", "gain", "false-names"].low > 0
    # One name gets half the tickets for its best bundle. Several names get the other half too.
    found = simulated({"bidders": 2, "lots": 30}, split | {"how": "spread"}, mechanisms=["lottery"])
    assert found["lottery", "gain", "false-names"].low > 0


def test_risk_aversion_is_applied_to_each_result_and_not_to_the_mean(save):
    path = save("bidder,lots,amount\nann,A+B,2\n")
    market = {"kind": "file", "file": str(path), "noise": 0}
    found = simulated(market, {"strategy": "honest", "risk_aversion": 1}, samples=2)
    assert found["lottery", "utility", "honest"].mean == pytest.approx((1 - math.exp(-2)) / 2)


def test_a_strategy_from_elsewhere_is_run_and_held_to_the_rules(monkeypatch):
    class Rounding(lotwise.Strategy):
        lot: str = "lot"

        def bids(self, seat):
            return [lotwise.Offer(value.name, (self.lot,), 1) for value in seat.values]

    monkeypatch.setitem(built_in.strategies(), "rounding", Rounding)
    found = simulated(ONE_LOT, {"strategy": "rounding"}, mechanisms=["vcg"], samples=2)
    assert found["vcg", "revenue", ""].mean == 1
    with pytest.raises(lotwise.InputError, match="not a bid here"):
        simulated(ONE_LOT, {"strategy": "rounding", "lot": "another"})
