"""Who holds which item, and the plain ways of doing better for the worst-off."""

from collections.abc import Iterator, Mapping

import numpy as np

from solvers.model.contract import Settings
from solvers.model.hypergraph import Ints
from solvers.model.problems import Sharing


class Allocation:
    """Every wanted item is handed out: as in `start`, or else to the poorest who wants it."""

    def __init__(self, problem: Sharing, start: Mapping[int, int] | None = None) -> None:
        self.problem = problem
        self.values: list[int] = problem.in_units[0].tolist()
        self.holder: dict[int, int] = {}
        self.held: list[set[int]] = [set() for _ in range(problem.players)]
        self.totals = [0] * problem.players
        for item, player in (start or {}).items():
            self._give(item, player)
        wanting: dict[int, list[int]] = {}
        for player, wants in enumerate(problem.wants):
            for item in wants.keys() - self.holder.keys():
                wanting.setdefault(item, []).append(player)
        choice = [len(wants) for wants in problem.wants]
        for item in sorted(wanting, key=lambda j: (-self.values[j], len(wanting[j]), j)):
            self._give(item, min(wanting[item], key=lambda i: (self.totals[i], choice[i])))

    @property
    def worst(self) -> int:
        """What the worst-off player has, in whole units."""
        return min(self.totals)

    @property
    def taken(self) -> Ints:
        """The same, edge by edge."""
        taken = np.zeros(len(self.problem.item), dtype=np.int64)
        taken[[self.problem.wants[player][item] for item, player in self.holder.items()]] = 1
        return taken

    def levelled(self, settings: Settings) -> "Allocation":
        """Move or swap single items for as long as that lifts the poorer of two players."""
        improving = True
        while improving:
            improving = False
            for poor in sorted(range(len(self.totals)), key=self.totals.__getitem__):
                if settings.seconds_left() <= 0:
                    return self
                if trade := max(self._trades(poor), default=None):
                    _, wanted, returned = trade
                    if returned >= 0:
                        self._give(returned, self.holder[wanted])
                    self._give(wanted, poor)
                    improving = True
        return self

    def _trades(self, poor: int) -> Iterator[tuple[int, int, int]]:
        """The gain of the poorer one, an item for `poor`, and the item given back, or -1."""
        for wanted in self.problem.wants[poor]:
            rich = self.holder[wanted]
            gap = self.totals[rich] - self.totals[poor]
            if gap <= max(1, self.totals[poor] >> 12):
                continue
            for returned in (-1, *self.held[poor].intersection(self.problem.wants[rich])):
                moved = self.values[wanted] - (self.values[returned] if returned >= 0 else 0)
                if 0 < moved < gap:
                    yield min(moved, gap - moved), wanted, returned

    def _give(self, item: int, player: int) -> None:
        if item in self.holder:
            self.held[self.holder[item]].remove(item)
            self.totals[self.holder[item]] -= self.values[item]
        self.holder[item] = player
        self.held[player].add(item)
        self.totals[player] += self.values[item]
