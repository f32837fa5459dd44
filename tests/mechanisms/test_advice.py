from decimal import Decimal

import pytest

import lotwise
from mechanisms import registry
from mechanisms.advice import advise, share_held_back
from mechanisms.model.limits import Bound, Limit, Scope
from mechanisms.model.rules import Rules

LOTS = [lotwise.Lot(name, 2) for name in "ABC"]
SPEND_CAP = Limit("Budget", "spend", Scope(each=True), Scope(), at_most=Bound(Decimal(9)))
UNIT_CAP = Limit("Cap", "units", Scope(each=True), Scope(), at_most=Bound(Decimal(3)))


@pytest.mark.parametrize(
    ("rules", "bids", "exact", "expected"),
    [
        (Rules(3), 100, "vcg", ("vcg", None)),
        (Rules(3), 2_000, "core", ("core", None)),
        (Rules(1), 10**6, "pay-as-bid", ("pay-as-bid", None)),
        (Rules(3), 10_000, "vcg", ("tight-lottery", Decimal("1.1"))),
        (Rules(9), 10_000, "vcg", ("tight-lottery", Decimal("1.5"))),
        (Rules(3, max_units=2), 10_000, "vcg", ("greedy", None)),
        (Rules(3, or_groups=True), 10_000, "vcg", ("vcg", None)),
        (Rules(3, 2, limits=(SPEND_CAP,)), 100, "core", ("pay-as-bid", None)),
        (Rules(3, 2, or_groups=True, limits=(UNIT_CAP,)), 10_000, "core", ("core", None)),
    ],
)
def test_the_advice_is_a_mechanism_that_takes_the_rules(rules, bids, exact, expected):
    advice = advise(rules, LOTS, bids, exact)
    assert (advice.mechanism, advice.scale) == expected
    in_use = rules.in_use(lotwise.BidBook(tuple(LOTS), ()))
    assert not registry.find(advice.mechanism).refusals(in_use)


@pytest.mark.parametrize("cap", [None, 3])
@pytest.mark.parametrize(
    "rules",
    [
        {"mechanism": "lottery", "max_bundle": 3},
        {"mechanism": "lottery", "max_bundle": 1},
        {"mechanism": "tight-lottery", "max_bundle": 3, "scale": "1.1"},
        {"mechanism": "tight-lottery", "max_bundle": 2, "scale": "7"},
        {"mechanism": "vcg", "max_bundle": 3},
    ],
)
def test_the_share_held_back_is_what_a_bid_with_no_rival_loses(rules, cap):
    lot = lotwise.Lot("A", category="all" if cap else "", cap=cap)
    book = lotwise.BidBook((lot,), (lotwise.Bid("ann", ("A",), Decimal(9)),))
    outcome = lotwise.clear(book, seed=1, **rules)
    told = share_held_back(Rules.from_dict(rules), [lot])
    assert outcome.expected_welfare == pytest.approx(9 * float(1 - told))
