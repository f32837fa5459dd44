from decimal import Decimal

import cvxpy as cp
import numpy as np
import pytest

import lotwise
from benchmarks.market import benchmark_market, rich_market
from mechanisms.registry import RICHER_RULES
from tests.support import oracles

PUBLISHED = {
    "cats/lllg.txt": (100, [60, 40]),
    "cats/supersimple.txt": (100, [30, 70]),
    "cats/fasterccg.txt": (10, [0, 5, 5]),
    "cats/ccgimprovement.txt": (30, [10, 10, 5, 5]),
    "cats/day2007example.txt": (38, [16, 12, 10]),
    "cats/linearvsquadraticexample.txt": (26, [10, 8, 4, 4]),
    "cats/multiconstraint.txt": (25, [5, 5, 15]),
    "cats/wurman2004example.txt": (25, [7.5, 8.5, 9]),
    "cats/xorbidder.txt": (20, [5, 5, 2.5, 2.5, 5]),
    "cats/easy0000.txt": (4205.782, None),
    "tables/CsvBidsTestFile.csv": (20, [0, 20]),
}


def prices(bids, mechanism, **options):
    return [float(w.price) for w in lotwise.clear(bids, mechanism=mechanism, **options).winners]


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_published_core_prices_are_reproduced(outside_data, name):
    revenue, expected = PUBLISHED[name]
    is_tied = lotwise.clear(outside_data / name, mechanism="core").ties
    found = [prices(outside_data / name, "core", seed=seed) for seed in range(8 if is_tied else 1)]
    assert [*map(sum, found)] == pytest.approx([revenue] * len(found), abs=1e-9)
    assert expected is None or sorted(expected) in map(sorted, found)


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ((8, 6, 10), {"vcg": [4, 2], "core": [6, 4], "core-nearest-bid": [6, 4]}),
        ((12, 6, 10), {"vcg": [4, 0], "core": [7, 3], "core-nearest-bid": [8, 2]}),
        ((1, 2.5, 2), {"core-nearest-bid": [0.25, 1.75], "pay-as-bid": [1, 2.5]}),
    ],
)
def test_two_locals_against_a_global_bidder(amounts, expected):
    bids = list(zip(("a", "b", "global"), ("A", "B", "A+B"), amounts, strict=True))
    assert {mechanism: prices(bids, mechanism) for mechanism in expected} == expected


@pytest.mark.parametrize("both", ["X+X", "2×X", "2 x X"])
def test_two_units_of_one_lot(both):
    bids = [("a", "X", 2), ("b", "X", 2), ("c", both, 3)]
    assert prices(bids, "core", lots=[("X", 2)]) == [1.5, 1.5]


def test_an_odd_cent_is_charged_once():
    bids = [("a", "A", 9), ("b", "B", 9), ("c", "C", 9), ("d", "A+B+C", 10)]
    assert sorted(prices(bids, "core")) == [3.33, 3.33, 3.34]


def crowded(seed):
    """Small bidders against large ones, which is where VCG falls out of the core."""
    rng = np.random.default_rng(seed)
    bids = [(f"small {lot}", lot, int(rng.integers(5, 12))) for lot in "ABCDE"]
    for n in range(5):
        lots = list(rng.choice([*"ABCDE"], rng.integers(2, 5), replace=False))
        bids.append((f"large {n}", lots, round(len(lots) * rng.uniform(3, 7), 2)))
    return lotwise.read_bids(bids), {"max_wins": 1}


@pytest.mark.parametrize("mechanism", ["core", "core-nearest-bid"])
def test_no_coalition_blocks_and_the_prices_solve_both_programs(mechanism):
    raised = 0
    for book, rules in [
        *map(crowded, range(30)),
        *(rich_market(n, RICHER_RULES) for n in range(90)),
    ]:
        outcome = lotwise.clear(book, mechanism=mechanism, **rules)
        best, gains = oracles.best_by_coalition(book, rules["max_wins"]), oracles.gains_of(outcome)
        top, winners = max(best.values()), sorted(gains)
        assert outcome.welfare == top
        for members, worth in best.items():
            assert sum(gains[bidder] for bidder in winners if bidder not in members) <= top - worth
        vcg = [top - max(w for members, w in best.items() if b not in members) for b in winners]
        if [gains[bidder] for bidder in winners] == vcg:
            continue
        raised += 1
        won = {b: [w for w in outcome.winners if w.bidder == b] for b in winners}
        values = [sum(book.net_units(w.lots, w.bid) for w in won[b]) / 100 for b in winners]
        kept = cp.Variable(len(winners), nonneg=True)
        outside = np.array([[bidder not in members for bidder in winners] for members in best])
        core = [outside @ kept <= [float(top - worth) for worth in best.values()], kept <= values]
        most = cp.Problem(cp.Maximize(cp.sum(kept)), core).solve(solver=cp.HIGHS)
        distance = cp.sum_squares(kept - np.array(vcg, dtype=float) * (mechanism == "core"))
        cp.Problem(cp.Minimize(distance), [*core, cp.sum(kept) >= most - 1e-8]).solve(cp.CLARABEL)
        assert [float(gains[bidder]) for bidder in winners] == pytest.approx(kept.value, abs=0.011)
    assert raised > 25


def test_vast_amounts_stay_in_the_core():
    large = 10**14
    bids = [("a", "A", large), ("b", "B", large), ("c", "A+B", large + 1)]
    bids += [("d", "C", "0.03"), ("e", "D", "0.03"), ("f", "C+D", "0.04")]
    paid = [winner.price for winner in lotwise.clear(bids, mechanism="core").winners]
    assert 0 <= paid[0] + paid[1] - (large + 1) <= Decimal("0.1")
    assert Decimal("0.04") <= paid[2] + paid[3] <= Decimal("0.06")


def test_a_search_that_is_cut_short_says_so():
    outcome = lotwise.clear(
        benchmark_market(300, smallest_bundle=2), mechanism="core", time_limit=1e-9
    )
    assert not outcome.optimal
    assert "time limit" in outcome.warnings[0]
