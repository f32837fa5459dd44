"""Prices and simulations on a real Dask cluster, on loopback."""

import json
import os
import signal
import threading
from collections import Counter
from contextlib import ExitStack, contextmanager
from functools import partial

import pytest
from typer.testing import CliRunner

import lotwise
from auctions.compute import executors
from benchmarks.market import benchmark_market
from lotwise.cli import app
from tests.support.clusters import dask
from tests.support.postgres import free_port
from tests.support.servers import wait_for
from tests.support.world import World

SCENARIO = """
mechanisms = ["lottery", "pay-as-bid"]
samples = 400
practice = 5
market = {kind = "random", bidders = 4}
population = [{strategy = "shading", count = 1}]
"""


@pytest.fixture(scope="module")
def cluster():
    """The scheduler's address, the scheduler, and three workers that nothing restarts."""
    from distributed import Client

    address = f"tcp://127.0.0.1:{(port := free_port())}"
    with ExitStack() as stack:
        stack.enter_context(dask("scheduler", f"--port={port}"))
        worker = ("worker", address, "--no-nanny", "--nthreads=1")
        workers = [stack.enter_context(dask(*worker)) for _ in range(3)]
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(3, 120)
            yield address, client, workers


@contextmanager
def killing_one(cluster, work):
    """Kill the first worker that is seen with a job of this function, while it has it."""
    _, client, workers = cluster
    pids, before = client.run(os.getpid), sum(worker.poll() is None for worker in workers)
    finished = threading.Event()

    def watch():
        while not finished.wait(0.01):
            for worker, jobs in client.processing().items():
                if any(job.lstrip("_").startswith(work) for job in jobs):
                    os.kill(pids[worker], signal.SIGKILL)
                    return

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
    wait_for(lambda: sum(worker.poll() is None for worker in workers) < before, 10)


def noting(stage):
    reports = []
    return reports, lambda name, *_: reports.extend([name] * name.startswith(stage))


def test_prices_and_their_proof_are_the_same_when_a_worker_dies(cluster):
    book = benchmark_market(10_000)
    options = {"max_bundle": 3, "seed": 1, "proof": True}
    reports, progress = noting("Working out prices")
    with killing_one(cluster, "without"):
        far = lotwise.clear(book, scheduler=cluster[0], progress=progress, **options)
    near = lotwise.clear(book, **options)
    assert len(reports) > 50
    assert (far.to_dict(), far.proof) == (near.to_dict(), near.proof)


def test_an_exact_search_has_the_same_tree_on_a_cluster_and_runs_here_without_one(
    cluster, monkeypatch
):
    clear = partial(lotwise.clear, benchmark_market(1_000), mechanism="vcg", proof=True)
    near, far = clear(), clear(scheduler=cluster[0])
    assert far.to_dict() == near.to_dict()
    for ours, theirs in zip(near.proof.searches, far.proof.searches, strict=True):
        assert ours.tree.prices.tolist() == theirs.tree.prices.tolist()
    monkeypatch.setattr("auctions.compute.cluster._CONNECT_SECONDS", 0.2)
    alone = clear(scheduler=f"127.0.0.1:{free_port()}")
    assert alone.winners == near.winners
    assert "The search ran here, because no Dask scheduler answers" in alone.warnings[-1]


def test_a_tenders_scenarios_are_the_same_on_a_cluster(cluster, examples, monkeypatch):
    tender = lotwise.read_tender(examples / "freight-tender.xlsx")
    award = partial(lotwise.award, tender, scenarios=["Lowest cost", "Three carriers"])
    near = award()
    monkeypatch.setattr("auctions.clearing.tenders.running.solve", None)
    assert award(scheduler=cluster[0]).to_dict() == near.to_dict()


def test_a_simulation_is_the_same_when_a_worker_dies(cluster, save):
    path = save(SCENARIO, "scenario.toml")
    reports, progress = noting("Measuring")
    with killing_one(cluster, "measure"), executors.started(None, cluster[0]) as executor:
        far = lotwise.simulate(path, executor=executor, progress=progress)
    assert len(reports) > 10
    assert far == lotwise.simulate(path)


def test_each_worker_gets_what_jobs_share_once(cluster):
    def visit(shared, job):
        shared.append(job)  # A fresh copy would forget the earlier jobs.
        return os.getpid(), len(shared)

    with executors.for_prices(cluster[0]) as jobs:
        visits = list(jobs(visit, [], range(60)))
    workers = Counter(worker for worker, _ in visits)
    assert os.getpid() not in workers
    assert all(max(n for w, n in visits if w == worker) >= workers[worker] for worker in workers)


def test_the_command_takes_a_scheduler_and_names_one_that_is_not_there(cluster, save, monkeypatch):
    clear = ["clear", str(save("bidder,lots,amount\na,A,5\nb,A,3")), "--json", "--scheduler"]
    printed = json.loads(CliRunner().invoke(app, [*clear, cluster[0]]).stdout)
    assert printed["revenue"] == "3.00"
    monkeypatch.setattr("auctions.compute.cluster._CONNECT_SECONDS", 0.2)
    refused = CliRunner().invoke(app, [*clear, f"127.0.0.1:{free_port()}"])
    assert refused.exit_code == 2
    assert "no Dask scheduler answers" in refused.stderr


@pytest.mark.parametrize("is_up", [True, False])
def test_a_hosted_auction_clears_with_its_cluster_or_without(
    cluster, tmp_path, monkeypatch, caplog, is_up
):
    monkeypatch.setattr("auctions.compute.cluster._CONNECT_SECONDS", 30 if is_up else 0.2)
    with World(tmp_path, scheduler=cluster[0] if is_up else f"127.0.0.1:{free_port()}") as world:
        world.populate().new_auction([{"name": "A"}], max_bundle=1)
        world.open()
        world.ann.submit({"A": 9})
        world.bob.submit({"A": 4})
        world.finish()
        assert world.owner.api("GET", f"{world.path}/result")["revenue"] == "4.00"
    assert ("Prices are worked out here" in caplog.text) != is_up
