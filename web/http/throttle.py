"""Rate limits. They follow the person wherever they can, since a class shares one address."""

import hashlib

from limits import parse
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter
from starlette.exceptions import HTTPException

LIMITS = {
    "requests from an address": parse("20000/minute"),
    "changes by one key": parse("120/minute"),
    "practice auctions from an address": parse("1000/hour"),
    "audits from an address": parse("600/hour"),
    "simulations from an address": parse("300/hour"),
    "wrong passwords for an account from an address": parse("10/5 minutes"),
    "wrong passwords from an address": parse("500/5 minutes"),
}


class Throttle:
    """Counts in this process's memory."""

    def __init__(self) -> None:
        self._limiter = FixedWindowRateLimiter(MemoryStorage())

    def check(self, limit: str, who: str) -> None:
        """Refuse with 429 if the limit is already used up."""
        if not self._limiter.test(LIMITS[limit], limit, _key(who)):
            raise _too_many(limit)

    def count(self, limit: str, who: str) -> None:
        """Count one more, and refuse with 429 if that is too many."""
        if not self._limiter.hit(LIMITS[limit], limit, _key(who)):
            raise _too_many(limit)


def _key(who: str) -> str:
    return hashlib.sha256(who.encode(errors="replace")).hexdigest()


def _too_many(limit: str) -> HTTPException:
    wait = str(LIMITS[limit].get_expiry())
    return HTTPException(
        429, f"Too many {limit}. Wait a little, then try again.", {"Retry-After": wait}
    )
