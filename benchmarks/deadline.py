"""Bidders crowd the last seconds of an auction on loopback, on each database.

python -m benchmarks.deadline [--servers 1] [--busy 0] [--before CHECKOUT]

With `--before`, the same rush is also put to the code in that folder, as the baseline.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import product
from pathlib import Path

import psutil

from benchmarks.faults import KINDS, database
from tests.support.rush import Rush
from tests.support.servers import Server

RUSHES = ((300, 2), (2000, 30))


def measure(servers: list[Server], bidders: int, seconds: float, busy: int) -> str:
    owner = servers[-1].join()  # Each start replaces the link for the first organiser.
    rush = Rush(servers, owner, bidders, seconds)
    idle = _cpu_of_an_empty_request(servers[0])
    rush.open()
    with _busy_cores(busy):
        before = cpu_of(servers)
        rush.run()
        cpu = (cpu_of(servers) - before) / len(rush.saves)
    rush.audit()
    cuts = statistics.quantiles((save.seconds for save in rush.in_time), n=100, method="inclusive")
    waits = ", ".join(f"{1000 * cuts[share - 1]:,.0f} ms ({share}%)" for share in (50, 95, 99))
    return (
        f"{sum(s.was_taken for s in rush.in_time):,} of {len(rush.in_time):,} in time counted, and "
        f"{sum(s.was_taken for s in rush.late)} of {len(rush.late)} late; {waits}; "
        f"{1000 * cpu:.1f} ms of CPU a save, {cpu / idle:.1f} times an empty request's"
    )


def cpu_of(servers: list[Server]) -> float:
    return sum(sum(psutil.Process(server.process.pid).cpu_times()[:2]) for server in servers)


def _cpu_of_an_empty_request(server: Server, repeats: int = 500) -> float:
    before = cpu_of([server])
    for _ in range(repeats):
        server.call("GET", "/key")
    return (cpu_of([server]) - before) / repeats


@contextmanager
def _busy_cores(count: int) -> Iterator[None]:
    spin = f"import time\nwhile time.time() < {time.time() + 300}: pass"
    spinning = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(count)]
    try:
        yield
    finally:
        for process in spinning:
            process.kill()
            process.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rush", type=int, nargs=2, metavar=("BIDDERS", "SECONDS"))
    parser.add_argument("--databases", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--servers", type=int, default=1, help="web processes")
    parser.add_argument("--busy", type=int, default=0, help="other processes that use a core")
    parser.add_argument("--before", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    rushes = [options.rush] if options.rush else RUSHES
    sources = [None, options.before] if options.before else [None]
    for kind, (bidders, seconds), source in product(options.databases, rushes, sources):
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            _, settings = stack.enter_context(database(kind))
            servers = [
                stack.enter_context(
                    Server(folder, f"{n}.log", source=source, workers=int(n == 0), **settings)
                )
                for n in range(options.servers)
            ]
            found = measure(servers, bidders, seconds, options.busy)
        print(f"{kind}, {bidders:,} in {seconds} s{', before' * bool(source)}: {found}", flush=True)


if __name__ == "__main__":
    main()
