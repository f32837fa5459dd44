"""The ceilings that a proof's trees give together.

A tree may be about a part of the bids. No allocation is worth more than the best of each part
added up, however the parts are drawn, so long as they leave no bid out.
"""

from collections.abc import Callable, Collection, Iterable, Mapping

from auctions.audit.verifier.program import Matrix, Program
from auctions.audit.verifier.tree import ceilings
from auctions.records import format as fmt

Shown = Callable[[str | None], Collection[int]]
"""The columns of the allocation that the record shows without a bidder, or with all."""


class Trees:
    """Building one checks the trees."""

    def __init__(self, program: Program, trees: Iterable[fmt.Tree], shown: Shown) -> None:
        self._weights, every = program.weights, frozenset(program.weights)
        self._parts: dict[frozenset[int], dict[str | None, int]] = {}
        plain: dict[frozenset[int], Matrix] = {}
        for tree in trees:
            part, asked = frozenset(tree.get("bids", every)), tree["questions"]
            if tree["cuts"] or (matrix := plain.get(part)) is None:
                matrix = Matrix(program, sorted(part), tree["cuts"])
                plain |= {} if tree["cuts"] else {part: matrix}
            reached = [self._weight(part.intersection(shown(absent))) for absent in asked]
            least = self._parts.setdefault(part, {None: self._weight(part)})
            for absent, ceiling in zip(asked, ceilings(matrix, tree, reached), strict=True):
                least[absent] = min(ceiling, least.get(absent, ceiling))
        self._left_out = self._weight(every.difference(*self._parts))

    def ceiling(self, absent: str | None = None) -> int:
        """On every allocation, perhaps without a bidder."""
        return self._left_out + sum(_least(part, absent) for part in self._parts.values())

    def _weight(self, columns: Iterable[int]) -> int:
        return sum(map(self._weights.__getitem__, columns))


def _least(part: Mapping[str | None, int], absent: str | None) -> int:
    return min(part[None], part.get(absent, part[None]))
