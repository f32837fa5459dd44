"""What a registered solver is given beside its problem, and what it hands back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from numpy.random import Generator

    from solvers.model.hypergraph import Floats, Ints
    from solvers.model.probing import Probing

DEFAULT_EPSILON = 0.01

Strategy: TypeAlias = "Callable[[Probing, Generator], Iterator[int]]"
"""Yields offers one at a time. Each one's result is in the `Probing` before the next is asked."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Randomness, accuracy and limits for one run."""

    rng: "Generator"
    seconds_left: Callable[[], float] = lambda: float("inf")
    max_steps: int | None = None
    epsilon: float = DEFAULT_EPSILON

    def allows(self, steps: int) -> bool:
        """Whether a search that has taken so many steps may take another."""
        return (self.max_steps is None or steps < self.max_steps) and self.seconds_left() > 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Found:
    """A solver's answer, before it is checked."""

    taken: "Ints | Sequence[int] | None" = None
    """The copies taken of each edge. A solver of offers gives a `strategy` instead."""
    strategy: "Strategy | None" = None
    guarantee: float | None = None
    """The share of the optimum that the algorithm promises on this problem."""
    finished: bool = True
    """False if a limit stopped it, so that the promise does not hold."""
    prices: "Floats | None" = None
    """A price for each vertex of `problem.packing`, from which the checker works out a bound. In a
    sharing they are the items', and prove `bound`."""
    bound: float | None = None
    """A bound that a search established."""
    shares: "Floats | None" = None
    """The LP's solution, edge by edge."""
    witness: tuple[frozenset[int], frozenset[int]] | None = None
    """Players, and few vertices that meet all their edges: Haxell's condition fails for them."""
    notes: tuple[str, ...] = ()
