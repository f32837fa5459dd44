import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from auctions.files.loading import Upload
from tests.support import oracles
from tests.support.forgery import detail, statuses
from tests.support.markets import markets

LLG = [("west", "A", 8), ("east", "B", 6), ("whole", "A+B", 10)]


def reviewed(rows, bids=LLG, **options):
    return lotwise.review(bids, Upload("won.csv", f"bidder,lots,price\n{rows}".encode()), **options)


def test_vcg_prices_stand_beside_the_charged_ones_and_core_prices_are_not_blocked():
    review = reviewed("west,A,6\neast,B,4")
    assert {claim.status for claim in review.claims} == {"passed"}
    assert [(c.bidder, c.price, c.vcg_price) for c in review.prices] == [
        ("east", 4, 2),
        ("west", 6, 4),
    ]
    assert (review.welfare, review.best_welfare, review.vcg_revenue) == (14, 14, 6)


def test_the_losers_better_offer_against_vcg_prices_is_found():
    review = reviewed("west,A,4\neast,B,2")
    assert (review.sound, [bid.bidder for bid in review.coalition]) == (True, ["whole"])
    assert detail(review, "coalition") == '"whole" offered 10.00, and the seller got 6.00.'


def test_a_poorer_allocation_is_measured_against_the_best():
    assert "10.00: 71.4% of the best, 14.00" in detail(reviewed("whole,A+B,10"), "optimum")
    assert statuses(reviewed(""), "noted") == {"optimum", "coalition"}


def test_either_of_two_tied_allocations_is_the_best_and_is_priced_itself():
    for name in "ab":
        review = reviewed(f"{name},A,5", [("a", "A", 5), ("b", "A", 5)])
        assert [(c.bidder, c.vcg_price) for c in review.prices] == [(name, 5)]


def test_out_of_time_the_bound_is_given_and_nothing_is_called_proved():
    sides = [(x, y, n) for n in range(60) for x, y in ("AB", "BC", "AC")]
    triangles = [(f"{x}{y}{n}", f"{x}{n}+{y}{n}", 10) for x, y, n in sides]
    won = "\n".join(f"AB{n},A{n}+B{n},10" for n in range(60))
    review = reviewed(won, triangles, time_limit=1e-9)
    assert statuses(review, "not_checkable") == {"optimum", "coalition"}
    assert "The LP bound is 900.00" in detail(review, "optimum")
    assert (review.conclusion, review.sound, review.off_by) == ("not_established", False, 300)


@pytest.mark.parametrize(
    ("rows", "claim"),
    [
        ("west,A,8.001", "prices"),
        ("west,A,1", "reserves"),
        ("west,B,3", "bids"),
        ("west,A,3\nwhole,A+B,3", "supply"),
        ("west,A,3\nwest,C,1", "wins"),
    ],
)
def test_each_fault_fails_its_own_claim(rows, claim):
    lots = [("A", 1, 2), ("B", 1, 0), ("C", 1, 0)]
    assert statuses(reviewed(rows, [*LLG, ("west", "C", 1)], lots=lots), "failed") == {claim}


def test_results_read_the_same_in_the_shapes_that_they_come_in(tmp_path, save):
    bids = [("=whole", "A+B", 10), ("west", "A", 7)]
    outcome = lotwise.clear(bids, mechanism="vcg")
    for name in ("out.csv", "out.xlsx"):
        lotwise.write_outcome(outcome, tmp_path / name)
    files = [
        tmp_path / "out.csv",
        tmp_path / "out.xlsx",
        save(json.dumps(outcome.to_dict()), "out.json"),
        save("Lot;Winner;Paid (€)\r\nA;=whole;3,50\r\nB;=whole;3,50\r\n;west;0\r\n", "by-lot.csv"),
        save("bidder,lots,amount,price\n=whole,B+A,10,7\nTotal,,10,7\n", "both.csv"),
    ]
    for file in files:
        (row,) = lotwise.review(bids, file).prices
        assert (row.bidder, row.lots, row.price, row.vcg_price) == ("=whole", (("A", "B"),), 7, 7)
    assert not lotwise.review(bids, files[0]).warnings


def test_bad_rows_are_named():
    with pytest.raises(lotwise.InputError) as caught:
        reviewed("wset,A,1\neast,Q,1\neast,B,much")
    assert {problem.place[:13] for problem in caught.value.problems} == {
        f"won.csv row {n}" for n in (2, 3, 4)
    }
    assert 'Did you mean "west"?' in str(caught.value)


@settings(max_examples=settings.default.max_examples // 2)
@given(markets(), st.sampled_from([0, 1, 2]))
def test_a_better_offer_is_found_exactly_when_listing_every_group_finds_one(market, halves):
    book, rules = market
    won = lotwise.clear(book, mechanism="vcg", **rules).winners
    won = [replace(w, price=round(w.price + (w.bid - w.price) * halves / 2, 2)) for w in won]
    got = sum(oracles.net(book, w.lots, w.price) for w in won)

    def offer(group):
        theirs = replace(book, bids=tuple(bid for bid in book.bids if bid.bidder in group))
        given_up = sum(Fraction(w.bid - w.price) for w in won if w.bidder in group)
        return oracles.best_weight(*oracles.as_packing(theirs, rules["max_wins"])) - given_up

    best = max(offer(group) for size in range(7) for group in combinations(book.bidders, size))
    rows = "\n".join(f"{w.bidder},{'+'.join(w.lots)},{w.price}" for w in won)
    review = reviewed(rows, book, max_wins=rules["max_wins"])
    assert bool(review.coalition) == (best > got)
    assert best <= got or f"offered {float(best):,.2f}" in detail(review, "coalition")
