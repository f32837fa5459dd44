"""The open nodes of one search tree."""

import heapq
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solvers.exact import walk

_MOST_BYTES = 300_000_000
"""Past this, the newest node goes first instead of the widest, and so no more of them pile up."""
_NOTE_BYTES = 400
_FIELDS = walk.NOTE.names or ()
_PARENT, _BOUND, _MARGIN = map(_FIELDS.index, ("parent", "bound", "margin"))


@dataclass
class Frontier:
    """A node waits as its note and its row of bytes, whose last are the `asked` questions."""

    asked: int
    _heap: list[tuple[int, float, tuple[Any, ...], bytes]] = field(default_factory=list)
    _bounds: list[int] = field(default_factory=list)
    """Negated, as a heap; those in `_gone` have left."""
    _gone: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.waiting = np.zeros(self.asked, np.int64)
        """How many nodes each question is open at."""

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def is_crowded(self) -> bool:
        """Whether memory is short."""
        return bool(self) and len(self) * (len(self._heap[0][-1]) + _NOTE_BYTES) > _MOST_BYTES

    @property
    def bound(self) -> int:
        """The greatest of any node, or −1."""
        while self._gone and self._gone[0] == self._bounds[0]:
            heapq.heappop(self._gone)
            heapq.heappop(self._bounds)
        return -self._bounds[0] if self._bounds else -1

    @property
    def margin(self) -> float:
        """The first node's, when it was made."""
        return -self._heap[0][1] if self._heap else 0.0

    def add(self, nodes: Any, notes: Any) -> None:
        """Let these wait."""
        is_crowded = self.is_crowded
        for row, note in zip(nodes, notes.tolist(), strict=True):
            rank = -note[_PARENT] if is_crowded else 0
            heapq.heappush(self._heap, (rank, -note[_MARGIN], note, row.tobytes()))
            heapq.heappush(self._bounds, -note[_BOUND])
        self.waiting += nodes[:, -self.asked :].sum(axis=0, dtype=np.int64)

    def deal(self, hands: int, each: int) -> list[tuple[Any, Any]]:
        """Take out the first nodes, and deal them round. Each hand has its best last."""
        taken = [heapq.heappop(self._heap)[2:] for _ in range(min(len(self), hands * each))]
        notes = np.array([note for note, _ in taken], walk.NOTE)
        nodes = np.frombuffer(b"".join(row for _, row in taken), np.int8).reshape(len(taken), -1)
        for bound in notes["bound"].tolist():
            heapq.heappush(self._gone, -bound)
        if len(self._gone) > 2 * len(self) + 10_000:
            self._gone, self._bounds = [], sorted(-note[_BOUND] for _, _, note, _ in self._heap)
        self.waiting -= nodes[:, -self.asked :].sum(axis=0, dtype=np.int64)
        return [
            (nodes[n::hands][::-1], notes[n::hands][::-1]) for n in range(min(hands, len(taken)))
        ]
