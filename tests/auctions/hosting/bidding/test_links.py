"""What an organiser can do with a bidder's link, and what then shows."""

import logging
from datetime import timedelta

import pytest

from auctions.hosting.setup.templates import TEMPLATES
from tests.support.forgery import audited, statuses
from tests.support.world import DEADLINE, TERMS, Caller, text_of

pytestmark = pytest.mark.thorough_only("postgresql")


def reissued(world, bidder):
    world.now += timedelta(minutes=1)
    return world.accept(world.owner.api("POST", f"{world.path}/bidders/{bidder.id}/reissue"))


def record_of(world):
    world.finish()
    return world.owner.api("GET", f"{world.path}/record")


def test_a_sheet_wiped_under_a_new_link_is_the_first_thing_that_its_bidder_is_told(opened):
    anns, bobs = (bidder.submit({"A": 9})["receipt"] for bidder in opened.bidders)
    reissued(opened, opened.ann).submit({})
    record = record_of(opened)
    audit = audited(record, anns)
    assert audit.warnings[0] == audit.alarm
    assert audit.alarm.startswith(
        "Your bids were changed under another link. The organiser reissued your link at "
        "2030-01-01 00:01:00 UTC"
    )
    for audit in (audited(record), audited(record, bobs)):
        assert audit.alarm is None
        assert any("bidder-1 came by a reissued link" in caveat for caveat in audit.caveats)


def test_a_bidder_who_is_let_back_in_is_told_too(world):
    world.owner.api("PUT", world.path, TERMS | {"record_access": "bidders"})
    world.open()
    world.ann.submit({"A": 9})
    reissued(world, world.ann).submit({})
    ann = reissued(world, world.ann)
    world.finish()
    assert "changed under another link" in text_of(ann.get(f"/bid/{ann.id}/audit"))


def test_a_bidder_who_lost_their_link_and_bid_again_gets_no_alarm(opened):
    opened.ann.submit({"A": 9})
    receipt = reissued(opened, opened.ann).submit({"A": 10})["receipt"]
    audit = audited(record_of(opened), receipt)
    assert (audit.sound, audit.alarm) == (True, None)
    assert any("bidder-1 (you)" in caveat for caveat in audit.caveats)


def test_every_change_is_logged_and_no_pseudonym_is_given_twice(opened, caplog):
    caplog.set_level(logging.INFO, "lotwise")
    people = f"{opened.path}/bidders"
    opened.owner.post(f"{people}/{opened.bob.id}/revoke")
    opened.owner.api("DELETE", f"{people}/{opened.bob.id}")
    receipt = opened.ann.submit({"A": 9})["receipt"]
    opened.now = DEADLINE + timedelta(hours=1)  # No worker has sealed the log yet.
    opened.owner.post(f"{people}/{opened.ann.id}/reissue")
    opened.work()
    opened.owner.api("POST", f"{people}/{opened.ann.id}/revoke")
    record = opened.owner.api("GET", f"{opened.path}/record")
    logged = [(e["bidder"], e["change"]) for e in record["log"] if e["kind"] == "link"]
    assert logged == [("bidder-1", "revoked"), ("bidder-2", "reissued")]
    assert caplog.text.count("the link of bidder") == 3
    audit = audited(record, receipt)
    assert (audit.sound, audit.alarm) == (True, None)
    assert {"links", "deadline", "receipt"} <= statuses(audit, "passed")


@pytest.mark.parametrize("reusable", [False, True, None])
def test_a_spent_invitation_works_after_the_result_only_if_the_rules_say_so(world, reusable):
    world.new_auction([{"name": "A"}], reusable_invitations=reusable)
    (invited,) = world.invite("cy")
    cy = world.accept(invited)
    world.open()
    world.finish()
    works, accept = reusable is not False, f"/bidders/{cy.id}/accept"
    assert ("an invitation works again" in text_of(cy.get(f"/bid/{cy.id}/lots"))) == works
    assert world.stranger.get(invited["link"]).status_code == (200 if works else 409)
    world.stranger.api("POST", accept, {"token": invited["token"]}, expect=201 if works else 409)
    assert reissued(world, cy).api("GET", f"/bidders/{cy.id}/result")["owes"] == "0.00"


@pytest.mark.parametrize("template", TEMPLATES)
def test_no_template_lets_a_spent_invitation_work_again(world, template):
    by_page = world.owner.post("/auctions", template=template).headers["location"]
    by_api = world.owner.api("POST", "/auctions/from-template", {"template": template})
    for path in (by_page.removesuffix("/rules"), f"/auctions/{by_api['id']}"):
        assert world.owner.api("PUT", path, TERMS)["reusable_invitations"] is False
        assert world.owner.api("POST", f"{path}/copy")["reusable_invitations"] is False


def test_a_cancelled_auctions_invitation_cannot_be_accepted(opened):
    (invited,) = opened.invite("cy")
    opened.owner.api("POST", f"{opened.path}/cancel", {})
    visitor, sent = Caller(opened), {"token": invited["token"]}
    refusal = visitor.api("POST", f"/bidders/{invited['id']}/accept", sent, expect=409)
    assert "cancelled" in refusal["error"]["message"]
    assert visitor.post(f"/bid/{invited['id']}/invitation", **sent).status_code == 409
    assert "was cancelled" in text_of(visitor.get(invited["link"]))
