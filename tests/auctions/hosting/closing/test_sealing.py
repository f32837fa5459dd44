"""A bid counts from when it arrived, and no log is sealed while such a bid is on its way."""

import os
import signal
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest

from auctions.hosting.access.host import Host
from auctions.hosting.closing import sealing
from auctions.hosting.server import stamps
from auctions.records.canonical import timestamp
from tests.support.forgery import audited, statuses
from tests.support.rush import Rush
from tests.support.servers import Server
from tests.support.world import DEADLINE, START

SECOND = timedelta(seconds=1)


@contextmanager
def held_up(world, bidder, bids):
    """A save that has arrived, and reaches the database only when this is left."""
    arrived, go_on, as_bidder = threading.Event(), threading.Event(), world.host.as_bidder

    def slowly(secret, bidder_id, **options):
        if bidder_id == bidder.id and not go_on.is_set():
            arrived.set()
            go_on.wait(60)
        return as_bidder(secret, bidder_id, **options)

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setattr(world.host, "as_bidder", slowly)
        body = {"version": 0, "bids": [{"lots": [*lots], "amount": n} for lots, n in bids.items()]}
        saving = pool.submit(bidder.client.put, f"/api/v1/bidders/{bidder.id}/sheet", json=body)
        assert arrived.wait(60)
        try:
            yield saving
        finally:
            go_on.set()


@pytest.mark.parametrize("closer", ["deadline", "organiser"])
def test_closing_waits_for_a_bid_that_arrived_in_time(opened, closer, monkeypatch):
    monkeypatch.setattr(sealing, "_AWAIT_SECONDS", 0)
    opened.now = stamp = DEADLINE - 3 * SECOND
    with held_up(opened, opened.ann, {"A": 9}) as saving:
        opened.now += SECOND
        overtaking = opened.bob.submit({"B": 4})["receipt"]
        opened.now += SECOND if closer == "organiser" else 9 * SECOND
        if closer == "organiser":
            opened.owner.api("POST", f"{opened.path}/close")
        assert not opened.work()
        assert opened.state == "clearing"
        opened.bob.submit({"B": 5}, expect=409)
    saved = saving.result().json()
    assert opened.work()
    (entry,) = saved["receipt"]["entries"]
    assert (entry["arrived"], entry["at"]) == (timestamp(stamp), timestamp(stamp + SECOND))
    assert saved["received_at"] == "2030-01-01T23:59:57Z"
    record = opened.owner.api("GET", f"{opened.path}/record")
    assert (record["version"], saved["receipt"]["version"], overtaking["version"]) == (3, 3, 1)
    audit = audited(record, saved["receipt"])
    assert audit.sound
    assert {"receipt", "deadline"} <= statuses(audit, "passed")


@pytest.mark.parametrize(
    ("action", "fields"),
    [
        ("add", {"lot": "B", "bid": "3"}),
        ("revise", {"bundle": '["A"]', "was": "9.00", "amount": "8"}),
        ("withdraw", {}),
        ("word", {"word": "plum"}),
        ("confirm", {"offers": '[[["C"], "1"]]'}),
    ],
)
@pytest.mark.thorough_only("postgresql")
def test_every_form_is_judged_by_when_it_arrived(opened, monkeypatch, action, fields):
    opened.ann.submit({"A": 9})
    transaction = opened.host.database.transaction

    def after_a_long_wait(**options):
        opened.now = DEADLINE + SECOND
        return transaction(**options)

    monkeypatch.setattr(opened.host.database, "transaction", after_a_long_wait)
    assert opened.ann.post(f"/bid/{opened.ann.id}/{action}", version=1, **fields).is_redirect
    assert opened.ann.sheet["version"] == 2


def test_a_bid_in_flight_is_refused_once_the_auction_is_cancelled(opened, monkeypatch):
    monkeypatch.setattr(sealing, "_AWAIT_SECONDS", 0)
    with held_up(opened, opened.ann, {"A": 9}) as saving:
        opened.now += SECOND
        for step in ("close", "stop", "cancel"):
            opened.owner.api("POST", f"{opened.path}/{step}", {})
    assert "cancelled" in saving.result().json()["error"]["message"]


@pytest.fixture
def other(opened):
    """Another web process, which has answered once."""
    host = Host(opened.host.settings, clock=lambda: opened.now)
    with closing(host.database):
        sealing.close_due(host, is_web=True)
        yield host


def test_closing_waits_for_another_process_for_as_long_as_it_answers(opened, other):
    with other.stamps.stamped() as stamp:
        assert stamp == START
        opened.now = DEADLINE
        for _ in range(2 * sealing.MOST_MISSED):
            opened.now += sealing.BETWEEN_CALLS
            assert not opened.work()
            sealing.close_due(other, is_web=True)
    assert not opened.work()
    sealing.close_due(other, is_web=True)
    assert opened.work()


def test_a_process_that_is_far_behind_still_answers_and_is_waited_for(opened, other, monkeypatch):
    monkeypatch.setattr(stamps, "_CATCH_UP_SECONDS", 0)
    reading, opened.now = Future(), DEADLINE
    other.stamps.catch_up = lambda: reading
    for _ in range(sealing.MOST_MISSED + 2):
        opened.now += sealing.BETWEEN_CALLS
        sealing.close_due(other, is_web=True)
        assert not opened.work()
    reading.set_result(None)
    sealing.close_due(other, is_web=True)
    assert opened.work()


@pytest.mark.usefixtures("other")
def test_a_dead_process_is_given_up_by_calls_missed_and_not_by_time(opened, caplog):
    opened.now = DEADLINE
    for _ in range(sealing.MOST_MISSED):
        opened.now += timedelta(hours=1)
        assert [opened.work(), opened.work()] == [False, False]
    opened.now += sealing.BETWEEN_CALLS
    assert opened.work()
    assert "no longer answers" in caplog.text


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells when bytes arrived")
@pytest.mark.thorough_only("sqlite")
def test_a_rush_is_counted_though_one_of_two_servers_is_frozen_over_the_deadline(
    tmp_path, database
):
    """The frozen one has not even accepted its connections when the other wants to close."""
    with (
        Server(tmp_path, **database) as one,
        Server(tmp_path, "other.log", workers=0, **database) as frozen,
    ):
        rush = Rush([one, frozen], frozen.join(), bidders=60, seconds=1, late=8)
        rush.open(lead=2)
        os.kill(frozen.process.pid, signal.SIGSTOP)
        thawing = threading.Timer(4, os.kill, (frozen.process.pid, signal.SIGCONT))
        thawing.start()
        rush.run()
        thawing.join()
        assert len(rush.in_time) > 20
        assert all(save.was_taken for save in rush.in_time)
        assert [save.status for save in rush.late] == [409] * len(rush.late)
        assert sum(save.begin < 0 for save in rush.late) >= 4
        rush.audit()
