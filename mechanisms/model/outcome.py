"""Who won what at what price, and the lottery that decided it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from mechanisms.model.alternative import Alternative
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.proof import Proof
from mechanisms.model.rules import Rules
from solvers.packing.ranges import Ranges, size, union


class _Awarded:
    bidder: str
    lots: tuple[str, ...]
    group: str

    @property
    def key(self) -> BidKey:
        """The key of its bid."""
        return self.bidder, self.lots, self.group


@dataclass(frozen=True)
class Winner(_Awarded):
    """A winning bid and what it costs."""

    bidder: str
    lots: tuple[str, ...]
    bid: Decimal
    price: Decimal
    group: str = field(default="", repr=False)


@dataclass(frozen=True)
class Entry(_Awarded):
    """A bid in the lottery. It wins on the tickets in `ranges`, which are half-open.

    `price` is what it costs if drawn; `None` where that was not worked out.
    """

    bidder: str
    lots: tuple[str, ...]
    bid: Decimal
    price: Decimal | None
    ranges: Ranges
    odds: float
    group: str = field(default="", repr=False)


class Chance(NamedTuple):
    """A bid's odds of winning, and its price if it does."""

    key: BidKey
    odds: float
    price: Decimal

    @classmethod
    def of(cls, award: Winner | Entry) -> "Chance":
        """Of a winner, or of an entry that was priced."""
        odds = award.odds if isinstance(award, Entry) else 1.0
        return cls(award.key, odds, award.price or Decimal(0))


@dataclass(frozen=True)
class Certificate:
    """A tight lottery gave a bidder the share `served` of their odds. No lie could have raised
    their expected gain by more than `max_gain`, which is 0 if they were served in full."""

    served: float
    max_gain: Decimal

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it."""
        return {"served": self.served, "max_gain": f"{self.max_gain:f}"}


@dataclass(frozen=True)
class Draw:
    """A lottery of equally likely tickets `0 … tickets − 1`, and the one that was drawn."""

    tickets: int
    drawn: int
    entries: tuple[Entry, ...] = field(repr=False)


@dataclass(frozen=True)
class Tie:
    """Bids among which the seed chose: other winners, or other odds, would have been as good.

    In a lottery, those that `won` hold tickets.
    """

    won: tuple[Bid, ...]
    lost: tuple[Bid, ...]

    def to_dict(self) -> dict[str, Any]:
        """As JSON holds it."""
        return {"won": list(map(_plain_bid, self.won)), "lost": list(map(_plain_bid, self.lost))}


TIE_RULE = "The seed puts the bidders in a random order, and a tie goes against the later ones."

StatusKind = Literal[
    "won",
    "not_drawn",
    "own_bid_preferred",
    "crowded_out",
    "outbid",
    "limited",
    "below_reserve",
    "withdrawn",
]
"""What became of a bid, in the order in which its bidder is told."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The result of a clearing.

    `welfare`, `expected_welfare` and `lp_bound` all measure bids less their reserves, which is
    what the mechanisms maximise. `optimal` is false when a time limit cut a search short.
    """

    mechanism: str
    book: BidBook
    rules: Rules
    winners: tuple[Winner, ...]
    lp_bound: float
    lottery: Draw | None = None
    optimal: bool = True
    allocation_proved: bool = field(default=True, compare=False, repr=False)
    """Whether the time limit, if it came, left only prices unproved."""
    gap: Decimal | None = field(default=None, repr=False)
    """If the time limit came: it is proved that the best allocation is worth at most this more."""
    ties: tuple[Tie, ...] = field(default=(), repr=False)
    ties_by_rule: bool = field(default=True, repr=False)
    """False if time ran out before all ties were found and broken, or one was too large."""
    seed: str | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)
    certificates: Mapping[str, Certificate] | None = field(default=None, repr=False, hash=False)
    """In a tight lottery, one for every bidder."""
    proof: Proof | None = field(default=None, compare=False, repr=False)
    alternative_of: "Callable[[Outcome], Alternative | None] | Alternative | None" = field(
        default=None, compare=False, repr=False
    )
    """The `alternative`, or the search for it, which is not run until somebody asks."""

    @cached_property
    def alternative(self) -> Alternative | None:
        """After a lottery: what another mechanism would have made of the same bids."""
        return self.alternative_of(self) if callable(self.alternative_of) else self.alternative_of

    @property
    def bid_total(self) -> Decimal:
        """The sum of the winning bids."""
        return self.book.unit.total(winner.bid for winner in self.winners)

    @property
    def welfare(self) -> Decimal:
        """The sum of the winning bids, less the reserves of the lots sold."""
        return self.book.unit.amount(sum(self.book.net_units(w.lots, w.bid) for w in self.winners))

    @property
    def revenue(self) -> Decimal:
        """The sum of the prices."""
        return self.book.unit.total(winner.price for winner in self.winners)

    @property
    def savings(self) -> Decimal | None:
        """In a procurement: the ceilings of the lots bought, less what is paid for them."""
        saved = sum(self.book.net_units(w.lots, w.price) for w in self.winners)
        return self.book.unit.amount(saved) if self.book.procurement else None

    @property
    def expected_welfare(self) -> float:
        """The mean welfare over all tickets; without a lottery, the welfare itself."""
        if self.lottery is None:
            return float(self.welfare)
        total = sum(
            self.book.net_units(e.lots, e.bid) * size(e.ranges) for e in self.lottery.entries
        )
        return self.book.unit.approximate(Fraction(total, self.lottery.tickets))

    @property
    def tie_rule(self) -> str | None:
        """What broke the ties, if there were any."""
        return TIE_RULE if self.ties else None

    @property
    def chances(self) -> list[Chance]:
        """Every bid that could have won, and was priced."""
        awards = self.lottery.entries if self.lottery else self.winners
        return [Chance.of(award) for award in awards if award.price is not None]

    @cached_property
    def odds(self) -> dict[str, float]:
        """Each bidder's chance, before the draw, of winning anything."""
        if self.lottery is None:
            won = {winner.bidder for winner in self.winners}
            return {bidder: float(bidder in won) for bidder in self.book.bidders}
        held: defaultdict[str, list[Ranges]] = defaultdict(list)
        for entry in self.lottery.entries:
            held[entry.bidder].append(entry.ranges)
        return {b: size(union(*held[b])) / self.lottery.tickets for b in self.book.bidders}

    @cached_property
    def unsold(self) -> dict[str, int]:
        """How many units are left of each lot that did not sell out."""
        sold = Counter(lot for winner in self.winners for lot in winner.lots)
        left = {lot.name: lot.supply - sold[lot.name] for lot in self.book.lots}
        return {name: units for name, units in left.items() if units}

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise clear --json` prints. Money is a decimal string."""
        return self.rules.to_dict() | {
            "mechanism": self.mechanism,
            "welfare": f"{self.welfare:f}",
            "revenue": f"{self.revenue:f}",
            "bid_total": f"{self.bid_total:f}",
            "savings": None if self.savings is None else f"{self.savings:f}",
            "alternative": self.alternative and self.alternative.to_dict(),
            "winners": [_priced_bid(winner) for winner in self.winners],
            "lp_bound": self.lp_bound,
            "expected_welfare": self.expected_welfare,
            "optimal": self.optimal,
            "gap": None if self.gap is None else f"{self.gap:f}",
            "certificates": None
            if self.certificates is None
            else {bidder: held.to_dict() for bidder, held in self.certificates.items()},
            "ties": [tie.to_dict() for tie in self.ties],
            "tie_rule": self.tie_rule,
            "ties_by_rule": self.ties_by_rule,
            "seed": self.seed,
            "odds": dict(self.odds),
            "unsold": dict(self.unsold),
            "lottery": None if self.lottery is None else _draw(self.lottery),
            "reading": list(self.book.reading),
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any], book: BidBook) -> "Outcome":
        """The outcome whose `to_dict` this was, given the book that it cleared."""
        lottery, held = stored["lottery"], stored.get("certificates")
        other = stored.get("alternative")
        return cls(
            mechanism=stored["mechanism"],
            book=book,
            rules=Rules.from_dict(stored),
            winners=tuple(
                Winner(*_bid(w), Decimal(w["price"]), w.get("group", "")) for w in stored["winners"]
            ),
            certificates=held
            and {
                name: Certificate(c["served"], Decimal(c["max_gain"])) for name, c in held.items()
            },
            lp_bound=stored["lp_bound"],
            lottery=lottery
            and Draw(lottery["tickets"], lottery["drawn"], tuple(map(_entry, lottery["entries"]))),
            optimal=stored["optimal"],
            gap=None if stored.get("gap") is None else Decimal(stored["gap"]),
            ties=tuple(Tie(_bids(t["won"]), _bids(t["lost"])) for t in stored.get("ties", ())),
            ties_by_rule=stored.get("ties_by_rule", True),
            seed=stored["seed"],
            warnings=tuple(stored["warnings"]),
            alternative_of=other and Alternative.from_dict(other),
        )


def _bid(stored: dict[str, Any]) -> tuple[str, tuple[str, ...], Decimal]:
    return stored["bidder"], tuple(stored["lots"]), Decimal(stored["bid"])


def _bids(stored: list[dict[str, Any]]) -> tuple[Bid, ...]:
    return tuple(Bid(*_bid(bid), group=bid.get("group", "")) for bid in stored)


def _plain_bid(bid: Bid) -> dict[str, Any]:
    plain = {"bidder": bid.bidder, "lots": list(bid.lots), "bid": f"{bid.amount:f}"}
    return plain | ({"group": bid.group} if bid.group else {})


def _entry(stored: dict[str, Any]) -> Entry:
    price = None if stored["price"] is None else Decimal(stored["price"])
    ranges = tuple(map(tuple, stored["ranges"]))
    return Entry(*_bid(stored), price, ranges, stored["odds"], stored.get("group", ""))


def _draw(lottery: Draw) -> dict[str, Any]:
    entries = [
        {**_priced_bid(entry), "odds": entry.odds, "ranges": [list(r) for r in entry.ranges]}
        for entry in lottery.entries
    ]
    return {"tickets": lottery.tickets, "drawn": lottery.drawn, "entries": entries}


def _priced_bid(item: Winner | Entry) -> dict[str, Any]:
    price = None if item.price is None else f"{item.price:f}"
    bid = {"bidder": item.bidder, "lots": list(item.lots), "bid": f"{item.bid:f}", "price": price}
    return bid | ({"group": item.group} if item.group else {})
