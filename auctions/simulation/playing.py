"""One sample of a market, bid on by strategies and cleared by a real mechanism.

No ticket is drawn: a lottery counts with the exact odds of each of its results.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise
from random import Random
from typing import Self

from auctions.simulation.scenario import BATCHES, Point
from auctions.simulation.strategies.strategy import Offer, Seat, Strategy
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.context import Context
from mechanisms.model.errors import InputError
from mechanisms.model.market import Market
from mechanisms.model.outcome import Chance, Draw
from mechanisms.wording.quoting import quote
from solvers.exact.effort import Effort
from solvers.exact.integer import Optimiser
from solvers.lp.tableau import solve_small_lp

Profile = Sequence[Strategy]
"""A strategy for each seat, in the order of the groups."""
_Result = tuple[float, list[Chance]]
"""Bids of one seat that win together, and the odds of that."""
_Bidding = tuple[list[list[Offer]], dict[int, list[_Result]]]
"""Each seat's bids, and the results of those that may win."""

CONTEXT = Context(
    draw=lambda _: 0, seconds_left=lambda: math.inf, all_prices=True, solve_lp=solve_small_lp
)
MOST_EXACT_BIDS = 300
"""Beyond this, efficiency is measured against the LP bound."""


@dataclass(frozen=True)
class Played:
    """Each seat's bids, and the seats that may win. The rest are expectations: each seat's utility,
    the true value above reserves, revenue, units sold, and what winners pay beyond their values."""

    offers: list[list[Offer]]
    winners: set[int]
    utilities: list[float]
    welfare: float
    revenue: float
    sold: float
    exposure: float


class Stage:
    """All that a point's samples share."""

    def __init__(self, point: Point) -> None:
        self.point, self.mechanism = point, registry.find(point.rules.mechanism)
        self.book = point.market.empty_book
        self.reserves = {lot.name: float(lot.reserve) for lot in self.book.lots}
        self.lots = list(self.reserves)
        self.seats = [(names, group) for group in point.groups for names in group.seats]
        self.seat_of = {name: n for n, (names, _) in enumerate(self.seats) for name in names}
        self.seats_of: defaultdict[str, list[int]] = defaultdict(list)
        for n, (_, group) in enumerate(self.seats):
            self.seats_of[group.label].append(n)

    def book_of(self, offers: Iterable[Offer], alias: Callable[[str], str] = str) -> BidBook:
        """Amounts are rounded to the unit. Of repeats the highest counts, as in a file."""
        unit, best = self.book.unit, dict[BidKey, int]()
        scale = 10**unit.decimals
        for name, lots, amount, group in offers:
            if not (0 <= amount <= 1e15 and lots and all(lot in self.reserves for lot in lots)):
                cause = f"{quote(name)} bid {amount} on {quote(lots)}, which is not a bid here."
                raise InputError.at("strategy", cause)
            if len(self.book.capped_categories(lots)) < 2:
                key = alias(name), tuple(sorted(lots)), group
                best[key] = max(round(amount * scale), best.get(key, 0))
        bids = (
            Bid(who, lots, unit.amount(n), who, group) for (who, lots, group), n in best.items()
        )
        return BidBook(self.book.lots, tuple(bids), currency_unit=unit)

    def within_cap(self, book: BidBook) -> BidBook:
        """Under a cap on bids, each bidder makes those that beat their reserves by most."""
        if (most := self.point.rules.max_bids) is None:
            return book
        kept: defaultdict[str, list[Bid]] = defaultdict(list)
        for bid in sorted(book.bids, key=lambda b: (-book.net_units(b.lots, b.amount), b.key)):
            kept[bid.bidder].append(bid)
        return replace(book, bids=tuple(bid for own in kept.values() for bid in own[:most]))


class Sample:
    """Everyone's values. It can be played many times, under different profiles."""

    def __init__(self, stage: Stage, series: str, number: int) -> None:
        self.stage, self._label = stage, f"{stage.point.seed} {series} {number}"
        self.values: list[list[Offer]] = [[] for _ in stage.seats]
        for value in stage.point.market.draw(f"{stage.point.seed} {series}", number):
            amount = round(value.amount, stage.book.unit.decimals)
            self.values[stage.seat_of[value.name]].append(value._replace(amount=amount))

    @classmethod
    def measured(cls, stage: Stage, series: str, number: int) -> Self:
        """One of those behind an interval. Quasi-random ones are dealt to independent batches."""
        if not stage.point.market.is_quasi_random:
            return cls(stage, series, number)
        within, batch = divmod(number, BATCHES)
        return cls(stage, f"{series} batch {batch}", within)

    def deviating_seat(self, label: str) -> int:
        """The member of a group who bids differently. Turns would fall in step with the values."""
        seats = self.stage.seats_of[label]
        return Random(f"{self._label} deviating {label}").choice(seats) if seats[1:] else seats[0]

    def alias(self, name: str) -> str:
        """What a mechanism knows a bidder by. Ties go by a hash of it, so no name is luckier."""
        return f"{name} (sample {self._label})"

    def offers(self, profile: Profile) -> list[list[Offer]]:
        """Each seat's bids."""
        stage, found = self.stage, []
        for (names, _), values, strategy in zip(stage.seats, self.values, profile, strict=True):
            seed = f"{self._label} seat {names[0]}"
            seat = Seat(values, stage.lots, stage.point.rules.max_bundle, seed)
            found.append(list(strategy.bids(seat)))
        return found

    @cached_property
    def best_welfare(self) -> float:
        """The most that any allocation of the true values is worth, above reserves."""
        book = self.stage.book_of(value for own in self.values for value in own)
        graph = Market.of(book, self.stage.point.rules).graph
        if len(graph.edges) > MOST_EXACT_BIDS:
            return book.unit.approximate(solve_small_lp(graph).value)
        best = Optimiser(graph, Effort(lambda: math.inf), solve_small_lp).best()
        return float(book.unit.amount(best.weight))

    def play(self, profile: Profile) -> Played:
        """Everyone bids, and the mechanism clears or the bidding dies down."""
        stage = self.stage
        offers, by_seat = self._open(profile) if stage.point.format else self._sealed(profile)
        utilities, welfare, revenue, sold, exposure = [0.0] * len(profile), 0.0, 0.0, 0.0, 0.0
        for n, results in by_seat.items():
            aversion = stage.seats[n][1].risk_aversion
            for odds, won in results:
                lots = [lot for chance in won for lot in chance.key[1]]
                worth, paid = self._worth(n, lots), sum(float(chance.price) for chance in won)
                utilities[n] += odds * _utility(worth - paid, aversion)
                welfare += odds * (worth - sum(stage.reserves[lot] for lot in lots))
                revenue, sold = revenue + odds * paid, sold + odds * len(lots)
                exposure += odds * max(round(paid - worth, stage.book.unit.decimals), 0)
        return Played(offers, set(by_seat), utilities, welfare, revenue, sold, exposure)

    def _open(self, profile: Profile) -> _Bidding:
        stage, point = self.stage, self.stage.point
        assert point.format
        values = [stage.book_of(own).bids for own in self.values]
        bidders = list(zip(profile, values, strict=True))
        bids, leaders = point.format.run(stage.book, point.rules, bidders, Random(self._label))
        offers: list[list[Offer]] = [[] for _ in profile]
        for bid in bids:
            offers[stage.seat_of[bid.bidder]].append(Offer(bid.bidder, bid.lots, float(bid.amount)))
        found: dict[int, list[_Result]] = {}
        for bid in leaders:
            _, won = found.setdefault(stage.seat_of[bid.bidder], [(1, [])])[0]
            won.append(Chance(bid.key, 1, bid.amount))
        return offers, found

    def _sealed(self, profile: Profile) -> _Bidding:
        stage, offers, seat_of = self.stage, self.offers(profile), dict(self.stage.seat_of)
        for n, own in enumerate(offers):
            for offer in own:
                if seat_of.setdefault(offer.name, n) != n:
                    raise InputError.at("strategy", f"it bids as {quote(offer.name)}, a rival.")
        aliases = {name: self.alias(name) for name in seat_of}
        book = stage.within_cap(stage.book_of(chain(*offers), aliases.__getitem__))
        return offers, self._results(book, {aliases[name]: n for name, n in seat_of.items()})

    def _results(self, book: BidBook, seat_of: Mapping[str, int]) -> dict[int, list[_Result]]:
        """Tickets are laid out only where a seat could win several bids at once."""
        mechanism, rules = self.stage.mechanism, self.stage.point.rules
        names = {bid.bidder for bid in book.bids}
        is_simple = rules.max_wins == 1 and len({seat_of[name] for name in names}) == len(names)
        found: defaultdict[int, list[_Result]] = defaultdict(list)
        needs_tickets = mechanism.draws and not is_simple
        if needs_tickets and (lottery := mechanism.run(book, rules, CONTEXT).lottery):
            for n in sorted({seat_of[entry.bidder] for entry in lottery.entries}):
                found[n] = list(_together(lottery, {b for b in names if seat_of[b] == n}))
            return found
        for chance in mechanism.chances(book, rules, CONTEXT):
            own = found[seat_of[chance.key[0]]]
            if own and not mechanism.draws:
                own[0][1].append(chance)
            else:
                own.append((chance.odds, [chance]))
        return found

    def _worth(self, seat: int, lots: list[str]) -> float:
        """The best use of these lots. Those that a seat has no use for are thrown away."""
        won, most = Counter(lots), self.stage.point.rules.max_wins
        usable = [value for value in self.values[seat] if all(lot in won for lot in value.lots)]

        def best(first: int, left: Counter[str], wins: Counter[tuple[str, str]]) -> float:
            found = 0.0
            for n, (name, bundle, amount, group) in enumerate(usable[first:], first + 1):
                if wins[name, group] < most and all(left[x] >= bundle.count(x) for x in bundle):
                    has_more = n < len(usable) and len(bundle) < left.total()
                    rest = has_more and best(
                        n, left - Counter(bundle), wins + Counter([(name, group)])
                    )
                    found = max(found, amount + rest)
            return found

        return best(0, won, Counter())


def _together(lottery: Draw, names: set[str]) -> Iterator[_Result]:
    entries = [entry for entry in lottery.entries if entry.bidder in names]
    for start, end in pairwise(
        sorted({cut for e in entries for piece in e.ranges for cut in piece})
    ):
        won = [Chance.of(e) for e in entries if any(a <= start < b for a, b in e.ranges)]
        yield (end - start) / lottery.tickets, won


def _utility(gain: float, aversion: float) -> float:
    """Constant absolute risk aversion, scaled so that small gains count at face value."""
    return -math.expm1(min(-aversion * gain, 200)) / aversion if aversion else gain
