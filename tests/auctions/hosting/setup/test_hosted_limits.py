import json
from dataclasses import replace

import pytest

from auctions.hosting.setup.limits import check_amended
from auctions.hosting.setup.lots import lots_of
from lotwise import InputError, Lot
from tests.support.forgery import audited
from tests.support.world import field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
LOTS = [{"name": name} for name in "ABC"]
NAMES = ("Annabel", "Bobtail", "Cyprian")


def limited(world, *limits, **terms):
    world.new_auction(LOTS, NAMES, **{"mechanism": "vcg", "record_access": "bidders"} | terms)
    world.owner.api("PUT", f"{world.path}/limits", {"limits": list(limits)})
    return world.bidders


def test_a_named_bidder_is_limited_and_no_rival_learns_who(world):
    ann, bob, cy = limited(
        world,
        {
            "rule": "Curb Bobtail",
            "measure": "units",
            "bidders": ["Cyprian", "Bobtail"],
            "at_most": 1,
        },
        max_wins=2,
    )
    world.open()
    ann.submit({"A": "3", "B": "1"})
    refusal = bob.submit({"AB": "30"}, expect=422)["error"]["problems"][0]["cause"]
    assert "never win. You and 1 other bidder together may win at most 1 unit." in refusal
    bob.submit({"A": "9", "B": "8"})
    assert "You and 1 other bidder" in text_of(cy.get(f"/bid/{cy.id}/lots"))
    world.finish()
    record = ann.api("GET", f"/bidders/{ann.id}/record")
    seen = [ann.get(f"/bid/{ann.id}{page}").text for page in ("", "/lots")]
    seen += [
        json.dumps(ann.api("GET", f"/bidders/{ann.id}{p}")) for p in ("", "/limits", "/result")
    ]
    assert not [t for t in [*seen, json.dumps(record)] if "Bobtail" in t or "Cyprian" in t]
    assert "2 particular bidders together" in seen[1]
    won = {(w["bidder"], *w["lots"]) for w in record["result"]["winners"]}
    assert won == {("bidder-3", "A"), ("bidder-2", "B")}
    assert audited(record).sound


def test_ties_under_a_limit_fall_as_the_audit_repeats_them(world):
    bidders = limited(world, {"measure": "winners", "at_most": 1}, max_wins=2)
    world.open()
    for bidder, lot in zip(bidders, "ABC", strict=True):
        bidder.submit({lot: "5"})
    world.finish()
    audit = audited(world.owner.api("GET", f"{world.path}/record"))
    assert [winner.price for winner in audit.winners] == [5]
    assert {claim.name: claim.status for claim in audit.claims}["ties"] == "passed"


def test_limits_that_no_bids_meet_end_in_a_failure_that_says_so(world):
    row = {"rule": "Sell all", "measure": "units", "lots": "each", "at_least": 1}
    ann, *_ = limited(world, row, mechanism="pay-as-bid")
    world.open()
    ann.submit({"AB": "7"})
    world.owner.api("POST", f"{world.path}/close")
    world.work()
    shown = world.owner.api("GET", world.path)
    assert shown["state"] == "failed"
    assert 'No choice of these bids meets the limit "Sell all"' in shown["error"]


def test_a_draft_cannot_open_with_limits_that_could_not_be_kept(world):
    row = {
        "rule": "Few",
        "measure": "winners",
        "bidders": "Annabel+Bobtail",
        "lots": "C",
        "at_most": 1,
    }
    ann, *_ = limited(world, row, mechanism="lottery")
    world.owner.api("PUT", f"{world.path}/lots", {"lots": LOTS[:2]})
    world.owner.api("DELETE", f"{world.path}/bidders/{ann.id}")
    refusal = world.owner.api("POST", f"{world.path}/open", expect=409)["error"]["message"]
    page = text_of(world.owner.get(f"{world.path}/limits"))
    for said in ('lot "C" is not in the auction', 'Invite "Annabel"', "cannot take a limit"):
        assert said in refusal
        assert said in page


def test_limits_are_frozen_at_opening_with_the_bidders_whom_they_name(world):
    ann, *_ = limited(world, {"measure": "lots", "bidders": "Annabel", "at_most": 1})
    world.open()
    world.owner.api("PUT", f"{world.path}/limits", {"limits": []}, expect=409)
    world.owner.api("DELETE", f"{world.path}/bidders/{ann.id}", expect=409)
    (limit,) = world.owner.api("GET", f"{world.path}/limits")["items"]
    assert limit["sentence"] == "Annabel may win at most 1 lot."


def test_the_form_keeps_what_was_typed_and_never_overwrites_unseen_changes(world):
    path = f"{world.path}/limits"
    seen = field_of(world.owner.get(path), "seen")
    row = {
        "rule": "Cap",
        "measure": "units",
        "bidders": "anne",
        "lots": "",
        "at_least": "",
        "at_most": "1",
    }
    refused = world.owner.post(path, seen=seen, **row)
    assert (refused.status_code, field_of(refused, "bidders")) == (422, "anne")
    assert 'Did you mean "ann"?' in text_of(refused)
    assert world.owner.post(f"{path}/import", file=b"measure,at_most\nwinners,1").status_code == 303
    assert world.owner.post(path, seen=seen, **row | {"bidders": "ann"}).status_code == 409
    assert [limit["measure"] for limit in world.owner.api("GET", path)["items"]] == ["winners"]


def test_an_amendment_cannot_change_what_a_signed_limit_means(world):
    world.new_auction(LOTS, mechanism="greedy")
    world.owner.post(f"{world.path}/lots/import", file=b"lot,band\nA,Low\nB,Low")
    row = {"measure": "lots", "lots": "band=low", "at_most": 1}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": [row]})
    world.open()
    with world.host.as_organiser(world.owner.secret, world.path.split("/")[-1]) as access:
        a, *rest = lots_of(access)
        check_amended(access, [replace(a, supply=0), *rest, Lot("D", 5)])
        for changed, said in [
            ([a, replace(a, name="D")], "was signed with its list of lots"),
            ([replace(a, supply=2)], "with a supply above 1, greedy cannot take"),
        ]:
            with pytest.raises(InputError, match=said):
                check_amended(access, [*changed, *rest])
