"""What the exact mechanisms share: the best allocation, and what each winner costs the others.

Their promises hold only when every optimum is exact. So a search that the time limit cut short
marks the outcome as not optimal, and says which part is unproved.
"""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache, partial

from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.market import Market
from mechanisms.model.outcome import Outcome
from mechanisms.model.prover import Prover
from mechanisms.model.rules import Rules
from solvers.exact.integer import solve_integer
from solvers.model.filling import fill
from solvers.model.hypergraph import Matching


class BestAllocation:
    """The most valuable allocation of a book. Payments are in units, net of reserves."""

    def __init__(self, book: BidBook, rules: Rules, context: Context) -> None:
        self.market, self.rules, self.context = Market.of(book, rules), rules, context
        graph = self.market.graph
        context.progress("Finding the best allocation", 0, 1)
        self.relaxed = context.solve_lp(graph)
        found = solve_integer(graph, lambda: self.relaxed, context.seconds_left())
        self.proved, self.unproved = found.proved, set[str]()
        # Bids exactly at reserve add no weight, and take whatever is left.
        spare = (edge for edge, weight in enumerate(graph.weights.tolist()) if not weight)
        self.choose(fill(graph, found.matching, spare if found.proved else range(len(graph.edges))))

    def choose(self, allocation: Matching) -> None:
        """Settle on one of the best allocations."""
        self.allocation, self.winners = allocation, self.market.by_bidder(allocation)
        weights = self.market.graph.weights
        self.values = {b: sum(weights[edge] for edge in own) for b, own in self.winners.items()}
        self.prover = Prover(self.market) if self.context.proof else None
        if self.prover:
            self.prover.note(self.prover.whole(allocation, self.relaxed))

    def vcg_payments(self, only: str | None = None) -> dict[str, int]:
        """One more integer program without each winner."""
        graph, payments = self.market.graph, {}
        winners = [bidder for bidder in self.winners if only in (None, bidder)]
        for done, bidder in enumerate(winners):
            self.context.progress("Working out prices", done, len(winners))
            others = {edge: 1 for edge in self.allocation if edge not in self.winners[bidder]}
            closed = self.market.bidder_vertices[bidder]
            relax = cache(partial(self.relaxed.without, *closed))
            found = solve_integer(
                graph.without(*closed), relax, self.context.seconds_left(), others
            )
            if self.prover:
                self.prover.note(self.prover.whole(found.matching, relax()), bidder)
            if not found.proved:
                self.unproved.add(bidder)
            # It can only be more than their value if the allocation was not the best.
            cost = graph.weight(found.matching) - graph.weight(others)
            payments[bidder] = min(cost, self.values[bidder])
        return payments

    def outcome(self, name: str, payments: Mapping[str, int]) -> Outcome:
        """The outcome in which these bidders pay this much."""
        prices: dict[int, Decimal] = {}
        for bidder, payment in payments.items():
            prices |= self._share_out(bidder, payment)
        return Outcome(
            mechanism=name,
            book=self.market.book,
            rules=self.rules,
            winners=self.market.winners(prices),
            lp_bound=self.market.bound(self.relaxed.value),
            optimal=self.proved and not self.unproved,
            allocation_proved=self.proved,
            warnings=self._time_limit_warnings(),
            proof=self.prover.proof() if self.prover else None,
        )

    def _share_out(self, bidder: str, payment: int) -> dict[int, Decimal]:
        """Spread a payment over the bidder's winning bids in proportion, keeping its total."""
        prices, value = {}, self.values[bidder]
        for edge in self.winners[bidder]:
            weight = self.market.graph.weights[edge]
            part = payment * weight // value if weight else 0
            prices[edge] = self.market.price(edge, part)
            payment, value = payment - part, value - weight
        return prices

    def _time_limit_warnings(self) -> tuple[str, ...]:
        if not self.proved:
            what = (
                "The allocation is the best found, not proved optimal, and the prices are estimates"
            )
        elif self.unproved:
            what = (
                f"The allocation is optimal, but the prices of {len(self.unproved)} of "
                f"{len(self.winners)} winners are not proved and may favour them"
            )
        else:
            return ()
        return (
            f"The time limit was reached. {what}, so the mechanism's guarantee does not hold. "
            "Raise --time-limit to finish the search.",
        )
