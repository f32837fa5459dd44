"""The lots and the offers of a tender at one moment, as exact numbers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from auctions.audit.verifier.claims import FalseClaimError
from auctions.records import format as fmt
from auctions.records import tender_format
from mechanisms.wording.quoting import quote

Lots = Mapping[str, fmt.Lot]
Key = tuple[str, str]
"""A supplier and a lot."""


class Quote(NamedTuple):
    price: Fraction
    capacity: int | None

    def size(self, lot: fmt.Lot) -> int:
        """The units with which it wins in full."""
        return lot["supply"] if self.capacity is None else min(self.capacity, lot["supply"])


class Tier(NamedTuple):
    at_least: int
    rate: Fraction


@dataclass
class Offers:
    """One sheet. A discount on all lots is under the empty set."""

    quotes: dict[str, Quote] = field(default_factory=dict)
    packages: dict[frozenset[str], Fraction] = field(default_factory=dict)
    discounts: dict[frozenset[str], list[Tier]] = field(default_factory=dict)


def offers_on(sheet: tender_format.Sheet, lots: Lots) -> Offers:
    """Each is on real lots, and no quote or package is there twice."""
    offers, who = Offers(), sheet["bidder"]
    for bid in sheet["bids"]:
        named, amount = frozenset(bid["lots"]), Fraction(bid["amount"])
        for name in (name for name in bid["lots"] if name not in lots):
            raise FalseClaimError(f"{who} makes an offer on {quote(name)}, which is not a lot.")
        if bid["kind"] == "discount":
            offers.discounts.setdefault(named, []).append(Tier(bid["at_least"], amount / 100))
            continue
        if bid["kind"] == "quote":
            is_repeated = bid["lots"][0] in offers.quotes
            offers.quotes[bid["lots"][0]] = Quote(amount, bid.get("capacity"))
        else:
            is_repeated = named in offers.packages or len(named) < len(bid["lots"])
            offers.packages[named] = amount
        if is_repeated:
            raise FalseClaimError(f"{who} repeats a {bid['kind']} on {listed(named)}, or its lot.")
    return offers


def listed(lots: frozenset[str]) -> str:
    """Some lots, for a sentence."""
    return quote(" + ".join(sorted(lots))) if lots else "all lots"


@dataclass(frozen=True, eq=False)
class Source:
    """A quote or a package that can win. It is taken up to `most` times, and each time gives so
    many `units` of its lots at these `costs`, before discounts."""

    supplier: str
    units: Mapping[str, int]
    costs: Mapping[str, Fraction]
    most: int
    package: frozenset[str] = frozenset()


class Ladder(NamedTuple):
    """A supplier's tiers on one set of lots, and the quotes that they are about."""

    quotes: list[Source]
    tiers: list[Tier]

    def rate(self, in_full: int) -> Fraction:
        """What comes off, once so many of the quotes win in full."""
        return max((t.rate for t in self.tiers if t.at_least <= in_full), default=Fraction(0))


@dataclass
class Market:
    """`offers` are those of the suppliers who count. `tick` raises once time has run out."""

    lots: Lots
    offers: Mapping[str, Offers]
    tick: Callable[[], None]

    @cached_property
    def wanted(self) -> dict[str, int]:
        return {name: lot["supply"] for name, lot in self.lots.items() if lot["supply"]}

    @cached_property
    def ceilings(self) -> dict[str, Fraction]:
        """Of the lots that have one."""
        every = {name: Fraction(self.lots[name]["reserve"]) for name in self.wanted}
        return {name: ceiling for name, ceiling in every.items() if ceiling}

    def total(self, parts: Iterable[Fraction]) -> Fraction:
        """Shares of packages can make a sum's denominator grow without end."""
        total = Fraction(0)
        for part in parts:
            self.tick()
            total += part
        return total

    @property
    def size(self) -> int:
        return sum(len(own.quotes) + len(own.packages) for own in self.offers.values())

    @cached_property
    def suppliers(self) -> list[str]:
        return [name for name, own in self.offers.items() if own.quotes or own.packages]

    @cached_property
    def quotes(self) -> dict[Key, Source]:
        self.tick()
        return {
            (supplier, lot): Source(supplier, {lot: 1}, {lot: offer.price}, size)
            for supplier, own in self.offers.items()
            for lot, offer in own.quotes.items()
            if (size := offer.size(self.lots[lot]))
        }

    @cached_property
    def packages(self) -> dict[tuple[str, frozenset[str]], Source]:
        """An ask is shared by the supplier's quotes, if they have one for each lot and those are
        not all 0, and else by the quantities."""
        found = {}
        for supplier, own in self.offers.items():
            for lots, ask in own.packages.items():
                self.tick()
                if all(lot in self.wanted for lot in lots):
                    units = {lot: self.wanted[lot] for lot in sorted(lots)}
                    worth = {n: own.quotes[n].price * units[n] for n in units if n in own.quotes}
                    weights = worth if len(worth) == len(lots) and any(worth.values()) else units
                    each = ask / sum(weights.values())
                    costs = {lot: each * weight for lot, weight in weights.items()}
                    found[supplier, lots] = Source(supplier, units, costs, 1, lots)
        return found

    @property
    def sources(self) -> Iterator[Source]:
        yield from self.quotes.values()
        yield from self.packages.values()

    @cached_property
    def ladders(self) -> list[Ladder]:
        found = []
        for supplier, own in self.offers.items():
            merged = defaultdict[frozenset[str], list[Tier]](list)
            for lots, tiers in own.discounts.items():
                merged[frozenset() if len(lots) == len(self.lots) else lots] += tiers
            for lots, tiers in merged.items():
                self.tick()
                keys = ((supplier, lot) for lot in sorted(lots or own.quotes))
                quotes = [self.quotes[key] for key in keys if key in self.quotes]
                found += [Ladder(quotes, tiers)] if quotes else []
        return found

    @cached_property
    def most_off(self) -> dict[Source, Fraction]:
        """The highest rate that each quote could get, where it could get any."""
        rates = defaultdict[Source, Fraction](Fraction)
        for ladder in self.ladders:
            rate = ladder.rate(len(ladder.quotes))
            for source in ladder.quotes:
                rates[source] += rate
                if rates[source] > 1:
                    raise FalseClaimError(f"The discounts of {source.supplier} pass 100%.")
        return dict(rates)

    @cached_property
    def lacking(self) -> dict[str, int]:
        """For lots with no ceiling, the units that all the quotes together cannot give."""
        left = Counter({lot: n for lot, n in self.wanted.items() if lot not in self.ceilings})
        for (_, lot), source in self.quotes.items():
            left[lot] -= source.most
        return dict(+left)
