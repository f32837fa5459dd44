"""Independent jobs that share one large input: in this process, or on an executor."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from itertools import tee
from multiprocessing.connection import wait
from typing import Any

from auctions.compute.cluster import Cluster, ClusterLostError
from mechanisms.model.errors import InputError
from solvers.model.errors import SolverError
from solvers.model.jobs import Jobs, in_turn

Warn = Callable[[str], object]
"""Is told, once, why work that was meant for a cluster is done here."""
_Work = Callable[[Any, Any], Any]

_AHEAD = 256
_MOST_ON_WINDOWS = 61
"""Windows waits on 63 handles at most, and a process pool needs two for itself."""


def on(executor: Executor | None) -> Jobs:
    """Jobs on any executor. The results come in the jobs' order, however many workers there are."""
    if isinstance(executor, _BackedCluster):
        return executor.jobs
    return in_turn if executor is None else partial(_in_order, executor)


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _log(cause: str) -> None:
    logging.getLogger("lotwise").warning("The rest of the work runs here, because %s", cause)


@contextmanager
def started(
    workers: int | None, scheduler: str | None, warn: Warn = _log
) -> Iterator[Executor | None]:
    """A Dask cluster if one is named; else, or once it is lost, a local pool, or nothing for a
    single worker."""
    count = _counted(workers)
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    spawning = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, spawning, _as_a_worker) if count > 1 else None
    with _preferring(scheduler, pool, warn) as executor:
        yield executor


@contextmanager
def for_prices(scheduler: str | None, warn: Warn = _log) -> Iterator[Jobs]:
    """A Dask cluster if one is named. Else, or once it is lost, threads: prices spend their time in
    compiled code."""
    with _preferring(scheduler, ThreadPoolExecutor(cores()), warn) as executor:
        yield on(executor)


@contextmanager
def side_by_side(
    workers: int | None, scheduler: str | None, warn: Warn
) -> Iterator[tuple[Jobs, int]]:
    """The same for searches in HiGHS, with how many run at once. A cluster that is down is only
    worth a warning."""
    count = _counted(workers)
    with ExitStack() as stack:
        try:
            executor = stack.enter_context(_preferring(scheduler, ThreadPoolExecutor(count), warn))
        except InputError as error:
            warn(error.problems[0].cause)
            executor = stack.enter_context(_preferring(None, ThreadPoolExecutor(count), warn))
        yield on(executor), executor.workers if isinstance(executor, Cluster) else count


@contextmanager
def if_reachable(scheduler: str | None, warn: Warn) -> Iterator[Jobs]:
    """The same, but it connects for its first jobs. A cluster changes no result, so one that is
    down is only worth a warning."""
    with ExitStack() as stack:

        @cache
        def connected() -> Jobs:
            try:
                return stack.enter_context(for_prices(scheduler, warn))
            except InputError as error:
                warn(error.problems[0].cause)
                return stack.enter_context(for_prices(None))

        yield lambda work, shared, items: connected()(work, shared, items)


def _counted(workers: int | None) -> int:
    if workers is not None and workers < 1:
        raise InputError.at("--workers", f"{workers} is not a number from 1 up.")
    return workers or cores()


class _BackedCluster(Cluster):
    """A cluster, and where its jobs go once it is lost."""

    def __init__(self, address: str, local: Jobs, warn: Warn) -> None:
        super().__init__(address)
        self._local, self._warn, self._has_warned = local, warn, False

    def jobs(self, work: _Work, shared: Any, items: Iterable[Any]) -> Iterator[Any]:
        sent, unanswered = tee(items)
        try:
            for result in _in_order(self, work, self.share(shared), sent):
                next(unanswered)
                yield result
        except ClusterLostError as error:
            if not self._has_warned:
                self._has_warned = True
                self._warn(str(error))
        else:
            return
        yield from self._local(work, shared, unanswered)


def _in_order(executor: Executor, work: _Work, shared: Any, items: Iterable[Any]) -> Iterator[Any]:
    waiting: deque[Future[Any]] = deque()
    try:
        for item in items:
            waiting.append(executor.submit(work, shared, item))
            if len(waiting) > _AHEAD:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except (BrokenExecutor, CancelledError):
        cause = "its workers died, perhaps for lack of memory, or their scheduler was lost"
        raise SolverError(f"the work could not be finished: {cause}") from None
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _preferring(
    scheduler: str | None, local: Executor | None, warn: Warn
) -> Iterator[Executor | None]:
    """A local pool starts no worker until it has a job."""
    with ExitStack() as stack:
        if local:
            stack.callback(local.shutdown, cancel_futures=True)
        yield (
            stack.enter_context(_BackedCluster(scheduler, on(local), warn)) if scheduler else local
        )


def _as_a_worker() -> None:
    """An interrupt is the parent's to handle, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
