"""Even draws: of the tickets that are free for an edge, give it the poorest.

The proof lets an edge take any free tickets, and its odds are the same whichever it takes. Taking
the first ones would pile all edges on a few tickets and leave many others with nothing.
"""

import numpy as np

from solvers.model.hypergraph import Floats, Ints
from solvers.packing.ranges import Ranges, take

_MOST_CUTS = 512
"""The weight on each ticket is tracked exactly up to this many steps, and then as averages."""
_EVEN_CUTS = 240


class Steering:
    """The weight packed so far on each ticket, as a step function."""

    def __init__(self, tickets: int) -> None:
        self._cuts = np.unique(np.arange(_EVEN_CUTS + 1) * tickets // _EVEN_CUTS)
        self._weights = np.zeros(len(self._cuts) - 1)

    def place(self, free: Ranges, count: int, weight: float) -> Ranges:
        """Put `weight` on the poorest run of `count` free tickets, and return that run.

        A run skips tickets that are not free and wraps at the end. Choosing a run rather than
        single tickets keeps each edge's holding to a few ranges.
        """
        taken = take(free, count, self._poorest_start(free, count))
        self._add(taken, weight)
        return taken

    def _poorest_start(self, free: Ranges, count: int) -> int:
        bounds = np.ravel(free)
        cuts = np.union1d(self._cuts, bounds)
        is_free = np.searchsorted(bounds, cuts[:-1], side="right") % 2 == 1
        starts, lengths = cuts[:-1][is_free], np.diff(cuts)[is_free]
        weights = self._weights_at(starts)
        # Lay the free pieces end to end twice over, so that a run may wrap.
        position = np.concatenate([[0], np.cumsum(np.tile(lengths, 2))])
        total = np.concatenate([[0], np.cumsum(np.tile(lengths * weights, 2))])
        runs = np.interp(position[: len(starts)] + count, position, total) - total[: len(starts)]
        # Of runs that differ only by rounding, the first leaves the fewest slivers.
        return int(starts[np.argmax(runs <= runs.min() + 1e-12 * total[-1])])

    def _add(self, taken: Ranges, weight: float) -> None:
        if len(self._cuts) < _MOST_CUTS:
            cuts = np.union1d(self._cuts, np.ravel(taken))
            self._cuts, self._weights = cuts, self._weights_at(cuts[:-1])
        covered = sum(np.diff(np.clip(self._cuts, start, end)) for start, end in taken)
        self._weights += weight * (covered / np.diff(self._cuts))

    def _weights_at(self, tickets: Ints) -> Floats:
        return self._weights[np.searchsorted(self._cuts, tickets, side="right") - 1]
