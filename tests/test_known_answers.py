"""Bid files from mechlib's test data, against figures computed with scipy's solvers."""

import pytest

import lotwise
from tests.support import oracles
from tests.support.forgery import audited, recorded

# File: bidders, largest bundle, LP, best welfare, VCG revenue.
KNOWN = {
    "cats/lllg.txt": (3, 2, 140, 140, 60),
    "cats/supersimple.txt": (3, 2, 200, 200, 60),
    "cats/fasterccg.txt": (4, 2, 30, 30, 0),
    "cats/ccgimprovement.txt": (6, 2, 80, 80, 0),
    "cats/day2007example.txt": (8, 3, 60, 60, 30),
    "cats/linearvsquadraticexample.txt": (7, 3, 80, 80, 10),
    "cats/multiconstraint.txt": (5, 2, 60, 60, 25),
    "cats/wurman2004example.txt": (4, 3, 28, 28, 24),
    "cats/xorbidder.txt": (7, 2, 50, 50, 5),
    "cats/easy0000.txt": (10, 2, 4514.844, 4514.844, 4116.262),
    "cats/smallmulticonstraint.txt": (11, 3, 5.9422, 5.9422, 3.2881),
    "cats/0000.txt": (21, 23, 1841.7529, 1787.8971, 1559.6762),
    "cats/hard0000.txt": (93, 49, 8757.4099, 8418.8562, 6332.6197),
    "cats/hardnodummys0000.txt": (499, 3, 33716.9447, 32847.555, 25323.26),
    "tables/CsvBidsTestFile.csv": (2, 2, 240, 240, 20),
    "tables/CsvGsvmTestFile.csv": (7, 15, 551.9176, 551.9176, 449.8643),
}
BEST = {"Decay2000_100.txt": 86.3721, "Decay2000_500.txt": 340.8116, "paths_40.txt": 24.870635}


@pytest.mark.parametrize("name", KNOWN)
def test_the_lottery_clears_each_file(outside_data, name):
    bidders, largest, bound, _, _ = KNOWN[name]
    outcome = lotwise.clear(outside_data / name, seed=1, all_prices=True)
    assert (len(outcome.book.bidders), outcome.rules.max_bundle) == (bidders, largest)
    assert outcome.lp_bound == pytest.approx(bound, abs=1e-4)
    assert outcome.expected_welfare == pytest.approx(bound / largest, abs=1e-4)
    for _, on_ticket in oracles.sweep(outcome.lottery.tickets, outcome.lottery.entries):
        assert oracles.is_feasible(outcome.book, 1, on_ticket)
    assert all(0 <= entry.price <= entry.bid for entry in outcome.lottery.entries)


@pytest.mark.parametrize("name", KNOWN)
def test_vcg_reproduces_welfare_and_revenue(outside_data, name):
    outcome = lotwise.clear(outside_data / name, mechanism="vcg")
    assert outcome.optimal
    figures = [float(outcome.welfare), float(outcome.revenue)]
    assert figures == pytest.approx(KNOWN[name][3:], abs=1e-4)


@pytest.mark.parametrize(("name", "best"), BEST.items())
def test_the_published_benchmarks_have_their_known_optima(outside_data, name, best):
    outcome = lotwise.clear(outside_data / "benchmarks" / name, mechanism="pay-as-bid")
    assert (outcome.optimal, float(outcome.welfare)) == (True, pytest.approx(best, abs=1e-6))


@pytest.mark.parametrize("mechanism", ["vcg", "core", "pay-as-bid"])
def test_the_record_of_each_cats_file_proves_itself(outside_data, mechanism):
    slow = ["cats/hardnodummys0000.txt"] * (mechanism != "pay-as-bid")
    for name in KNOWN.keys() - slow:
        record, _ = recorded(outside_data / name, mechanism=mechanism)
        assert audited(record, proof_only=True).sound, name


def test_untidy_files_are_read_with_warnings(outside_data):
    (warning,) = lotwise.read_bids(outside_data / "cats/fasterccg.txt").warnings
    assert "declares 10 bids and holds 4" in warning
    book = lotwise.read_bids(outside_data / "tables/CsvGsvmTestFile.csv")
    assert "skipped 7 bid(s) on no lots" in book.warnings[0]
    assert book.unit.decimals == 8
