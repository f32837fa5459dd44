"""A record's lots and bids, in whole units of money."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auctions.audit.verifier.claims import FalseClaimError
from auctions.audit.verifier.limits import Award, Limits
from auctions.records import format as fmt
from mechanisms.wording.quoting import quote
from mechanisms.wording.vocabulary import words_for


@dataclass(frozen=True, slots=True)
class Bid:
    """`lots` are the lots' numbers, and `uses` adds its capped category's and its limits' rows.
    `weight` is what the amount beats their reserves by. `owner` is its bidder, with any group."""

    bidder: str
    lots: tuple[int, ...]
    amount: int
    weight: int
    uses: tuple[int, ...]
    owner: str
    can_win: bool
    barred_by: int | None = None
    """The number of a limit that it breaks on its own."""

    @property
    def holders(self) -> tuple[int | str, ...]:
        """All that it counts against, each of which has a capacity."""
        return (self.owner, *self.uses)


class Book:
    """Building one checks that every bid obeys the rules."""

    def __init__(self, opening: fmt.Opening, sheets: list[fmt.Sheet], version: int) -> None:
        self.rules = opening["rules"]
        self.names = [lot["name"] for lot in opening["lots"]]
        self.supplies = [lot["supply"] for lot in opening["lots"]]
        self._reserves = [self.units(lot["reserve"]) for lot in opening["lots"]]
        self._lot_numbers = {name: number for number, name in enumerate(self.names)}
        if len(self._lot_numbers) < len(self.names):
            raise FalseClaimError("Two lots have the same name.")
        self.sign = -1 if self.rules.get("procurement") else 1
        self._least = 0 if self.sign < 0 and version > 1 else 1
        """The least amount that is an offer. In version 1, an ask of nothing was not."""
        self.words = words_for(self.sign < 0)
        self._categories = self._add_categories(opening["lots"])
        self._first_row, self._rows = len(self.names), dict[str, int]()
        bidders = list(dict.fromkeys(sheet["bidder"] for sheet in sheets if sheet["bids"]))
        self.limits = Limits(self.rules, opening["lots"], bidders)
        self.bids: list[Bid] = []
        self.owners: dict[str, set[str]] = {}
        self._bid_numbers: dict[tuple[str, tuple[str, ...], str], int] = {}
        made, most = Counter[str](), self.rules.get("max_bids")
        for sheet in sheets:
            made[bidder := sheet["bidder"]] += len(sheet["bids"])
            if most and made[bidder] > most:
                raise FalseClaimError(
                    f"{bidder} has {made[bidder]:,} bids, and the rules allow {most:,}."
                )
            for bid in sheet["bids"]:
                self._add(bidder, bid)

    def units(self, amount: str) -> int:
        """An amount, which must be written to exactly the rules' decimals."""
        whole, _, part = amount.partition(".")
        if len(part) != (decimals := self.rules["decimals"]):
            raise FalseClaimError(f"The amount {amount} does not have {decimals} decimals.")
        return int(whole + part)

    def amount(self, units: int | Fraction) -> Decimal:
        """Units, to the nearest one."""
        return Decimal(f"{round(units)}e-{self.rules['decimals']}")

    def money(self, units: int | Fraction) -> str:
        """Units, to the nearest one, as people write money."""
        return format(self.amount(units), ",f")

    def bid(self, number: str) -> Bid:
        """The bid that a lottery or a proof refers to, which must be one that can win."""
        if int(number) >= len(self.bids):
            raise FalseClaimError(f"There is no bid number {number}.")
        if not (bid := self.bids[int(number)]).can_win:
            raise FalseClaimError(
                f"A share goes to {self.describe(bid)}, which is {self.why_not(bid)}."
            )
        return bid

    def why_not(self, bid: Bid) -> str:
        """What a bid is that cannot win."""
        return f"beyond limit {bid.barred_by}" if bid.barred_by else self.words.below_reserve

    def check_limits(self, winners: Iterable[Bid], where: str) -> None:
        """These bids together must meet every limit."""
        awards = (self._award(bid.bidder, bid.lots, bid.amount) for bid in winners)
        if self.limits.all and (fault := self.limits.breach(list(awards))):
            raise FalseClaimError(f"{where}, {fault}.")

    def find(self, bidder: str, lots: list[str], group: str) -> int | None:
        """The number of a bidder's bid on a bundle."""
        return self._bid_numbers.get((bidder, tuple(sorted(lots)), group))

    def gain(self, bid: Bid, price: int) -> int:
        """What a winner keeps at a price."""
        return self.sign * (bid.amount - price)

    def price(self, bid: Bid, gain: Fraction) -> Fraction:
        """The price at which a winner keeps so much."""
        return bid.amount - self.sign * gain

    def describe(self, bid: Bid) -> str:
        """A bid, for a sentence."""
        bundle = quote(" + ".join(self.names[lot] for lot in bid.lots[:40]))
        return f"{bid.bidder}'s bid of {self.money(bid.amount)} on {bundle}"

    def capacity(self, holder: int | str) -> int:
        """A lot's supply, given its number, or how many wins a bidder may have."""
        return self.supplies[holder] if isinstance(holder, int) else self.rules["max_wins"]

    def over_capacity(self, holder: int | str) -> str:
        """Says that a lot or a bidder got too much."""
        most = self.capacity(holder)
        if isinstance(holder, int) and holder >= self._first_row:
            return f"{self.names[holder]} is broken, which allows at most {most:,}"
        if isinstance(holder, int) and holder >= len(self._reserves):
            return f"category {quote(self.names[holder])} has more than its cap of {most:,} awards"
        if isinstance(holder, int):
            too_often = f"{self.words.sold} {self.words.beyond_its_supply}"
            return f"lot {quote(self.names[holder])} is {too_often} of {most:,}"
        return f"{holder} wins more than the {most:,} that the rules allow"

    def _add_categories(self, lots: list[fmt.Lot]) -> dict[int, int]:
        """Capped categories are numbered on from the lots. Returns each such lot's category."""
        numbers: dict[str, int] = {}
        for lot in lots:
            if ("cap" in lot) != ("category" in lot):
                raise FalseClaimError(f"Lot {quote(lot['name'])} needs both a category and a cap.")
            if "cap" in lot and lot["category"] not in numbers:
                numbers[lot["category"]] = len(self.names)
                self.names.append(lot["category"])
                self.supplies.append(lot["cap"])
            if "cap" in lot and self.supplies[numbers[lot["category"]]] != lot["cap"]:
                raise FalseClaimError(f"The category {quote(lot['category'])} has two caps.")
        return {n: numbers[lot["category"]] for n, lot in enumerate(lots) if "cap" in lot}

    def _add(self, bidder: str, bid: fmt.Bid) -> None:
        names, group = bid["lots"], bid.get("group", "")
        key = bidder, tuple(sorted(names)), group
        if fault := "is made twice" if key in self._bid_numbers else self._fault(names, group):
            raise FalseClaimError(f"{bidder}'s bid on {quote(' + '.join(names))} {fault}.")
        lots, amount = tuple(self._lot_numbers[name] for name in names), self.units(bid["amount"])
        weight = self.sign * (amount - sum(self._reserves[n] for n in lots))
        owner = f"{bidder}, in group {json.dumps(group)}," if group else bidder
        if not group and self.rules.get("separate_bids") and self.rules.get("or_groups"):
            owner = f"{bidder}, on {json.dumps(key[1])},"
        self._bid_numbers[key] = len(self.bids)
        self.owners.setdefault(bidder, set()).add(owner)
        uses, can_win = (*lots, *self._capped(names)), amount >= self._least and weight >= 0
        barred_by = None
        if self.limits.all:
            award = self._award(bidder, lots, amount)
            uses, barred_by = (*uses, *self._rows_of(award)), self.limits.barring(award)
        can_win = can_win and not barred_by
        self.bids.append(Bid(bidder, lots, amount, weight, uses, owner, can_win, barred_by))

    def _award(self, bidder: str, lots: Iterable[int], amount: int) -> Award:
        money = Fraction(amount, 10 ** self.rules["decimals"])
        return Award(bidder, [self.names[lot] for lot in lots], money)

    def _rows_of(self, bid: Award) -> list[int]:
        """Limits' rows are numbered on from the categories, as the bids meet them."""
        uses = []
        for name, capacity, units in self.limits.rows(bid):
            if name not in self._rows:
                self._rows[name] = len(self.names)
                self.names.append(name)
                self.supplies.append(capacity)
            uses += [self._rows[name]] * units
        return uses

    def _fault(self, names: list[str], group: str) -> str | None:
        if not 1 <= len(names) <= self.rules["max_bundle"]:
            return f"has {len(names)} lots, and the rules allow 1 to {self.rules['max_bundle']}"
        if not (distinct := set(names)) <= self._lot_numbers.keys():
            return "names a lot that is not in the auction"
        most = self.rules.get("max_units", 1)
        if len(distinct) < len(names) and max(Counter(names).values()) > most:
            return "names a lot twice" if most == 1 else f"takes more than {most} of a lot"
        if group and not self.rules.get("or_groups"):
            return "is in a group, and the rules have none"
        return "spans two capped categories" if len(self._capped(names)) > 1 else None

    def _capped(self, names: list[str]) -> set[int]:
        lots = (self._lot_numbers[name] for name in names) if self._categories else ()
        return {self._categories[lot] for lot in lots if lot in self._categories}
