"""The background processes that close and clear auctions."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path

from auctions.hosting.access.host import Host
from auctions.hosting.closing.leases import Worker
from auctions.hosting.server.logs import LOG, start_logging
from auctions.hosting.server.settings import Settings
from auctions.storage.database import DatabaseFailedError
from mechanisms.model.errors import InputError

_POLL_SECONDS = 0.5
_PAUSE_SECONDS = 2
_TIDY_SECONDS = 3600
_LONG_NICENESS = 10


@contextmanager
def running_workers(settings: Settings) -> Iterator[None]:
    """Keep so many workers free for new jobs, replacing any that die or step aside with a long
    one. A job is safe to stop at any moment."""
    stopping = threading.Event()
    workers = [_start(settings) for _ in range(settings.workers)]

    def supervise() -> None:
        while not stopping.wait(_POLL_SECONDS):
            for worker, place in workers[:]:
                if not place.closed and wait([place], 0):
                    place.close()
                    workers.append(_start(settings))
                if place.closed and not worker.is_alive():
                    workers.remove((worker, place))
                    if code := worker.exitcode:
                        LOG.warning("A worker stopped with code %s; starting another.", code)
                        stopping.wait(_PAUSE_SECONDS)

    supervisor = threading.Thread(target=supervise, daemon=True)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()
        for worker, place in workers:
            worker.kill()
            worker.join()
            place.close()


def _start(settings: Settings) -> tuple[BaseProcess, Connection]:
    """A worker, and a pipe whose other end it holds for as long as it takes new jobs."""
    spawning = multiprocessing.get_context("spawn")
    ours, theirs = spawning.Pipe(duplex=False)
    worker = spawning.Process(target=_work, args=(settings, theirs), daemon=True)
    with theirs:
        worker.start()
    return worker, ours


@dataclass(frozen=True)
class _OwnProcess(Worker):
    place: Connection

    def step_aside(self) -> None:
        if not self.place.closed:
            self.place.close()
            _lower_priority()

    def abandon(self) -> None:
        os._exit(0)


def _lower_priority() -> None:
    """There is no way back, so the process ends with its job. Linux has one for each thread."""
    if hasattr(os, "nice"):
        lowered = os.nice(_LONG_NICENESS)
        for thread in Path("/proc/self/task").glob("*"):
            with suppress(OSError):  # It has ended meanwhile.
                os.setpriority(os.PRIO_PROCESS, int(thread.name), lowered)


def _work(settings: Settings, place: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle.
    threading.Thread(target=_leave_with_server, daemon=True).start()
    start_logging()
    from auctions.hosting.closing import jobs  # Only workers load the solvers.

    try:
        host, tidied = Host(settings), float("-inf")
    except InputError as error:
        LOG.error("A worker cannot start: %s", error)
        raise SystemExit(1) from None
    while not place.closed:
        try:
            if time.monotonic() - tidied > _TIDY_SECONDS:
                jobs.tidy_up(host.database)
                tidied = time.monotonic()
            if jobs.work_once(host, settings.time_limit, _OwnProcess(place)):
                continue
        except DatabaseFailedError as error:
            LOG.error("%s (%s)", error, error.detail)
            time.sleep(_PAUSE_SECONDS)
        time.sleep(_POLL_SECONDS)


def _leave_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
