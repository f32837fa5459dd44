"""Collecting a proof from the optima that a mechanism finds anyway."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from mechanisms.model.bidbook import BidKey
from mechanisms.model.market import Market
from mechanisms.model.proof import Holder, Proof, Row, Searched, Solution
from solvers.lp import certificate
from solvers.lp.vertex import Vertex
from solvers.model.hypergraph import Floats, Hypergraph, Matching

if TYPE_CHECKING:
    from solvers.exact.tree import Tree

_Key = TypeVar("_Key")


@dataclass
class Prover:
    """Note the optimum first, then each optimum without a bidder.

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

    def fractional(self, x: Floats, relaxed: Vertex) -> Solution:
        """A vertex `x` that is as good as `relaxed`."""
        value = relaxed.value / self.per_unit
        shares = certificate.exact_primal(self.market.graph, x, value, self._share_digits)
        return self.whole(shares, relaxed)

    def whole(self, shares: Matching, relaxed: Vertex) -> Solution:
        """Whole-number shares, and the LP whose duals bound them."""
        by_key = {self.market.bids[edge].key: share for edge, share in shares.items()}
        return Solution(by_key, self.prices(self.market.graph, relaxed))

    def note(self, found: Solution, without: str | None = None) -> None:
        """Keep a solution for the proof."""
        if without is None:
            self._optimum = found
        else:
            self._without[without] = Solution(
                _changes(self._optimum.shares, found.shares),
                _changes(self._optimum.prices, found.prices),
            )

    def prices(self, graph: Hypergraph, relaxed: Vertex) -> dict[Holder, int]:
        """The duals of the lots and categories, in an LP whose first vertices they are."""
        holders, scale = self.market.holders, Fraction(10**self._price_digits, self.per_unit)
        prices = certificate.exact_duals(graph, relaxed, range(len(holders)), scale)
        return {holders[vertex]: price for vertex, price in prices.items()}

    def searches(
        self,
        trees: "Sequence[Tree]",
        staying_out: Sequence[str] | None = None,
        links: Sequence[Row] = (),
    ) -> list[Searched]:
        """Trees of the market's graph, or of one that has these further edges and vertices."""
        if not trees:
            return []
        market, keys = self.market, [bid.key for bid in self.market.bids]
        owners = {edge[-1]: key for edge, key in zip(market.graph.edges, keys, strict=True)}
        rows: list[Row] = [*market.holders]
        rows += [("owner", owners[vertex]) for vertex in sorted(owners)]
        edges: list[BidKey | str] = [*keys, *(staying_out or ())]
        absent = [[owners[g[0]][0] if g else None for g in tree.groups] for tree in trees]
        return [
            Searched(tree, edges, [*rows, *links], questions, staying_out is not None)
            for tree, questions in zip(trees, absent, strict=True)
        ]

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
