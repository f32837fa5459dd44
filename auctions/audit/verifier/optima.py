"""Exact bounds on an optimum: shares that fit give one from below, and lot prices one from above.

For any prices of 0 or more, shares that fit are worth no more than the whole supply at those
prices, plus each bidder's `max_wins` best surpluses over them. That is LP duality, with the
bidders' duals worked out here instead of being taken from the record.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.claims import FalseClaimError
from auctions.records import format as fmt

TOLERANCE = Fraction(1, 1000)
"""How far apart, in units of money, an LP's two bounds may be."""


@dataclass(frozen=True)
class Bounds:
    """The shares shown are worth `reached`, and none are worth more than `ceiling`."""

    reached: Fraction
    ceiling: Fraction

    @property
    def gap(self) -> Fraction:
        return self.ceiling - self.reached

    @property
    def meet(self) -> bool:
        return self.gap <= TOLERANCE

    @property
    def meet_in_whole_units(self) -> bool:
        """A better whole allocation would be better by a whole unit."""
        return self.gap < 1


class Optima:
    """The bounds that a proof gives. Building one checks that its optimum's shares fit."""

    def __init__(self, book: Book, proof: fmt.Proof) -> None:
        self.book, self.proof = book, proof
        self.one: int = 10 ** proof["share_digits"]
        self._price_scale: int = 10 ** proof["price_digits"]
        self.shares: dict[str, int] = {}
        self._loads: Counter[int | str] = Counter()
        self._loads, self._weight = self._added(proof["optimum"], "In the solution shown")
        self.shares = {number: int(n) for number, n in proof["optimum"]["shares"].items()}
        self._without: dict[str, Bounds] = {}

        sizes = [len(bid.uses) for bid in book.bids]
        self._starts = np.cumsum([0, *sizes])[:-1]
        self._lots = np.array([lot for bid in book.bids for lot in bid.uses], dtype=np.int64)
        self._numbers = {name: n for n, name in enumerate({bid.owner for bid in book.bids})}
        self._bidders = np.array([self._numbers[bid.owner] for bid in book.bids], dtype=np.int64)
        weights = [bid.weight * bid.can_win * self._price_scale for bid in book.bids]
        # Machine integers where nothing can overflow them, and Python's own elsewhere.
        listed = [solution["prices"] for solution in (proof["optimum"], *proof["without"].values())]
        listed += [proof["core"]["prices"]] if "core" in proof else []
        longest = max((len(price) for prices in listed for price in prices.values()), default=0)
        fits = max([10**longest * max(sizes, default=1), *weights]) < 2**63
        self._weights = np.array(weights, dtype=np.int64 if fits else object)
        self._prices = np.zeros(len(book.names), dtype=self._weights.dtype)
        self._prices = self._repriced(self._prices, proof["optimum"]["prices"])
        self.best = Bounds(Fraction(self._weight, self.one), self._ceiling(self._prices, None))

    def without(self, bidder: str) -> Bounds:
        """The bounds on what the others could have had without a bidder."""
        if bidder not in self._without:
            self._without[bidder] = self._bounds_without(bidder)
        return self._without[bidder]

    def best_offer(self, given: Mapping[str, str], gains: Mapping[str, int]) -> Fraction:
        """A ceiling on what any group offers, when a winner who joins it gives up their gain."""
        prices = self._repriced(np.zeros_like(self._prices), given)
        surpluses: Counter[str] = Counter()
        if self.book.bids:
            surplus = self._surplus(prices)
            for number in self._best(surplus, None).tolist():
                surpluses[self.book.bids[number].bidder] += int(surplus[number])
        lost = (min(surpluses[bidder], gain * self._price_scale) for bidder, gain in gains.items())
        return self._ceiling(prices, None) - Fraction(sum(lost), self._price_scale)

    def undeserved(self) -> Bid | None:
        """A bid with a share that no optimum would give it: complementary slackness, bid by bid.

        The bounds alone would let in a sliver of any bid, and a sliver can be the drawn ticket.
        """
        served = [int(number) for number, share in self.shares.items() if share]
        if not served:
            return None
        surplus, needed = self._margins
        for number in served:
            bid = self.book.bids[number]
            if needed.get(bid.owner, 0) - int(surplus[number]) > TOLERANCE * self._price_scale:
                return bid
        return None

    def unfilled(self) -> dict[int | str, Fraction]:
        """What is left over of each lot and owner that any optimum fills: the rest of slackness.

        The bounds alone would let a cheap lot stand partly idle, and a vast bid's share move with
        it. A bid that should have its whole share is counted under its owner.
        """
        if not self.book.bids:
            return {}
        (surplus, needed), least = self._margins, TOLERANCE * self._price_scale
        priced: dict[int | str, int] = dict(enumerate(self._prices.tolist()))
        left = Counter[int | str]()
        for holder, price in [*priced.items(), *needed.items()]:
            if price > least:
                left[holder] = self.book.capacity(holder) * self.one - self._loads[holder]
        for number in self._best(surplus, None).tolist():
            if int(surplus[number]) - needed.get(owner := self.book.bids[number].owner, 0) > least:
                left[owner] += self.one - self.shares.get(str(number), 0)
        return {holder: Fraction(n, self.one) for holder, n in left.items() if n}

    @cached_property
    def _margins(self) -> tuple[np.ndarray, dict[str, int]]:
        """Each bid's surplus, and the least that counts for each owner with `max_wins` above 0."""
        surplus = self._surplus(self._prices)
        best = [(self.book.bids[n].owner, int(surplus[n])) for n in self._best(surplus, None)]
        filled, most = Counter(owner for owner, _ in best), self.book.rules["max_wins"]
        return surplus, {owner: last for owner, last in best if filled[owner] == most}

    def _bounds_without(self, bidder: str) -> Bounds:
        if (solution := self.proof["without"].get(bidder)) is None:
            raise FalseClaimError(f"The record does not show the optimum without {bidder}.")
        where = f"In the solution shown without {bidder}"
        loads, weight = self._added(solution, where)
        if any(loads[owner] + self._loads[owner] for owner in self.book.owners.get(bidder, ())):
            raise FalseClaimError(f"{where}, {bidder} still has a share.")
        ceiling = self._ceiling(self._repriced(self._prices, solution["prices"]), bidder)
        return Bounds(Fraction(self._weight + weight, self.one), ceiling)

    def _added(self, solution: fmt.Solution, where: str) -> tuple[Counter[int | str], int]:
        """What a solution's shares add to each lot's and bidder's load, and to the weight."""
        loads: Counter[int | str] = Counter()
        weight = 0
        for number, written in solution["shares"].items():
            bid, share = self.book.bid(number), int(written)
            if share > self.one:
                raise FalseClaimError(f"{where}, {self.book.describe(bid)} wins more than once.")
            change = share - self.shares.get(number, 0)
            weight += change * bid.weight
            for holder in bid.holders:
                loads[holder] += change
        for holder, load in loads.items():
            if self._loads[holder] + load > self.book.capacity(holder) * self.one:
                raise FalseClaimError(f"{where}, {self.book.over_capacity(holder)}.")
        if not self.book.limits.are_all_rows:
            shares = self.shares | solution["shares"]
            self.book.check_limits((self.book.bid(n) for n, x in shares.items() if int(x)), where)
        return loads, weight

    def _repriced(self, before: np.ndarray, changes: Mapping[str, str]) -> np.ndarray:
        prices, lots = before.copy(), list(map(int, changes))
        if max(lots, default=-1) >= len(prices):
            raise FalseClaimError(f"There is no lot number {max(lots)}.")
        prices[lots] = list(map(int, changes.values()))
        return prices

    def _ceiling(self, prices: np.ndarray, absent: str | None) -> Fraction:
        total = sum(
            p * supply for p, supply in zip(prices.tolist(), self.book.supplies, strict=True)
        )
        if self.book.bids:
            surplus = self._surplus(prices)
            total += sum(surplus[self._best(surplus, absent)].tolist())
        return Fraction(total, self._price_scale)

    def _surplus(self, prices: np.ndarray) -> np.ndarray:
        return np.asarray(self._weights - np.add.reduceat(prices[self._lots], self._starts))

    def _best(self, surplus: np.ndarray, absent: str | None) -> np.ndarray:
        """Each bidder's `max_wins` bids of greatest surplus above 0, greatest first."""
        gaining = np.flatnonzero(surplus > 0)
        for owner in self.book.owners.get(absent or "", ()):
            gaining = gaining[self._bidders[gaining] != self._numbers[owner]]
        gaining = gaining[np.argsort(-surplus[gaining], kind="stable")]
        gaining = gaining[np.argsort(self._bidders[gaining], kind="stable")]
        bidders = self._bidders[gaining]
        rank = np.arange(len(gaining)) - np.searchsorted(bidders, bidders)
        return gaining[rank < self.book.rules["max_wins"]]
