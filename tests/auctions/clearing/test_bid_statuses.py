import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from auctions.clearing.bid_statuses import bid_statuses
from benchmarks.market import benchmark_market
from mechanisms.model.outcome import Outcome
from tests.support import limits, oracles
from tests.support.markets import markets

CENT = Decimal("0.01")


def told(bids, **options):
    found = bid_statuses(lotwise.clear(bids, **options))
    return {(bid.bidder, "+".join(bid.lots)): (f.kind, f.shortfall) for bid, f in found.items()}


def at(book, bid, amount):
    bids = tuple(replace(b, amount=amount) if b == bid else b for b in book.bids)
    return replace(book, bids=bids, currency_unit=book.unit)


@st.composite
def richer_markets(draw):
    """Sales and procurements, with several units, groups, a cap, and many ties."""
    procurement, cap = draw(st.booleans()), draw(st.sampled_from([None, 1, 2]))
    reserves = st.integers(3, 9) if procurement else st.sampled_from([0, 0, 1, 3])
    lots = [lotwise.Lot(n, draw(st.integers(1, 2)), Decimal(draw(reserves))) for n in "ABC"]
    lots[0] = replace(lots[0], category="first", cap=cap)
    bundles = st.lists(st.sampled_from("ABC"), min_size=1, max_size=3).map(sorted).map(tuple)
    keys = st.tuples(st.sampled_from("pqrs"), bundles, st.sampled_from(["", "", "g"]))
    bids = [
        lotwise.Bid(bidder, bundle, Decimal(draw(st.integers(1, 12))), group=group)
        for bidder, bundle, group in draw(st.lists(keys, min_size=4, max_size=10, unique=True))
    ]
    book = lotwise.BidBook(tuple(lots), tuple(bids), procurement=procurement)
    return book, {"max_wins": draw(st.integers(1, 2)), "procurement": procurement}


def totals(book, max_wins, bid):
    """By brute force: the best total of the other bids beside this one, and without it."""
    others = [b for b in book.bids if b != bid and oracles.weight(book, b) > 0]

    def best(taken, first):
        fitting = (
            n
            for n in range(first, len(others))
            if oracles.obeys(book, max_wins, [*taken, others[n]])
        )
        return max(
            (oracles.weight(book, others[n]) + best([*taken, others[n]], n + 1) for n in fitting),
            default=0,
        )

    return best([bid], 0), best([], 0)


def test_each_loser_is_told_why():
    """To beat g's 100, x and y need 94 between them, since g would then net 6 on C."""
    bids = [("g", "A+B", 100), ("x", "A", 30), ("y", "B", 20), ("g", "C", 9), ("z", "C", 1)]
    assert told(bids, lots=["A", "B", ("C", 1, 3)], mechanism="vcg") == {
        ("g", "A+B"): ("won", None),
        ("x", "A"): ("outbid", 44),
        ("y", "B"): ("outbid", 44),
        ("g", "C"): ("own_bid_preferred", 44),
        ("z", "C"): ("below_reserve", 2),
    }


def test_the_amount_is_not_the_lps():
    """The LP would give half of each pair, worth 450, and lose only 150 by giving up A."""
    bids = [("p", "A+B", 400), ("q", "B+C", 130), ("r", "A+C", 370), ("s", "A", 0.01)]
    assert told(bids, mechanism="vcg")["s", "A"] == ("outbid", Decimal("269.99"))


@given(richer_markets())
def test_an_exact_mechanisms_amounts_and_bounds_agree_with_brute_force(market):
    book, rules = market
    outcome = lotwise.clear(book, mechanism="pay-as-bid", **rules)
    found, bounds = bid_statuses(outcome, seconds=600), bid_statuses(outcome, seconds=0)
    assert set(found) == set(bounds) == set(book.bids)
    for bid, status in found.items():
        if not oracles.obeys(book, rules["max_wins"], [bid]):
            assert (status.kind, status.needed) == ("withdrawn", None)
        elif status.kind != "won":
            beside, without = totals(book, rules["max_wins"], bid)
            short = without - beside - oracles.weight(book, bid)
            assert status.precision == "exact"
            assert book.sign * (status.needed - bid.amount) == short
            assert status.kind == "below_reserve" or (status.shortfall or 0) == short
            assert bounds[bid].precision == "at_least"
            assert book.sign * (bounds[bid].needed - status.needed) <= 0


@pytest.mark.parametrize("mechanism", ["pay-as-bid", "greedy"])
def test_in_a_tangled_market_a_cent_more_wins_and_a_cent_less_loses(mechanism):
    book = benchmark_market(300)
    some = {bid.key for bid in book.bids[::70]}
    found = bid_statuses(lotwise.clear(book, mechanism=mechanism), only=some, seconds=600)
    for bid in (bid for bid, status in found.items() if status.kind != "won"):
        for step in (CENT, -CENT):
            again = lotwise.clear(at(book, bid, found[bid].needed + step), mechanism=mechanism)
            assert (bid.key in {winner.key for winner in again.winners}) == (step > 0)


@settings(max_examples=settings.default.max_examples // 5)
@given(richer_markets())
def test_greedys_amount_is_where_the_bid_starts_to_win(market):
    book, rules = market
    bids = {(bid.bidder, bid.lots): replace(bid, group="") for bid in book.bids}
    book, rules = replace(book, bids=tuple(bids.values())), rules | {"mechanism": "greedy"}
    for bid, status in bid_statuses(lotwise.clear(book, **rules)).items():
        for step in (CENT, -CENT) if status.needed and status.needed > 0 else ():
            again = lotwise.clear(at(book, bid, status.needed + book.sign * step), **rules)
            assert (bid.key in {winner.key for winner in again.winners}) == (step > 0)


@settings(max_examples=settings.default.max_examples // 4)
@given(markets(), st.sampled_from([0, 600]))
def test_short_of_its_bound_a_lotterys_bid_has_no_share_in_the_lp(market, seconds):
    """If it had one at the bound, then raising it to there would have raised the optimum."""
    book, rules = market
    found = bid_statuses(lotwise.clear(book, **rules, seed=1), seconds=seconds)
    optimum = oracles.exact_lp(*oracles.as_packing(book, rules["max_wins"]))

    def raised(bid, amount):
        return oracles.exact_lp(*oracles.as_packing(at(book, bid, amount), rules["max_wins"]))

    for bid, status in found.items():
        if status.needed is not None:
            assert (status.precision, raised(bid, status.needed)) == ("at_least", optimum)
            rounding = (status.needed - bid.amount) / 10 + CENT
            assert not seconds or Fraction(raised(bid, status.needed + rounding)) > optimum


@pytest.mark.parametrize("kind", ["most", "any"])
def test_under_limits_amounts_agree_with_brute_force(kind):
    fates = set()
    for seed in range(settings.default.max_examples // 3):
        book, rules = limits.random_auction(rng := random.Random(seed))
        rows = limits.random_limits(rng, kind)
        if not (allowed := limits.allocations(book, rules, rows)):
            continue
        outcome = lotwise.clear(book, mechanism="pay-as-bid", limits=rows, **rules)
        on_spend = any(row["measure"] == "spend" for row in rows)
        for bid, status in bid_statuses(outcome, seconds=600).items():
            fates.add(status.kind)
            if status.kind in ("won", "withdrawn", "below_reserve"):
                continue
            holding = [weight for bids, weight in allowed.items() if bid in bids]
            if on_spend and status.needed is not None and status.needed != bid.amount:
                nearly = replace(bid, amount=status.needed - book.sign * CENT)
                again = limits.allocations(at(book, bid, nearly.amount), rules, rows)
                assert status.precision == "at_least"
                assert all(nearly not in b for b in again if again[b] == max(again.values()))
            elif not on_spend and holding:
                short = max(allowed.values()) - max(holding)
                assert (status.precision, status.shortfall or 0) == ("exact", short)
            elif not on_spend:
                assert (status.kind, status.needed) == ("limited", None)
    assert {"limited", "outbid"} <= fates


def test_a_limit_is_told_in_words_that_name_no_rival():
    cap = {"rule": "Ann and Bob", "measure": "units", "bidders": "ann+bob", "at_most": 1}
    bids = [("ann", "A", 9), ("bob", "B", 5)]
    outcome = lotwise.clear(bids, mechanism="vcg", limits=[cap])
    status = bid_statuses(outcome)[outcome.book.bids[1]]
    assert (status.kind, status.needed) == ("limited", 9)
    assert status.limit == "You and 1 other bidder together may win at most 1 unit."


def test_a_result_that_was_cut_short_claims_no_exact_amount():
    outcome = lotwise.clear(
        benchmark_market(300, smallest_bundle=2), mechanism="vcg", time_limit=1e-9
    )
    assert outcome.gap
    assert {status.precision for status in bid_statuses(outcome).values()} == {None, "at_least"}


def test_a_tie_and_an_unlucky_draw_are_not_called_being_outbid():
    assert {k for k, _ in told([("a", "A", 5), ("b", "A", 5)]).values()} == {"won", "crowded_out"}
    assert told([("a", "A", 5)], max_bundle=10_000, seed=1) == {("a", "A"): ("not_drawn", None)}


def test_a_lotterys_shortfall_is_rounded_down_to_two_significant_digits():
    assert told([("a", "A", "1394.56"), ("b", "A", 100)])["b", "A"] == ("outbid", 1200)


@given(markets())
def test_an_outcome_survives_being_stored(market):
    outcome = lotwise.clear(market[0], **market[1])
    stored = Outcome.from_dict(outcome.to_dict(), market[0])
    assert (stored, stored.alternative) == (outcome, outcome.alternative)
