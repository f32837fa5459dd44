import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import timedelta

import pytest
from sqlalchemy import event

from auctions.hosting.access.host import Host
from auctions.hosting.people import mailings, outbox
from tests.support.mail import MailServer
from tests.support.servers import wait_for
from tests.support.world import DEADLINE, TERMS, text_of

one_database = pytest.mark.thorough_only("postgresql")
AL, BO, CY = ALL = [f"{name}@example.org" for name in ("al", "bo", "cy")]
OPEN, SOON, RESULT = "Bidding is open: Sale", "Bidding closes soon: Sale", "The result: Sale"


@pytest.fixture
def server(world, monkeypatch):
    """It is running, and Al and Bo have accepted their invitations to a draft."""
    world.owner.api("PUT", world.path, TERMS | {"mechanism": "vcg"})
    world.al, world.bo = map(world.accept, invite(world, AL, BO))
    with ExitStack() as stack:
        server = MailServer(world, monkeypatch, stack).start()
        mailings.queue_due(world.host)
        yield server


def invite(world, *addresses):
    people = [{"name": address, "email": address} for address in addresses]
    return world.owner.api("POST", f"{world.path}/bidders", {"bidders": people})


def poll(server, **later):
    """The messages that one round of the sender brings."""
    server.received.clear()
    server.world.now += timedelta(**later)
    mailings.queue_due(server.world.host)
    outbox.send_due(server.world.host, threading.Event())
    return server.messages()


def subjects(server, to=AL, **later):
    return [message["Subject"] for message in poll(server, **later) if message["To"] == to]


def texts(server, **later):
    return {message["To"]: message.get_content() for message in poll(server, **later)}


def extend(world, **by):
    world.owner.api("POST", f"{world.path}/extend", {"deadline": str(DEADLINE + timedelta(**by))})


def test_each_occasion_goes_once_to_each_address_and_holds_no_bid_or_key(world, server):
    world.open()
    told = [texts(server)]
    world.al.submit({"A": "7341.59"})
    world.bo.submit({"A": "6218.37"})
    world.owner.api("POST", f"{world.path}/amendments", {"note": "Lot A has a dent."})
    told += [texts(server), texts(server, hours=18)]
    world.now = DEADLINE
    world.work()
    told.append(texts(server))
    assert sorted(server.recipients) == [AL, BO]
    assert not poll(server, hours=1)
    expected = "is open for bids", "Lot A has a dent.", "You have a bid in", "is final. You won."
    for mail, words in zip(told, expected, strict=True):
        assert (mail.keys(), words in mail[AL]) == ({AL, BO}, True)
        assert f"http://testserver/bid/{world.al.id}" in mail[AL].split()
        assert not [
            s
            for s in ("341", "218", "token=", world.al.secret, BO)
            if s in mail[AL].replace(world.al.id, "")
        ]
    assert "You did not win." in told[-1][BO]
    listed = world.owner.api("GET", f"{world.path}/notices")["mailings"]
    assert [(m["occasion"], m["sent"]) for m in listed] == [
        (occasion, 2) for occasion in ("result", "reminder", "notice", "opening")
    ]


@one_database
def test_only_an_invitation_that_was_e_mailed_is_repeated_and_only_while_bidding(world, server):
    (sent,) = invite(world, "sent@example.org")
    world.owner.api("POST", f"{world.path}/email")
    (unsent,) = invite(world, CY)
    world.owner.api("POST", f"{world.path}/bidders/{world.bo.id}/revoke")
    world.open()
    told = texts(server)
    assert told.keys() == {AL, CY, sent["email"]}
    assert sent["link"] in told[sent["email"]].split()
    assert (unsent["id"] in told[CY], "ask the organiser" in told[CY]) == (False, True)
    assert "Notices to 1 bidder hold no link" in text_of(world.owner.get(f"{world.path}/notices"))
    world.finish()
    assert not [message for message in poll(server) if "token=" in message.get_content()]
    assert len(server.received) == 6


@one_database
def test_a_reminder_is_sent_for_each_deadline_and_never_for_a_stale_one(world, server):
    world.open()
    assert [subjects(server), subjects(server, hours=18, seconds=-1)] == [[OPEN], []]
    server.replies["RCPT"] = ["451 Later"]
    assert [message["Subject"] for message in poll(server, seconds=1)] == [SOON]
    extend(world, days=9)
    told = [message["Subject"][:31] for message in poll(server, minutes=1)]
    assert told == ["Sale: The deadline was extended"] * 2
    world.now = DEADLINE + timedelta(days=8)
    assert subjects(server, seconds=-1) == []
    assert "closes on Fri 11 Jan 2030, 00:00" in texts(server, seconds=1)[AL]
    assert not poll(server, hours=23)


@one_database
@pytest.mark.parametrize("change", ["deadline", "cancel", "revoke", "disqualify", "mute"])
def test_a_waiting_call_to_bid_is_dropped_once_it_is_not_true(world, server, change):
    world.open()
    world.now += timedelta(hours=20)
    mailings.queue_due(world.host)
    assert world.owner.api("GET", f"{world.path}/notices/messages")["total"] == 4
    if change == "deadline":
        world.now = DEADLINE
    elif change == "mute":
        world.owner.post(f"{world.path}/notices", enabled="false")
    else:
        whom = "" if change == "cancel" else f"/bidders/{world.al.id}"
        world.owner.api("POST", f"{world.path}{whom}/{change}", {"reason": "Rain."})
    told = ["Sale: The organiser cancelled the auction. Rain."] * (change == "cancel")
    assert subjects(server) == told
    assert "'waiting'" not in world.dump()


@one_database
def test_what_happens_while_notices_are_off_is_not_sent_later_and_a_copy_stays_off(world, server):
    world.owner.api("PUT", f"{world.path}/notices", {"enabled": False})
    copy = world.owner.api("POST", f"{world.path}/copy")["id"]
    assert not world.owner.api("GET", f"/auctions/{copy}/notices")["enabled"]
    world.open()
    assert not poll(server)
    extend(world, days=1)  # No sender has seen this by the time that they are on again.
    world.owner.post(f"{world.path}/notices", enabled="true")
    assert not poll(server)
    extend(world, days=2)
    assert len(subjects(server)) == 1


@one_database
@pytest.mark.parametrize("ends", [True, False])
def test_nothing_from_before_there_was_a_mail_server_is_sent(world, server, ends):
    server.configure(smtp_host=None)
    with outbox.sending(world.host):
        world.open()
        extend(world, days=1)
        if ends:
            world.finish()
    server.configure()
    assert [poll(server, minutes=1), poll(server)] == [[], []]
    if not ends:
        world.now = DEADLINE + timedelta(days=1)
        world.work()
        assert subjects(server) == [RESULT]


def test_servers_that_start_after_a_crash_send_all_that_was_missed_once(world, server):
    world.open()
    extend(world, days=1)
    world.finish()
    ready = threading.Barrier(3)

    def serve(host):
        with closing(host.database):
            ready.wait()
            mailings.queue_due(host)
            outbox.send_due(host, threading.Event())

    hosts = [Host(world.host.settings, clock=lambda: world.now) for _ in range(3)]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(serve, hosts))
    messages = server.messages()
    assert sorted(server.recipients) == [AL] * 3 + [BO] * 3  # Extended, closed early, the result.
    assert len({m["Message-ID"] for m in messages}) == 6
    assert len({(m["To"], m["Subject"]) for m in messages}) == 6


@one_database
def test_the_background_sends_notices_and_an_idle_look_only_reads(world, server, monkeypatch):
    world.open()
    with outbox.sending(world.host):
        wait_for(lambda: len(server.received) == 2)
    world.finish()
    poll(server)
    asked, engine, working = [], world.host.database.engine, world.host.database.transaction
    monkeypatch.setattr(world.host.database, "transaction", lambda: working())
    event.listen(engine, "before_cursor_execute", note := lambda *call: asked.append(call[2]))
    mailings.queue_due(world.host)
    event.remove(engine, "before_cursor_execute", note)
    assert len([sql for sql in asked if "FROM" in sql]) == 6


@one_database
def test_a_failure_is_shown_and_can_be_tried_again(world, server):
    world.open()
    server.replies["RCPT"] = ["550 <b>Unknown</b>"]
    assert len(poll(server)) == 1
    page = world.owner.get(f"{world.path}/notices")
    assert all(s in text_of(page) for s in ("1 sent 1 failed", '"550 <b>Unknown</b>"'))
    (failed,) = world.owner.api("GET", f"{world.path}/notices/messages?troubled=true")["items"]
    assert not any(
        b["email_state"] for b in world.owner.api("GET", f"{world.path}/bidders")["items"]
    )
    assert not poll(server, hours=2)
    world.owner.post(f"{world.path}/notices/retry")
    assert list(texts(server)) == [failed["email"]]


@one_database
def test_a_notice_cannot_add_a_header(world, server):
    world.open()
    poll(server)
    reason = "\r\nBcc: x@example.org\r\n\r\n.\r\nÉté"
    world.owner.api("POST", f"{world.path}/cancel", {"reason": f"No{reason}"})
    message, _ = poll(server)
    assert (message["Bcc"], sorted(server.recipients)) == (None, [AL, BO])
    assert message["Subject"].endswith("No Bcc: x@example.org . Été")
    assert "There will be no result." in message.get_content()
