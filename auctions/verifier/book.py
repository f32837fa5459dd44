"""A record's lots and bids, in whole units of money."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auctions.records import format as fmt
from auctions.verifier.claims import FalseClaimError
from mechanisms.errors import quote


@dataclass(frozen=True, slots=True)
class Bid:
    """`lots` are the lots' numbers. `weight` is the amount less their reserves."""

    bidder: str
    lots: tuple[int, ...]
    amount: int
    weight: int

    @property
    def holders(self) -> tuple[int | str, ...]:
        """The bidder and the lots, each of which has a capacity."""
        return (self.bidder, *self.lots)

    @property
    def can_win(self) -> bool:
        return self.amount > 0 and self.weight >= 0


class Book:
    """Building one checks that every bid obeys the rules."""

    def __init__(self, opening: fmt.Opening, sheets: list[fmt.Sheet]) -> None:
        self.rules = opening["rules"]
        self.names = [lot["name"] for lot in opening["lots"]]
        self.supplies = [lot["supply"] for lot in opening["lots"]]
        self._reserves = [self.units(lot["reserve"]) for lot in opening["lots"]]
        self._lot_numbers = {name: number for number, name in enumerate(self.names)}
        if len(self._lot_numbers) < len(self.names):
            raise FalseClaimError("Two lots have the same name.")
        self.bids: list[Bid] = []
        self._bid_numbers: dict[tuple[str, frozenset[str]], int] = {}
        for sheet in sheets:
            for bid in sheet["bids"]:
                self._add(sheet["bidder"], bid)

    def units(self, amount: str) -> int:
        """An amount, which must be written to exactly the rules' decimals."""
        whole, _, part = amount.partition(".")
        if len(part) != (decimals := self.rules["decimals"]):
            raise FalseClaimError(f"The amount {amount} does not have {decimals} decimals.")
        return int(whole + part)

    def money(self, units: int | Fraction) -> str:
        """Units, to the nearest one, as people write money."""
        return format(Decimal(f"{round(units)}e-{self.rules['decimals']}"), ",f")

    def bid(self, number: str) -> Bid:
        """The bid that a lottery or a proof refers to, which must be one that can win."""
        if int(number) >= len(self.bids):
            raise FalseClaimError(f"There is no bid number {number}.")
        if not (bid := self.bids[int(number)]).can_win:
            raise FalseClaimError(f"A share goes to {self.describe(bid)}, which is below reserve.")
        return bid

    def find(self, bidder: str, lots: list[str]) -> int | None:
        """The number of a bidder's bid on a bundle."""
        is_bundle = len(set(lots)) == len(lots)
        return self._bid_numbers.get((bidder, frozenset(lots))) if is_bundle else None

    def describe(self, bid: Bid) -> str:
        """A bid, for a sentence."""
        bundle = quote(" + ".join(self.names[lot] for lot in bid.lots))
        return f"{bid.bidder}'s bid of {self.money(bid.amount)} on {bundle}"

    def capacity(self, holder: int | str) -> int:
        """A lot's supply, given its number, or how many wins a bidder may have."""
        return self.supplies[holder] if isinstance(holder, int) else self.rules["max_wins"]

    def over_capacity(self, holder: int | str) -> str:
        """Says that a lot or a bidder got too much."""
        most = self.capacity(holder)
        if isinstance(holder, int):
            return f"lot {quote(self.names[holder])} is sold beyond its supply of {most:,}"
        return f"{holder} wins more than the {most:,} that the rules allow"

    def _add(self, bidder: str, bid: fmt.Bid) -> None:
        names, key = bid["lots"], (bidder, frozenset(bid["lots"]))
        if fault := self._fault(names, key):
            raise FalseClaimError(f"{bidder}'s bid on {quote(' + '.join(names))} {fault}.")
        lots, amount = tuple(self._lot_numbers[name] for name in names), self.units(bid["amount"])
        self._bid_numbers[key] = len(self.bids)
        self.bids.append(Bid(bidder, lots, amount, amount - sum(self._reserves[n] for n in lots)))

    def _fault(self, names: list[str], key: tuple[str, frozenset[str]]) -> str | None:
        if not 1 <= len(names) <= self.rules["max_bundle"]:
            return f"has {len(names)} lots, and the rules allow 1 to {self.rules['max_bundle']}"
        if not key[1] <= self._lot_numbers.keys():
            return "names a lot that is not in the auction"
        if len(key[1]) < len(names):
            return "names a lot twice"
        return "is made twice" if key in self._bid_numbers else None
