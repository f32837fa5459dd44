from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given

import lotwise
from auctions.clearing import bid_statuses as module
from auctions.clearing.bid_statuses import bid_statuses
from mechanisms.model.outcome import Outcome
from tests.support import oracles
from tests.support.markets import markets


def told(bids, **options):
    found = bid_statuses(lotwise.clear(bids, **options))
    return {(bid.bidder, "+".join(bid.lots)): (f.kind, f.shortfall) for bid, f in found.items()}


def test_each_loser_is_told_why():
    """To beat g's 100, x and y need 94 between them, since g would then net 6 on C."""
    bids = [("g", "A+B", 100), ("x", "A", 30), ("y", "B", 20), ("g", "C", 9), ("z", "C", 1)]
    assert told(bids, lots=["A", "B", ("C", 1, 3)], mechanism="vcg") == {
        ("g", "A+B"): ("won", None),
        ("x", "A"): ("outbid", 44),
        ("y", "B"): ("outbid", 44),
        ("g", "C"): ("own_bid_preferred", None),
        ("z", "C"): ("below_reserve", 2),
    }


def test_a_tie_and_an_unlucky_draw_are_not_called_being_outbid():
    assert {k for k, _ in told([("a", "A", 5), ("b", "A", 5)]).values()} == {"won", "crowded_out"}
    assert told([("a", "A", 5)], max_bundle=10_000, seed=1) == {("a", "A"): ("not_drawn", None)}


def test_the_shortfall_has_two_significant_digits():
    assert told([("a", "A", "1334.56"), ("b", "A", 100)])["b", "A"] == ("outbid", 1200)


@pytest.mark.parametrize("most_re_solves", [500, 0])
@given(market=markets())
def test_an_outbid_bid_could_not_have_gained_from_a_smaller_raise(most_re_solves, market):
    """With one win each, the LP cannot serve a bid in full until it covers its shortfall."""
    book, rules = market
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "_MOST_RE_SOLVES", most_re_solves)
        found = bid_statuses(lotwise.clear(book, max_bundle=rules["max_bundle"], seed=1))
    assert set(found) == set(book.bids)
    optimum = oracles.exact_lp(*oracles.as_packing(book, 1))
    for bid, fate in found.items():
        if fate.kind == "outbid":
            lots = [replace(lot, supply=lot.supply - (lot.name in bid.lots)) for lot in book.lots]
            rest = oracles.as_packing(replace(book, lots=tuple(lots)), 1, without=bid.bidder)
            needed = optimum - oracles.exact_lp(*rest) - oracles.net(book, bid.lots, bid.amount)
            assert 0 < (fate.shortfall - Decimal("0.005")) * Decimal("0.95") <= needed


@given(markets())
def test_an_outcome_survives_being_stored(market):
    outcome = lotwise.clear(market[0], **market[1])
    assert Outcome.from_dict(outcome.to_dict(), market[0]) == outcome
