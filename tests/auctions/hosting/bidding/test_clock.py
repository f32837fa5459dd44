"""An ascending auction's end: the soft close, pauses, bids in flight, and outages."""

import contextlib
from datetime import datetime, timedelta

import pytest

import lotwise
from auctions.hosting.access.host import Host
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import placing
from auctions.hosting.closing import outages, sealing
from tests.support.ascending import before_the_end, bid, sale, state
from tests.support.forgery import as_file
from tests.support.world import DEADLINE

pytestmark = pytest.mark.thorough_only("postgresql")


def end(world):
    """In seconds after the first deadline."""
    return (datetime.fromisoformat(state(world)["end"]) - DEADLINE).total_seconds()


def act(world, path, body=None, **options):
    return world.owner.api("POST", f"{world.path}/{path}", body, **options)


def place_at(world, stamp, amount="50"):
    with world.host.as_bidder(world.bob.secret, world.bob.id, write=True, at=stamp) as access:
        return placing.place(access, ["C"], amount)


def runs_out(world):
    """The kinds of entry in its record, which is sound."""
    world.now = max(world.now, datetime.fromisoformat(state(world)["end"]))
    world.work()
    assert world.state == "cleared"
    record = world.owner.api("GET", f"{world.path}/record")
    audit = lotwise.audit(as_file(record))
    assert audit.sound, [claim for claim in audit.claims if claim.status == "failed"]
    return [entry["kind"] for entry in record["log"]]


def notices(world):
    seat = world.ann.api("GET", f"/bidders/{world.ann.id}")
    return " ".join(notice["text"] for notice in seat["auction"]["notices"])


def test_only_a_late_bid_extends_the_close_and_one_at_the_end_is_too_late(world):
    sale(world).now = before_the_end(61)
    bid(world.ann, "A", 10)
    assert end(world) == 0
    world.now = before_the_end(1)
    bid(world.bob, "A", 11)
    world.now = before_the_end(-58)
    assert (end(world), world.work(), world.state) == (59, False, "open")
    world.now = before_the_end(-59)
    assert "run out" in bid(world.ann, "A", 12, expect=409)["error"]["message"]
    act(world, "pause", expect=409)
    assert runs_out(world) == ["opening", "bid", "bid", "closing"]


def test_a_bid_in_flight_in_another_process_holds_up_the_end_and_extends_it(world):
    sale(world, "bid").now = before_the_end(1)
    web = Host(world.host.settings, clock=lambda: world.now)
    with contextlib.closing(web.database), web.stamps.stamped() as stamp:
        sealing.close_due(web, is_web=True)
        world.now = before_the_end(-2)
        sealing.close_due(web, is_web=True)
        assert (world.work(), world.state, state(world)["seconds_left"]) == (False, "open", 0)
        place_at(world, stamp)
    assert (world.work(), world.state, end(world)) == (False, "open", 59)
    world.now = before_the_end(-59)
    sealing.close_due(web, is_web=True)
    web.database.close()
    assert runs_out(world).count("bid") == 3


@pytest.mark.parametrize(("left", "given"), [(600, 600), (5, 60)])
def test_a_pause_keeps_the_time_left_however_long_it_lasts(world, left, given):
    sale(world, "bid").now = before_the_end(left)
    first = act(world, "pause")
    world.now = before_the_end(-3600)
    assert (world.work(), state(world)) == (False, first)
    assert first["seconds_left"] == left
    assert "paused" in bid(world.ann, "C", 50, expect=409)["error"]["message"]
    act(world, "extend", {"deadline": "2031-01-01T12:00"}, expect=409)
    act(world, f"bidders/{world.ann.id}/reissue")
    assert act(world, "resume")["seconds_left"] == given
    assert runs_out(world)[3:] == ["pause", "link", "resumption", "closing"]


def test_a_bid_that_a_pause_overtook_counts_and_one_that_came_after_it_does_not(world):
    sale(world, "bid").now = before_the_end(100)
    act(world, "pause")
    with pytest.raises(WrongStateError):
        place_at(world, before_the_end(100))
    place_at(world, before_the_end(101))
    world.now = before_the_end(-500)
    act(world, "close")
    assert runs_out(world)[3:] == ["pause", "bid", "closing"]


def test_closing_by_hand_takes_a_bid_in_flight_but_is_not_undone_by_it(world):
    sale(world, "bid").now = before_the_end(10)
    with world.host.stamps.stamped(1) as stamp:
        world.owner.post(f"{world.path}/close")
        assert not world.work()
        place_at(world, stamp)
    assert end(world) == -10
    assert runs_out(world).count("bid") == 3


@pytest.mark.parametrize(("soft_close", "given"), [(0, 30), (90, 90)])
def test_each_correction_is_announced_and_leaves_time_to_answer(world, soft_close, given):
    sale(world, "bid", soft_close=soft_close)
    corrections = [
        ("POST", "bids/1/void", {"reason": "Wrong paddle."}, "from paddle 1, was voided: Wrong"),
        ("PUT", "increment", {"increment": "2.5"}, "1.00 to 2.50"),
        ("POST", f"bidders/{world.bob.id}/disqualify", {"reason": "Broke."}, "2 was disqualified"),
    ]
    for method, path, body, told in corrections:
        world.now, before = before_the_end(1 - end(world)), state(world)
        world.owner.api(method, f"{world.path}/{path}", body)
        assert (state(world)["seconds_left"], told in notices(world)) == (given, True)
        assert state(world)["version"] > before["version"]
    act(world, "bids/1/void", {"reason": "Again."}, expect=409)
    act(world, "bids/3/void", {"reason": "None."}, expect=404)
    world.owner.api("PUT", f"{world.path}/increment", {"increment": 0}, expect=422)
    assert runs_out(world)[3:] == ["void", "increment", "disqualification", "void", "closing"]


def serve_until(world, moment):
    """As if a web process had been up all along."""
    with world.host.database.transaction(write=True) as transaction:
        transaction.session.merge(outages.Uptime(id=1, until=moment))
    world.now = moment


def test_an_outage_past_the_deadline_ends_nothing_and_is_given_back_once(world):
    serve_until(sale(world, "bid"), before_the_end(100))
    world.now = before_the_end(-900)
    assert (world.work(), world.state) == (False, "open")
    outages.start(world.host)
    outages.keep_up(world.host)
    assert end(world) == 1000 + 5
    assert "no bids for about 1,000 seconds" in notices(world)
    bid(world.bob, "AB", 31)
    serve_until(world, before_the_end(-1005))
    assert runs_out(world)[3:] == ["outage", "bid", "closing"]


@pytest.mark.parametrize(
    ("stage", "gap", "was_cut_off", "put_back"),
    [("bid", 4, False, 0), ("bid", 6, False, 11), ("bid", 2, True, 7), ("paused", 60, True, 0)],
)
def test_what_counts_as_an_outage(world, stage, gap, was_cut_off, put_back):
    serve_until(sale(world, stage), before_the_end(500))
    cut_off = world.now + timedelta(seconds=1) if was_cut_off else None
    world.now += timedelta(seconds=gap)
    outages.keep_up(world.host, cut_off)
    assert end(world) == put_back
