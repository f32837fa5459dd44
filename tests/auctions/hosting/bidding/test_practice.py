from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest

from auctions.hosting.access import keys
from auctions.hosting.bidding import practice, robots
from auctions.hosting.setup.templates import TEMPLATES
from auctions.storage.tables import Bidder
from tests.support.ascending import bid, levels, sale
from tests.support.forgery import audited
from tests.support.world import Caller, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
PAIR = ("Tract 1", "Tract 2")


@pytest.fixture
def visitor(world, monkeypatch, request):
    """The robots' values follow from the auction's id."""
    rng = Random(request.node.name)
    monkeypatch.setattr(keys, "new_id", lambda: rng.randbytes(8).hex())
    key = world.stranger.api("POST", "/practice?format=ascending")
    return Caller(world, key["token"], key["bidder_id"])


def live(visitor):
    return visitor.api("GET", f"/bidders/{visitor.id}/live")


def result(world, visitor):
    visitor.api("POST", f"/bidders/{visitor.id}/practice/close")
    world.work()
    return text_of(visitor.get(f"/bid/{visitor.id}"))


def test_robots_answer_within_their_values_and_the_record_is_sound(world, visitor):
    rounds = 0
    while not Decimal(live(visitor)["own_total"]):
        paid = Decimal(bid(visitor, PAIR, levels(visitor, PAIR)["to_lead"])["amount"])
        rounds += 1
    assert rounds > 1
    gain = f"You gain €{1_200_000 - paid:,.2f}"
    assert f"worth €1,200,000.00 to you, and you pay €{paid:,.2f}. {gain}" in result(world, visitor)
    record = visitor.api("GET", f"/bidders/{visitor.id}/record")
    assert audited(record).sound
    with world.host.database.transaction() as transaction:
        view = robots.live.view(transaction, transaction.session.get(Bidder, visitor.id).auction)
        by_paddle = {b.number: (b.name, b.auction_id) for b in transaction.session.query(Bidder)}
    assert len({placed.paddle for placed in view.bids}) == 5
    for placed in view.bids:
        if (robot := by_paddle[placed.paddle])[0] != "You":
            values = robots.values_of(*robot, TEMPLATES["land"].lots)
            assert placed.amount <= values.of(placed.lots)


def test_one_who_pays_too_much_is_told_their_loss(world, visitor):
    bid(visitor, ["Tract 1", "Tract 8"], 3_000_000)
    assert "You lose €2,480,000.00" in result(world, visitor)


def test_left_alone_it_stores_nothing_more_and_ends_by_itself(world, visitor):
    assert "Tract 1 with Tract 2, €1,200,000" in str(visitor.api("GET", f"/bidders/{visitor.id}"))
    before = live(visitor)
    world.now += timedelta(seconds=110)
    assert not world.work()
    assert live(visitor)["version"] == before["version"]
    world.now += timedelta(seconds=11)
    assert world.work()
    assert live(visitor)["leaders"] == before["leaders"]
    assert "You won no land" in text_of(visitor.get(f"/bid/{visitor.id}"))


def test_it_cannot_be_kept_going_for_ever(visitor, monkeypatch):
    monkeypatch.setattr(practice, "_MOST_LIVE_BIDS", 1)
    bid(visitor, PAIR, 2_000_000)
    refusal = bid(visitor, PAIR, 3_000_000, expect=409)
    assert "A practice auction takes 1 of your bids" in str(refusal)
    assert live(visitor)["own_total"] == "2000000.00"


def test_only_two_formats_are_offered_and_an_ascending_draft_has_no_rehearsal(world):
    world.stranger.api("POST", "/practice?format=tender", expect=422)
    sale(world, "draft")
    assert "/rehearsal" not in world.owner.get(world.path).text
    assert "Only a sealed auction" in text_of(world.owner.get(f"{world.path}/rehearsal"))
    world.owner.api("POST", f"{world.path}/rehearsal/bidder", {}, expect=404)
