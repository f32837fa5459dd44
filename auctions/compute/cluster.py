"""A Dask cluster behind the standard executor's interface, and noticing that it is lost."""

import asyncio
import logging
import pickle
import secrets
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import suppress
from typing import Any
from weakref import WeakSet

from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 10
"""For a cluster with no worker, or a scheduler that does not answer."""
_LOOKS = 10
_CLOSE_SECONDS = 2


class ClusterLostError(Exception):
    """The cluster will finish no more jobs. The message is the cause."""


class Cluster(Executor):
    """Dask runs a job again if its worker dies, and the jobs are pure, so that changes nothing.

    Once it is lost, every unfinished job and every later one raises `ClusterLostError`. A worker
    that is frozen looks like one that is busy in compiled code, so it counts for as long as the
    scheduler keeps it.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            cause = 'it needs Dask. Install Lotwise with its extra: pip install ".[dask]".'
            raise InputError.at("--scheduler", cause) from None
        self._address, self._cause = quote(address), ""
        self._results: WeakSet[Future[Any]] = WeakSet()
        self._lock, self._ended = threading.Lock(), threading.Event()
        unreachable = InputError.at("--scheduler", f"no Dask scheduler answers at {self._address}.")
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            raise unreachable from None
        self._stream = self._client.scheduler_comm
        try:
            workers = self._start(self._workers()).result(_CONNECT_SECONDS)
        except TimeoutError:
            workers = None
        if not workers:
            self._disconnect()
            empty = InputError.at(
                "--scheduler", f"the scheduler at {self._address} has no workers."
            )
            raise unreachable if workers is None else empty
        self.workers: int = workers
        """How many it had at the start."""
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def share(self, value: object) -> object:
        """A stand-in to pass to jobs. Each worker fetches the value once, and keeps it.

        It is a task rather than scattered data, which would be lost with the worker that held it.
        """
        with self._lock:
            self._check()
            key = f"lotwise-shared-{secrets.token_hex(8)}"
            return self._send(pickle.loads, pickle.dumps(value), key=key)

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        """Start one job."""
        with self._lock:
            self._check()
            ours: Future[Any] = Future()
            self._start(self._settle(ours, self._send(work, *args, pure=False, **options)))
            self._results.add(ours)
            return ours

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Disconnect. The cluster goes on."""
        self._lose("was disconnected")
        self._watcher.join()

    def _send(self, work: Callable[..., Any], *args: Any, **options: Any) -> Any:
        from distributed.client import ClosedClientError

        try:
            return self._client.submit(work, *args, **options)
        except (ClosedClientError, CancelledError):
            self._lose("lost its scheduler")
            raise ClusterLostError(self._cause) from None

    async def _settle(self, ours: Future[Any], theirs: Any) -> None:
        from distributed import KilledWorker

        with suppress(InvalidStateError):  # It was cancelled, or the cluster was lost first.
            try:
                result = await theirs
            except KilledWorker:
                self._lose("lost several workers during one job")
            except Exception as error:
                if theirs.status == "error":
                    ours.set_exception(error)
                else:
                    self._lose("lost its scheduler")
            else:
                ours.set_result(result)

    async def _workers(self) -> int | None:
        """How many the scheduler has, or None if it cannot be asked."""
        try:
            return len(await self._client.nthreads())
        except Exception:
            return None

    def _watch(self) -> None:
        """It counts looks, not seconds, so that a pause of this process is not held against it."""
        answer, workers, misses = self._start(self._workers()), None, 0
        while not self._ended.wait(_PATIENCE_SECONDS / _LOOKS):
            # Jobs go down one stream and are lost with it, even if other calls are still answered.
            if self._stream.closed() or self._client.scheduler_comm is not self._stream:
                self._lose("lost its scheduler")
            if has_answered := answer.done():
                workers, answer = answer.result(), self._start(self._workers())
            misses = 0 if has_answered and workers else misses + 1
            if misses > _LOOKS:
                fault = "had no worker" if workers == 0 else "did not answer"
                self._lose(f"{fault} for {_PATIENCE_SECONDS:g} seconds")
        with self._lock:
            for result in self._results:
                with suppress(InvalidStateError):
                    result.set_exception(ClusterLostError(self._cause))
        self._disconnect()

    def _start(self, step: Coroutine[Any, Any, Any]) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(step, self._client.loop.asyncio_loop)

    def _lose(self, how: str) -> None:
        self._cause = self._cause or f"the Dask cluster at {self._address} {how}."
        self._ended.set()

    def _check(self) -> None:
        if self._cause:
            raise ClusterLostError(self._cause)

    def _disconnect(self) -> None:
        logging.getLogger("distributed.client").addFilter(_is_news)
        try:
            self._client.close(timeout=_CLOSE_SECONDS)
        except Exception:  # It timed out, or raised whatever broke the connection.
            with suppress(Exception):
                self._start(self._abort()).result(_CLOSE_SECONDS)
        self._client._loop_runner.stop()  # After any fault, `close` leaves this thread running.

    async def _abort(self) -> None:
        """A client that is left half closed tries again when it is collected, and waits long."""
        self._client.status = "closed"
        if (stream := self._client.scheduler_comm) is not None:
            stream.abort()
        await self._client.rpc.close()


def _is_news(record: logging.LogRecord) -> bool:
    """Dask logs a traceback for each of its own steps that disconnecting cuts short."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))
