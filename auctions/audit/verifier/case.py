"""One record under audit, and what several claims need from it."""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.optima import Bounds, Optima
from auctions.audit.verifier.program import Program
from auctions.audit.verifier.trees import ceilings
from auctions.records import format as fmt
from mechanisms.wording.quoting import quote
from mechanisms.wording.vocabulary import Vocabulary, words_for


@dataclass
class Case:
    """A well-formed record. Where a part is at fault, only that part's own claim fails."""

    record: fmt.Record
    opening: fmt.Opening

    @property
    def mechanism(self) -> str:
        return self.opening["rules"]["mechanism"]

    @property
    def words(self) -> Vocabulary:
        return words_for(self.opening["rules"].get("procurement", False))

    @cached_property
    def submissions(self) -> list[fmt.Submission]:
        return [entry for entry in self.record["log"] if entry["kind"] == "sheet"]

    @cached_property
    def last_submissions(self) -> dict[str, fmt.Submission]:
        return {entry["bidder"]: entry for entry in self.submissions}

    @cached_property
    def closing(self) -> fmt.Closing:
        for entry in self.record["log"]:
            if entry["kind"] == "closing":
                return entry
        raise NotCheckableError("The log was never closed.")

    @cached_property
    def commitment(self) -> fmt.Commitment | None:
        return next((entry for entry in self.record["log"] if entry["kind"] == "lottery"), None)

    @cached_property
    def checked_book(self) -> Book:
        return Book(self.opening, self.record["sheets"])

    @property
    def book(self) -> Book:
        try:
            return self.checked_book
        except FalseClaimError:
            raise NotCheckableError("A bid breaks the rules.") from None

    @cached_property
    def checked_optima(self) -> Optima:
        if (proof := self.record["proof"]) is None:
            raise FalseClaimError("The record has no proof.")
        return Optima(self.book, proof)

    @property
    def optima(self) -> Optima:
        try:
            return self.checked_optima
        except FalseClaimError:
            raise NotCheckableError("The record shows no valid solution.") from None

    def bounds(self, absent: str | None = None) -> Bounds:
        """On the best whole allocation, perhaps without a bidder, by lot prices and by trees."""
        shown = self.optima.best if absent is None else self.optima.without(absent)
        ceiling = min(math.floor(shown.ceiling), self._searched.get(absent, math.inf))
        return Bounds(shown.reached, Fraction(max(ceiling, shown.reached)))

    @cached_property
    def best_offer(self) -> int:
        """A ceiling on what any group offers, when a winner who joins it gives up their gain."""
        gains = Counter[str]()
        for bid, price in self.winners:
            gains[bid.bidder] += self.book.gain(bid, price)
        core, welfare = self.optima.proof.get("core"), sum(bid.weight for bid, _ in self.winners)
        found = [math.floor(self.optima.best_offer(core["prices"] if core else {}, gains))]
        for tree in self._trees("offers"):
            if tree["questions"] == [None]:
                proved = ceilings(Program(self.book, gains, tree["cuts"]), tree, [welfare])
                found.append(max(*proved, welfare) - sum(max(gain, 0) for gain in gains.values()))
        return min(found)

    def _trees(self, about: str) -> list[fmt.Tree]:
        return [tree for tree in self.optima.proof.get("trees", ()) if tree["about"] == about]

    @cached_property
    def _searched(self) -> dict[str | None, int]:
        found: dict[str | None, int] = {}
        for tree in self._trees("allocations"):
            asked, optima = tree["questions"], self.optima
            shown = [
                optima.without(b) if b and b in optima.proof["without"] else optima.best
                for b in asked
            ]
            program = Program(self.book, {}, tree["cuts"])
            proved = ceilings(program, tree, [int(bounds.reached) for bounds in shown])
            for absent, ceiling in zip(asked, proved, strict=True):
                found[absent] = min(ceiling, found.get(absent, ceiling))
        return found

    @cached_property
    def checked_winners(self) -> dict[int, int]:
        """The number of each winning bid, and its price."""
        book, prices = self.book, dict[int, int]()
        for winner in self.record["result"]["winners"]:
            number = book.find(winner["bidder"], winner["lots"], winner.get("group", ""))
            what = f"{winner['bidder']} wins {quote(' + '.join(winner['lots']))}"
            if number is None or book.bids[number].amount != book.units(winner["bid"]):
                raise FalseClaimError(f"{what}, but made no bid of {winner['bid']} on it.")
            if number in prices or not book.bids[number].can_win:
                how = "twice" if number in prices else self.words.below_reserve
                raise FalseClaimError(f"{what} {how}.")
            prices[number] = book.units(winner["price"])
        return prices

    @property
    def winners(self) -> list[tuple[Bid, int]]:
        """Each winning bid, and its price."""
        try:
            return [(self.book.bids[n], price) for n, price in self.checked_winners.items()]
        except FalseClaimError:
            raise NotCheckableError("The winners are not all real bids.") from None
