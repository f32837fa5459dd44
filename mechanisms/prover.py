"""Collecting a proof from the optima that a mechanism finds anyway."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

from mechanisms.market import Market
from mechanisms.proof import Proof, Solution
from solvers import certificate
from solvers.hypergraph import Floats, Matching
from solvers.refinement import LpVertex

_Key = TypeVar("_Key")


@dataclass
class Prover:
    """Note the optimum first, then each optimum without a bidder's vertex.

    `per_unit` is the weight that stood for one unit of money in the LP that was solved.
    """

    market: Market
    alpha: Fraction | None = None
    per_unit: int = 1
    _optimum: Solution = field(init=False)
    _without: dict[str, Solution] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._share_digits = certificate.primal_digits(self.market.graph) if self.alpha else 0
        self._price_digits = certificate.dual_digits(self.market.graph)
        self._lots = {vertex: name for name, vertex in self.market.lot_vertices.items()}
        self._bidders = {vertex: name for name, vertex in self.market.bidder_vertices.items()}

    def note_fractional(self, x: Floats, relaxed: LpVertex, without: int | None = None) -> None:
        """A vertex `x` that is as good as `relaxed`."""
        value = relaxed.value / self.per_unit
        shares = certificate.exact_primal(self.market.graph, x, value, self._share_digits)
        self.note(shares, relaxed, without)

    def note(self, shares: Matching, relaxed: LpVertex, without: int | None = None) -> None:
        """Whole-number shares, and the LP whose duals bound them."""
        scale = Fraction(10**self._price_digits, self.per_unit)
        prices = certificate.exact_duals(self.market.graph, relaxed, self._lots, scale)
        found = Solution(
            {self.market.key(edge): share for edge, share in shares.items()},
            {self._lots[vertex]: price for vertex, price in prices.items()},
        )
        if without is None:
            self._optimum = found
        else:
            self._without[self._bidders[without]] = Solution(
                _changes(self._optimum.shares, found.shares),
                _changes(self._optimum.prices, found.prices),
            )

    def proof(self) -> Proof:
        """All that was noted."""
        return Proof(
            alpha=self.alpha,
            share_digits=self._share_digits,
            price_digits=self._price_digits,
            optimum=self._optimum,
            without=self._without,
        )


def _changes(before: Mapping[_Key, int], after: Mapping[_Key, int]) -> dict[_Key, int]:
    gone = dict.fromkeys(before.keys() - after.keys(), 0)
    return gone | {key: value for key, value in after.items() if before.get(key) != value}
