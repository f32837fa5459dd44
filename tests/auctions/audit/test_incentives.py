from dataclasses import replace

import pytest
from hypothesis import given, settings

import lotwise
from mechanisms import registry
from mechanisms.exact import vcg
from tests.support.forgery import audited, recorded, signed, statuses
from tests.support.markets import markets


def pay_as_bid(book, rules, context):
    outcome = vcg.run(book, rules, replace(context, proof=False))
    winners = tuple(replace(winner, price=winner.bid) for winner in outcome.winners)
    return replace(outcome, mechanism="first-price", winners=winners)


@pytest.fixture
def first_price(monkeypatch):
    entry = replace(registry.find("vcg"), name="first-price", truthful=False)
    added = replace(entry, function=f"{__name__}:pay_as_bid")
    known = {**registry.mechanisms(), "first-price": added}
    monkeypatch.setattr(registry, "mechanisms", lambda: known)


def incentives_of(name, bids, **options):
    record, receipts = recorded(bids, **options)
    return audited(record, receipts[name], bidder="me").incentives


@pytest.mark.parametrize(("mechanism", "gain"), [("lottery", 2.25), ("vcg", 4.5)])
def test_one_lot_gives_the_second_price_auctions_step(mechanism, gain):
    """With bundles of two allowed, the lottery's odds are one half."""
    bids = [("ann", "A", 10), ("bob", "A", "5.5")]
    found = incentives_of("ann", bids, mechanism=mechanism, max_bundle=2)
    assert (found.honest, found.gain, found.best_lie, found.complete) == (gain, 0, None, True)
    assert all(utility == gain * (factor > 0.55) for factor, utility in found.curve)
    loser = incentives_of("bob", bids, mechanism=mechanism, max_bundle=2)
    assert all(utility == -gain * (5.5 * factor > 10) for factor, utility in loser.curve)


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
@settings(max_examples=settings.default.max_examples // 12)
@given(markets())
def test_under_a_truthful_mechanism_the_curve_is_flat_or_falls_away_from_honesty(mechanism, market):
    book, rules = market
    found = incentives_of(book.bidders[0], book, mechanism=mechanism, **rules)
    assert found.best_lie is None
    below = [utility for factor, utility in found.curve if factor <= 1]
    above = [utility for factor, utility in reversed(found.curve) if factor >= 1]
    for side in (below, above):
        assert side == pytest.approx(sorted(side), abs=0.01 * rules["max_wins"])


def test_under_first_price_the_gain_from_shading_is_found(first_price):
    found = incentives_of("ann", [("ann", "A", 100), ("bob", "A", 43)], mechanism="first-price")
    assert found.honest == 0
    assert 56.98 <= found.gain <= 57
    assert float(found.best_bids[0].amount) == pytest.approx(100 - found.gain)
    assert "would have gained 5" in found.finding


def test_a_mechanism_that_the_audit_does_not_know_is_checked_as_far_as_it_can_be(first_price):
    record, _ = recorded([("ann", "A", 100), ("bob", "A", 43)], mechanism="first-price")
    audit = audited(record)
    assert {"optimum", "prices"} <= statuses(audit, "not_checkable")
    assert {"feasible", "winners", "totals"} <= statuses(audit, "passed")
    record["result"]["winners"][0]["price"] = record["result"]["revenue"] = "100.01"
    assert statuses(audited(signed(record)), "failed") == {"prices"}


def test_the_time_limit_ends_the_search_and_says_so():
    found = audited(recorded([("a", "A", 2)])[0], bidder="1", time_limit=1e-9).incentives
    assert (found.complete, found.curve) == (False, ((1, 2),))


@pytest.mark.parametrize(("who", "cause"), [("me", "needs your receipt"), ("a", "from bidder-1")])
def test_an_unknown_bidder_is_told_how_bidders_are_named(who, cause):
    with pytest.raises(lotwise.InputError, match=cause):
        audited(recorded([("a", "A", 2)])[0], bidder=who)
