import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

import lotwise
from benchmarks.market import awkward_market, benchmark_market, welfare_by_ticket
from solvers.packing import slicing
from tests.mechanisms.test_conformance import expected_utility
from tests.support import oracles
from tests.test_known_answers import KNOWN


def tight(bids, **options):
    return lotwise.clear(bids, mechanism="tight-lottery", seed=1, **options)


def plane(order, seed=0):
    """A truncated projective plane. Any two bids clash, and its LP serves `order` of them."""
    lines, rng = oracles.projective_plane(order), random.Random(seed)
    side = next(set(line) - {0} for line in lines if 0 in line)
    bids = [
        (
            f"p{min(side & set(line))}",
            [f"L{n}" for n in set(line) - side],
            rng.randint(1000, 1100) / 100,
        )
        for line in lines
        if 0 not in line
    ]
    return lotwise.read_bids(bids)


def test_each_bidders_odds_and_prices_are_the_lotterys_times_one_factor():
    cases = [awkward_market(seed) for seed in range(60)]
    for book, rules in [*cases, *((plane(n), {"max_bundle": n, "max_wins": 1}) for n in (2, 3, 5))]:
        plain = lotwise.clear(book, seed=1, all_prices=True, **rules)
        outcome = tight(book, scale="1.1", all_prices=True, **rules)
        assert outcome.expected_welfare >= plain.expected_welfare * (1 - 1e-12)
        entries = {entry.key: entry for entry in outcome.lottery.entries}
        for entry in plain.lottery.entries:
            served = outcome.certificates[entry.bidder].served
            factor = served * rules["max_bundle"] / float(outcome.rules.scale)
            if served:
                own = entries.pop(entry.key)
                assert own.odds == pytest.approx(entry.odds * factor, abs=1e-11)
                assert own.price == pytest.approx(
                    entry.price, rel=Decimal("1e-11"), abs=Decimal("0.01")
                )
        assert not entries
        for _, on_ticket in oracles.sweep(outcome.lottery.tickets, outcome.lottery.entries):
            assert oracles.is_feasible(book, rules["max_wins"], on_ticket)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.thorough_only("3")
def test_on_a_plane_lies_pay_and_never_more_than_is_certified(order):
    book, rules, rng = (
        plane(order),
        {"max_bundle": order, "max_wins": 1, "scale": "1.2"},
        random.Random(1),
    )
    outcome, paid = tight(book, **rules), 0
    assert outcome.expected_welfare <= max(bid.amount for bid in book.bids)
    edges = oracles.as_packing(book, 1)
    for bidder, held in outcome.certificates.items():
        contribution = oracles.exact_lp(*edges) - oracles.exact_lp(
            *oracles.as_packing(book, 1, bidder)
        )
        bound = (1 - held.served) * float(contribution) / 1.2
        assert float(held.max_gain) == pytest.approx(bound + 0.005, abs=0.0051)
        values = {bid.lots: Fraction(bid.amount) for bid in book.bids if bid.bidder == bidder}
        honest = expected_utility(book, values, bidder, "tight-lottery", rules)
        for _ in range(10):
            factors = {
                lots: Decimal(rng.choice(["0", "0.9", "1", "1.3", "2", "9"])) for lots in values
            }
            bids = [
                replace(bid, amount=round(bid.amount * factors[bid.lots], 2))
                if bid.bidder == bidder
                else bid
                for bid in book.bids
            ]
            lie = expected_utility(
                replace(book, bids=tuple(bids)), values, bidder, "tight-lottery", rules
            )
            assert lie - honest <= Fraction(held.max_gain) + Fraction(1, 100)
            paid += lie > honest + Fraction(1, 10)
    assert paid


def test_a_triangle_fits_exactly_at_the_default_scale():
    outcome = tight([("x", "A+B", 18), ("y", "B+C", 18), ("z", "A+C", 18)])
    assert (outcome.lottery.tickets, outcome.expected_welfare) == (3, 18)
    assert set(outcome.certificates.values()) == {lotwise.Certificate(1, 0)}


def test_a_poor_search_gives_way_to_the_papers_lottery(monkeypatch):
    deal = slicing.deal
    monkeypatch.setattr(slicing, "deal", lambda *given: deal(*given) & False)
    outcome = tight([("x", "A+B+C", 30), ("y", "A", 12)])
    assert (outcome.odds["x"], outcome.certificates["x"]) == (1 / 3, lotwise.Certificate(0.5, 6))


def test_a_tangled_market_is_served_in_full_with_even_draws():
    outcome = tight(benchmark_market(2_000, supply=10), scale="1.1")
    welfare, odds = welfare_by_ticket(outcome.to_dict()["lottery"])
    assert outcome.expected_welfare >= 0.9 * outcome.lp_bound
    assert welfare.min() >= 0.85 * (odds @ welfare)


@pytest.mark.parametrize("name", KNOWN)
def test_every_published_file_keeps_nearly_two_thirds(outside_data, name):
    outcome = tight(outside_data / name)
    assert outcome.expected_welfare >= 0.64 * KNOWN[name][2]


def test_the_scale_is_checked_and_never_above_the_largest_bundle():
    bids = [("x", "A+B", 1)]
    assert tight(bids, scale=7).rules.scale == 2
    assert "lowered to 2" in tight(bids, scale=7).warnings[0]
    for scale in ("0.99", "1.2345", "nan", "inf", "much", ""):
        with pytest.raises(lotwise.InputError, match="--scale"):
            tight(bids, scale=scale)
    with pytest.raises(lotwise.InputError, match="only tight-lottery"):
        lotwise.clear(bids, scale=1.5)
