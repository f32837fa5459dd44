from fractions import Fraction

from hypothesis import given

import lotwise
from mechanisms.exact import vcg
from mechanisms.model.rules import Rules
from tests.support import oracles
from tests.support.markets import extreme_cents, markets
from tests.support.searching import out_of_time_at


@given(markets() | markets(extreme_cents))
def test_welfare_and_payments_match_brute_force(market):
    book, rules = market
    outcome = lotwise.clear(book, mechanism="vcg", **rules)
    best = oracles.best_weight(*oracles.as_packing(book, rules["max_wins"]))
    assert (outcome.optimal, outcome.welfare, outcome.lottery) == (True, best, None)
    for bidder in book.bidders:
        without = oracles.best_weight(*oracles.as_packing(book, rules["max_wins"], without=bidder))
        gain = sum(Fraction(w.bid - w.price) for w in outcome.winners if w.bidder == bidder)
        assert gain == best - without


def test_revenue_can_fall_as_bids_arrive():
    bids = [("x", "A+B", 10), ("y", "A", 8), ("z", "B", 8)]
    assert [lotwise.clear(bids[:n], mechanism="vcg").revenue for n in (2, 3)] == [8, 4]


def clear_until(stage):
    """A triangle needs a search, and so does the same triangle without the bidder on D."""
    book = lotwise.read_bids([("x", "A+B", 18), ("y", "B+C", 17), ("z", "A+C", 16), ("w", "D", 1)])
    return vcg.run(book, Rules(2), out_of_time_at(stage))


def test_an_unproved_allocation_is_never_called_optimal():
    outcome = clear_until("Finding")
    assert not outcome.optimal
    assert "not proved optimal" in outcome.warnings[0]
    assert all(0 <= winner.price <= winner.bid for winner in outcome.winners)
    assert "Provisional winners" in lotwise.describe(outcome)


def test_unproved_prices_are_counted():
    outcome = clear_until("Working out prices")
    assert (outcome.optimal, outcome.welfare) == (False, 19)
    assert "prices of 1 of 2 winners are not proved" in outcome.warnings[0]
