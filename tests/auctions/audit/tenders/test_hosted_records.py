"""The records that the server writes, as the audit and its pages read them."""

import json

import pytest

from tests.support import scenarios
from tests.support import tenders_hosted as hosted
from tests.support.forgery import audited, detail, statuses
from tests.support.tender_records import resealed, two_rounds_and_a_decline
from tests.support.world import text_of

pytestmark = pytest.mark.thorough_only("postgresql")


def receipt_of(supplier):
    return supplier.api("GET", f"/bidders/{supplier.id}/receipt")


def test_each_supplier_learns_how_they_fared_and_no_receipt_tells_of_a_rival(world):
    record = two_rounds_and_a_decline(world)
    secrets = ("Alpha", "Bravo", "Charlie", "Delta", "Oldco", "Pastco", "incumbent", "117.31")
    receipts = [receipt_of(supplier) for supplier in world.bidders]
    assert not [word for word in secrets if word in json.dumps([record, receipts])]
    audits = [audited(record, receipt) for receipt in receipts]
    for audit, receipt in zip(audits, receipts, strict=True):
        assert audit.sound
        assert {"receipt", "feedback", "raising", "kept", "ties"} <= statuses(audit, "passed")
        assert {entry.get("bidder", audit.you) for entry in receipt["entries"]} == {audit.you}
    alpha, bravo, _, delta = audits
    assert alpha.verdict.endswith("The award rests on 1 rule that was chosen afterwards.")
    assert '"Two at least"' in alpha.caveats[0]
    shown = [(quote.lot, *quote.shown) for quote in alpha.tender.standing.quotes]
    assert (alpha.alarm, shown) == (
        None,
        [("Lyon", "rank 2"), ("Milan", "rank 3"), ("Oslo", "rank 1")],
    )
    assert "you declined" in bravo.alarm
    assert "left off the shortlist" in delta.alarm
    own = text_of(world.ann.get(f"/bid/{world.ann.id}/audit"))
    assert "The record is sound" in own
    assert "You won 17 units of 3 lots, for 2,616.91" in own
    assert "Bravo" not in own
    buyers = text_of(world.owner.get(f"{world.path}/audit?bidder={delta.you}"))
    assert "bidder-4 was left out, and won nothing" in buyers


def test_lights_a_newcomer_and_a_disqualification_between_rounds_are_sound(world):
    hosted.under_review(world)
    world.owner.api("POST", f"{world.path}/bidders/{world.cat.id}/disqualify", {"reason": "Late"})
    hosted.open_next(world, feedback="light")
    newcomer = world.accept(*world.invite("Echo"))
    hosted.offer(newcomer, {"Oslo": "300"})
    hosted.close(world)
    scenarios.approve(world)
    audit = audited(world.owner.api("GET", f"{world.path}/record"), receipt_of(world.bob))
    assert audit.sound
    assert "afterwards" in statuses(audit, "passed")
    assert [q.shown for q in audit.tender.standing.quotes] == [("green",), ("green",), ("red",)]


def test_a_tie_that_goes_against_the_seed_is_not_established(world):
    prices = {name: {"Lyon": "100", "Milan": "200", "Oslo": "300"} for name in ("Alpha", "Bravo")}
    scenarios.approve(hosted.under_review(world, prices=prices))
    record = world.owner.api("GET", f"{world.path}/record")
    assert "ties" in statuses(audited(record), "passed")
    line = record["awards"][0]["lines"][0]
    line["bidder"] = {"bidder-1": "bidder-2", "bidder-2": "bidder-1"}[line["bidder"]]
    audit = audited(resealed(record))
    assert audit.conclusion == "not_established"
    assert 'more of "Lyon"' in detail(audit, "tie_rule")
