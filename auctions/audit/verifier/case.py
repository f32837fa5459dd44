"""One record under audit, and what several claims need from it."""

from dataclasses import dataclass
from functools import cached_property

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.optima import Optima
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
