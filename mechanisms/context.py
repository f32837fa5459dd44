"""What a mechanism is handed instead of reaching for it."""

from collections.abc import Callable
from dataclasses import dataclass

Progress = Callable[[str, int, int], None]
"""Told the stage that is running, how many of its steps are done, and how many it has."""


def silent(stage: str, done: int, total: int) -> None:
    """Report no progress."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """Randomness, time and reporting for one clearing."""

    draw: Callable[[int], int]
    """Given the number of tickets, picks one uniformly."""
    seconds_left: Callable[[], float]
    """How much longer a search for an exact optimum may take."""
    all_prices: bool = False
    """Price every bid that holds a ticket, not only those drawn."""
    progress: Progress = silent
