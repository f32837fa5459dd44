import math

import numpy as np
import pytest

import lotwise


def equilibrium(market, mechanism, samples=2, **table):
    scenario = {
        "market": market,
        "mechanisms": [mechanism],
        "samples": samples,
        "equilibrium": table,
    }
    found = lotwise.simulate(scenario)
    return found.equilibria[0], {row.measure: row.mean for row in found.measures}


@pytest.mark.parametrize("n", [2, 5])
def test_first_price_bidders_shade_by_one_part_in_n(n):
    curve, _ = equilibrium({"kind": "single-lot", "bidders": n}, "pay-as-bid", clearings=5000)
    assert curve.bids == pytest.approx(np.array(curve.values) * (n - 1) / n, abs=0.01)
    assert curve.epsilon < 0.005


def test_locals_shade_by_a_constant_under_nearest_vcg():
    """The figures are Ausubel and Baranov's."""
    curve, measures = equilibrium({"kind": "llg"}, "core", 3000, honest=["global"], clearings=5000)
    assert curve.bids == pytest.approx(
        (np.array(curve.values) - 3 + 2 * math.sqrt(2)).clip(0), abs=0.01
    )
    assert curve.epsilon < 0.001
    assert measures["efficiency"] == pytest.approx(0.9803, abs=0.002)
    assert measures["revenue_vs_vcg"] == pytest.approx(0.9130, abs=0.005)


def test_locals_bid_a_logarithm_under_nearest_bid():
    curve, _ = equilibrium({"kind": "llg"}, "core-nearest-bid", honest=["global"], clearings=5000)
    assert curve.bids == pytest.approx(np.log(2 / (2 - np.array(curve.values))), abs=0.01)


def test_two_roles_that_are_really_one_find_the_first_price_bid():
    roles = [{"name": "lone", "bundles": [["A"]]}, {"name": "pair", "bundles": [["A"]], "count": 2}]
    curve, _ = equilibrium({"kind": "single-minded", "roles": roles}, "pay-as-bid", clearings=6000)
    assert curve.bids == pytest.approx(np.array(curve.values) * 2 / 3, abs=0.03)
