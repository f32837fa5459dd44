import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import lotwise
from benchmarks.market import benchmark_market, welfare_by_ticket
from mechanisms.model.market import Market
from mechanisms.model.rules import Rules
from tests.support import oracles
from tests.support.markets import extreme_cents, markets

TRIANGLE = [("x", "A+B", 18), ("y", "B+C", 18), ("z", "A+C", 18)]


def test_the_triangle_gives_each_bidder_a_quarter_at_no_price():
    outcome = lotwise.clear(TRIANGLE, all_prices=True)
    assert (outcome.lp_bound, outcome.expected_welfare) == (27, 13.5)
    assert [(entry.odds, entry.price) for entry in outcome.lottery.entries] == [(0.25, 0)] * 3


def test_odds_follow_the_announced_limit_even_when_the_lp_is_integral():
    outcome = lotwise.clear([("ann", "A", 10), ("bob", "A", 6)], max_bundle=4, all_prices=True)
    assert outcome.odds == {"ann": 0.25, "bob": 0}
    assert outcome.lottery.entries[0].price == 6


def test_bidding_twice_on_a_bundle_does_not_improve_the_odds():
    outcome = lotwise.clear([("ann", "A", 9)] * 2, lots=[("A", 2)], max_bundle=2, max_wins=2)
    assert outcome.odds == {"ann": 0.5}


@given(markets() | markets(extreme_cents))
def test_every_ticket_is_feasible_and_the_odds_are_an_lp_optimum_over_alpha(market):
    book, rules = market
    draw = lotwise.clear(book, seed=0, **rules).lottery
    for _, on_ticket in oracles.sweep(draw.tickets, draw.entries):
        assert oracles.is_feasible(book, rules["max_wins"], on_ticket)
    x = {e: rules["max_bundle"] * oracles.odds(draw.tickets, e.ranges) for e in draw.entries}
    for lot in book.lots:
        assert sum(x[entry] for entry in x if lot.name in entry.lots) <= lot.supply
    for bidder in book.bidders:
        assert sum(x[entry] for entry in x if entry.bidder == bidder) <= rules["max_wins"]
    assert max(x.values(), default=0) <= 1
    value = sum(share * oracles.net(book, entry.lots, entry.bid) for entry, share in x.items())
    optimum = oracles.exact_lp(*oracles.as_packing(book, rules["max_wins"]))
    assert abs(value - optimum) <= optimum / 10**12


@pytest.mark.parametrize("seed", range(30))
def test_each_bids_odds_match_scipys_solution_where_that_is_unique(seed):
    rng = random.Random(seed)
    t, wins, names = rng.randint(2, 4), rng.randint(1, 3), "ABCDEFGH"
    bids = [(f"b{rng.randrange(9)}", rng.sample(names, t), rng.uniform(10, 12)) for _ in range(45)]
    book = lotwise.read_bids(bids, [(name, rng.randint(1, 5), rng.random()) for name in names])
    edges, weights, capacities = oracles.as_packing(book, wins)
    matrix = [[vertex in edge for edge in edges] for vertex in range(len(capacities))]
    x = oracles.linprog(-np.array(weights, float), matrix, capacities, bounds=(0, 1)).x
    draw = lotwise.clear(book, max_bundle=t, max_wins=wins).lottery
    odds = {(e.bidder, e.lots): oracles.odds(draw.tickets, e.ranges) for e in draw.entries}
    assert [odds.get((b.bidder, b.lots), 0) for b in book.bids] == pytest.approx(x / t, abs=1e-9)


@given(markets() | markets(extreme_cents))
def test_prices_are_fractional_vcg_to_the_cent(market):
    book, rules = market
    draw = lotwise.clear(book, all_prices=True, seed=0, **rules).lottery
    optimum = oracles.exact_lp(*oracles.as_packing(book, rules["max_wins"]))
    for bidder in {entry.bidder for entry in draw.entries}:
        nets = {e: oracles.net(book, e.lots, e.bid) for e in draw.entries if e.bidder == bidder}
        value = rules["max_bundle"] * sum(
            net * oracles.odds(draw.tickets, entry.ranges) for entry, net in nets.items()
        )
        without = oracles.exact_lp(*oracles.as_packing(book, rules["max_wins"], without=bidder))
        rate = (without - (optimum - value)) / value if value else 0
        for entry, net in nets.items():
            exact = oracles.reserve(book, entry.lots) + rate * net
            assert abs(Fraction(entry.price) - exact) <= Fraction(5001, 10**6)


@given(markets())
def test_the_winners_are_the_drawn_tickets_entries_and_only_they_are_priced(market):
    book, rules = market
    outcome, full = (lotwise.clear(book, seed=3, all_prices=every, **rules) for every in (0, 1))
    draw = outcome.lottery
    drawn = [e for e in draw.entries if any(a <= draw.drawn < b for a, b in e.ranges)]
    assert [entry for entry in draw.entries if entry.price is not None] == drawn
    assert outcome.winners == tuple(lotwise.Winner(e.bidder, e.lots, e.bid, e.price) for e in drawn)
    assert outcome.winners == full.winners


def test_the_seed_picks_the_ticket_and_never_shapes_the_lottery():
    draws = [lotwise.clear(TRIANGLE, all_prices=True, seed=seed).lottery for seed in range(40)]
    assert len({draw.entries for draw in draws}) == 1
    assert {draw.drawn for draw in draws} == set(range(draws[0].tickets))


def test_ties_do_not_go_to_whoever_is_first_in_the_alphabet():
    bids = [(f"{letter}{lot}", f"L{lot}", 10) for lot in range(200) for letter in "az"]
    wins = Counter(winner.bidder[0] for winner in lotwise.clear(bids).winners)
    assert 70 < wins["a"] < 130
    assert wins.total() == 200


@pytest.mark.parametrize("smallest_bundle", [1, 2])
def test_draws_on_the_benchmark_market_are_even_and_prices_match_cold_solves(smallest_bundle):
    book = benchmark_market(10_000, smallest_bundle=smallest_bundle)
    outcome = lotwise.clear(book, max_bundle=3, seed=1)
    welfare, odds = welfare_by_ticket(outcome.to_dict()["lottery"])
    mean = odds @ welfare
    assert welfare.min() > 0
    assert np.sqrt(odds @ (welfare - mean) ** 2) <= 0.12 * mean
    assert mean == pytest.approx(outcome.lp_bound / 3, rel=1e-9)

    market, winner = Market.of(book, Rules(3)), outcome.winners[0]
    others = market.graph.without(market.bidder_vertices[winner.bidder])
    own = [entry for entry in outcome.lottery.entries if entry.bidder == winner.bidder]
    value = sum(3 * entry.odds * float(entry.bid) for entry in own)
    payment = -oracles.scipy_vertex(others).fun / 100 - (outcome.lp_bound - value)
    assert float(winner.price) == pytest.approx(float(winner.bid) * payment / value, abs=0.0051)
