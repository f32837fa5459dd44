"""The times at which bids reached this process, kept until each is stored or refused."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from auctions.storage.database import Clock

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
_CATCH_UP_SECONDS = 0.5


class Stamps:
    """A server's `catch_up` is done once each request that had reached the machine is stamped."""

    def __init__(self, clock: Clock) -> None:
        self.catch_up: Callable[[], Future[None]] | None = None
        self._clock, self._lock = clock, threading.Lock()
        self._in_flight: dict[object, datetime] = {}
        self._heard = LONG_AGO

    @contextmanager
    def stamped(self, seconds_ago: float = 0) -> Iterator[datetime]:
        """When a request's last byte came. No log is sealed past that while this is held."""
        request = object()
        with self._lock:
            stamp = self._in_flight[request] = self._clock() - timedelta(seconds=seconds_ago)
        try:
            yield stamp
        finally:
            with self._lock:
                del self._in_flight[request]

    def settled_until(self) -> datetime:
        """Every bid that arrived before this moment has been stored or refused. It answers soon,
        however far behind the process is."""
        now, is_heard = self._clock(), threading.Event()

        def hear(_: object = None) -> None:
            self._heard = now
            is_heard.set()

        if self.catch_up:
            self.catch_up().add_done_callback(hear)
            is_heard.wait(_CATCH_UP_SECONDS)
        else:
            hear()
        with self._lock:
            return min([self._heard, *self._in_flight.values()])
