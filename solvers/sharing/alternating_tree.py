"""The local search of section 3: serve one more player by growing an alternating tree."""

from collections.abc import Callable, Mapping
from collections.abc import Set as AnySet
from dataclasses import dataclass, field
from typing import NamedTuple

Bundle = frozenset[int]
Offer = Callable[[int, AnySet[int], Mapping[int, int]], Bundle | None]
"""Given a player, vertices to avoid and who holds what: an edge of that player, if any is left."""


class OutOfStepsError(Exception):
    """The limit came first. The matching is valid, and serves everyone whom it served before."""


class Stuck(NamedTuple):
    """A tree that cannot grow: every edge of its players meets one of its vertices."""

    players: frozenset[int]
    vertices: frozenset[int]


class _Layer(NamedTuple):
    """An edge of type A, and the players whose edges of type B block it."""

    player: int
    bundle: Bundle
    blockers: set[int]


@dataclass
class LocalSearch:
    """A matching of players to disjoint bundles. A step adds one edge to a tree."""

    offer: Offer
    allows: Callable[[int], bool]
    matching: dict[int, Bundle] = field(default_factory=dict)
    holder: dict[int, int] = field(default_factory=dict)
    steps: int = 0
    most_layers: int = 0

    def serve(self, root: int) -> Stuck | None:
        """Extend the matching to `root`, or return the tree that shows why not.

        It ends because each step lowers the layers' numbers of blockers, read as a word.
        """
        layers: list[_Layer] = []
        in_tree: set[int] = set()
        to_ask = [root]
        while to_ask:
            if not self.allows(self.steps):
                raise OutOfStepsError
            bundle = self.offer(to_ask[-1], in_tree, self.holder)
            if bundle is None:
                to_ask.pop()
                continue
            self.steps += 1
            blockers = {self.holder[vertex] for vertex in bundle if vertex in self.holder}
            layers.append(_Layer(to_ask[-1], bundle, blockers))
            self.most_layers = max(self.most_layers, len(layers))
            in_tree |= self._vertices(layers[-1])
            if blockers:
                to_ask += sorted(blockers)
            elif self._contract(layers, in_tree):
                return None
            else:
                to_ask = _players(root, layers)
        return Stuck(frozenset(_players(root, layers)), frozenset(in_tree))

    def _contract(self, layers: list[_Layer], in_tree: set[int]) -> bool:
        """Move unblocked edges into the matching. Tell whether that reached the root."""
        while not layers[-1].blockers:
            player, bundle, _ = layers.pop()
            in_tree -= bundle
            while layers and player not in layers[-1].blockers:
                in_tree -= self._vertices(layers.pop())
            released = self.matching.get(player, frozenset())
            for vertex in released:
                del self.holder[vertex]
            self.matching[player] = bundle
            self.holder.update(dict.fromkeys(bundle, player))
            if not layers:
                return True
            layers[-1].blockers.remove(player)
            in_tree -= released - layers[-1].bundle
        return False

    def _vertices(self, layer: _Layer) -> Bundle:
        return layer.bundle.union(*(self.matching[player] for player in layer.blockers))


def _players(root: int, layers: list[_Layer]) -> list[int]:
    return [root, *(player for layer in layers for player in sorted(layer.blockers))]
