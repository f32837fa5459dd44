"""What must hold for every mechanism in the registry."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import lotwise
from mechanisms import registry
from mechanisms.lotteries import fractional
from tests.support import oracles
from tests.support.markets import extreme_cents, local_markets, markets, misreports

every_mechanism = pytest.mark.parametrize("name", registry.mechanisms())
second_price = pytest.mark.parametrize(
    "name", sorted(registry.mechanisms().keys() - {"pay-as-bid"})
)
any_market = markets() | markets(extreme_cents)


@every_mechanism
@given(market=any_market, seed=st.integers(0, 99))
def test_winners_are_feasible_and_pay_between_reserve_and_bid(name, market, seed):
    book, rules = market
    outcome = lotwise.clear(book, mechanism=name, seed=seed, **rules)
    assert oracles.is_feasible(book, rules["max_wins"], outcome.winners)
    for winner in outcome.winners:
        assert lotwise.Bid(winner.bidder, winner.lots, winner.bid) in book.bids
        assert oracles.reserve(book, winner.lots) <= winner.price <= winner.bid
    assert outcome.revenue == sum(winner.price for winner in outcome.winners)
    assert outcome.welfare == sum(oracles.net(book, w.lots, w.bid) for w in outcome.winners)
    bound = oracles.exact_lp(*oracles.as_packing(book, rules["max_wins"]))
    assert outcome.lp_bound == pytest.approx(float(bound), rel=1e-14, abs=1e-7)


@every_mechanism
@given(market=markets(), order=st.integers(0, 99))
def test_the_order_of_bids_and_lots_changes_nothing(name, market, order):
    book, rules = market
    rng = random.Random(order)
    bids = rng.sample(book.bids, len(book.bids))
    shuffled = replace(book, bids=tuple(bids), lots=tuple(rng.sample(book.lots, len(book.lots))))
    first, second = (lotwise.clear(b, mechanism=name, seed=7, **rules) for b in (book, shuffled))
    assert first.to_dict() == second.to_dict()


def worth(values, lots, max_wins):
    """With one win, spare lots can be thrown away. With more, each bundle has its own value."""
    if max_wins > 1:
        return values.get(lots, 0)
    return max((value for bundle, value in values.items() if set(bundle) <= set(lots)), default=0)


def expected_utility(book, values, bidder, name, rules):
    """Exact, over all tickets."""
    outcome = lotwise.clear(book, mechanism=name, all_prices=True, seed=0, **rules)
    if draw := outcome.lottery:
        awards = [(entry, oracles.odds(draw.tickets, entry.ranges)) for entry in draw.entries]
    else:
        awards = [(winner, 1) for winner in outcome.winners]
    return sum(
        odds * (worth(values, award.lots, rules["max_wins"]) - Fraction(award.price))
        for award, odds in awards
        if award.bidder == bidder
    )


def assert_no_lie_pays(name, market, data):
    book, rules = market
    bidder = data.draw(st.sampled_from(book.bidders))
    values = {bid.lots: Fraction(bid.amount) for bid in book.bids if bid.bidder == bidder}
    honest = expected_utility(book, values, bidder, name, rules)
    # Each price is rounded by at most half a cent, both when honest and when not.
    rounding = Fraction(rules["max_wins"], 100 * rules["max_bundle"]) if name == "lottery" else 0
    if name == "tight-lottery":
        certified = lotwise.clear(book, mechanism=name, **rules).certificates[bidder].max_gain
        rounding = Fraction(rules["max_wins"], 100) + Fraction(certified)
    assert honest >= 0
    for _ in range(4):
        lie = data.draw(misreports(book, bidder, rules["max_bundle"]))
        assert expected_utility(lie, values, bidder, name, rules) <= honest + rounding, "a lie pays"


PROMISING = [m.name for m in registry.mechanisms().values() if m.truthful] + ["tight-lottery"]


@pytest.mark.parametrize("name", PROMISING)
@given(market=local_markets() | markets(), data=st.data())
def test_no_misreport_raises_a_bidders_expected_utility(name, market, data):
    assert_no_lie_pays(name, market, data)


@pytest.mark.parametrize("name", [name for name in registry.mechanisms() if name not in PROMISING])
def test_the_same_search_finds_a_gain_against_every_other_mechanism(name):
    @settings(phases=[Phase.generate], max_examples=400)
    @given(market=local_markets() | markets(), data=st.data())
    def search(market, data):
        assert_no_lie_pays(name, market, data)

    with pytest.raises(AssertionError, match="a lie pays"):
        search()


def test_the_misreport_search_catches_pay_as_bid_prices(monkeypatch):
    monkeypatch.setattr(fractional, "payment_rate", lambda *_: Fraction(1))

    @settings(phases=[Phase.generate])
    @given(market=markets(), data=st.data())
    def search(market, data):
        assert_no_lie_pays("lottery", market, data)

    with pytest.raises(AssertionError, match="a lie pays"):
        search()


@every_mechanism
def test_a_bid_exactly_at_reserve_wins_a_lot_that_nobody_else_wants(name):
    bids = [("ann", "A", 5), ("bob", "B", 7), ("cy", "B", "7.01"), ("di", "C", 0)]
    outcome = lotwise.clear(bids, lots=[("A", 1, 5), ("B", 1, 7), ("C",)], mechanism=name)
    cy = Decimal("7.01") if name == "pay-as-bid" else 7
    assert [(w.bidder, w.price) for w in outcome.winners] == [("ann", 5), ("cy", cy)]


@second_price
def test_cents_are_priced_right_beside_a_trillion(name):
    bids = [("a", "X", 10**12), ("b", "X", "0.02"), ("c", "X", "0.01")]
    bids += [("d", "Y", "0.03"), ("e", "Y", "0.01"), ("b", "Z", "999999999999.99")]
    bids += [("f", "Z", 10**12)]
    winners = lotwise.clear(bids, mechanism=name).to_dict()["winners"]
    assert [(w["bidder"], w["price"]) for w in winners] == [
        ("a", "0.02"),
        ("d", "0.01"),
        ("f", "999999999999.99"),
    ]


@every_mechanism
def test_nobody_wins_when_no_bid_meets_its_reserve_or_there_is_no_supply(name):
    bids, lots = [("ann", "A", 4), ("bob", "B", 9)], [("A", 1, 5), ("B", 0, 0)]
    for some in (bids[:1], bids[1:], bids):
        outcome = lotwise.clear(some, lots=lots, mechanism=name)
        assert (outcome.winners, outcome.revenue, outcome.lp_bound) == ((), 0, 0)


@second_price
def test_a_lone_bidder_pays_the_reserve(name):
    outcome = lotwise.clear([("ann", "A", 40)], lots=[("A", 1, "2.5")], mechanism=name)
    assert outcome.to_dict()["winners"] == [
        {"bidder": "ann", "lots": ["A"], "bid": "40.00", "price": "2.50"}
    ]


@every_mechanism
def test_a_bidder_and_a_lot_may_share_a_name(name):
    assert len(lotwise.clear([("A", "B", 1), ("B", "A", 1)], mechanism=name).winners) == 2


@every_mechanism
def test_bundles_over_the_limit_are_all_refused(name):
    bids = [("a", "A+B+C", 1), ("b", "A", 1), ("c", "A+B+D", 1)]
    with pytest.raises(lotwise.InputError) as error:
        lotwise.clear(bids, mechanism=name, max_bundle=2)
    assert [problem.place for problem in error.value.problems] == ["bids entry 1", "bids entry 3"]
