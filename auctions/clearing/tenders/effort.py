"""How a tender's searches are run: where, for how long, and how far."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from auctions.compute.time_limits import countdown
from mechanisms.model.context import Progress, silent
from mechanisms.model.tender import Tender
from mechanisms.tenders.search import Search, usual_gap
from solvers.model.clocks import part_of
from solvers.model.jobs import Jobs, in_turn

_Found = TypeVar("_Found")
Step = Callable[[Tender, Search], _Found]
"""It must survive pickling, as a `partial` of a module's function does."""


@dataclass(frozen=True, kw_only=True)
class Effort:
    """None of these but the `gap` and the `luck` changes a result that is reached in time."""

    seconds_left: Callable[[], float] = lambda: math.inf
    """For all the searches together. It may raise to end them, unless they are on a cluster."""
    gap: float | None = None
    luck: Callable[[str, str], float] | None = None
    jobs: Jobs = in_turn
    workers: int = 1
    """How many jobs run at once."""
    progress: Progress = silent

    def run(self, stage: str, tender: Tender, steps: Sequence[Step[_Found]]) -> Iterator[_Found]:
        """Each gets an even part of the time that is left when it starts, so what one does not use
        goes to those after it."""
        gap = usual_gap(tender) if self.gap is None else self.gap
        clock, count = _Clock(self.seconds_left), len(steps)
        turns = [(step, math.ceil((count - n) / self.workers)) for n, step in enumerate(steps)]
        jobs = self.jobs if count > 1 else in_turn
        try:
            self.progress(stage, 0, count)
            for done, found in enumerate(jobs(_take, (tender, gap, self.luck, clock), turns), 1):
                self.progress(stage, done, count)
                yield found
        finally:
            clock.stop()


class _Clock:
    """On another machine, it counts down from what was left when it was sent."""

    def __init__(self, seconds_left: Callable[[], float]) -> None:
        self.seconds_left = seconds_left

    def stop(self) -> None:
        """After an interrupt or a failure, threads that still search give up."""
        self.seconds_left = lambda: -math.inf

    def __reduce__(self) -> tuple[Any, ...]:
        return _counting_down, (self.seconds_left(),)


def _counting_down(seconds: float) -> _Clock:
    return _Clock(countdown(seconds))


def _take(shared: tuple[Tender, float, Any, _Clock], turn: tuple[Step[_Found], int]) -> _Found:
    (tender, gap, luck, clock), (step, turns) = shared, turn
    own = part_of(lambda: clock.seconds_left(), 1 / turns)  # `stop` replaces that function.
    search = Search(seconds_left=own, gap=gap, luck=luck)
    return step(tender, search)
