"""What the exact mechanisms share: the best allocation, and what each winner costs the others.

Their promises hold only when every optimum is exact. So a search that the time limit cut short
marks the outcome as not optimal, and says which part is unproved.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from mechanisms.exact.searching import conflict, effort_for, optimiser_for
from mechanisms.model.bidbook import BidBook, BidKey
from mechanisms.model.context import Context
from mechanisms.model.limit_set import UnmetLimitsError
from mechanisms.model.market import Market
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import Holder, Proof, Solution
from mechanisms.model.prover import Prover
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from solvers.exact.conditioned import NoSolutionError, fits
from solvers.exact.conditioned_ties import settle_under
from solvers.exact.effort import Answer, Standing
from solvers.exact.ties import settle
from solvers.lp.vertex import Vertex
from solvers.model.conditions import unmet
from solvers.model.errors import SolverError
from solvers.model.filling import fill, tied_in_turn
from solvers.model.hypergraph import Matching

_FOR_PRICES = 0.2
"""The share of the time limit that is kept for prices, so that even unproved ones are fair."""


class BestAllocation:
    """The most valuable allocation of a book. Payments are in units, net of reserves."""

    def __init__(
        self,
        book: BidBook,
        rules: Rules,
        context: Context,
        *,
        has_prices: bool = True,
        proved: Collection[BidKey] | None = None,
    ) -> None:
        """An allocation that is already `proved` to be a best one spares the first search."""
        self.market, self.rules, self.context = Market.of(book, rules), rules, context
        context.progress("Finding the best allocation", 0, 1)
        kept = min(max(context.seconds_left(), 0), 1e9) * _FOR_PRICES * has_prices
        effort = effort_for(context, self._allocation_stage, kept)
        self._optimiser = optimiser_for(self.market.graph, context, effort, self.market.conditions)
        self._relaxed = self._optimiser.relaxed
        self._lot_prices: dict[str | None, Mapping[Holder, int]] = {}
        self.unproved = set[str]()
        self._tied: Collection[int] = ()
        found = self._best() if proved is None else self._as_answer(proved)
        self._ties_by_rule = found.proved
        self.choose(self._with_ties_broken(found, has_prices))

    @property
    def proved(self) -> bool:
        """Whether no allocation is better."""
        return self.found.proved

    def choose(self, found: Answer) -> None:
        """Settle on an allocation. Bids exactly at reserve add no weight, and take what is left."""
        graph, luck = self.market.graph, self.context.luck
        spare = [e for e, weight in enumerate(graph.weights.tolist()) if not weight * found.proved]
        if luck and found.proved and spare and not self.market.conditions:
            spare.sort(key=self._luck, reverse=True)
            self._tied = {*self._tied, *tied_in_turn(graph, found.matching, [spare])}
        self.allocation = self._filled(found.matching, spare)
        self.found = found.or_better(self.allocation, graph)
        self.winners = self.market.by_bidder(self.allocation)
        self.values = self._values(self.winners)
        self.without: dict[str, Matching] = {}

    def search_again(self) -> None:
        """Grow the trees that prove an allocation which was handed over as proved."""
        if self._optimiser.best(self.allocation, lp_first=True).weight > self.found.weight:
            raise SolverError("the winners that were given are not a best allocation")

    def vcg_payments(self, only: str | None = None) -> dict[str, int]:
        """From the best allocation without each winner.

        After a search that was cut short, one of those can be the best yet. It is then chosen.
        """
        seen = [self.allocation]
        while True:
            winners = [bidder for bidder in self.winners if only in (None, bidder)]
            answers = dict(zip(winners, self._without(winners, seen), strict=True))
            best = max(answers.values(), key=lambda answer: answer.weight, default=self.found)
            if best.weight <= self.found.weight:
                break
            seen += [answer.matching for answer in answers.values()]
            self.choose(replace(best, ceiling=self.found.ceiling))
            seen.insert(0, self.allocation)
        self.without = {bidder: answer.matching for bidder, answer in answers.items()}
        self.unproved = {bidder for bidder, answer in answers.items() if not answer.proved}
        others = {bidder: self.found.weight - self.values[bidder] for bidder in answers}
        return {bidder: answer.weight - others[bidder] for bidder, answer in answers.items()}

    def outcome(self, name: str, payments: Mapping[str, int]) -> Outcome:
        """The outcome in which these bidders pay this much."""
        prices: dict[int, Decimal] = {}
        for bidder, payment in payments.items():
            prices |= self._share_out(bidder, payment)
        is_optimal, found = self.proved and not self.unproved, self.found
        bound = self._relaxed.value if self._relaxed else self._each_owners_best()
        gap = min(found.ceiling, int(bound) + 1) - found.weight
        return Outcome(
            mechanism=name,
            book=self.market.book,
            rules=self.rules,
            winners=self.market.winners(prices),
            lp_bound=self.market.bound(bound),
            optimal=is_optimal,
            allocation_proved=self.proved,
            gap=None if is_optimal else self.market.book.unit.amount(gap),
            ties=self.market.ties(self._tied, self.allocation),
            ties_by_rule=self._ties_by_rule,
            warnings=() if is_optimal else (self._time_limit_warning(),),
            proof=self._proof() if self.context.proof else None,
        )

    def _best(self) -> Answer:
        try:
            return self._optimiser.best()
        except NoSolutionError:
            effort = effort_for(self.context, lambda _: ("Finding the limits that conflict", 0, 1))
            raise UnmetLimitsError.of(conflict(self.market.book, self.rules, effort)) from None

    def _filled(self, matching: Matching, spare: list[int]) -> Matching:
        graph, conditions = self.market.graph, self.market.conditions
        if not conditions:
            return fill(graph, matching, spare)
        for edge in spare:
            if fits(graph, more := {**matching, edge: 1}) and not unmet(conditions, more):
                matching = more
        return matching

    def _as_answer(self, proved: Collection[BidKey]) -> Answer:
        matching = {edge: 1 for edge, bid in enumerate(self.market.bids) if bid.key in proved}
        return Answer(matching, weight := self.market.graph.weight(matching), weight)

    def _luck(self, edge: int) -> int:
        return self.context.luck(self.market.bids[edge]) if self.context.luck else 0

    def _with_ties_broken(self, found: Answer, has_prices: bool) -> Answer:
        """Prices wait for the winners, so half of the time that is left is kept for them."""
        if not (self.context.luck and found.proved):
            return found
        kept = min(max(self.context.seconds_left(), 0), 1e9) / 2 * has_prices
        effort = effort_for(self.context, lambda _: ("Looking for ties", 0, 1), kept)
        graph, conditions = self.market.graph, self.market.conditions
        if conditions:
            settled = settle_under(graph, conditions, found.matching, self._luck, effort)
        else:
            settled = settle(graph, found.matching, self._relaxed, self._luck, effort)
        self._tied, self._ties_by_rule = settled.tied, settled.is_by_rule
        return replace(found, matching=settled.matching)

    def _without(self, winners: list[str], seen: list[Matching]) -> list[Answer]:
        market, known = self.market, []
        prover = Prover(market) if self.context.proof else None
        values = [self._values(market.by_bidder(matching)) for matching in seen]
        totals = [sum(own.values()) for own in values]
        for bidder in winners:
            left = [total - own.get(bidder, 0) for total, own in zip(totals, values, strict=True)]
            others = (e for e in seen[left.index(max(left))] if market.bids[e].bidder != bidder)
            known.append(Answer(dict.fromkeys(others, 1), max(left), self.found.ceiling))

        def stage(standing: Standing) -> tuple[str, int, int]:
            return "Working out prices", standing.answered, len(winners)

        def note(n: int, relaxed: Vertex) -> None:
            if prover:
                self._lot_prices[winners[n]] = prover.prices(market.graph, relaxed)

        self._optimiser.effort = effort_for(self.context, stage)
        groups = [market.bidder_vertices[bidder] for bidder in winners]
        return self._optimiser.without(groups, known, note)

    def _values(self, winners: Mapping[str, list[int]]) -> dict[str, int]:
        weight = self.market.graph.weights.__getitem__
        return {bidder: sum(map(weight, own)) for bidder, own in winners.items()}

    def _proof(self) -> Proof:
        market, prover = self.market, Prover(self.market)
        prices = prover.prices(market.graph, self._relaxed) if self._relaxed else {}
        for bidder, matching in [(None, self.allocation), *self.without.items()]:
            shares = {market.bids[edge].key: 1 for edge in matching}
            prover.note(Solution(shares, self._lot_prices.get(bidder, prices)), bidder)
        return replace(prover.proof(), searches=prover.searches(self._optimiser.trees))

    def _allocation_stage(self, standing: Standing) -> tuple[str, int, int]:
        gap = (standing.ceiling - standing.weight) / max(standing.weight, 1)
        amount = self.market.book.unit.amount(standing.weight)
        so_far = "" if self.context.sealed else f"{amount:,f} so far, "
        return f"Finding the best allocation: {so_far}gap {min(gap, 9.99):.2%}", 0, 1

    def _each_owners_best(self) -> Fraction:
        """A bound that needs no LP."""
        graph, weights = self.market.graph, dict[int, list[int]]()
        for edge, weight in zip(graph.edges, graph.weights.tolist(), strict=True):
            weights.setdefault(edge[-1], []).append(weight)
        return Fraction(sum(sum(sorted(own)[-self.rules.max_wins :]) for own in weights.values()))

    def _share_out(self, bidder: str, payment: int) -> dict[int, Decimal]:
        """Spread a payment over the bidder's winning bids in proportion, keeping its total."""
        prices, value = {}, self.values[bidder]
        for edge in self.winners[bidder]:
            weight = self.market.graph.weights[edge]
            part = payment * weight // value if weight else 0
            prices[edge] = self.market.price(edge, part)
            payment, value = payment - part, value - weight
        return prices

    def _time_limit_warning(self) -> str:
        what = "The allocation is the best found, not proved optimal, and the prices are estimates"
        if self.proved:
            what = (
                f"No allocation is better, but the prices of {len(self.unproved)} of "
                f"{len(self.winners)} winners are not proved and may favour them"
            )
        return (
            f"The time limit was reached. {what}, so the mechanism's guarantee does not hold."
            f"{cures().search_longer}"
        )
