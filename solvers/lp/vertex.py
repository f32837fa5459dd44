"""What any solver of the LP hands back."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol

from solvers.model.hypergraph import Floats


class Vertex(Protocol):
    """An optimal vertex of a hypergraph's LP, from which nearby LPs are solved."""

    @property
    def x(self) -> Floats:
        """The share of each edge."""

    @property
    def value(self) -> Fraction:
        """Its weight, which is right to a small fraction of 1."""

    @property
    def duals(self) -> Floats:
        """What a little more of each vertex's capacity would be worth."""

    def rounded_duals(self, scale: Fraction) -> list[int]:
        """The duals times `scale`, to the nearest whole number."""

    def without(self, *vertices: int) -> "Vertex":
        """The optimum once some vertices are closed."""

    def after_taking(self, vertices: Sequence[int]) -> "Vertex":
        """The optimum once each of these vertices has one unit of capacity less."""
