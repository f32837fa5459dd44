"""Ties in a hosted auction: the committed seed breaks them, and an audit holds the host to it."""

import hashlib
import json

import pytest

from auctions.hosting.closing import drawing
from tests.support.forgery import audited, detail, signed, statuses
from tests.support.world import text_of


def cleared(world, mechanism, bob="10"):
    world.new_auction([{"name": "A"}], mechanism=mechanism, max_bundle=1)
    world.open()
    world.ann.submit({"A": "10"})
    world.bob.submit({"A": bob})
    world.finish()
    return json.loads(world.owner.get(f"/api/v1{world.path}/record").content)


@pytest.mark.parametrize("mechanism", ["vcg", "lottery", "greedy"])
def test_the_committed_seed_decides_and_everyone_is_told(world, mechanism):
    record = cleared(world, mechanism)
    texts = (f"lotwise-tie:{record['ties']['seed']}:bidder-{n}".encode() for n in (1, 2))
    first, second = (hashlib.sha256(text).digest() for text in texts)
    names, bidders = ["ann", "bob"], [world.ann, world.bob]
    won = int(second > first)
    result = world.owner.api("GET", f"{world.path}/result")
    assert result["ties"] == [
        {
            "won": [{"bidder": names[won], "lots": ["A"], "bid": "10.00"}],
            "lost": [{"bidder": names[1 - won], "lots": ["A"], "bid": "10.00"}],
        }
    ]
    assert result["tie_rule"] in text_of(world.owner.get(f"{world.path}/result"))
    loser = bidders[1 - won]
    assert loser.api("GET", f"/bidders/{loser.id}/result")["bids"][0]["tied"]
    page = text_of(loser.get(f"/bid/{loser.id}"))
    assert "Lost a tie" in page
    assert result["tie_rule"] in page
    assert f"{names[won]} (" not in page
    assert "ties" in statuses(audit := audited(record), "passed")
    assert f"went to bidder-{won + 1} (" in detail(audit, "ties")
    assert "ties" in statuses(audited(record, proof_only=True), "not_checkable")


@pytest.mark.parametrize("mechanism", ["pay-as-bid", "tight-lottery", "greedy"])
def test_a_host_who_breaks_a_tie_the_other_way_is_caught(world, monkeypatch, mechanism):
    honest = drawing.luck_from_seed
    monkeypatch.setattr(
        drawing, "luck_from_seed", lambda *given: lambda bid: 2**128 - 1 - honest(*given)(bid)
    )
    record = cleared(world, mechanism)
    ties = record.pop("ties")
    for change, conclusion in [
        ({}, "unsound"),
        ({"found": []}, "unsound"),
        ({"seed": "another"}, "unsound"),
        ({"by_rule": False}, "not_established"),
    ]:
        assert audited(signed(record | {"ties": ties | change})).conclusion == conclusion
    assert audited(signed(record)).conclusion == "unsound"


def test_without_a_tie_the_audit_establishes_that(world):
    audit = audited(cleared(world, "vcg", bob="9.99"))
    assert audit.sound
    assert detail(audit, "ties").startswith("No tie decided a winner.")
    assert world.owner.api("GET", f"{world.path}/result")["ties"] == []
