"""Work is finished here when a real Dask cluster, on loopback, loses its worker or scheduler."""

import json
import os
import signal
import time
from contextlib import ExitStack

import pytest
from typer.testing import CliRunner

from auctions.compute import executors
from auctions.compute.cluster import Cluster
from lotwise.cli import app
from tests.support.clusters import dask
from tests.support.postgres import free_port
from tests.support.servers import wait_for
from tests.support.world import World

PATIENCE = "auctions.compute.cluster._PATIENCE_SECONDS"
SCENARIO = """
mechanisms = ["pay-as-bid"]
samples = 100
regret = false
market = {kind = "single-lot"}
"""


@pytest.fixture(scope="module")
def running():
    """Starts a scheduler and one worker, unless the last two are both alive."""
    from distributed import Client

    latest = []

    def start():
        if not latest or any(process.poll() is not None for process in latest[1:]):
            stack.close()
            address = f"tcp://127.0.0.1:{(port := free_port())}"
            scheduler = stack.enter_context(dask("scheduler", f"--port={port}"))
            worker = stack.enter_context(dask("worker", address, "--no-nanny", "--nthreads=1"))
            with Client(address, timeout=120, set_as_default=False) as client:
                client.wait_for_workers(1, 120)
            latest[:] = address, scheduler, worker
        return latest

    with ExitStack() as stack:
        yield start


@pytest.fixture
def freezing(running, monkeypatch):
    """The address of a scheduler that goes silent just before its first jobs."""
    (address, scheduler, _), share = running(), Cluster.share

    def freeze_and_share(*given):
        scheduler.send_signal(signal.SIGSTOP)
        return share(*given)

    monkeypatch.setattr(PATIENCE, 0.5)
    monkeypatch.setattr(Cluster, "share", freeze_and_share)
    yield address
    scheduler.send_signal(signal.SIGCONT)


def test_a_long_job_and_a_jobs_own_error_are_no_reason_to_give_up(running, monkeypatch):
    monkeypatch.setattr(PATIENCE, 1.5)

    def slow(_, seconds):
        import ctypes

        ctypes.PyDLL(None).sleep(seconds)  # It holds the GIL, so the worker sends no heartbeat.
        return os.getpid()

    def failing(*_):
        raise ConnectionError("the job's own")

    address, _, worker = running()
    with executors.if_reachable(address, pytest.fail) as jobs:
        with pytest.raises(ConnectionError, match="the job's own"):
            list(jobs(failing, None, [0]))
        assert list(jobs(slow, None, [2, 0])) == [worker.pid] * 2


def test_clear_warns_once_and_prints_the_same(freezing, save, caplog):
    bids = save("bidder,lots,amount\na,A,5\nb,A,3")
    clear = ["clear", str(bids), "--json", "--seed=1", "--max-bundle=1"]
    far = CliRunner().invoke(app, [*clear, "--scheduler", freezing])
    assert json.loads(far.stdout) == json.loads(CliRunner().invoke(app, clear).stdout)
    assert (caplog.text + far.stderr).count("did not answer for 0.5 seconds") == 1


def test_simulate_warns_once_and_prints_the_same(freezing, save, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    simulate = ["simulate", str(save(SCENARIO, "scenario.toml")), "--json", "--workers=1"]
    far = CliRunner().invoke(app, [*simulate, "--scheduler", freezing])
    assert json.loads(far.stdout) == json.loads(CliRunner().invoke(app, simulate).stdout)
    assert far.stderr.count("Warning: The rest of the work runs here, because") == 1


def test_a_hosted_auction_clears_and_the_log_says_why_here(freezing, tmp_path, caplog):
    with World(tmp_path, scheduler=freezing) as world:
        world.populate().new_auction([{"name": "A"}], max_bundle=1)
        world.open()
        world.ann.submit({"A": 9})
        world.bob.submit({"A": 4})
        world.finish()
        assert world.owner.api("GET", f"{world.path}/result")["revenue"] == "4.00"
    assert caplog.text.count("Prices are worked out here") == 1


def test_a_client_that_fails_as_it_reconnects_is_still_closed(running, monkeypatch):
    async def reconnect(client):
        """As Dask's own does, if a job is submitted meanwhile."""
        client.scheduler_comm = None
        for state in client.futures.values():
            state.cancel()
        raise RuntimeError("dictionary changed size during iteration")

    def items():
        client.loop.add_callback(client.scheduler_comm.comm.abort)
        wait_for(lambda: client.scheduler_comm is None)
        yield from range(3)

    monkeypatch.setattr("distributed.Client._reconnect", reconnect)
    monkeypatch.setattr(PATIENCE, 0.5)
    with executors.started(1, running()[0]) as cluster:
        client = cluster._client
        assert list(executors.on(cluster)(max, 1, items())) == [1, 1, 2]
    assert client.loop.asyncio_loop.is_closed()


@pytest.mark.parametrize("lost", ["worker", "scheduler"])
def test_the_jobs_left_and_all_later_ones_run_here(running, tmp_path, monkeypatch, lost):
    address, scheduler, worker = running()
    here, causes, begun = os.getpid(), [], tmp_path / "begun"

    def work(shared, item):
        begun.touch()
        if item and os.getpid() != here:
            time.sleep(600)
        return shared + item, os.getpid()

    def items():
        yield 0
        wait_for(begun.exists, 60)  # Dask might otherwise start a later job first.
        yield from range(1, 300)

    with executors.if_reachable(address, causes.append) as jobs:
        results = jobs(work, 1000, items())
        first = next(results)
        (victim := worker if lost == "worker" else scheduler).kill()
        victim.wait()
        monkeypatch.setattr(PATIENCE, 0.5)
        sums, places = zip(first, *results, *jobs(work, 2000, range(3)), strict=True)
    assert sums == (*range(1000, 1300), *range(2000, 2003))
    assert (places[0], set(places[1:])) == (worker.pid, {here})
    (cause,) = causes
    assert address in cause
    assert lost == "scheduler" or "had no worker for 0.5 seconds" in cause
