"""Rate limits. They follow the person wherever they can, since a class shares one address."""

import hashlib
import threading
import time

from starlette.exceptions import HTTPException

_MINUTE, _HOUR = 60, 3600
LIMITS = {
    "requests from an address": (20_000, _MINUTE),
    "changes by one key": (120, _MINUTE),
    "practice auctions from an address": (1000, _HOUR),
    "requests to join from an address": (300, _HOUR),
    "audits from an address": (600, _HOUR),
    "simulations from an address": (300, _HOUR),
    "wrong passwords for an account from an address": (10, 5 * _MINUTE),
    "wrong passwords from an address": (500, 5 * _MINUTE),
}
"""So many, within so many seconds of the first."""


class Throttle:
    """Counts in this process's memory. It sweeps once a minute: the `limits` package starts a
    thread for that a hundred times a second, which a rush cannot afford."""

    def __init__(self) -> None:
        self._windows: dict[tuple[str, bytes], tuple[int, float]] = {}
        self._lock, self._swept = threading.Lock(), time.monotonic()

    def check(self, limit: str, who: str) -> None:
        """Refuse with 429 if the limit is already used up."""
        self.count(limit, who, more=0)

    def count(self, limit: str, who: str, more: int = 1) -> None:
        """Count one more, and refuse with 429 if that is too many."""
        (most, seconds), now = LIMITS[limit], time.monotonic()
        key = limit, hashlib.sha256(who.encode(errors="replace")).digest()
        with self._lock:
            if now - self._swept > _MINUTE:
                self._windows = {k: held for k, held in self._windows.items() if held[1] > now}
                self._swept = now
            used, end = self._windows.get(key, (0, now))
            if end <= now:
                used, end = 0, now + seconds
            if used >= most:
                message = f"Too many {limit}. Wait a little, then try again."
                raise HTTPException(429, message, {"Retry-After": str(seconds)})
            if more:
                self._windows[key] = used + more, end
