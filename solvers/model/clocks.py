"""A search's time, as a function that tells the seconds left."""

import math
from collections.abc import Callable

Clock = Callable[[], float]


def part_of(clock: Clock, part: float, at_least: float = 0) -> Clock:
    """A clock that runs out after this part of what is left now, or `at_least` so many seconds.

    >>> part_of(lambda: 60, 0.25)(), part_of(lambda: 60, 0.25, at_least=90)()
    (15.0, 60)
    """
    left = clock()
    spared = max(left - max(left * part, at_least), 0) if 0 < left < math.inf else 0
    return lambda: clock() - spared
