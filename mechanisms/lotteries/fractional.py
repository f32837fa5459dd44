"""What the lotteries share: the LP, its fractional VCG prices, and the draw."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.market import Market
from mechanisms.model.money import round_to_unit
from mechanisms.model.outcome import Draw, Entry, Outcome
from mechanisms.model.proof import Plan, Solution
from mechanisms.model.prover import Prover
from mechanisms.model.rules import Rules
from solvers.lp import certificate
from solvers.lp.refinement import LpVertex
from solvers.lp.vertex import Vertex
from solvers.model.hypergraph import Floats, Hypergraph, Matching
from solvers.packing.lottery import Lottery
from solvers.packing.ranges import Ranges, size

_VAST = 10**7
"""From this weight on, the floating point in a share could show in a price."""


class Fractional:
    """A book's LP, solved. Weights in `graph` are `per_unit` to one unit of money."""

    def __init__(self, book: BidBook, rules: Rules, context: Context) -> None:
        self.market, self.rules, self.context = Market.of(book, rules), rules, context
        self.graph, self.per_unit = with_bids_at_reserve_lifted(self.market.graph)
        context.progress("Solving the allocation LP", 0, 1)
        self.optimum = context.solve_lp(self.graph)
        self.x, self.tied = self._with_ties_broken()
        self.contributions: dict[str, Fraction] = {}
        """`W − W₋ᵢ` in units, for each bidder who has been left out so far."""
        self._settled: Matching | None = None

    def settle(self) -> Floats:
        """The LP's solution, just as the proof will show it."""
        self._settled = self._exact(self.x)
        return self._dense(self._fractions(self._settled))

    def plan(self, lottery: Lottery, served: Mapping[str, Fraction] | None = None) -> Plan:
        """The lottery that was published. Another solver version might break ties another way."""
        ranges = {self.market.bids[held.edge].key: held.ranges for held in lottery.holdings}
        published = self.context.commit(own := Plan(lottery.tickets, ranges, served))
        if published != own:
            self._settled = None
        return published

    def outcome(
        self, name: str, plan: Plan, scale: Fraction, also: Collection[str] = ()
    ) -> Outcome:
        """Draw from a lottery of the shares over `scale`, and price. The contributions of the
        bidders in `also` are worked out even if they do not win."""
        market, context = self.market, self.context
        held = {e: plan.ranges[b.key] for e, b in enumerate(market.bids) if b.key in plan.ranges}
        shares = self._shares(plan, held, scale)
        ticket = context.draw(plan.tickets)
        drawn = [edge for edge in held if any(start <= ticket < end for start, end in held[edge])]

        prover = Prover(market, scale, self.per_unit) if context.proof else None
        is_vast = market.graph.weights.max(initial=0) > _VAST
        if prover or is_vast:
            exact = self._settled or self._exact(self._dense(shares))
            if is_vast:
                shares |= {e: share for e, share in self._fractions(exact).items() if e in shares}
            if prover:
                prover.note(prover.whole(exact, self.optimum))

        own, winners = market.by_bidder(shares), market.by_bidder(drawn)
        to_price = market.by_bidder(held if context.all_prices else drawn, context.only_for)
        wanted = [
            *to_price,
            *(b for b in also if b not in to_price and context.only_for in (None, b)),
        ]
        self.leave_out(wanted, prover, proved={*winners, *also})
        proof, is_repeatable = None, self._settled is not None
        if prover:
            proof = replace(prover.proof(), served=plan.served, repeatable=is_repeatable)
        prices: dict[int, Decimal] = {}
        for bidder, edges in to_price.items():
            prices |= self.prices(bidder, {edge: shares[edge] for edge in own[bidder]}, edges)

        return Outcome(
            mechanism=name,
            book=market.book,
            rules=self.rules,
            winners=market.winners({edge: prices[edge] for edge in drawn if edge in prices}),
            lp_bound=market.bound(self.optimum.value / self.per_unit),
            lottery=Draw(plan.tickets, ticket, self._entries(held, prices, plan.tickets)),
            ties=market.ties(self.tied, held),
            proof=proof,
        )

    def leave_out(
        self, bidders: Collection[str], prover: Prover | None = None, proved: Collection[str] = ()
    ) -> None:
        """Work out these bidders' contributions, one job for each."""
        jobs = [(self.market.bidder_vertices[bidder], bidder in proved) for bidder in bidders]
        results = self.context.jobs(_without, (self.optimum, prover), jobs)
        self.context.progress("Working out prices", 0, max(len(jobs), 1))
        for done, (bidder, (value, solution)) in enumerate(zip(bidders, results, strict=True), 1):
            self.context.progress("Working out prices", done, len(jobs))
            self.contributions[bidder] = (self.optimum.value - value) / self.per_unit
            if prover and solution:
                prover.note(solution, bidder)

    def prices(
        self, bidder: str, shares: Mapping[int, Fraction], edges: Collection[int]
    ) -> dict[int, Decimal]:
        """A bid pays the part `Pᵢ / wᵢ` of its weight. `Pᵢ = wᵢ − (W − W₋ᵢ)` is the fractional VCG
        payment, and `wᵢ` is what the bidder's `shares` weigh."""
        value = sum(self.graph.weights[edge] * share for edge, share in shares.items())
        rate = payment_rate(Fraction(value) / self.per_unit, self.contributions[bidder])
        weights = self.market.graph.weights
        return {
            edge: self.market.price(edge, round_to_unit(rate * weights[edge])) for edge in edges
        }

    def _with_ties_broken(self) -> tuple[Floats, list[int]]:
        """Any optimum keeps the lottery truthful, and has the same contributions."""
        optimum, luck, bids = self.optimum, self.context.luck, self.market.bids
        if luck and bids and isinstance(optimum, LpVertex) and (face := optimum.face()):
            return face.luckiest(optimum.x, lambda edge: luck_as_weight(luck(bids[edge])))
        return optimum.x, []

    def _exact(self, x: Floats) -> Matching:
        graph, value = self.market.graph, self.optimum.value / self.per_unit
        return certificate.exact_primal(graph, x, value, certificate.primal_digits(graph))

    def _fractions(self, exact: Matching) -> dict[int, Fraction]:
        one = 10 ** certificate.primal_digits(self.market.graph)
        return {edge: Fraction(count, one) for edge, count in exact.items()}

    def _dense(self, shares: Mapping[int, Fraction]) -> Floats:
        x = np.zeros(len(self.market.bids))
        x[list(shares)] = list(map(float, shares.values()))
        return x

    def _shares(
        self, plan: Plan, held: Mapping[int, Ranges], scale: Fraction
    ) -> dict[int, Fraction]:
        """The LP's solution, read back from the tickets wherever they tell it."""
        served, bids = plan.served or {}, self.market.bids
        shares = {
            edge: scale * size(ranges) / plan.tickets / served.get(bids[edge].bidder, 1)
            for edge, ranges in held.items()
        }
        if not all(served.values()):
            left_out = (e for e, bid in enumerate(bids) if served.get(bid.bidder) == 0)
            shares |= {edge: Fraction(max(self.x[edge], 0)) for edge in left_out}
        return shares

    def _entries(
        self, held: Mapping[int, Ranges], prices: Mapping[int, Decimal], tickets: int
    ) -> tuple[Entry, ...]:
        market = self.market
        return tuple(
            Entry(
                bidder=market.bids[edge].bidder,
                lots=market.bids[edge].lots,
                bid=market.amount(edge),
                price=prices.get(edge),
                ranges=held[edge],
                odds=size(held[edge]) / tickets,
                group=market.bids[edge].group,
            )
            for edge in market.in_reading_order(held)
        )


def _without(
    shared: tuple[Vertex, Prover | None], job: tuple[Sequence[int], bool]
) -> tuple[Fraction, Solution | None]:
    (optimum, prover), (vertices, proved) = shared, job
    without = optimum.without(*vertices)
    return without.value, prover.fractional(without.x, without) if prover and proved else None


def luck_as_weight(luck: int) -> float:
    """The bidder's half of the bits counts a thousand times as much as the bid's own half."""
    return (1000 * (luck >> 64) + luck % 2**64) / 2**64


def payment_rate(value: Fraction, contribution: Fraction) -> Fraction:
    """`Pᵢ / wᵢ`, kept between 0 and 1 against the solver's noise."""
    return min(max(1 - contribution / value, Fraction(0)), Fraction(1))


def with_bids_at_reserve_lifted(graph: Hypergraph) -> tuple[Hypergraph, int]:
    """A graph in which bids exactly at reserve weigh a hair more than 0, and its weight per unit.

    The LP would be as content to leave such a bid out as to serve it, but a seller who named a
    reserve means to sell at it. All the hairs together are a ten-millionth of a unit.
    """
    at_reserve = graph.weights == 0
    if not at_reserve.any():
        return graph, 1
    per_unit = 10**7 * int(at_reserve.sum())
    return replace(graph, weights=np.where(at_reserve, 1, graph.weights * per_unit)), per_unit
