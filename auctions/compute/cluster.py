"""A Dask cluster behind the standard executor's interface."""

import pickle
import secrets
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_CONNECT_SECONDS = 10


class Cluster(Executor):
    """Dask runs a job again if its worker dies, and the jobs are pure, so that changes nothing."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            cause = 'it needs Dask. Install Lotwise with its extra: pip install ".[dask]".'
            raise InputError.at("--scheduler", cause) from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            cause = f"no Dask scheduler answers at {quote(address)}."
            raise InputError.at("--scheduler", cause) from None
        if not self._client.scheduler_info()["workers"]:
            self._client.close()
            raise InputError.at("--scheduler", f"the scheduler at {quote(address)} has no workers.")
        self._executor = self._client.get_executor(pure=False)

    def share(self, value: object) -> object:
        """A stand-in to pass to jobs. Each worker fetches the value once, and keeps it.

        It is a task rather than scattered data, which would be lost with the worker that held it.
        """
        key = f"lotwise-shared-{secrets.token_hex(8)}"
        return self._client.submit(pickle.loads, pickle.dumps(value), key=key)

    def submit(self, work: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        """Start one job."""
        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        def settle(theirs: Future[Any]) -> None:
            if not ours.set_running_or_notify_cancel():
                return
            if theirs.cancelled() or isinstance(theirs.exception(), KilledWorker):
                ours.set_exception(BrokenExecutor())
            elif error := theirs.exception():
                ours.set_exception(error)
            else:
                ours.set_result(theirs.result())

        ours: Future[Any] = Future()
        try:
            self._executor.submit(work, *args, **options).add_done_callback(settle)
        except ClosedClientError:
            raise BrokenExecutor from None
        return ours

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Disconnect. The cluster goes on."""
        self._executor.shutdown(wait=False)
        self._client.close()
