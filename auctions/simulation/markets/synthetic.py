"""Random markets. The four named after CATS follow the ideas of Leyton-Brown, Pearson and Shoham's
generators, and do not reproduce their numbers."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import ClassVar

from pydantic import Field

from auctions.simulation.strategies.strategy import Offer, Section
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.money import Unit
from mechanisms.model.rules import Rules

UNIT = Unit(4)


class Market(Section):
    """A distribution of values."""

    is_quasi_random: ClassVar[bool] = False
    """Whether the samples of one series are spread evenly, and so depend on each other."""

    @property
    def empty_book(self) -> BidBook:
        """The lots, and the unit of money."""
        raise NotImplementedError

    @property
    def rules(self) -> Rules:
        """The narrowest rules under which every value can be bid."""
        raise NotImplementedError

    @property
    def names(self) -> Sequence[str]:
        """The bidders."""
        raise NotImplementedError

    @property
    def values_add_up(self) -> bool:
        """Whether a bidder's bundles that could win together are worth at least their sum."""
        return False

    def draw(self, series: str, sample: int) -> list[Offer]:
        """One sample of everyone's values. Those of different series are independent."""
        raise NotImplementedError


class _Generated(Market):
    """Alike bidders, each with up to `bids` alternatives of up to `bundle` lots."""

    bidders: int = Field(default=6, ge=1, le=10_000)
    lots: int = Field(default=6, ge=1, le=10_000)
    bids: int = Field(default=3, ge=1, le=100)
    bundle: int = Field(default=2, ge=1, le=50)
    supply: int = Field(default=1, ge=1, le=1_000_000)
    reserve: float = Field(default=0, ge=0, le=1_000_000)

    @cached_property
    def empty_book(self) -> BidBook:
        reserve = UNIT.amount(round(self.reserve * 10**UNIT.decimals))
        lots = tuple(Lot(f"lot {n + 1}", self.supply, reserve) for n in range(self.lots))
        return BidBook(lots, (), currency_unit=UNIT)

    @property
    def rules(self) -> Rules:
        return Rules(self.bundle)

    @cached_property
    def names(self) -> Sequence[str]:
        return [f"bidder {n + 1}" for n in range(self.bidders)]

    @property
    def values_add_up(self) -> bool:
        return 1 in (self.bids, self.lots)

    def draw(self, series: str, sample: int) -> list[Offer]:
        rng, lots = Random(f"{series} {sample}"), self.empty_book.lots
        common, values = [rng.uniform(10, 100) for _ in lots], []
        for name in self.names:
            wanted = {tuple(sorted(set(bundle))): v for bundle, v in self.wishes(rng, common)}
            for bundle, value in list(wanted.items())[: self.bids]:
                values.append(Offer(name, tuple(lots[n].name for n in bundle), value))
        return values

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        raise NotImplementedError

    def _size(self, rng: Random) -> int:
        return rng.randint(1, min(self.bundle, self.lots))


class RandomBundles(_Generated):
    """Any lots, worth their common values give or take 40%, and 10% more per further lot."""

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        for _ in range(self.bids):
            bundle = rng.sample(range(self.lots), self._size(rng))
            synergy = 1 + 0.1 * (len(bundle) - 1)
            yield bundle, sum(common[n] for n in bundle) * rng.uniform(0.6, 1.4) * synergy


class Regions(_Generated):
    """Plots on a grid. A bidder wants adjoining ones around a home plot, by tastes of their own."""

    lots: int = Field(default=9, ge=1, le=10_000)
    bundle: int = Field(default=3, ge=1, le=50)

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        width, home, size = math.isqrt(self.lots - 1) + 1, rng.randrange(self.lots), self._size(rng)
        taste: dict[int, float] = {}
        for _ in range(self.bids):
            region = [home]
            while len(region) < size:
                beside = {n + step for n in region for step in (-width, width)}
                beside |= {n + s for n in region for s in (-1, 1) if (n + s) // width == n // width}
                region.append(
                    rng.choice(sorted(n for n in beside - {*region} if 0 <= n < self.lots))
                )
            worth = sum(common[n] * taste.setdefault(n, rng.uniform(0.5, 1.5)) for n in region)
            yield region, worth * size**0.2


class Paths(_Generated):
    """Links between towns on a ring, with short cuts. A bidder wants any route between two."""

    lots: int = Field(default=9, ge=3, le=10_000)
    bundle: int = Field(default=3, ge=1, le=5)

    @cached_property
    def _links(self) -> list[list[tuple[int, int]]]:
        """For each town, its links and the towns that they lead to."""
        towns = max(3, math.ceil(2 * self.lots / 3))
        ends = [(n, (n + 1) % towns) for n in range(towns)]
        ends += [(2 * n % towns, (2 * n + 2) % towns) for n in range(self.lots - towns)]
        links: list[list[tuple[int, int]]] = [[] for _ in range(towns)]
        for lot, (one, other) in enumerate(ends):
            links[one].append((lot, other))
            links[other].append((lot, one))
        return links

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        routes = [([rng.randrange(len(self._links))], list[int]())]
        for towns, used in routes:
            onward = self._links[towns[-1]] if len(used) < self.bundle else ()
            routes += [([*towns, to], [*used, lot]) for lot, to in onward if to not in towns]
        goal = rng.choice(routes[1:])[0][-1]
        costs = sorted(
            (sum(common[n] for n in used), used) for to, used in routes if to[-1] == goal
        )
        worth = costs[0][0] * rng.uniform(1.2, 2.5)
        yield from ((used, worth - cost) for cost, used in costs if cost < worth)


class Matching(_Generated):
    """Half the lots are take-off slots and half are landing slots. An airline wants one of each, a
    flight's length apart, and loses a quarter of the value for each slot of delay."""

    lots: int = Field(default=8, ge=2, le=10_000)
    bundle: int = Field(default=2, ge=2, le=2)

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        slots = self.lots // 2
        flight, leaving = rng.randrange(min(3, slots)), rng.randrange(slots)
        worth = rng.uniform(0.5, 1.5) * (
            common[leaving] + common[slots + (leaving + flight) % slots]
        )
        for delay in range(min(self.bids, slots)):
            pair = (leaving + delay) % slots, slots + (leaving + delay + flight) % slots
            yield pair, worth * 0.75**delay


class Scheduling(_Generated):
    """Hours on one machine. A job needs some in a row, and is worth less after its deadline."""

    lots: int = Field(default=8, ge=1, le=10_000)
    bundle: int = Field(default=3, ge=1, le=50)

    def wishes(self, rng: Random, common: list[float]) -> Iterator[tuple[Sequence[int], float]]:
        length = self._size(rng)
        deadline, worth = rng.randint(length, self.lots), length**1.2 * rng.uniform(25, 75)
        for end in sorted(range(length, self.lots + 1), key=lambda end: abs(end - deadline))[
            : self.bids
        ]:
            yield range(end - length, end), worth * min(1, deadline / end)
