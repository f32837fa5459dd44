"""The open ascending auction: bids on any bundle arrive one at a time, and stay live.

A bid's weight is the whole units by which it beats its lots' reserves, so a purchase is the same
machine as a sale. Where a bidder's bids are alternatives, the bidder is one more lot in each.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Self

from mechanisms.exact import pay_as_bid
from mechanisms.formats.format import Format
from mechanisms.model.ascending_settings import MOST_BIDS, AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import MOST_WINS, Rules
from mechanisms.wording.quoting import quote, suggest
from mechanisms.wording.vocabulary import words_for
from solvers.exact.growing import EVERYTHING, Countdown, Growing, unhurried
from solvers.exact.subsets import Edge


@dataclass(frozen=True)
class Levels:
    """Where a bundle stands for a bidder. In a purchase, None is an ask that would be below 0."""

    dead: Decimal
    """What a bid must beat by the increment, or the reserves if there is nothing to beat."""
    winning: Decimal
    """A bid that beats this leads."""
    least: Decimal | None
    """The least bid that is allowed; in a purchase, the highest ask."""
    to_lead: Decimal | None
    """The least allowed bid that would lead."""


@dataclass(frozen=True)
class Share:
    """The best set that holds a losing bid falls short of the leaders."""

    group: tuple[int, ...]
    """The numbers of that set's bids that do not lead."""
    shortfall: Decimal
    amount: Decimal
    """The bid, bettered by an equal part of what the group needs, and by the increment at least."""


@dataclass(frozen=True, eq=False)
class Ascending(Format[Bid]):
    """Make one with `of`. Bids are numbered from 1, as they are accepted.

    Whatever needs a search raises `UnprovedError` if its countdown ends first.

    >>> from mechanisms.model.bidbook import Lot
    >>> auction = Ascending.of(BidBook((Lot("A"), Lot("B")), ()), AscendingSettings())
    >>> auction = auction.place(Bid("Ann", ("A", "B"), Decimal(20)))
    >>> auction = auction.place(Bid("Bo", ("A",), Decimal(8)))
    >>> auction.leaders, auction.levels("Cy", ["B"]).to_lead
    ((1,), Decimal('12.01'))
    """

    book: BidBook
    """The lots, the unit and the direction. It has no bids."""
    settings: AscendingSettings
    bids: tuple[Bid, ...] = field(repr=False)
    """All that were accepted, voided or not."""
    voided: frozenset[int]
    _vertices: Mapping[str, int] = field(repr=False)
    _bidders: Mapping[str, int] = field(repr=False)
    _edges: Growing = field(repr=False)
    _at_reserve: tuple[int, ...] = field(repr=False)
    is_over: bool = False

    @classmethod
    def of(
        cls,
        book: BidBook,
        settings: AscendingSettings,
        bids: Iterable[Bid] = (),
        *,
        voided: Collection[int] = (),
        leaders: Iterable[int] | None = None,
        countdown: Countdown = unhurried,
    ) -> Self:
        """An auction of the book's lots. Any `bids` were accepted before, and these `leaders`
        found: both are taken on trust, so nothing is solved."""
        if problems := list(settings.problems(book)):
            raise InputError(*problems)
        book, bids = replace(book, bids=(), currency_unit=book.unit), tuple(bids)
        vertices = {lot.name: 1 << n for n, lot in enumerate(book.lots)}
        names = dict.fromkeys(bid.bidder for bid in bids if settings.alternatives)
        bidders = {name: 1 << n for n, name in enumerate(names, len(vertices))}
        new = cls(book, settings, bids, frozenset(voided), vertices, bidders, Growing(()), ())
        edges = [Edge(0, 0) if n in new.voided else new._edge(b) for n, b in enumerate(bids, 1)]
        at_reserve = tuple(n for n, e in enumerate(edges, 1) if e.vertices and not e.weight)
        best = None if leaders is None else sorted(n - 1 for n in leaders if edges[n - 1].weight)
        return replace(new, _edges=Growing(edges, best, countdown), _at_reserve=at_reserve)

    def bid(self, number: int) -> Bid:
        """The bid of this number."""
        return self.bids[number - 1]

    @property
    def leaders(self) -> tuple[int, ...]:
        """The numbers of the bids that win if it ends now, in order. Bids at the reserve take
        what the others leave, earliest first."""
        chosen = [place + 1 for place in self._edges.earliest(EVERYTHING)]
        taken = self._taken(chosen)
        for number in self._at_reserve:
            if not taken & (vertices := self._edges.edges[number - 1].vertices):
                chosen.append(number)
                taken |= vertices
        return tuple(sorted(chosen))

    @property
    def total(self) -> Decimal:
        """The sum of the leading bids."""
        return self.book.unit.total(self.bid(number).amount for number in self.leaders)

    def least(self, bidder: str, lots: Sequence[str]) -> Decimal | None:
        """`levels(...).least` alone, which costs far less."""
        return self._offer(lots, self._floor(bidder, lots)[1])

    def levels(self, bidder: str, lots: Sequence[str]) -> Levels:
        """Raises `InputError` for what is no bundle of these lots."""
        dead, least = self._floor(bidder, lots)
        vertices, leaders = self._bundle(bidder, lots), self.leaders
        winning = self._weight(leaders) - self._edges.weight(~vertices)
        is_free = not vertices & self._taken(leaders)
        to_lead = least if is_free else max(least, winning + 1)
        amounts = self._amount(lots, dead), self._amount(lots, winning)
        return Levels(*amounts, self._offer(lots, least), self._offer(lots, to_lead))

    def share(self, number: int) -> Share | None:
        """None for a bid that leads, is void or is beaten on its own lots; or if no ask will do."""
        bid, (vertices, weight) = self.bid(number), self._edges.edges[number - 1]
        if number in self.leaders or number in self.voided:
            return None
        dead, least = self._floor(bid.bidder, bid.lots)
        if dead > weight:
            return None
        best = [number, *(place + 1 for place in self._edges.heaviest(~vertices))]
        group = tuple(sorted(set(best).difference(self.leaders)))
        shortfall = self._weight(self.leaders) - self._weight(best)
        amount = self._offer(bid.lots, max(least, weight + shortfall // len(group) + 1))
        return None if amount is None else Share(group, self.book.unit.amount(shortfall), amount)

    def refusals(self, bid: Bid) -> list[Problem]:
        """Each place is `lots`, `amount` or empty."""
        if self.is_over:
            return [Problem("", "the bidding is over.")]
        if len(self.bids) >= MOST_BIDS:
            return [Problem("", f"an ascending auction takes {MOST_BIDS:,} bids at most.")]
        try:
            dead, least = self._floor(bid.bidder, bid.lots)
        except InputError as error:
            return list(error.problems)
        unit = self.book.unit
        if bid.amount < 0 or unit.amount(unit.count(bid.amount)) != bid.amount:
            return [Problem("amount", f"it must be a multiple of {unit.amount(1):f}, not below 0.")]
        if self.book.net_units(bid.lots, bid.amount) < least:
            return [Problem("amount", self._why_short(bid, dead, least))]
        return []

    def place(self, bid: Bid) -> Self:
        """With this bid accepted. Raises `InputError` with its refusals."""
        if refusals := self.refusals(bid):
            raise InputError(*refusals)
        edge, number, bidders = self._edge(bid), len(self.bids) + 1, self._bidders
        if self.settings.alternatives and bid.bidder not in bidders:
            bidders = {**bidders, bid.bidder: self._bundle(bid.bidder, ())}
        return replace(
            self,
            bids=(*self.bids, bid),
            _bidders=bidders,
            _edges=self._edges.plus(edge),
            _at_reserve=self._at_reserve if edge.weight else (*self._at_reserve, number),
        )

    def void(self, number: int) -> Self:
        """As if that bid had never been made. Those that were accepted after it stay."""
        if self.is_over:
            raise InputError.at("", "the bidding is over.")
        if not 1 <= number <= len(self.bids) or number in self.voided:
            raise InputError.at("bid", f"there is no standing bid {number}.")
        leaders = None if self._edges.best is None else self.leaders
        return self.of(
            self.book,
            self.settings,
            self.bids,
            voided=self.voided | {number},
            leaders=None if number in (leaders or ()) else leaders,
            countdown=self._edges.countdown,
        )

    def with_increment(self, increment: Decimal) -> Self:
        """For the bids from now on."""
        settings = replace(self.settings, increment=increment)
        if problems := list(settings.problems(self.book)):
            raise InputError(*problems)
        return replace(self, settings=settings)

    def shown_to(self, bidder: str) -> dict[str, int]:
        """All bids are public. This is the number of the one that leads on each lot."""
        return {lot: number for number in self.leaders for lot in self.bid(number).lots}

    def after_round(self, bids: Iterable[Bid] = ()) -> Self:
        """Its one round ends, after these last bids."""
        auction = self
        for bid in bids:
            auction = auction.place(bid)
        return replace(auction, is_over=True)

    @property
    def rules(self) -> Rules:
        """Those under which the leaders are a best allocation."""
        return Rules(
            max_bundle=max(len(self.book.lots), 1),
            max_wins=1 if self.settings.alternatives else MOST_WINS,
            procurement=self.book.procurement,
            mechanism="pay-as-bid",
        )

    @property
    def standing(self) -> BidBook:
        """Each bidder's last standing bid on each bundle, which is their best."""
        bids = (bid for number, bid in enumerate(self.bids, 1) if number not in self.voided)
        last = {(bid.bidder, frozenset(bid.lots)): bid for bid in bids}
        return replace(self.book, bids=tuple(last.values()))

    def clear(self, context: Context) -> Outcome:
        """The leaders win, as bid."""
        winners = {self.bid(number).key for number in self.leaders}
        return pay_as_bid.of(self.standing, self.rules, context, winners)

    def _floor(self, bidder: str, lots: Sequence[str]) -> tuple[int, int]:
        """The weight to beat, and the least that is allowed."""
        vertices, edges = self._bundle(bidder, lots), self._edges.edges
        if not lots:
            raise InputError.at("lots", "choose at least one lot.")
        if self.settings.alternatives:
            dead = self._edges.weight_on(vertices)
            is_bid_on = dead or any(edges[n - 1].vertices == vertices for n in self._at_reserve)
        else:
            dead = self._edges.weight(vertices)
            is_bid_on = dead or any(not edges[n - 1].vertices & ~vertices for n in self._at_reserve)
        if is_bid_on:
            return dead, dead + self.book.unit.count(self.settings.increment)
        return 0, 0 if self.book.reserve_units(tuple(lots)) else 1

    def _why_short(self, bid: Bid, dead: int, least: int) -> str:
        words, limit = words_for(self.book.procurement), self._offer(bid.lots, least)
        level, increment = self._amount(bid.lots, dead), self.settings.increment
        if not least:
            why = f"the {words.reserves} come to {level:,f}"
        elif not level and not dead:
            why = "a bid must be above 0"
        else:
            whose = "your own bid stands" if self.settings.alternatives else "the bidding stands"
            why = f"{whose} at {level:,f}, and the increment is {increment:,f}"
        if limit is None:
            return f"no lower ask is possible on these lots: {why}."
        too = f"{bid.amount:,f} is too {'high' if self.book.procurement else 'low'}"
        return f"{too}. The {words.least} allowed on these lots is {limit:,f}: {why}."

    def _bundle(self, bidder: str, lots: Sequence[str]) -> int:
        vertices = 0
        for lot in lots:
            if lot not in self._vertices:
                cause = f"lot {quote(lot)} is not in the auction.{suggest(lot, self._vertices)}"
                raise InputError.at("lots", cause)
            if vertices & self._vertices[lot]:
                raise InputError.at("lots", f"there is only one of {quote(lot)}.")
            vertices |= self._vertices[lot]
        if self.settings.alternatives:
            return vertices | self._bidders.get(
                bidder, 1 << len(self._vertices) + len(self._bidders)
            )
        return vertices

    def _edge(self, bid: Bid) -> Edge:
        return Edge(self._bundle(bid.bidder, bid.lots), self.book.net_units(bid.lots, bid.amount))

    def _taken(self, numbers: Iterable[int]) -> int:
        return sum(self._edges.edges[number - 1].vertices for number in numbers)

    def _weight(self, numbers: Iterable[int]) -> int:
        return sum(self._edges.edges[number - 1].weight for number in numbers)

    def _amount(self, lots: Sequence[str], weight: int) -> Decimal:
        return self.book.unit.amount(self.book.reserve_units(tuple(lots)) + self.book.sign * weight)

    def _offer(self, lots: Sequence[str], weight: int) -> Decimal | None:
        return amount if (amount := self._amount(lots, weight)) >= 0 else None
