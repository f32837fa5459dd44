import threading
from contextlib import ExitStack
from datetime import timedelta

import pytest

from auctions.hosting.bidding import outbidding
from auctions.hosting.people import mailings, outbox
from tests.support.ascending import before_the_end, bid, sale
from tests.support.mail import MailServer
from tests.support.world import DEADLINE

one_database = pytest.mark.thorough_only("postgresql")
OUTBID, SOON = "You are outbid: Farm", "Bidding closes soon: Farm"


@pytest.fixture
def server(request, world, monkeypatch):
    """Al has an address, has asked for the e-mail, and leads on A and B."""
    sale(world, **getattr(request, "param", {}))
    people = {"bidders": [{"name": "Al", "email": "al@example.org"}]}
    world.al = world.accept(*world.owner.api("POST", f"{world.path}/bidders", people))
    with ExitStack() as stack:
        server = MailServer(world, monkeypatch, stack).start()
        for _ in range(2):
            poll(server)
        switch(world.al, True)
        bid(world.al, "AB", "30")
        yield server


def switch(caller, enabled, **options):
    return caller.api("PUT", f"/bidders/{caller.id}/outbid-email", {"enabled": enabled}, **options)


def poll(server, meanwhile=lambda: None, **later):
    server.received.clear()
    server.world.now += timedelta(**later)
    mailings.queue_due(server.world.host)
    outbidding.queue_due(server.world.host)
    meanwhile()
    outbox.send_due(server.world.host, threading.Event(), recheck=outbidding.recheck)
    return [message["Subject"] for message in server.messages()]


def test_one_e_mail_goes_for_a_lost_lead_and_the_next_only_after_five_minutes(world, server):
    bid(world.bob, "AB", "7341")
    assert poll(server) == [OUTBID]
    text = " ".join(server.messages()[0].get_content().split())
    assert "do not lead on them: A, B." in text
    assert "or later if bids keep coming" in text
    assert not [secret for secret in ("bob", "7341", "7,341", world.al.secret) if secret in text]
    bid(world.al, "AB", "8000")
    bid(world.bob, "AB", "9000")
    assert [poll(server, minutes=n) for n in (4, 1, 10)] == [[], [OUTBID], []]
    listed = world.owner.api("GET", f"{world.path}/notices")["mailings"]
    assert [each["sent"] for each in listed if each["occasion"] == "outbid"] == [2]


@one_database
def test_none_goes_to_a_bidder_who_leads_again_or_has_switched_it_off(world, server):
    bid(world.ann, "C", "5")
    bid(world.al, "AB", "35")
    assert poll(server) == []
    bid(world.bob, "AB", "40")
    assert poll(server, lambda: bid(world.al, "AB", "50")) == []
    bid(world.bob, "AB", "60")
    assert poll(server, lambda: switch(world.al, False)) == []
    switch(world.al, True)
    assert poll(server) == []


@one_database
def test_a_lead_that_a_void_gave_back_can_be_lost_again(world, server):
    bid(world.bob, "AB", "40")
    assert poll(server) == [OUTBID]
    world.owner.api("POST", f"{world.path}/bids/2/void", {"reason": "A slip."})
    assert poll(server) == []
    bid(world.ann, "AB", "35")
    assert poll(server, minutes=5) == [OUTBID]


@one_database
@pytest.mark.parametrize("server", [{"alternatives": True}], indirect=True)
def test_one_alternative_that_leads_is_enough(world, server):
    bid(world.al, "C", "20")
    bid(world.bob, "AB", "40")
    assert poll(server) == []
    bid(world.ann, "C", "50")
    assert poll(server) == [OUTBID]


@one_database
def test_a_bidder_with_no_address_is_told_why_there_can_be_none(world, server):
    assert "no e-mail address" in switch(world.ann, True, expect=409)["error"]["message"]


@one_database
def test_a_moving_end_and_routine_announcements_send_nothing_more(world, server):
    world.now = before_the_end(50)
    assert poll(server) == [SOON]
    assert "can bid again" in " ".join(server.messages()[0].get_content().split())
    bid(world.bob, "C", "10")
    world.owner.api("POST", f"{world.path}/pause")
    world.owner.api("PUT", f"{world.path}/increment", {"increment": "2"})
    world.owner.api("POST", f"{world.path}/resume")
    assert poll(server, seconds=30) == []
    world.owner.api(
        "POST", f"{world.path}/extend", {"deadline": str(DEADLINE + timedelta(hours=4))}
    )
    assert len(poll(server)) == 1
    assert poll(server, hours=3, minutes=30) == [SOON]
