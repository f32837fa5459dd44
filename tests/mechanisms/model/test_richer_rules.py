"""Caps, several units, OR-groups and procurement, under every mechanism that takes them."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

import lotwise
from benchmarks.market import rich_market
from mechanisms import registry
from tests.support import oracles

MECHANISMS = registry.mechanisms()


def awards(outcome):
    if draw := outcome.lottery:
        return [(entry, oracles.odds(draw.tickets, entry.ranges)) for entry in draw.entries]
    return [(winner, 1) for winner in outcome.winners]


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_outcome_obeys_the_rules_and_prices_lie_between_reserve_and_bid(name):
    for seed in range(60):
        book, rules = rich_market(seed, MECHANISMS[name].takes)
        outcome = lotwise.clear(book, mechanism=name, seed=seed, all_prices=True, **rules)
        bids, draw = {bid.key: bid for bid in book.bids}, outcome.lottery
        for _, together in (
            oracles.sweep(draw.tickets, draw.entries) if draw else [(1, outcome.winners)]
        ):
            assert oracles.obeys(book, rules["max_wins"], together)
        for award, _ in awards(outcome):
            bid = bids[award.key]
            assert 0 <= oracles.gain(book, bid, award.price) <= oracles.weight(book, bid)
        best = oracles.best_by_coalition(book, rules["max_wins"])
        assert outcome.lp_bound >= max(best.values()) - 1e-9
        if MECHANISMS[name].exact:
            assert outcome.welfare == max(best.values())
        if name == "vcg":
            for bidder, gain in oracles.gains_of(outcome).items():
                assert gain == max(best.values()) - max(
                    w for c, w in best.items() if bidder not in c
                )
        if name == "lottery":
            alpha = 3 + any(lot.cap for lot in book.lots)
            assert outcome.expected_welfare == pytest.approx(outcome.lp_bound / alpha)


@pytest.mark.parametrize("name", ["lottery", "tight-lottery", "vcg"])
def test_no_lie_about_amounts_pays_under_the_rules_that_a_mechanism_takes(name):
    for seed in range(25):
        (book, rules), rng = rich_market(seed, MECHANISMS[name].takes), random.Random(seed)
        bidder = rng.choice(book.bidders)
        true = {bid.key: bid for bid in book.bids if bid.bidder == bidder}

        def cleared(bids, book=book, rules=rules, true=true):
            outcome = lotwise.clear(
                replace(book, bids=bids), mechanism=name, all_prices=True, **rules
            )
            own = [(award, odds) for award, odds in awards(outcome) if award.key in true]
            return outcome, sum(odds * oracles.gain(book, true[a.key], a.price) for a, odds in own)

        outcome, honest = cleared(book.bids)
        allowed = outcome.certificates[bidder].max_gain if outcome.certificates else 0
        for _ in range(3):
            factors = {key: Decimal(rng.randint(0, 20)) / 10 for key in true}
            lie = tuple(
                replace(b, amount=round(b.amount * factors.get(b.key, 1), 2)) for b in book.bids
            )
            assert cleared(lie)[1] - honest <= allowed + Decimal("0.02")


@pytest.mark.parametrize("name", ["lottery", "tight-lottery"])
def test_a_lottery_refuses_units_and_groups_with_a_reason_and_an_alternative(name):
    with pytest.raises(lotwise.InputError, match=r"several units.*fit.*These can: vcg, core"):
        lotwise.clear([("a", "A+A", 1)], lots=[("A", 2)], mechanism=name)
    with pytest.raises(lotwise.InputError, match=r"OR-groups.*raise their odds.*These can: vcg"):
        lotwise.clear([("a", "A", 1)], or_groups=True, mechanism=name)


def test_groups_are_read_only_when_the_rules_have_them(save):
    path = save("bidder,lots,amount,group\nann,A,5,am\nann,B,4,am\nann,C,3,pm\nann,A,2,pm\n")
    assert lotwise.clear(path, mechanism="vcg").welfare == 5
    outcome = lotwise.clear(path, mechanism="vcg", or_groups=True)
    assert [(w["lots"], w["group"]) for w in outcome.to_dict()["winners"]] == [
        (["A"], "am"),
        (["C"], "pm"),
    ]


def test_a_supplier_is_paid_the_next_best_ask_or_the_ceiling(save):
    asks = save("supplier,lots,ask\nann,A,60\nann,A,90\nbob,A,75\ncy,B,40\ndi,C,55\n")
    lots = save("lot,quantity,ceiling\nA,1,100\nB,1,50\nC,1,50\n", "lots.csv")
    outcome = lotwise.clear(asks, lots=lots, procurement=True)
    assert [(w.bidder, w.bid, w.price) for w in outcome.winners] == [
        ("ann", 60, 75),
        ("cy", 40, 50),
    ]
    report = lotwise.describe(outcome).lower()
    assert not [word for word in ("revenue", "reserve", "sold") if word in report]
    with pytest.raises(lotwise.InputError, match="Give --procurement"):
        lotwise.clear(asks, lots=lots)
    with pytest.raises(lotwise.InputError, match="every lot needs a ceiling"):
        lotwise.clear(asks, procurement=True)


def test_a_cap_may_stand_beside_one_lot_and_a_bundle_may_not_span_two(save):
    lots = save("lot,category,cap\nA,north,1\nB,north,\nC,south,1\nD,,\n", "lots.csv")
    bids = [("a", "A", 3), ("b", "B+D", 2), ("c", "C", 1)]
    assert lotwise.clear(bids, lots=lots, mechanism="vcg").welfare == 4
    with pytest.raises(lotwise.InputError, match=r"entry 1: .* only one capped category"):
        lotwise.clear([("a", "A+C", 1)], lots=lots)
    with pytest.raises(lotwise.InputError, match="two caps"):
        lotwise.read_bids(bids, save("lot,category,cap\nA,north,1\nB,north,2\n", "lots.csv"))
