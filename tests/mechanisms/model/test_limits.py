"""Limits against brute force, and against lies."""

import random
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import settings

import lotwise
from auctions.clearing import clearing
from auctions.clearing.draw import luck_from_seed
from mechanisms import registry
from mechanisms.model.limits import NEEDS, Limit
from tests.support import oracles
from tests.support.forgery import audited, record_for
from tests.support.limits import (
    LOTS,
    allocations,
    random_auction,
    random_limits,
    winning_bids,
)


def dice(share):
    """Seeded, and as many more as the profile has examples."""
    return map(random.Random, range(int(settings().max_examples * share)))


def by_the_tie_rule(book, allowed, seed):
    most, luck = max(allowed.values()), luck_from_seed(seed)
    left = [bids for bids, weight in allowed.items() if weight == most]
    for bid in sorted((b for b in book.bids if oracles.weight(book, b) > 0), key=luck):
        left = [bids for bids in left if bid not in bids] or left
    for bid in sorted((b for b in book.bids if not oracles.weight(book, b)), key=luck)[::-1]:
        left = [bids for bids in left if bid in bids] or left
    (picked,) = left
    return picked


def test_pay_as_bid_picks_the_best_under_any_limits_or_names_those_that_conflict():
    seen = set()
    for rng in dice(1.2):
        (book, rules), rows = random_auction(rng), random_limits(rng, "any")
        options = {"mechanism": "pay-as-bid", "limits": rows, "seed": "7", "proof": True, **rules}
        if allowed := allocations(book, rules, rows):
            outcome = lotwise.clear(book, **options)
            assert winning_bids(outcome) == by_the_tie_rule(book, allowed, "7"), rows
            assert outcome.optimal
            assert audited(record_for(outcome)).sound, rows
            seen |= outcome.rules.in_use(book)
            continue
        with pytest.raises(lotwise.InputError, match="No choice of these bids meets") as error:
            lotwise.clear(book, **options)
        named = [row for row in rows if row["rule"] in re.findall(r"R\d", str(error.value))]
        assert not allocations(book, rules, named), rows
        assert all(allocations(book, rules, [r for r in named if r is not one]) for one in named)
        seen.add("conflict")
    assert seen >= {*NEEDS, "conflict"}


@pytest.mark.parametrize("name", ["vcg", "core"])
def test_exact_prices_agree_with_brute_force(name):
    seen = set()
    for rng in dice(0.6):
        (book, rules), rows = random_auction(rng), random_limits(rng, "most")
        outcome = lotwise.clear(book, mechanism=name, limits=rows, seed="7", proof=True, **rules)
        allowed, gains = allocations(book, rules, rows), oracles.gains_of(outcome)
        assert winning_bids(outcome) == by_the_tie_rule(book, allowed, "7"), rows
        best = max(allowed.values())
        for bidder, gain in gains.items():
            others = (w for bids, w in allowed.items() if all(b.bidder != bidder for b in bids))
            assert gain == best - max(others) if name == "vcg" else gain <= best - max(others)
        for bids, weight in allowed.items() if name == "core" else ():
            outside = gains.keys() - {bid.bidder for bid in bids}
            assert sum(gains[bidder] for bidder in outside) <= best - weight, "a group blocks"
        needs = outcome.rules.in_use(book)
        assert audited(record_for(outcome), proof_only="counting_limits" not in needs).sound, rows
        seen |= needs
    assert seen >= {"joint_limits", "counting_limits"}


def test_greedy_takes_every_bid_that_the_limits_leave_room_for():
    for rng in dice(0.4):
        book, rules = random_auction(rng, single_units=True)
        rows = [row | {"measure": "units"} for row in random_limits(rng, "most")]
        outcome = lotwise.clear(book, mechanism="greedy", limits=rows, proof=True, **rules)
        allowed, won = allocations(book, rules, rows), winning_bids(outcome)
        assert won in allowed
        assert not [bids for bids in allowed if bids > won]
        assert audited(record_for(outcome), proof_only=True).sound


@pytest.mark.parametrize("name", ["lottery", "tight-lottery"])
def test_a_lottery_is_that_of_the_bids_which_no_limit_bars(name):
    for rng in dice(0.15):
        book, rules = random_auction(rng, single_units=True)
        rules, rows = rules | {"max_wins": 1}, random_limits(rng, "own")
        outcome = lotwise.clear(book, mechanism=name, limits=rows, seed=1, proof=True, **rules)
        alone = allocations(book, rules, rows)
        supplied = [bid for bid in book.bids if frozenset([bid]) in alone]
        plain = lotwise.clear(replace(book, bids=tuple(supplied)), mechanism=name, seed=1, **rules)
        assert (outcome.lottery, outcome.winners) == (plain.lottery, plain.winners)
        assert audited(record_for(outcome)).sound


def utility(book, rules, bidder, values):
    try:
        outcome = clearing.clear(book, rules, all_prices=True, seed=0)
    except lotwise.SolverError:
        return 0
    own = (chance for chance in outcome.chances if chance.key[0] == bidder)
    return sum(c.odds * book.sign * float(values[c.key[1]] - c.price) for c in own)


def lies(rng, book, bidder):
    """Each bid is scaled or dropped, and one may be added. Also the bundles' true values."""
    own = {bid.lots: bid.amount for bid in book.bids if bid.bidder == bidder}
    for _ in range(3):
        told = {lots: round(n * rng.randint(0, 20) / 10, 2) for lots, n in own.items()}
        told.setdefault(tuple(sorted(rng.sample(LOTS, 2))), Decimal(rng.randint(0, 12)))
        bids = [bid for bid in book.bids if bid.bidder != bidder]
        bids += [lotwise.Bid(bidder, lots, Decimal(n)) for lots, n in told.items() if n]
        unwanted = dict.fromkeys(told, 99 if book.procurement else 0)
        yield replace(book, bids=tuple(bids)), unwanted | own


def search_for_a_lie(name, draw_limits, share):
    """Returns the kinds of limit that it has tried."""
    seen = set()
    for rng in dice(share):
        book, rules = random_auction(rng, single_units=True)
        rules |= {"max_wins": 1} if name != "vcg" else {}
        honest = lotwise.clear(book, mechanism=name, limits=draw_limits(rng), **rules)
        bidder = rng.choice(book.bidders)
        slack = 0.0101 * (name != "vcg") + 1e-9
        slack += float(honest.certificates[bidder].max_gain) if honest.certificates else 0
        told = list(lies(rng, book, bidder))
        truth = utility(book, honest.rules, bidder, told[0][1])
        assert truth >= 0
        for lie, values in told:
            assert utility(lie, honest.rules, bidder, values) <= truth + slack, "a lie pays"
        seen |= set(honest.rules.limits_on(book).needs)
    return seen


@pytest.mark.parametrize("name", ["vcg", "lottery", "tight-lottery"])
def test_no_lie_pays_under_any_limit_that_a_truthful_mechanism_takes(name):
    kind, share = ("most", 0.6) if name == "vcg" else ("own", 0.2)
    seen = search_for_a_lie(name, lambda rng: random_limits(rng, kind), share)
    assert seen == {""} | (registry.find(name).takes & NEEDS.keys())


def test_the_same_search_finds_a_lie_if_vcg_took_a_limit_on_spend(monkeypatch):
    careless = replace(registry.find("vcg"), takes=registry.find("pay-as-bid").takes)
    monkeypatch.setattr(registry, "find", lambda _: careless)
    rows = [{"measure": "spend", "bidders": "each", "at_most": 4}]
    with pytest.raises(AssertionError, match="a lie pays"):
        search_for_a_lie("vcg", lambda _: rows, 1)


BIDS = [("ann", "A", 9), ("ann", "B", 8), ("bob", "B", 5), ("cy", "C", 1)]
EXACT = "vcg, core, core-nearest-bid, pay-as-bid"


@pytest.mark.parametrize(
    ("row", "max_wins", "able"),
    [
        (("units", "each", "A+B", "", 1), 2, f"{EXACT}, greedy"),
        (("units", "ann+bob", "", "", 1), 1, f"{EXACT}, greedy"),
        (("winners", "", "", "", 2), 1, f"{EXACT}, greedy"),
        (("winners", "", "", "", 2), 2, EXACT),
        (("units", "", "each", 1, ""), 1, "pay-as-bid"),
        (("units", "each", "", "", "50%"), 1, "pay-as-bid"),
        (("spend", "each", "", "", 8), 1, "pay-as-bid"),
    ],
)
def test_a_mechanism_refuses_what_it_cannot_take_and_names_those_that_can(row, max_wins, able):
    options = {"limits": [("R", *row)], "max_wins": max_wins}
    for name in {mechanism.name for mechanism in registry.BUILT_IN} - set(able.split(", ")):
        with pytest.raises(lotwise.InputError, match=f"{name} cannot take a limit.*can: {able}.$"):
            lotwise.clear(BIDS, mechanism=name, **options)
    trials = lotwise.compare(BIDS, **options).mechanisms
    assert ", ".join(trial.mechanism for trial in trials if not trial.refusal) == able


def test_a_cent_decides_beside_a_trillion():
    bids = [
        ("a", "X", 10**12),
        ("b", "X", "999999999999.99"),
        ("c", "Y", "0.02"),
        ("d", "Z", "0.01"),
    ]
    for most, winners in (("1000000000000.02", "bcd"), ("999999999999.98", "cd")):
        rows = [("Budget", "spend", "", "", "", most), ("Three", "winners", "", "", 2, "")]
        outcome = lotwise.clear(bids, mechanism="pay-as-bid", limits=rows)
        assert outcome.bid_total == sum(Decimal(n) for who, _, n in bids if who in winners)
        assert outcome.optimal


def test_at_the_time_limit_the_limits_still_hold_and_nothing_is_called_optimal():
    rng = random.Random(1)
    bids = [(f"b{n % 20}", rng.sample(range(30), 3), rng.randint(50, 99)) for n in range(200)]
    rows = [("Few", "winners", "", "", "", 3)]
    outcome = lotwise.clear(bids, mechanism="vcg", limits=rows, max_wins=3, time_limit=1e-9)
    assert len({winner.bidder for winner in outcome.winners}) <= 3
    assert not outcome.optimal


def test_the_spectrum_cap_stops_one_bidder_from_taking_most_of_the_low_bands(examples):
    bids, lots, limits = (examples / f"spectrum/{n}.csv" for n in ("band-bids", "bands", "limits"))
    free, capped = (
        lotwise.clear(bids, lots=lots, limits=n, mechanism="vcg") for n in (None, limits)
    )
    assert [w.bid for w in free.winners] == [420, 140, 30]
    assert [w.bid for w in capped.winners] == [260, 185, 115]
    assert any("1 bid can never win under it" in warning for warning in capped.warnings)
    stored = lotwise.Outcome.from_dict(capped.to_dict(), capped.book)
    assert stored.rules.limits == capped.rules.limits


@pytest.mark.parametrize(
    ("reader", "who"),
    [(None, "Ann and Bob"), ("Ann", "You and 1 other bidder"), ("Cy", "2 particular bidders")],
)
def test_a_bidder_is_told_no_other_bidders_name(reader, who):
    limit = Limit.from_dict({"measure": "lots", "bidders": ["Ann", "Bob"], "at_most": "1"})
    assert limit.sentence(reader=reader) == f"{who} together may win at most 1 lot."
