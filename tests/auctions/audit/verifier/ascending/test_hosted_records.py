"""A hosted auction's record: a fresh one, the stored one, and what is made of them."""

import copy
import json
from datetime import datetime, timedelta

import jsonschema_rs
import pytest
import rfc8785
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import lotwise
from auctions.hosting.bidding import clock
from auctions.records import ascending_format
from auctions.simulation.markets.real_bids import RealBids
from lotwise.cli import app
from lotwise.terminal.audit import audit_report
from tests.auctions.audit.verifier.test_tampering import DELETE, places, slightly_off, with_changed
from tests.support.ascending import before_the_end, bid, sale, state
from tests.support.ascending_records import resealed
from tests.support.forgery import as_file, audited, failed, signed, statuses
from tests.support.paths import ROOT, STORED
from tests.support.people import SETTINGS, Person
from tests.support.world import text_of
from web.rendering.reports import printable

FILES = [STORED / f"ascending-{kind}-5.json" for kind in ("record", "receipt")]
RECORD, RECEIPT = (json.loads(file.read_bytes()) for file in FILES)
SCHEMA = json.loads((ROOT / "docs" / "record-5.schema.json").read_bytes())
VALIDATOR = jsonschema_rs.validator_for(SCHEMA)
CAVEATS = {"voids", "clerk", "outages", "disqualified", "amendments"}


def eventful_sale(world):
    """Every kind of entry. Ann's slip is voided, Cy bids from the room, and Di is put out."""
    sale(world, names=("ann", "bob", "cy", "di"), conditions="Cash.", record_access="bidders")
    ann, bob, cy, di = world.bidders

    def act(path, body=None, method="POST"):
        world.now += timedelta(seconds=7)
        world.owner.api(method, f"{world.path}/{path}", body)

    for own in (ann, bob, di):
        path = f"/bidders/{own.id}/terms"
        own.api("POST", path, {"hash": own.api("GET", path)["hash"]})
    act(f"bidders/{cy.id}/signed-terms")
    for own, lots, amount in ((ann, "AB", 22), (bob, "BC", 24), (di, "C", 8), (ann, "AC", 2000)):
        bid(own, lots, amount)
    act("pause")
    act("bids/4/void", {"reason": "Two zeros too many."})
    act("increment", {"increment": "2"}, "PUT")
    act("resume")
    bid(ann, "AC", 25)
    act("bids", {"paddle": 3, "lots": ["B"], "amount": "7"})
    act(f"bidders/{di.id}/disqualify", {"reason": "No deposit."})
    act(f"bidders/{di.id}/reissue")
    act("amendments", {"lots": [{"name": "C", "description": "With a barn"}]})
    act("extend", {"deadline": before_the_end(-600).isoformat()})
    with world.host.as_organiser(world.owner.secret, world.path[10:], write=True) as access:
        clock.put_back(access, world.now - timedelta(seconds=6))
    world.now = datetime.fromisoformat(state(world)["end"]) - timedelta(seconds=1)
    bid(bob, "C", 4)
    world.now = datetime.fromisoformat(state(world)["end"])
    world.work()
    return [ann.api("GET", f"/bidders/{ann.id}/{kind}") for kind in ("record", "receipt")]


@pytest.mark.thorough_only("postgresql")
def test_an_eventful_sale_is_sound_and_its_pages_say_so(world):
    audit = audited(*eventful_sale(world), proof_only=True)
    assert (audit.sound, statuses(audit, "not_checkable")) == (True, CAVEATS)
    assert [(w.bidder, w.price) for w in audit.winners] == [("bidder-1", 25), ("bidder-3", 7)]
    own = text_of(world.ann.get(f"/bid/{world.ann.id}/audit"))
    assert own.index("The organiser voided your bid 4") < own.index("The record is sound")
    assert "bob" not in own
    theirs = text_of(world.owner.get(f"{world.path}/audit?bidder=bidder-3"))
    assert "bidder-3 made 1 bid, of which 1 won." in theirs
    assert "Would lying" not in own + theirs


def test_the_stored_record_and_receipt_pass_and_follow_the_published_schema():
    assert ascending_format.json_schema() == SCHEMA
    assert all(map(VALIDATOR.is_valid, (RECORD, RECEIPT)))
    assert FILES[0].read_bytes() == rfc8785.dumps(RECORD)
    audit = lotwise.audit(FILES[0], receipt=FILES[1])
    assert (audit.sound, audit.you, statuses(audit, "not_checkable")) == (True, "bidder-1", CAVEATS)
    pages = [(ROOT / f"docs/{n}record.md").read_text(encoding="utf-8") for n in ("ascending-", "")]
    fields = {name for part in SCHEMA["$defs"].values() for name in part["properties"]}
    assert not [name for name in fields if f"`{name}`" not in "".join(pages)]
    assert not [claim.name for claim in audit.claims if f"`{claim.name}`" not in pages[0]]


def test_the_command_opens_with_what_was_done_to_the_readers_bids():
    arguments = ["audit", str(FILES[0]), "--receipt", str(FILES[1]), "--bidder", "me"]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0
    assert result.stdout.startswith("WARNING: The organiser voided your bid 4")
    assert "bidder-1 made 3 bids, of which 1 won." in result.stdout


def test_a_review_points_to_the_audit():
    with pytest.raises(lotwise.InputError, match="this is a signed record"):
        lotwise.review(FILES[0], FILES[1])


def test_the_simulator_takes_the_last_standing_bids_as_a_market():
    market = RealBids(file="record.json", noise=0)
    market.load(lambda _: as_file(RECORD))
    assert sorted(offer.amount for offer in market.draw("", 0)) == [4, 7, 22, 24, 25]


def test_a_record_that_says_it_came_from_a_file_has_no_pauses():
    assert "deadline" in failed(resealed(with_changed(RECORD, ("log", 0, "hosting"), None)))


@settings(max_examples=3 * settings.default.max_examples)
@given(st.data())
def test_no_change_crashes_the_audit_or_its_reports_or_moves_the_result(data):
    everything = [(path, value) for path, value in places(RECORD) if path[-1] != "previous"]
    path, old = data.draw(st.sampled_from(everything))
    alike = st.sampled_from([value for _, value in everything if type(value) is type(old)])
    odd = st.sampled_from([DELETE, None, 0, 2**53 - 1, "", "0", "9" * 30 + ".00", [], {}])
    times = st.sampled_from(["9999-12-31T23:59:59.999999Z", "0000-00-00T99:99:99.000000Z"])
    changed = with_changed(
        RECORD, path, data.draw(st.just(slightly_off(old)) | alike | odd | times)
    )
    if not VALIDATOR.is_valid(changed):
        assert "format" in failed(changed)
        return
    audit = audited(resealed(copy.deepcopy(changed)), signed(RECEIPT) if len(path) % 2 else None)
    assert audit_report(audit)
    assert json.dumps(audit.to_dict())
    assert audit.verdict in printable(audit)
    assert not audit.sound or [winner.price for winner in audit.winners] == [25, 7]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_a_bidder_audits_it_in_a_browser(browser, setting, public_server):
    bidder = Person(browser, setting, f"{public_server.url}/audit")
    for field, file in zip(("record", "receipt"), FILES, strict=True):
        bidder.page.set_input_files(f"input[name={field}]", file)
    bidder.press("Audit")
    bidder.sees("The organiser voided your bid 4", "ascending-audit")
    assert "made 3 bids, of which 1 won." in bidder.page.inner_text("#history")
