"""The times at which bids reached this process, kept until each is stored or refused."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from auctions.storage.database import Clock


class Stamps:
    """`catch_up` returns once every request that had reached the machine has been stamped."""

    def __init__(self, clock: Clock) -> None:
        self.catch_up: Callable[[], object] = lambda: None
        self._clock, self._lock = clock, threading.Lock()
        self._in_flight: dict[object, datetime] = {}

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
        """Every bid that arrived before this moment has been stored or refused."""
        now = self._clock()
        self.catch_up()
        with self._lock:
            return min([now, *self._in_flight.values()])
