"""How many seconds a search gets, unless it is told otherwise; and counting them down."""

import time
from collections.abc import Callable

from mechanisms.model.errors import InputError

CLEARING = 600.0
COMPARING = 20.0
"""For each mechanism."""
SOLVING = 60.0


def check_time_limit(seconds: float) -> None:
    """Refuse a limit that leaves no time."""
    if not seconds > 0:
        raise InputError.at("--time-limit", f"{seconds:g} is not a number of seconds above 0.")


def countdown(seconds: float) -> Callable[[], float]:
    """A function that tells how much of so many seconds, from now, is left."""
    deadline = time.monotonic() + seconds
    return lambda: deadline - time.monotonic()
