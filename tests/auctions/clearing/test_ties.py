"""Ties in a file: reported, broken by the seed, and fair to every name."""

import hashlib
from collections import Counter

import pytest

import lotwise
from auctions.clearing.draw import luck_from_seed
from mechanisms import registry
from tests.support.forgery import audited, detail, failed, record_for, signed
from tests.support.paths import FAULTS

MECHANISMS = [mechanism.name for mechanism in registry.BUILT_IN]
EQUALS = [(name, "A", 10) for name in ("ann", "bob", "cy")]


def favoured(outcome):
    return {bidder for bidder, odds in outcome.odds.items() if odds}


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("reserve", [0, 10])
def test_of_equal_bids_the_luckiest_wins_and_all_are_named(mechanism, reserve):
    book, wins = lotwise.read_bids([*EQUALS, ("di", "A", 9)], [("A", 1, reserve)]), Counter()
    for seed in range(6):
        outcome = lotwise.clear(book, mechanism=mechanism, seed=seed, max_bundle=1)
        hashes = {
            name: hashlib.sha256(f"lotwise-tie:{seed}:{name}".encode()).digest()
            for name, *_ in EQUALS
        }
        (tie,) = outcome.ties
        assert favoured(outcome) == {bid.bidder for bid in tie.won} == {max(hashes, key=hashes.get)}
        assert {bid.bidder for bid in tie.won + tie.lost} == set(hashes)
        assert outcome.seed == str(seed)
        wins.update(favoured(outcome))
    assert len(wins) > 1


@pytest.mark.parametrize("mechanism", ["vcg", "greedy"])
def test_without_a_seed_a_tie_goes_one_way_whatever_the_order_and_the_amount(mechanism):
    books = (
        [(name, "A", amount) for name, *_ in EQUALS[::way]]
        for way in (1, -1)
        for amount in range(1, 6)
    )
    outcomes = [lotwise.clear(bids, mechanism=mechanism) for bids in books]
    assert len({(outcome.seed, *favoured(outcome)) for outcome in outcomes}) == 1
    again = lotwise.clear(EQUALS, mechanism=mechanism, seed=outcomes[0].seed)
    assert favoured(again) == favoured(outcomes[0])


def test_no_name_is_luckier_and_more_bids_bring_no_luck():
    sheets = [("ann", "A", 10), *(("bob", ["A", f"spare {n}"], 10) for n in range(5))]
    book = lotwise.read_bids(sheets)
    winners = [lotwise.clear(book, mechanism="pay-as-bid", seed=s).winners for s in range(200)]
    assert 78 <= sum(winner.bidder == "ann" for (winner,) in winners) <= 122  # 99.9% of fair coins


@pytest.mark.parametrize("mechanism", ["vcg", "core", "pay-as-bid", "lottery"])
def test_a_package_can_tie_with_its_parts(mechanism):
    bids = [("ann", "A", 4), ("bob", "B", 6), ("cy", "A+B", 10), ("di", "C", 1)]
    outcomes = [lotwise.clear(bids, mechanism=mechanism, seed=seed) for seed in range(14)]
    assert {frozenset(favoured(o) - {"di"}) for o in outcomes} == {
        frozenset({"ann", "bob"}),
        frozenset({"cy"}),
    }
    named = {tuple(sorted(b.bidder for t in o.ties for b in t.won + t.lost)) for o in outcomes}
    assert named == {("ann", "bob", "cy")}


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_equal_bids_that_decide_nothing_are_no_tie(mechanism):
    bids = [*EQUALS, ("di", "A", 11), ("ed", "B", 5), ("flo", "C", 5)]
    outcome = lotwise.clear(bids, mechanism=mechanism, seed=1)
    assert (outcome.ties, outcome.to_dict()["tie_rule"]) == ((), None)
    assert " tie" not in lotwise.describe(outcome).lower()


@pytest.mark.parametrize("mechanism", ["vcg", "lottery", "greedy"])
def test_the_report_the_json_and_the_audit_tell_the_tie_and_its_rule(mechanism):
    outcome = lotwise.clear(FAULTS / "tie.csv", mechanism=mechanism, proof=True)
    (winner,), report = favoured(outcome), lotwise.describe(outcome, width=300)
    assert f"went to {winner} (" in report
    assert f"Seed: {outcome.seed}" in report
    assert outcome.to_dict()["tie_rule"] in report
    assert outcome.to_dict()["ties"][0]["won"][0]["bidder"] == winner
    again = lotwise.clear(FAULTS / "tie.csv", mechanism=mechanism, seed=outcome.seed)
    assert again.ties == outcome.ties == type(outcome).from_dict(again.to_dict(), again.book).ties
    record = record_for(outcome)
    audit = audited(record, proof_only=True)
    assert audit.sound
    assert "a tie went to bidder-" in detail(audit, "ties")
    (tie,) = record["ties"]["found"]
    tie["won"], tie["lost"] = tie["lost"], tie["won"]
    assert failed(signed(record)) == {"ties"}


def test_luck_does_not_depend_on_the_amount_or_the_order_of_lots():
    luck = luck_from_seed("s")
    assert luck(lotwise.Bid("a", ("A", "B"), 1)) == luck(lotwise.Bid("a", ("B", "A"), 2))
    assert luck(lotwise.Bid("a", ("A", "B"), 1)) != luck(lotwise.Bid("a", ("A",), 1))
