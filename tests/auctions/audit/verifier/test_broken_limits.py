"""A host who announces one set of limits, and clears under another."""

import json

import pytest

import lotwise
from tests.support.forgery import audited, covered, detail, failed, recorded
from tests.support.tables import file_of

BIDS = [("ann", "A", 9), ("ann", "B", 8), ("bob", "B", 5), ("cy", "C", 2), ("di", "A+C", 10)]
HEADER = "rule,measure,bidders,lots,at_least,at_most / "


def cleared_under(row, announced, mechanism, max_wins=2):
    """The record of a clearing under a row, whose opening then states other limits."""
    limits = row and file_of(f"{HEADER}R,{row}")
    record, _ = recorded(BIDS, limits=limits, mechanism=mechanism, max_wins=max_wins, seed=1)
    record["log"][0]["rules"]["limits"] = announced
    return covered(record | {"version": 3})


@pytest.mark.parametrize(
    ("limit", "mechanism"),
    [
        ({"measure": "units", "bidders": "each", "at_most": "1"}, "vcg"),
        ({"measure": "lots", "lots": ["A", "B"], "at_most": "1"}, "greedy"),
        ({"measure": "winners", "at_most": "1"}, "core"),
        ({"measure": "winners", "at_least": "3"}, "pay-as-bid"),
        ({"measure": "units", "bidders": "each", "at_least": "1"}, "pay-as-bid"),
        ({"measure": "units", "bidders": "each", "at_most": "50%"}, "pay-as-bid"),
        ({"measure": "spend", "lots": ["A", "C"], "at_most": "9.99"}, "pay-as-bid"),
    ],
)
def test_winners_who_break_a_limit_are_unsound(limit, mechanism):
    audit = audited(cleared_under(None, [limit], mechanism))
    assert audit.conclusion == "unsound"
    assert "limit 1" in detail(audit, "feasible")


@pytest.mark.parametrize("mechanism", ["lottery", "tight-lottery"])
def test_a_ticket_for_a_barred_bid_is_unsound(mechanism):
    barring = [{"measure": "units", "lots": ["B"], "at_most": "0"}]
    audit = audited(cleared_under(None, barring, mechanism, max_wins=1))
    assert "beyond limit 1" in detail(audit, "feasible")
    assert audit.conclusion == "unsound"


@pytest.mark.parametrize(
    ("row", "limit", "mechanism"),
    [
        ("units,,,,1", {"measure": "units", "at_most": "2"}, "vcg"),
        ("winners,,,,1", {"measure": "winners", "at_most": "2"}, "pay-as-bid"),
        ("spend,,,,10", {"measure": "spend", "at_most": "17"}, "pay-as-bid"),
        ("winners,,,3,", {"measure": "winners", "at_least": "1"}, "pay-as-bid"),
        ("units,,B,,0", {"measure": "units", "lots": ["C"], "at_most": "0"}, "lottery"),
    ],
)
def test_a_better_allocation_within_the_limits_cannot_be_hidden(row, limit, mechanism):
    record = cleared_under(row, [limit], mechanism, max_wins=1 if mechanism == "lottery" else 2)
    assert "optimum" in failed(record)
    assert not audited(record, proof_only=True).sound


def test_a_price_from_rivals_who_would_break_a_limit_is_unsound():
    bids = [("ann", "A+B", 10), ("bob", "A", 4), ("cy", "B", 4)]
    record, _ = recorded(bids, mechanism="vcg", max_wins=2)
    assert record["result"]["revenue"] == "8.00"
    record["log"][0]["rules"]["limits"] = [{"measure": "winners", "at_most": "1"}]
    assert "prices" in failed(covered(record | {"version": 3}))


@pytest.mark.parametrize(
    ("limit", "mechanism"),
    [
        ({"measure": "winners", "at_least": "1"}, "vcg"),
        ({"measure": "units", "at_most": "9"}, "lottery"),
        ({"measure": "winners", "at_most": "9"}, "greedy"),
        ({"measure": "units", "lots": ["Z"], "at_most": "9"}, "vcg"),
    ],
)
def test_limits_that_the_auction_could_not_have_had_are_unsound(limit, mechanism):
    assert "rules" in failed(cleared_under(None, [limit], mechanism))


def test_a_record_names_a_limited_bidder_by_pseudonym_alone():
    rows = [("Hold back Annabel", "units", "Annabel", "", "", 1)]
    bids = [("Annabel", "A+B", 9), ("bob", "A", 2)]
    record, receipts = recorded(bids, limits=rows, mechanism="vcg")
    assert "Annabel" not in json.dumps(record)
    own = receipts["Annabel"]["sheet"]["bidder"]
    assert record["log"][0]["rules"]["limits"] == [
        {"measure": "units", "bidders": [own], "at_most": "1"}
    ]
    assert audited(record, bidder=own).incentives.gain == 0


def test_a_review_holds_a_result_to_the_limits():
    rows, best = [("One each", "units", "each", "", "", 1)], "ann,A,0 / bob,B,0 / cy,C,0"
    found = [
        lotwise.review(BIDS, file_of(f"bidder,lots,price / {won}"), limits=rows, max_wins=2)
        for won in (best, "ann,A,9 / ann,B,8")
    ]
    assert [(r.conclusion, r.best_welfare) for r in found] == [("sound", 16), ("unsound", 16)]
    assert '"One each"' in detail(found[1], "limits")
