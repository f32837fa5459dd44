"""One record under audit, and what several claims need from it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.logged import BIDDING, Logged
from auctions.audit.verifier.optima import Bounds, Optima
from auctions.audit.verifier.program import Program
from auctions.audit.verifier.trees import Trees
from auctions.records import format as fmt
from mechanisms.wording.quoting import quote
from mechanisms.wording.vocabulary import Vocabulary, words_for


@dataclass
class Case(Logged):
    """A well-formed record. Where a part is at fault, only that part's own claim fails."""

    record: fmt.Record
    opening: fmt.Opening

    order = f"opening{BIDDING}( lottery)?"
    order_in_words = "opening, sheets, close, lottery"

    @property
    def mechanism(self) -> str:
        return self.opening["rules"]["mechanism"]

    @property
    def words(self) -> Vocabulary:
        return words_for(self.opening["rules"].get("procurement", False))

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
        return Book(
            self.opening | {"lots": self.lots}, self.record["sheets"], self.record["version"]
        )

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
        searched = [self._searched.ceiling(absent)] if self._searched else []
        return Bounds(shown.reached, Fraction(min([math.floor(shown.ceiling), *searched])))

    @cached_property
    def best_offer(self) -> int:
        """A ceiling on what any group offers, when a winner who joins it gives up their gain."""
        gains = Counter[str]()
        for bid, price in self.winners:
            gains[bid.bidder] += self.book.gain(bid, price)
        core = self.optima.proof.get("core")
        by_prices = math.floor(self.optima.best_offer(core["prices"] if core else {}, gains))
        if trees := self._trees("offers", gains):
            return min(by_prices, trees.ceiling() - (+gains).total())
        return by_prices

    @cached_property
    def _searched(self) -> Trees | None:
        return self._trees("allocations", {})

    def _trees(self, about: str, gains: Mapping[str, int]) -> Trees | None:
        proof, shares = self.optima.proof, self.optima.shares

        @cache
        def shown(absent: str | None) -> list[int]:
            changes = (
                proof["without"][absent]["shares"] if absent and absent in proof["without"] else {}
            )
            return [int(number) for number, share in (shares | changes).items() if int(share)]

        trees = [tree for tree in proof.get("trees", ()) if tree["about"] == about]
        return Trees(Program(self.book, gains), trees, shown) if trees else None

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
                how = "twice" if number in prices else book.why_not(book.bids[number])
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
