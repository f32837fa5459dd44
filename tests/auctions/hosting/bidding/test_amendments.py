"""Terms, amendments and disqualifying: what bidders see, what is cleared, and what audits."""

import json
from copy import deepcopy
from datetime import timedelta

import pytest

from auctions.hosting.bidding import amendments
from tests.support.forgery import audited, failed, hashed, rechained, signed, statuses
from tests.support.paths import STORED
from tests.support.people import SETTINGS, Person
from tests.support.servers import Server
from tests.support.world import DEADLINE, TERMS, text_of

pytestmark = pytest.mark.thorough_only("postgresql", "keyboard", "no-javascript")


@pytest.fixture
def sale(world):
    world.owner.api("PUT", world.path, TERMS | {"mechanism": "pay-as-bid"})
    return world


def amend(world, expect=None, **body):
    world.now += timedelta(minutes=1)
    return world.owner.api("POST", f"{world.path}/amendments", body, expect=expect)


def agree(bidder, text, expect=None):
    sent = {"hash": hashed("terms", text)}
    return bidder.api("POST", f"/bidders/{bidder.id}/terms", sent, expect=expect)


def touched(world, bidder):
    with world.host.as_bidder(bidder.secret, bidder.id) as access:
        return amendments.touched_lots(access)


def record_of(world):
    world.finish()
    return world.owner.api("GET", f"{world.path}/record")


def winners(record):
    return {(w["bidder"], *w["lots"], w["price"]) for w in record["result"]["winners"]}


@pytest.mark.parametrize("mechanism", ["pay-as-bid", "vcg", "core", "greedy", "lottery"])
def test_the_lots_are_cleared_and_audited_as_they_were_amended(world, mechanism):
    world.new_auction([{"name": n} for n in "ABC"], mechanism=mechanism, max_bundle=1, max_wins=4)
    world.open()
    early = world.ann.submit({"A": 9, "B": 8, "C": 7})["receipt"]
    lots = [{"name": "B", "reserve": "8.01"}, {"name": "C", "supply": 2}, {"name": "D"}]
    amend(world, lots=lots, withdrawn=["A"])
    late = world.bob.submit({"C": 1, "D": 2})["receipt"]
    record = record_of(world)
    assert {w[:2] for w in winners(record)} == {
        ("bidder-1", "C"),
        ("bidder-2", "C"),
        ("bidder-2", "D"),
    }
    anns, bobs = audited(record, early), audited(record, late)
    assert (anns.sound, bobs.sound, bobs.alarm) == (True, True, None)
    assert anns.alarm.startswith("Your lots or the terms were amended at 2030-01-01 00:01:00 UTC")
    assert any("What was counted for bidder-1 is older" in caveat for caveat in bobs.caveats)


def test_an_amendment_is_announced_and_flags_only_the_bids_that_are_older_than_it(opened):
    opened.ann.submit({"A": 9, "B": 3})
    amend(opened, lots=[{"name": "A", "reserve": "10"}], note="<b>New survey</b>")
    opened.bob.submit({"A": 12})
    told = 'Lot "A": its reserve went from EUR 5.00 to EUR 10.00'
    assert f"Amendment 1. {told}. <b>New survey</b>" in text_of(
        opened.bob.get(f"/bid/{opened.bob.id}")
    )
    assert touched(opened, opened.bob) == {}
    opened.ann.submit({"A": 9, "B": 4})
    assert touched(opened, opened.ann) == {"A": f"{told}, on Tue 1 Jan 2030, 00:01 (UTC)."}
    opened.ann.submit({"A": 11, "B": 4})
    assert touched(opened, opened.ann) == {}


def test_a_flag_confirms_no_guess_at_a_bid_that_was_made_under_another_link(opened):
    opened.ann.submit({"A": 9})
    amend(opened, lots=[{"name": "A", "supply": 2}])
    snoop = opened.accept(
        opened.owner.api("POST", f"{opened.path}/bidders/{opened.ann.id}/reissue")
    )
    snoop.submit({"A": 9})
    assert touched(opened, snoop) == {}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "nothing was changed"),
        ({"lots": [{"name": "A", "reserve": "5"}]}, "nothing was changed"),
        ({"withdrawn": ["Z"]}, "there is no lot"),
        ({"lots": [{"name": "A", "supply": 2}], "withdrawn": ["A"]}, "amended twice"),
        ({"lots": [{"name": "a"}]}, "one too like it"),
        ({"lots": [{"name": "A", "reserve": "1.0001"}]}, "finer than EUR"),
    ],
)
def test_a_bad_amendment_changes_nothing(opened, body, cause):
    before = opened.dump()
    assert cause in json.dumps(amend(opened, expect=422, **body))
    assert opened.dump() == before


def test_nothing_is_amended_and_nobody_is_put_out_once_the_deadline_has_passed(opened):
    opened.now = DEADLINE
    amend(opened, expect=409, note="Late")
    opened.owner.api("PUT", f"{opened.path}/terms", {"text": "Late"}, expect=409)
    out = f"{opened.path}/bidders/{opened.ann.id}/disqualify"
    opened.owner.api("POST", out, {"reason": "Late"}, expect=409)


def test_nobody_bids_before_accepting_the_terms_as_they_stand(sale):
    sale.owner.post(f"{sale.path}/terms", terms="Pay at once.\r\nNo returns.")
    sale.open()
    sale.ann.submit({"A": 9}, expect=409)
    agree(sale.ann, "Pay some day.", expect=409)
    for bidder in (*sale.bidders, sale.ann):
        agree(bidder, "Pay at once.\nNo returns.")
        bidder.submit({"A": 9})
    sale.owner.api("PUT", f"{sale.path}/terms", {"text": "Pay twice."})
    sale.ann.submit({"A": 10}, expect=409)
    sale.bob.submit({})
    agree(sale.ann, "Pay twice.")
    sale.ann.submit({"A": 10})
    receipt = sale.ann.api("GET", f"/bidders/{sale.ann.id}/receipt")
    record = record_of(sale)
    assert [e["bidder"][-1] for e in record["log"] if e["kind"] == "acceptance"] == [*"121"]
    assert [e["kind"] for e in receipt["entries"]].count("acceptance") == 2
    assert {"terms", "amendments", "receipt"} <= statuses(audited(record, receipt), "passed")


def test_a_disqualified_bidders_bids_stay_sealed_and_count_for_nothing(sale):
    sale.open()
    receipt = sale.ann.submit({"A": "7341.59"})["receipt"]
    sale.bob.submit({"A": 6})
    out = f"{sale.path}/bidders/{sale.ann.id}/disqualify"
    sale.owner.api("POST", out, {"reason": " "}, expect=422)
    sale.owner.api("POST", out, {"reason": "No deposit"})
    sale.ann.submit({"A": 9}, expect=409)
    record = record_of(sale)
    assert winners(record) == {("bidder-2", "A", "6.00")}
    assert "7341.59" not in json.dumps(record)
    audit = audited(record, receipt)
    assert audit.sound
    assert audit.alarm.startswith("You were disqualified")
    assert any('bidder-1 ("No deposit")' in caveat for caveat in audited(record).caveats)


def entry(record, kind):
    return next(entry for entry in record["log"] if entry["kind"] == kind)


def moved(record, kind, place):
    record["log"].remove(found := entry(record, kind))
    record["log"].insert(place, found)
    found["at"] = record["log"][record["log"].index(found) - 1]["at"]


LIES = {
    "a hidden amendment": (lambda r: r["log"].remove(entry(r, "amendment")), "prices"),
    "a late amendment": (lambda r: moved(r, "amendment", 99), "chain"),
    "a new cap": (
        lambda r: entry(r, "amendment")["lots"][0].update(category="c", cap=1),
        "amendments",
    ),
    "no acceptance": (lambda r: r["log"].remove(entry(r, "acceptance")), "terms"),
    "accepting after bidding": (lambda r: moved(r, "acceptance", -1), "terms"),
    "other terms": (lambda r: r["log"][0]["hosting"].update(terms="Pay double."), "terms"),
    "a hidden disqualification": (
        lambda r: r["log"].remove(entry(r, "disqualification")),
        "sheets",
    ),
    "bids after one": (lambda r: moved(r, "disqualification", 1), "chain"),
    "counting one who is out": (
        lambda r: entry(r, "disqualification").update(bidder="bidder-1"),
        "sheets",
    ),
    "an older version": (lambda r: r.update(version=2), "format"),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_host_who_lies_about_what_changed_is_caught(lie):
    record = json.loads((STORED / "record-3-amended.json").read_bytes())
    assert audited(signed(rechained(deepcopy(record)))).sound
    tell, claim = LIES[lie]
    tell(record)
    assert claim in failed(signed(rechained(record)))


@pytest.mark.parametrize("setting", SETTINGS)
def test_terms_and_an_amendment_in_a_browser(browser, setting, tmp_path):
    with Server(tmp_path, workers=0) as server:
        path, ((seat, key),) = server.open_auction(server.join(), ["North", "South"], 1)
        organiser = Person(browser, setting, f"{server.url}/sign-in")
        organiser.sign_in()
        organiser.page.goto(f"{server.url}{path}/terms")
        organiser.type("The terms", "A tenth is due on the day.")
        organiser.sees("Everyone must accept it", "60-terms")
        organiser.press("Amend the terms")
        bidder = Person(browser, setting, f"{server.url}/bid/{seat.split('/')[-1]}/enter?key={key}")
        bidder.sees("A tenth is due on the day.", "61-accept-terms")
        bidder.press("I accept these terms")
        bidder.bid("90", "North")
        organiser.page.goto(f"{server.url}{path}/amendments")
        organiser.sees("1 amendment", "62-amendments")
        organiser.press("North", "link")
        organiser.type("Reserve", "95")
        organiser.sees("Amend North", "63-amend-lot")
        organiser.press("Amend the lot")
        bidder.page.reload()
        bidder.sees("to EUR 95.00, on", "64-flagged")
