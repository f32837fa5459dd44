"""Event streams on real sockets, from the server's own classes around the shared world."""

import json
import socket
from contextlib import ExitStack

import pytest

from auctions.storage.database import DatabaseFailedError
from tests.support.ascending import bid, sale
from tests.support.streams import Served, board, parsed, until
from tests.support.world import DEADLINE, START
from web.live import ascending, feeds, streams

one_database = pytest.mark.thorough_only("postgresql")


@pytest.fixture
def served(world, monkeypatch):
    monkeypatch.setattr(feeds, "LOOK_SECONDS", 0.01)
    monkeypatch.setattr(feeds, "KEY_CHECK_SECONDS", 0)
    with ExitStack() as stack:
        yield Served(sale(world, public_board=True), stack)


def test_a_bid_reaches_every_listener_from_one_rendering(world, served, monkeypatch):
    page = served.states(world.bob, f"/bid/{world.bob.id}/events")
    programs = [served.states(world.stranger, f"/api/v1{world.path}/events") for _ in range(3)]
    assert next(page)["parts"].keys() == set(ascending._PARTS)
    assert [next(each)["leaders"] for each in programs] == [[]] * 3
    rendered, board_of = [], ascending.boards.board_of
    monkeypatch.setattr(ascending.boards, "board_of", lambda a: rendered.append(a) or board_of(a))
    bid(world.ann, "AB", "30")
    leader = {"number": 1, "paddle": 1, "lots": ["A", "B"], "amount": "30.00"}
    for told in map(next, programs):
        assert (told["leaders"], told["total"], told["state"]) == ([leader], "30.00", "open")
        assert (told["end"], told["seconds_left"]) == (DEADLINE.isoformat(), 86_400)
    told = next(page)
    assert told["parts"].keys() == {"total", "marks", "leaders", "recent"}, "only what changed"
    assert '"ann"' not in json.dumps(told)
    assert len(rendered) == len(served.streams.watchers) == 1


@one_database
def test_a_listener_who_comes_back_gets_the_newest_state_unless_they_have_it(world, served):
    path = f"{board(world)}/events"
    first = next(served.states(world.stranger, path))["version"]
    for amount in (10, 20, 30):
        bid(world.ann, "C", amount)
        latest = next(served.states(world.stranger, path, **{"Last-Event-ID": str(first)}))
    assert latest["leaders"][0]["amount"] == "30.00"
    assert latest["parts"].keys() == set(ascending._PARTS)
    for since, names in {latest["version"]: 1, 10**6: 2, "9" * 5000: 2, "²": 2}.items():
        polled = world.stranger.get(f"{path}?once=1&since={since}").text.split("\n")
        assert [name for name, _ in parsed(polled)] == ["time", "state"][:names]


@one_database
def test_a_quiet_stream_keeps_telling_the_time_and_is_forgotten_once_closed(
    world, served, monkeypatch
):
    monkeypatch.setattr(feeds, "KEEP_ALIVE_SECONDS", 0.01)
    response = served.open(world.stranger, f"{board(world)}/events")
    events = parsed(response.iter_lines())
    told = [next(events) for _ in range(4)]
    assert [name for name, _ in told] == ["time", "state", "time", "time"]
    assert told[-1][1]["now"] == START.isoformat()
    assert response.headers["x-accel-buffering"] == "no"
    response.close()
    until(lambda: not served.streams.counts and not served.streams.watchers)


def test_a_stream_ends_with_its_key_and_the_others_go_on(world, served):
    anns, bobs = (served.states(b, f"/api/v1/bidders/{b.id}/events") for b in world.bidders)
    owners = served.states(world.owner, f"{board(world)}/events")
    world.owner.api("POST", f"{world.path}/bidders/{world.ann.id}/revoke")
    assert not any(told["leaders"] for told in anns)
    bid(world.bob, "C", "10")
    for states in (bobs, owners):
        assert any(told["leaders"] for told in states)


@one_database
def test_streams_end_when_the_database_fails_so_that_pages_say_so(world, served, monkeypatch):
    states = served.states(world.stranger, f"{board(world)}/events")
    next(states)

    def fail(*_):
        raise DatabaseFailedError("cannot be reached", "refused")

    monkeypatch.setattr(ascending.live, "version", fail)
    assert not list(states)


@one_database
def test_visitors_cannot_take_the_places_of_bidders(world, served, monkeypatch):
    served.streams.most = 4
    monkeypatch.setattr(streams, "MOST_FOR_A_KEY", 1)
    public, ann = f"{board(world)}/events", (world.ann, f"/bid/{world.ann.id}/events")
    asked = [*[(world.stranger, public)] * 3, ann, ann, (world.owner, public)]
    asked.append((world.bob, f"/api/v1/bidders/{world.bob.id}/events"))
    statuses = [served.open(*each).status_code for each in asked]
    assert statuses == [200, 200, 503, 200, 503, 200, 503]
    assert world.stranger.get(f"{public}?once=1").status_code == 200


@one_database
@pytest.mark.parametrize("reads_again", [True, False])
def test_a_client_who_does_not_read_skips_states_and_holds_up_no_shutdown(
    world, served, monkeypatch, reads_again
):
    monkeypatch.setattr(streams, "_SECONDS_TO_LEAVE", 0.05)
    version, padding = [1], "x" * 300_000
    source = feeds.Source(
        lambda *_: version[0], lambda _: feeds.State({}, {}, {"v": version[0], "p": padding})
    )
    monkeypatch.setattr("web.api.events.ASCENDING", source)
    with socket.socket() as stuck:
        stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        stuck.settimeout(30)
        stuck.connect(served.address)
        stuck.sendall(f"GET /api/v1{world.path}/events HTTP/1.1\r\nHost: here\r\n\r\n".encode())
        until(lambda: served.streams.counts)
        (feed,) = served.streams._feeds.values()
        for version[0] in range(2, 12):
            until(lambda: feed.frame.version == version[0])
        if reads_again:
            received = b""
            while b'"v":11' not in received:
                received += stuck.recv(1 << 20)
            assert received.count(b"event: state") <= 4
        served.stop()
