"""The background processes that close and clear auctions."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

from auctions.hosting.access.host import Host
from auctions.hosting.server.logs import LOG, start_logging
from auctions.hosting.server.settings import Settings
from auctions.storage.database import DatabaseFailedError
from mechanisms.model.errors import InputError

_POLL_SECONDS = 0.5
_PAUSE_SECONDS = 2
_TIDY_SECONDS = 3600


@contextmanager
def running_workers(settings: Settings) -> Iterator[None]:
    """Keep workers running, replacing any that die. A job is safe to stop at any moment."""
    stopping = threading.Event()
    workers = [_start(settings) for _ in range(settings.workers)]

    def supervise() -> None:
        while not stopping.wait(2):
            for index, worker in enumerate(workers):
                if not worker.is_alive():
                    LOG.warning("A worker stopped with code %s; starting another.", worker.exitcode)
                    workers[index] = _start(settings)

    supervisor = threading.Thread(target=supervise, daemon=True)
    supervisor.start()
    try:
        yield
    finally:
        stopping.set()
        supervisor.join()
        for worker in workers:
            worker.kill()
            worker.join()


def _start(settings: Settings) -> BaseProcess:
    worker = multiprocessing.get_context("spawn").Process(
        target=_work, args=(settings,), daemon=True
    )
    worker.start()
    return worker


def _work(settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle.
    threading.Thread(target=_leave_with_server, daemon=True).start()
    start_logging()
    from auctions.hosting.closing import jobs  # Only workers load the solvers.

    try:
        host, tidied = Host(settings), float("-inf")
    except InputError as error:
        LOG.error("A worker cannot start: %s", error)
        raise SystemExit(1) from None
    while True:
        try:
            if time.monotonic() - tidied > _TIDY_SECONDS:
                jobs.tidy_up(host.database)
                tidied = time.monotonic()
            if jobs.work_once(host, settings.time_limit):
                continue
        except DatabaseFailedError as error:
            LOG.error("%s (%s)", error, error.detail)
            time.sleep(_PAUSE_SECONDS)
        time.sleep(_POLL_SECONDS)


def _leave_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
