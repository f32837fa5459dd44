"""A connection that never waits for good.

Keepalives notice a machine that has gone, and `statement_timeout` a statement that is slow. Neither
notices a frozen server or a stuck proxy, whose kernel still answers.
"""

import selectors
import time
from contextlib import suppress
from typing import Any

import psycopg
from sqlalchemy.exc import InvalidatePoolError

MARGIN_SECONDS = 5.0
"""For an answer that needs no work, and beyond the limits that the server itself keeps."""
_TRUSTED_SECONDS = 1


class TimedConnection(psycopg.Connection[Any]):
    """It closes itself if an answer takes longer than its `patience`, in seconds."""

    patience: float | None = MARGIN_SECONDS
    _heard = 0.0

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        """Every exchange with the server goes through this."""
        try:
            answer = super().wait(gen, interval, timeout or self.patience)
        except psycopg.errors._WaitTimeout:
            self.pgconn.finish()
            raise psycopg.OperationalError(f"no answer in {self.patience:g} seconds") from None
        self._heard = time.monotonic()
        return answer

    def lend(self, wait_seconds: float) -> None:
        """Get ready for a transaction, or have the pool replace this connection."""
        self.patience = MARGIN_SECONDS
        if time.monotonic() - self._heard > _TRUSTED_SECONDS or self._was_told_to_go():
            with suppress(psycopg.OperationalError):
                self.autocommit = True
                self.execute("")
                self.autocommit = False
            if self.autocommit or self.closed:
                raise InvalidatePoolError  # The others are no better.
        self.patience = wait_seconds + MARGIN_SECONDS

    def _was_told_to_go(self) -> bool:
        """The server speaks unasked only to say goodbye."""
        with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
            selector.register(self.fileno(), selectors.EVENT_READ)
            return bool(selector.select(0))
