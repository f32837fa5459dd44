"""What a solution must meet beyond fitting: linear conditions, which need not be packings."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction

Number = int | Fraction


@dataclass(frozen=True, eq=False)
class Tally:
    """Each term counts its amount once, if any of its edges is taken.

    >>> Tally([({0, 1}, 1), ({2}, 5)]).of({0, 1})
    1
    """

    terms: Sequence[tuple[Set[int], Number]]

    def of(self, taken: Set[int]) -> Number:
        """What these edges come to."""
        return sum(amount for edges, amount in self.terms if not edges.isdisjoint(taken))


@dataclass(frozen=True)
class Condition:
    """The tallies, each times its factor, come to at `most` so much. `source` is its maker's."""

    parts: Sequence[tuple[Number, Tally]]
    most: Number
    source: int


def unmet(conditions: Iterable[Condition], edges: Iterable[int]) -> list[Condition]:
    """Those that these edges break, by exact arithmetic."""
    conditions, taken = list(conditions), set(edges)
    tallies = {tally for condition in conditions for _, tally in condition.parts}
    sums = {tally: tally.of(taken) for tally in tallies}
    return [c for c in conditions if sum(f * sums[tally] for f, tally in c.parts) > c.most]
