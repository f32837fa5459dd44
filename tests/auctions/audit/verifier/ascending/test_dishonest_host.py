"""Each claim, fed a wrong record that is signed as it should be."""

from copy import deepcopy

import pytest

from auctions.audit.verifier.ascending import packing
from auctions.records.canonical import timestamp
from tests.support.ascending_records import Host, after, resealed, unproved
from tests.support.forgery import audited, detail, failed, hashed, signed, statuses

LOTS = {"A": 10, "B": 10, "C": 10}


def farm(**rules):
    """Bids 2 and 3 lead, with 33. The end is at 1000, and the soft close is 60."""
    return Host(LOTS, increment=2, **rules).bid(1, "AB", 30, at=1).bid(2, "A", 21).bid(3, "B", 12)


def amendment(**lot):
    lots = [{"name": "A", "description": "", "supply": 1, "reserve": "10"} | lot]
    return {"kind": "amendment", "note": "", "lots": lots, "added": [], "removed": []}


def out(host, paddle, at=None):
    return host.about(paddle, "disqualification", at, reason="No deposit")


# What follows the farm's three bids, when it closes, and the caveats that this brings.
HONEST = {
    "nothing": (lambda h: h, 1000, set()),
    "a late bid": (lambda h: h.bid(1, "A", 23, at=999.5).void(4, at=1059), 1119, {"voids"}),
    "a pause": (lambda h: h.pause(at=900).increment(5, at=2000).resume(3000, 3100), 3100, set()),
    "a late pause": (lambda h: h.pause(at=990).resume(3000, 3060), 3060, set()),
    "a late increment": (lambda h: h.increment(5, at=990), 1050, set()),
    "a late disqualification": (lambda h: out(h, 4, at=990), 1050, {"disqualified"}),
    "an extension": (lambda h: h.extend(999, 2000), 2000, set()),
    "an outage past the end": (lambda h: h.outage(900, 1500, 1600), 1600, {"outages"}),
    "an early close": (lambda h: h, 999, {"full_time"}),
    "a close in a pause": (lambda h: h.pause(at=900), 5000, {"full_time"}),
    "a close that skips the soft close": (lambda h: h.increment(5, at=990), 1000, {"full_time"}),
    "the clerk": (lambda h: h.bid(4, "ABC", 45, by_clerk=True).void(4), 1000, {"clerk", "voids"}),
    "a bid overtaken by a pause": (
        lambda h: h.pause(at=990).bid(4, "ABC", 45, at=989).void(4).resume(2000, 2060),
        2060,
        {"deadline", "voids"},
    ),
    "an amended description": (lambda h: h.add(amendment(description="Wet")), 1000, {"amendments"}),
}


@pytest.mark.parametrize("name", HONEST)
def test_what_a_host_may_do_is_sound_with_its_caveat(name):
    act, closed, caveats = HONEST[name]
    audit = audited(act(farm()).record(2, 3, at=closed), proof_only=True)
    assert audit.sound
    assert statuses(audit, "not_checkable") - {"signer", "receipt"} == caveats
    assert len(audit.caveats) == len(caveats) + 2


# The same, with the claim that fails and its evidence. Bid 4 is voided, if there is one.
WRONG = [
    (lambda h: h.bid(1, "AB", 34), "levels", "increment of 2 past 33"),
    (lambda h: h.bid(1, "ABC", 44), "levels", "increment of 2 past 43"),
    (lambda h: h.increment(5).bid(1, "A", 25).increment(2), "levels", "increment of 5 past 21"),
    (lambda h: h.bid(1, "C", 9), "rules", "below reserve"),
    (lambda h: h.bid(1, "CC", 90), "rules", "repeats a lot"),
    (lambda h: h.bid(1, "Z", 90), "rules", "unknown"),
    (lambda h: h.increment(0), "rules", "increment is 0"),
    (lambda h: h.void(4).bid(1, "C", 10), "rules", "did not stand"),
    (lambda h: h.void(1).void(1), "rules", "did not stand"),
    (lambda h: out(h, 4).bid(4, "C", 10), "rules", "was disqualified"),
    (lambda h: out(h, 2), "rules", "Bid 2 still stood"),
    (lambda h: h.about(1, "link", change="revoked").bid(1, "C", 10), "rules", "had no link"),
    (lambda h: h.add(amendment(reserve="9")), "rules", "at one reserve"),
    (lambda h: h.add(amendment(supply=2)), "rules", "one uncapped unit"),
    (lambda h: h.bid(1, "C", 10, at=1000), "deadline", "Bid 4 (entry 4, 2030-01-01 00:16:40"),
    (lambda h: h.pause(at=5).bid(1, "C", 10).resume(6, 1001), "deadline", "during a pause"),
    (lambda h: h.pause(at=5).pause(at=6), "deadline", "during a pause"),
    (lambda h: h.pause(at=5).outage(5, 6, 2000), "deadline", "during a pause"),
    (lambda h: h.pause(at=1000), "deadline", "after the end"),
    (lambda h: h.resume(5, 1000), "deadline", "follows no pause"),
    (lambda h: h.pause(at=5).resume(9, 1003), "deadline", "should have put the end"),
    (lambda h: h.pause(at=5).resume(9, 1005), "deadline", "should have put the end"),
    (lambda h: h.void(1, at=1000), "deadline", "after the end"),
    (lambda h: h.extend(5, 1000), "deadline", "brings the end forward"),
    (lambda h: h.extend(1000, 2000), "deadline", "after the end"),
    (lambda h: h.outage(5, 15, 1009), "deadline", "by less than it lasted"),
    (lambda h: h.outage(1001, 1002, 2000), "deadline", "after the end"),
]


@pytest.mark.parametrize(("act", "claim", "evidence"), WRONG)
def test_what_a_host_may_not_do_fails(act, claim, evidence):
    host = act(farm())
    audit = audited((host.void(4) if host.count > 3 else host).record(2, 3))
    assert statuses(audit, "failed") == {claim}
    assert evidence in detail(audit, claim)


def test_the_time_to_answer_is_thirty_seconds_at_least_and_the_close_is_no_later_than_the_end():
    assert not failed(farm(soft_close=0).increment(5, at=990).record(2, 3, at=1020))
    assert failed(farm(soft_close=0).increment(5, at=990).record(2, 3, at=1021)) == {"deadline"}


def test_a_void_lowers_the_levels_only_from_then_on():
    assert not failed(farm().void(2).bid(4, "A", 10).record(1))
    assert failed(farm().bid(4, "A", 10).void(2).record(1)) == {"levels"}


def test_every_bid_needs_the_terms_that_then_stood():
    agreed = {"terms_hash": hashed("terms", "Cash"), "by": "clerk"}
    early = Host(LOTS, terms="Cash").about(1, "acceptance", **agreed).bid(1, "A", 10)
    late = Host(LOTS, terms="Cash").bid(1, "A", 10).about(1, "acceptance", **agreed)
    assert "1 acceptance of the terms" in detail(audited(early.record(1)), "clerk")
    assert failed(late.bid(1, "B", 10).record(1, 2)) == {"terms"}


@pytest.mark.parametrize(
    ("act", "leaders", "claim"),
    [
        (lambda h: h, [1], "optimum"),
        (lambda h: h, [1, 2], "feasible"),
        (lambda h: h.void(3).bid(1, "B", 10).void(4).bid(4, "ABC", 43).void(5), [1], "optimum"),
        (lambda h: h.bid(4, "C", 10), [2, 3], "winners"),
        (lambda h: h.void(3).bid(4, "BC", 20).void(4).bid(4, "C", 10), [2], "winners"),
        (lambda h: h.bid(4, "BC", 24).bid(5, "C", 12), [2, 3, 5], "ties"),
    ],
)
def test_other_leaders_fail(act, leaders, claim):
    assert claim in failed(act(farm()).record(*leaders))


@pytest.mark.parametrize(
    ("part", "change", "claim"),
    [
        ("winner", {"price": "20"}, "prices"),
        ("winner", {"bid": "20"}, "winners"),
        ("winner", {"bidder": "bidder-1"}, "winners"),
        ("result", {"revenue": "34"}, "totals"),
        ("result", {"welfare": "33"}, "totals"),
        ("result", {"optimal": False}, "optimum"),
        ("bid", {"number": 2}, "rules"),
        ("bid", {"arrived": timestamp(after(2))}, "deadline"),
    ],
)
def test_a_changed_value_fails(part, change, claim):
    record = farm().record(2, 3)
    parts = {"result": record["result"], "winner": record["result"]["winners"][0]}
    (parts | {"bid": record["log"][1]})[part].update(change)
    assert claim in failed(resealed(record))


def test_a_voided_bid_cannot_win():
    record = farm().void(2).record(1) | {"result": farm().record(2, 3)["result"]}
    assert "it was voided" in detail(audited(signed(record)), "winners")


def test_what_neither_proof_nor_search_settles_is_never_passed(monkeypatch):
    monkeypatch.setattr(packing, "_MOST_PAIRS", 0)
    right, wrong = (unproved(farm().bid(1, "ABC", 45).record(*own)) for own in ([4], [2, 3]))
    for record in (right, wrong):
        audit = audited(record, proof_only=True)
        assert audit.conclusion == "not_established"
        assert audit.off_by >= 2
        assert {"levels", "optimum", "ties"} <= statuses(audit, "not_checkable")
    assert "relies on the solver" in detail(audited(right), "levels")
    assert audited(right).sound
    assert "optimum" in failed(wrong)


@pytest.mark.parametrize("change", [list.pop, lambda log, n: log.insert(n + 1, log.pop(n))])
def test_a_bid_that_is_removed_or_moved_is_found_by_its_receipt_and_every_later_one(change):
    host = Host(LOTS).bid(1, "A", 11).bid(2, "B", 11).bid(3, "B", 15).bid(4, "A", 15)
    honest = host.record(3, 4)
    assert all(audited(honest, host.receipt(n)).sound for n in (1, 2, 3, 4))
    forged = unproved(deepcopy(honest))
    change(forged["log"], 1)
    assert {"signature", "chain"} <= failed(forged)
    assert "chain" in failed(signed(forged))
    assert failed(resealed(deepcopy(forged))) == {"rules"}
    forged = resealed(forged, renumbered=True)
    assert all(failed(forged, host.receipt(n)) == {"receipt"} for n in (1, 2, 3, 4))
    assert "Only a receipt reveals a dropped bid" in audited(forged).caveats[0]


def test_bids_that_are_swapped_on_the_same_lots_fail_without_a_receipt():
    record = Host(LOTS).bid(1, "A", 11).bid(2, "A", 15).record(2)
    record["log"][1:3] = record["log"][2:0:-1]
    assert "levels" in failed(resealed(record, renumbered=True))


def test_a_reader_is_told_first_what_was_done_to_their_bids():
    host = farm().bid(4, "C", 10, by_clerk=True).void(1).about(3, "link", change="reissued")
    record = out(host.bid(3, "B", 14).bid(5, "C", 12), 5).void(6).record(2, 4, 5)
    alarms = [audited(record, host.receipt(n)).alarm for n in (1, 2, 3, 4, 6)]
    assert alarms[0] == 'The organiser voided your bid 1 ("A slip").'
    assert alarms[1] is None
    assert alarms[2].startswith("Your bid 5 came after the organiser reissued your link.")
    assert alarms[3].startswith("The clerk entered your bid 4.")
    assert alarms[4].startswith("You were disqualified")
    audit = audited(record, bidder="3")
    assert audit.sound
    assert "bidder-3" in detail(audit, "links")
    assert [(bid.number, bid.fate) for bid in audit.history.bids] == [(5, "won"), (3, "lost")]
