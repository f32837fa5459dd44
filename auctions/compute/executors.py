"""Independent jobs that share one large input: in this process, or on an executor."""

import multiprocessing
import os
import signal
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
from functools import cache
from multiprocessing.connection import wait
from typing import Any

from auctions.compute.cluster import Cluster
from mechanisms.model.errors import InputError
from solvers.model.errors import SolverError
from solvers.model.jobs import Jobs, in_turn

_AHEAD = 256


def on(executor: Executor | None) -> Jobs:
    """Jobs on any executor. The results come in the jobs' order, however many workers there are."""
    if executor is None:
        return in_turn

    def run(work: Callable[[Any, Any], Any], shared: Any, items: Iterable[Any]) -> Iterator[Any]:
        sent = executor.share(shared) if isinstance(executor, Cluster) else shared
        waiting: deque[Future[Any]] = deque()
        try:
            for item in items:
                waiting.append(executor.submit(work, sent, item))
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

    return run


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def started(workers: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """A Dask cluster if one is named; else a local pool, or nothing for a single worker."""
    if workers is not None and workers < 1:
        raise InputError.at("--workers", f"{workers} is not a number from 1 up.")
    if scheduler or (count := workers or cores()) > 1:
        spawning = multiprocessing.get_context("spawn")
        with _stopping(
            Cluster(scheduler) if scheduler else ProcessPoolExecutor(count, spawning, _as_a_worker)
        ) as executor:
            yield executor
    else:
        yield None


@contextmanager
def for_prices(scheduler: str | None) -> Iterator[Jobs]:
    """A Dask cluster if one is named. Else threads: prices spend their time in compiled code."""
    with _stopping(Cluster(scheduler) if scheduler else ThreadPoolExecutor(cores())) as executor:
        yield on(executor)


@contextmanager
def if_reachable(scheduler: str | None, warn: Callable[[str], object]) -> Iterator[Jobs]:
    """The same, but it connects for its first jobs. A cluster changes no result, so one that is
    down is only worth a warning, whose cause `warn` is given."""
    with ExitStack() as stack:

        @cache
        def connected() -> Jobs:
            try:
                return stack.enter_context(for_prices(scheduler))
            except InputError as error:
                warn(error.problems[0].cause)
                return stack.enter_context(for_prices(None))

        yield lambda work, shared, items: connected()(work, shared, items)


@contextmanager
def _stopping(executor: Executor) -> Iterator[Executor]:
    try:
        yield executor
    finally:
        executor.shutdown(cancel_futures=True)


def _as_a_worker() -> None:
    """An interrupt is the parent's to handle, and a worker does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            wait([parent.sentinel])
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
