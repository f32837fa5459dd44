"""In a procurement an ask of nothing is the best offer there is."""

import pytest

import lotwise
from mechanisms import registry
from tests.support.forgery import audited, rechained, record_for, signed

ASKS, CEILINGS = (
    [("free", "A", 0), ("dear", "A", 60), ("free", "B", 500)],
    [("A", 1, 100), ("B", 1, 90)],
)


def cleared(asks, mechanism):
    options = {"procurement": True, "max_bundle": 1, "proof": True}
    return lotwise.clear(asks, lots=CEILINGS, mechanism=mechanism, **options)


@pytest.mark.parametrize("mechanism", [mechanism.name for mechanism in registry.BUILT_IN])
def test_it_wins_and_is_paid_like_any_other(mechanism):
    outcome = cleared([*ASKS, ("free", "A", 70)], mechanism)
    paid = 0 if mechanism == "pay-as-bid" else 60
    assert [(w.bidder, w.bid, w.price) for w in outcome.winners] == [("free", 0, paid)]
    audit = audited(record_for(outcome), bidder="1")
    assert audit.sound
    assert audit.incentives.honest in (0, paid)


@pytest.mark.parametrize(("version", "conclusion"), [(1, "sound"), (2, "unsound")])
def test_only_in_a_record_of_version_1_may_it_lose(version, conclusion):
    record = record_for(cleared([("free", "A", 101), ("dear", "A", 60)], "pay-as-bid"))
    (bid,) = (b for sheet in record["sheets"] for b in sheet["bids"] if b["amount"] == "101.00")
    bid["amount"], record["version"], record["proof"]["optimum"]["prices"] = "0.00", version, {}
    assert audited(signed(rechained(record))).conclusion == conclusion


def test_a_hosted_supplier_may_ask_for_nothing_and_is_warned(world):
    world.new_auction([{"name": "A", "reserve": "100"}], mechanism="vcg", procurement=True)
    world.open()
    (bid,) = world.ann.submit({"A": "0"})["bids"]
    assert "for nothing" in bid["warnings"][0]
    world.bob.submit({"A": "60"})
    world.finish()
    (winner,) = world.owner.api("GET", f"{world.path}/result/winners")["items"]
    assert (winner["bidder"], winner["price"]) == ("ann", "60.00")
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound
