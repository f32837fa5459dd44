"""The short form of `benchmarks/intervals.py`."""

from random import Random
from statistics import fmean

import pytest

import lotwise
from auctions.simulation.intervals import interval
from auctions.simulation.playing import Sample, Stage
from auctions.simulation.reading import read_scenario
from benchmarks.intervals import MARKETS, coverage


def holds(found, truth):
    return found[1] <= truth <= found[2]


def test_intervals_hold_the_known_answers_of_three_markets_neither_too_seldom_nor_always():
    names = ("first-price", "second-price", "llg-lottery")
    found = [coverage(MARKETS[name], seeds=25, samples=40, regret=False) for name in names]
    shares = [share for rows in found for share in rows.values()]
    assert min(shares) >= 0.84
    assert 0.92 <= fmean(shares) <= 0.99


def test_the_deviating_seat_is_not_in_step_with_the_values():
    """The first-price gain, by its formula: a fifth of the seat's value, if that is the higher."""
    held = []
    for seed in range(200):
        (point,) = read_scenario(MARKETS["first-price"].scenario | {"seed": seed}).points
        stage, gains = Stage(point), []
        for number in range(60):
            sample = Sample.measured(stage, "measuring", number)
            values = [own[0].amount for own in sample.values]
            own = values[sample.deviating_seat("shading")]
            gains.append(own / 5 * (own == max(values)))
        held.append(holds(interval(gains, point.batches(60)), 1 / 15))
    assert 0.92 <= fmean(held) <= 0.99


@pytest.mark.parametrize(("count", "odds"), [(20, 0.5), (50, 0.1), (200, 0.025)])
def test_figures_that_are_mostly_zero_are_covered(count, odds):
    rng = Random(0)

    def figures():
        return [rng.random() * rng.random() if rng.random() < odds else 0 for _ in range(count)]

    held = [holds(interval(figures(), count, at_stake=1), odds / 4) for _ in range(500)]
    assert 0.92 <= fmean(held) <= 0.99


def test_small_gains_do_not_hide_a_rare_larger_loss():
    """Half the value is an equilibrium, but a lower bid gains a little whenever it still wins."""
    scenario = MARKETS["close-call"].scenario | {"samples": 10, "practice": 2}
    runs = (lotwise.simulate(scenario | {"seed": seed}) for seed in range(12))
    regrets = [found.by_measure()["regret"][0] for found in runs]
    assert any(row.mean > 0 for row in regrets)
    assert all(row.low <= 0 for row in regrets)


def test_a_loss_that_no_sample_showed_is_not_ruled_out_unless_the_bids_were_the_same():
    """Against one rival under VCG, a factor f loses (1 − f)²/6."""
    population = [{"strategy": "shading", "factor": 0.99, "count": 1}, {"strategy": "hiding"}]
    scenario = {"market": {"kind": "single-lot"}, "mechanisms": ["vcg"], "regret": False}
    found = lotwise.simulate(scenario | {"population": population, "samples": 10}).by_measure()
    (shading, hiding), (efficiency,) = found["gain"], found["efficiency"]
    assert shading.low < -(0.01**2) / 6 < shading.mean == 0
    assert efficiency.low < efficiency.mean == 1
    assert hiding.low == hiding.high == 0


def test_a_bidder_who_never_won_may_yet_gain_but_not_one_who_won_and_paid_their_value():
    """Under VCG a value up to 0.1 beats one up to 100 once in 2,000, and gains 1/60,000 in all."""
    roles = [{"name": str(high), "bundles": [["A"]], "high": high} for high in (0.1, 100)]
    scenario = {
        "market": {"kind": "single-minded", "roles": roles},
        "mechanisms": ["vcg", "pay-as-bid"],
        "population": [{"strategy": "honest", "count": 1}],
    }
    found = lotwise.simulate(scenario | {"samples": 10, "regret": False})
    weak, _, _, strong = found.by_measure()["utility"]
    assert weak.mean == 0 < 1 / 60_000 < weak.high
    assert strong.low == strong.high == 0


def test_no_name_is_luckier_in_a_tie(save):
    market = {
        "kind": "file",
        "file": str(save("bidder,lots,amount\nann,A,10\nbob,A,10")),
        "noise": 0,
    }
    population = [
        {"strategy": "shading", "name": name, "bidders": [name]} for name in ("ann", "bob")
    ]
    scenario = {"market": market, "mechanisms": ["pay-as-bid"], "population": population}
    for row in lotwise.simulate(scenario | {"regret": False, "samples": 100}).by_measure()["gain"]:
        assert 0.5 < row.low < (10 - 8) / 2 < row.high < 1.5
