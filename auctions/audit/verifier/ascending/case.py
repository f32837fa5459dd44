"""An ascending auction's record under audit, and what several claims need from it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from auctions.audit.verifier.book import Book
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError
from auctions.audit.verifier.logged import Logged, Made, Sheet
from auctions.records import ascending_format as asc
from auctions.records import format as fmt
from mechanisms.wording.quoting import quote

_OTHER_KINDS = ("link", "extension", "amendment", "acceptance", "disqualification")


@dataclass
class AscendingCase(Logged):
    """A well-formed record. `unsettled` has, for each claim, the questions that it left open."""

    record: asc.Record
    opening: asc.Opening
    seconds_left: Callable[[], float]
    unsettled: dict[str, set[int]] = field(default_factory=dict)

    order = f"opening( ({'|'.join((*asc.KINDS, *_OTHER_KINDS))}))* closing"
    order_in_words = "opening, bidding, close"
    piece = "bid"

    @cached_property
    def bids(self) -> list[asc.Bid]:
        """All that were accepted."""
        return [entry for entry in self.record["log"] if entry["kind"] == "bid"]

    @cached_property
    def voids(self) -> dict[int, asc.Void]:
        """By the bid's number."""
        return {entry["number"]: entry for entry in self.record["log"] if entry["kind"] == "void"}

    @cached_property
    def standing(self) -> list[asc.Bid]:
        return [bid for bid in self.bids if bid["number"] not in self.voids]

    @cached_property
    def last_bids(self) -> list[asc.Bid]:
        """Each bidder's last standing bid on each bundle, in order. The proof counts these."""
        last = {(bid["bidder"], frozenset(bid["lots"])): bid for bid in self.standing}
        return sorted(last.values(), key=lambda bid: bid["number"])

    @cached_property
    def made(self) -> list[tuple[Made, set[str]]]:
        return [(bid, set(bid["lots"])) for bid in self.standing]

    @property
    def sent(self) -> list[asc.Bid]:
        return self.standing

    @cached_property
    def sheets(self) -> Sequence[Sheet]:
        """Each bidder's accepted bids."""
        own = defaultdict[str, list[fmt.Bid]](list)
        for bid in self.bids:
            own[bid["bidder"]].append(fmt.Bid(lots=bid["lots"], amount=bid["amount"]))
        return [fmt.Sheet(bidder=b, bids=bids, word="", salt="") for b, bids in own.items()]

    @cached_property
    def final(self) -> Case:
        """The close, as the pay-as-bid auction of the `last_bids`, whose claims then apply."""
        stated, proof, result = self.opening["rules"], self.record["proof"], self.record["result"]
        rules = fmt.Rules(
            mechanism="pay-as-bid",
            max_bundle=max(len(self.lots), 1),
            max_wins=1 if stated["alternatives"] else max(len(self.lots), 1),
            decimals=stated["decimals"],
            procurement=stated["procurement"],
            at_time_limit="continue",
        )
        opening = cast(fmt.Opening, {**self.opening, "rules": rules})
        won = {(winner["bidder"], frozenset(winner["lots"])) for winner in result["winners"]}
        keys = ((bid["bidder"], frozenset(bid["lots"])) for bid in self.last_bids)
        shares = {str(place): "1" for place, key in enumerate(keys) if key in won}
        optimum = fmt.Solution(shares=shares, prices=proof["prices"])
        sealed = {
            **self.record,
            "log": [opening],
            "sheets": [{"bidder": bid["bidder"], "bids": [bid]} for bid in self.last_bids],
            "proof": {**proof, "share_digits": 0, "optimum": optimum, "without": {}},
        }
        return Case(cast(fmt.Record, sealed), opening)

    @cached_property
    def checked_weights(self) -> dict[int, int]:
        """By number, for every accepted bid. Working them out checks each bid's form."""
        book, weights = Book(self.final.opening, [], asc.VERSION), dict[int, int]()
        reserves = {lot["name"]: book.units(lot["reserve"]) for lot in self.opening["lots"]}
        for number, bid in enumerate(self.bids, 1):
            if bid["number"] != number:
                raise FalseClaimError(f"Entry {bid['index']} skips or repeats a bid's number.")
            if len(lots := set(bid["lots"])) < len(bid["lots"]) or not lots <= reserves.keys():
                raise FalseClaimError(f"{named(bid)} repeats a lot, or has an unknown one.")
            amount = book.units(bid["amount"])
            weights[number] = book.sign * (amount - sum(map(reserves.__getitem__, lots)))
            if weights[number] < 0 or (book.sign > 0 and not amount):
                fault = book.words.below_reserve if weights[number] else "not above 0"
                raise FalseClaimError(f"{named(bid)} is {fault}.")
        return weights

    @property
    def weights(self) -> dict[int, int]:
        try:
            return self.checked_weights
        except FalseClaimError:
            raise NotCheckableError("A bid breaks the rules.") from None

    @property
    def leaders(self) -> list[asc.Bid]:
        """As the result gives them, in order."""
        places = sorted(self.final.checked_winners) if self.final.winners else []
        return [self.last_bids[place] for place in places]


def named(bid: asc.Bid) -> str:
    """A bid, to start a sentence."""
    bundle = quote(" + ".join(bid["lots"][:40]))
    return f"Bid {bid['number']} ({bid['bidder']}, {grouped(bid['amount'])} on {bundle})"


def grouped(amount: str) -> str:
    """An amount of the record, as people write money."""
    whole, point, part = amount.partition(".")
    return f"{int(whole):,}{point}{part}"
