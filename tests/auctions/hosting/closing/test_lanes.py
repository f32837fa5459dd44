"""Long clearings beside short ones."""

import os
import sys
from pathlib import Path

import pytest

from auctions.hosting.closing import drawing, jobs, lanes, leases
from tests.support.closings import triangle
from tests.support.paths import ROOT
from tests.support.servers import Server, wait_for
from tests.support.world import START

PLACES = 4


def closed(world, count):
    """The paths of so many auctions that wait to be cleared."""
    paths = []
    for _ in range(count):
        world.now = START
        paths.append(triangle(world, mechanism="vcg", at_time_limit="continue").path)
    return paths


def goes_on(world, lease):
    """Whether a job that has turned out to be long keeps running, after its next heartbeat."""
    lease.since = world.now - lanes.QUICK_FOR
    return leases._renew(lease)


def test_with_every_place_taken_a_long_clearing_waits_and_a_short_one_does_not(world):
    closed(world, PLACES + 2)
    *running, extra = (jobs.claim_job(world.host) for _ in range(PLACES + 1))
    assert not leases._renew(running[0])
    assert [goes_on(world, lease) for lease in (*running, extra)] == [True] * PLACES + [False]
    waiting = f"/auctions/{extra.auction_id}"
    assert "another long clearing" in world.owner.api("GET", waiting)["progress"]["stage"]
    assert [world.work(), world.work()] == [True, False]
    states = [auction["state"] for auction in world.owner.api("GET", "/auctions")["items"]]
    assert sorted(states) == ["cleared"] + ["clearing"] * (PLACES + 1) + ["draft"]

    world.owner.api("POST", f"/auctions/{running[0].auction_id}/stop")
    assert world.work()
    assert world.owner.api("GET", waiting)["state"] == "cleared"


def test_searches_past_the_time_limit_leave_a_place_for_those_that_end(world):
    closed(world, PLACES + 1)
    *endless, bounded = (jobs.claim_job(world.host) for _ in range(PLACES + 1))
    for lease in endless:
        assert goes_on(world, lease)
        drawing.clock(lease, 0, goes_on=True)()
    assert [goes_on(world, lease) for lease in endless] == [True] * (PLACES - 1) + [False]
    drawing.clock(bounded, 0, goes_on=False)()
    assert goes_on(world, bounded)
    assert jobs.claim_job(world.host) is None

    world.now += jobs.LEASE  # Their server has died, and holds no place.
    assert jobs.claim_job(world.host)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at the server's processes")
def test_one_worker_clears_beside_an_endless_search_which_stopping_ends(tmp_path, monkeypatch):
    (about := tmp_path / "endless-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: endless\nVersion: 1\n")
    (about / "entry_points.txt").write_text(
        "[lotwise.mechanisms]\nendless = tests.support.closings:ENDLESS\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT)]))
    with Server(tmp_path, workers=1) as server:
        owner = server.join()
        long, short = (
            server.open_auction(owner, "A", 1, mechanism=m)[0] for m in ("endless", "vcg")
        )

        def stage():
            return server.call("GET", long, owner)["progress"]["stage"]

        server.call("POST", f"{long}/close", owner)
        wait_for(lambda: stage().startswith("Process"))
        process = int(stage().split()[1])
        server.call("POST", f"{short}/close", owner)
        assert server.record(owner, short)["result"]["optimal"]
        assert stage() == f"Process {process}"
        assert os.getpriority(os.PRIO_PROCESS, process) == min(os.nice(0) + 10, 19)

        server.call("POST", f"{long}/stop", owner)
        wait_for(lambda: not Path(f"/proc/{process}").exists())
        assert server.call("POST", f"{long}/cancel", owner)["state"] == "cancelled"
        assert "worker stopped" not in server.printed
