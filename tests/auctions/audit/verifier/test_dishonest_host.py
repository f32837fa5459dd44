"""The host cheats, covers its tracks as far as it can, and signs again with the right key."""

import copy
import json
from decimal import Decimal
from fractions import Fraction

import pytest

from auctions.clearing.draw import ticket_from_seed
from mechanisms.model.rules import Rules
from solvers.exact.effort import Answer
from solvers.exact.integer import Optimiser
from solvers.lp import relaxation
from tests.support.forgery import (
    audited,
    covered,
    detail,
    failed,
    rechained,
    recorded,
    signed,
    statuses,
)
from tests.support.paths import STORED

TRIANGLE = [("ann", "A+B", 1800), ("bob", "B+C", 1700), ("cy", "A+C", 1600)]
BIDS = [*TRIANGLE, ("di", "D", 900), ("ed", "D", 500), ("flo", "E", 700), ("gus", "E", 400)]
GIANT = ("giant", "F", 10**12)


@pytest.fixture(scope="module")
def made():
    return recorded([*BIDS, GIANT], seed=1)


@pytest.fixture
def record(made):
    return copy.deepcopy(made[0])


@pytest.fixture
def receipts(made):
    return made[1]


def sheet_of(record, receipt):
    return next(s for s in record["sheets"] if s["bidder"] == receipt["sheet"]["bidder"])


def number_of(record, receipt):
    """Everyone has one bid, so a bid's number is its sheet's."""
    return str(record["sheets"].index(sheet_of(record, receipt)))


def test_covering_tracks_by_the_specification_changes_nothing_in_an_honest_record(record, made):
    assert covered(record) == made[0]


def test_a_dropped_bid_is_caught_by_its_receipt_and_by_nothing_else(receipts):
    without_ed, _ = recorded([bid for bid in BIDS if bid[0] != "ed"] + [GIANT], seed=1)
    assert failed(without_ed) == set()
    audit = audited(without_ed, receipts["ed"])
    assert statuses(audit, "failed") == {"receipt"}
    assert "dropped or altered" in detail(audit, "receipt")


def test_a_bid_that_is_logged_but_not_counted(record, receipts):
    record["sheets"].remove(sheet_of(record, receipts["ed"]))
    assert {"sheets", "receipt"} <= failed(signed(record), receipts["ed"])


def test_an_altered_bid(record, receipts):
    sheet_of(record, receipts["ed"])["bids"][0]["amount"] = "1.00"
    assert "sheets" in failed(signed(record))
    found = failed(covered(record), receipts["ed"])
    assert "receipt" in found
    assert "sheets" not in found


def test_a_bid_that_was_never_logged(record):
    record["sheets"].append({**record["sheets"][0], "bidder": "bidder-99", "bids": []})
    assert failed(signed(record)) == {"sheets"}


@pytest.mark.parametrize("lots", [["A", "B", "C"], ["Z"], ["D", "D"], []])
def test_a_bid_that_breaks_the_rules(record, receipts, lots):
    sheet_of(record, receipts["ed"])["bids"][0]["lots"] = lots
    assert failed(covered(record)) == {"rules"}


def test_a_feasible_but_worse_solution_even_beside_a_bid_of_a_trillion(monkeypatch):
    """The host's LP sees di's 900 as 499.99, and all else follows honestly from that."""
    solve = relaxation.solve_lp

    def against_di(graph):
        graph.weights[graph.weights == 90000] = 49999
        return solve(graph)

    monkeypatch.setattr(relaxation, "solve_lp", against_di)
    audit = audited(recorded([*BIDS, GIANT], seed=1)[0])
    assert statuses(audit, "failed") == {"optimum"}


def test_a_solution_that_is_one_cent_short_of_the_optimum(monkeypatch):
    solve = relaxation.solve_lp

    def against_the_best(graph):
        graph.weights[graph.weights == 10**14] -= 2
        return solve(graph)

    monkeypatch.setattr(relaxation, "solve_lp", against_the_best)
    assert failed(recorded([GIANT, ("b", "F", "999999999999.99")], seed=1)[0]) == {"optimum"}


def test_a_solution_that_oversells(record, receipts):
    shares = record["proof"]["optimum"]["shares"]
    shares[number_of(record, receipts["ed"])] = shares[number_of(record, receipts["di"])]
    audit = audited(covered(record))
    assert statuses(audit, "failed") == {"optimum"}
    assert 'lot "D" is sold beyond its supply' in detail(audit, "optimum")


def test_tickets_moved_between_bids(record, receipts):
    holdings, drawn = record["lottery"]["holdings"], record["draw"]["ticket"]
    giver, taker = next(
        (number_of(record, receipts[a]), number_of(record, receipts[b]))
        for a, b in [("di", "ed"), ("flo", "gus")]
        if not any(start <= drawn < end for start, end in holdings[number_of(record, receipts[a])])
    )
    holdings[taker] = holdings.pop(giver)
    assert failed(signed(record)) == {"odds", "foresight"}
    assert failed(covered(record)) == {"odds"}


def test_clashing_bids_on_one_ticket(record, receipts):
    holdings = record["lottery"]["holdings"]
    holdings[number_of(record, receipts["ann"])] = holdings[number_of(record, receipts["bob"])]
    found = failed(covered(record))
    assert "feasible" in found
    assert "odds" not in found


def test_a_chosen_ticket(monkeypatch, record):
    other = (record["draw"]["ticket"] + 1) % record["lottery"]["tickets"]
    monkeypatch.setattr("auctions.clearing.clearing.ticket_from_seed", lambda *_: other)
    assert failed(recorded([*BIDS, GIANT], seed=1)[0]) == {"ticket"}


def test_a_chosen_seed_is_caught_by_the_signed_rules(receipts):
    assert failed(recorded([*BIDS, GIANT], seed=2)[0], receipts["ann"]) == {"receipt"}


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
@pytest.mark.parametrize("change", ["1.01", "0.99", "a cent"])
def test_a_price_that_is_off_even_beside_a_bid_of_a_trillion(mechanism, change):
    record, _ = recorded([*BIDS, GIANT], seed=1, mechanism=mechanism)
    paying = [n for n, w in enumerate(record["result"]["winners"]) if Decimal(w["price"])]
    assert paying
    for index in paying:
        forged = copy.deepcopy(record)
        winner = forged["result"]["winners"][index]
        price = Decimal(winner["price"])
        wrong = price + Decimal("0.01") if change == "a cent" else price * Decimal(change)
        winner["price"] = f"{wrong:.2f}"
        audit = audited(covered(forged))
        assert statuses(audit, "failed") == {"prices"}
        assert f"{price:,.2f}." in detail(audit, "prices")


def test_a_higher_price_backed_by_a_looser_bound():
    record, _ = recorded([("a", "A", 10), ("b", "A", 5)], seed=1)
    (winner,) = record["result"]["winners"]
    winner["price"], digits = "7.00", record["proof"]["price_digits"]
    record["proof"]["without"][winner["bidder"]]["prices"] = {"0": str(700 * 10**digits)}
    assert failed(covered(record)) == {"prices"}


@pytest.mark.parametrize("admits_it", [True, False])
def test_a_changed_alpha(monkeypatch, admits_it):
    monkeypatch.setattr(Rules, "alpha", lambda *_: Fraction(3))
    record, _ = recorded(BIDS, seed=1)
    assert record["proof"]["alpha"] == "3"
    record["proof"]["alpha"] = "3" if admits_it else "2"
    assert "odds" in failed(covered(record))


def test_an_alpha_that_is_changed_in_the_rules_too_is_caught_by_any_receipt(receipts):
    changed, _ = recorded([*BIDS, GIANT], seed=1, max_bundle=3)
    audit = audited(changed, receipts["gus"])
    assert statuses(audit, "failed") == {"receipt"}
    assert "other rules" in detail(audit, "receipt")


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
@pytest.mark.parametrize("bid", ["400.00", "9999.00"])
def test_an_added_winner(mechanism, bid):
    record, receipts = recorded(BIDS, seed=1, mechanism=mechanism)
    gus = receipts["gus"]["sheet"]["bidder"]
    record["result"]["winners"].append({"bidder": gus, "lots": ["E"], "bid": bid, "price": "1.00"})
    assert "winners" in failed(covered(record))


@pytest.mark.parametrize(
    ("friends_bid", "share", "claim"),
    [(4, "0", "odds"), (4, "1", "optimum"), (9, "1", "prices")],
)
def test_a_host_who_foresees_the_draw_cannot_hide_a_friend_in_the_tolerances(
    friends_bid, share, claim
):
    """Of 2^52 tickets the friend gets just the one that will be drawn, and pays nothing."""
    record, _ = recorded([("ann", "A", 9), ("bob", "A", friends_bid)], seed=1)
    proof, (winner,) = record["proof"], record["result"]["winners"]
    (loser,) = (sheet for sheet in record["sheets"] if sheet["bidder"] != winner["bidder"])
    friend = record["sheets"].index(loser)
    ticket = record["draw"]["ticket"] = ticket_from_seed("1", 2**52)
    holdings = {
        str(1 - friend): [[0, ticket], [ticket + 1, 2**52]],
        str(friend): [[ticket, ticket + 1]],
    }
    record["lottery"] = {"tickets": 2**52, "holdings": holdings}
    one = 10 ** proof["share_digits"]
    proof["optimum"]["shares"] = {str(1 - friend): str(one - int(share)), str(friend): share}
    proof["without"] = {loser["bidder"]: {"shares": {str(friend): "0"}, "prices": {}}}
    winner.update(bidder=loser["bidder"], bid=loser["bids"][0]["amount"], price="0.00")
    audit = audited(covered(record))
    assert claim not in statuses(audit, "passed")
    assert {"ticket", "feasible", "winners"} <= statuses(audit, "passed")


def test_a_removed_winner(record):
    record["result"]["winners"].pop()
    assert failed(covered(record)) == {"winners"}


@pytest.mark.parametrize("total", ["revenue", "bid_total", "welfare"])
def test_a_wrong_total(record, total):
    record["result"][total] = "1.00"
    assert failed(signed(record)) == {"totals"}


def test_a_log_with_an_entry_cut_out(record):
    del record["log"][2]
    assert "chain" in failed(signed(record))


def test_a_forger_with_a_key_of_their_own_is_named(record, receipts):
    forged = signed(record, secret=bytes(32))
    audit = audited(forged)
    assert "signer" in statuses(audit, "not_checkable")
    assert forged["key"] in detail(audit, "signer")
    assert failed(forged, key=record["key"]) == failed(forged, receipts["ann"]) == {"signer"}
    assert "signer" in statuses(audited(record, key=f" {record['key'].upper()}\n"), "passed")


def test_an_edited_receipt_frames_nobody(record, receipts):
    edited = copy.deepcopy(receipts["ed"])
    edited["sheet"]["bids"][0]["amount"] = "5000.00"
    assert "proves nothing" in detail(audited(record, edited), "receipt")


def test_a_worse_vcg_allocation_has_no_short_disproof_and_solving_again_finds_it(monkeypatch):
    def last_is_best(_, graph, *__):
        open_edges = [e for e in range(3) if graph.capacities[graph.edge(e)].all()]
        edge = min(open_edges, key=lambda e: graph.weights[e])
        return Answer({edge: 1}, graph.weights[edge], graph.weights[edge]), True

    bids = [*TRIANGLE[:2], ("cy", "A+C", 1700)]
    with monkeypatch.context() as patch:
        patch.setattr(Optimiser, "_quickly", last_is_best)
        record, _ = recorded(bids, mechanism="vcg")
    assert {"optimum", "prices"} <= statuses(audited(record, proof_only=True), "not_checkable")
    assert failed(record, solve_again=True) == {"optimum"}
    honest = audited(recorded(bids, mechanism="vcg")[0], solve_again=True)
    assert {"optimum", "prices"} <= statuses(honest, "passed")


def test_a_vcg_discount_is_found_by_solving_again():
    record, receipts = recorded(TRIANGLE, mechanism="vcg")
    (winner,) = record["result"]["winners"]
    winner["price"] = "1600.00"
    shown = {number_of(record, receipts["ann"]): "0", number_of(record, receipts["cy"]): "1"}
    record["proof"]["without"][winner["bidder"]]["shares"] = shown
    assert not audited(covered(record), proof_only=True).sound
    assert failed(covered(record)) == {"prices"}


@pytest.mark.parametrize(
    ("kind", "change", "claim"),
    [
        ("link", {"change": "revoked"}, "chain"),
        ("sheet", {"arrived": "2030-01-03T00:00:00.000000Z"}, "chain"),
        ("record", {"version": 2}, "format"),
    ],
)
def test_links_and_stamps_that_cannot_be_true(kind, change, claim):
    record = json.loads((STORED / "record-3-links.json").read_bytes())
    assert not failed(signed(rechained(record)))
    next((entry for entry in record["log"] if entry["kind"] == kind), record).update(change)
    assert claim in failed(signed(rechained(record)))


def test_a_reissue_that_is_left_out_of_the_log_is_caught_by_a_later_receipt():
    record, receipt = (
        json.loads((STORED / f"{n}-3-links.json").read_bytes()) for n in ("record", "receipt")
    )
    record["log"] = [entry for entry in record["log"] if entry["kind"] != "link"]
    assert "receipt" in failed(signed(rechained(record)), receipt)
