"""The built-in strategies, and the registry that other packages add to."""

import warnings
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import ClassVar, Literal

from pydantic import Field

from auctions.simulation.strategies.raising import JumpBidding, Straightforward
from auctions.simulation.strategies.strategy import Offer, Seat, Strategy


class Honest(Strategy):
    """Bid every value as it is."""

    def bids(self, seat: Seat) -> Iterable[Offer]:
        return seat.values


class Shading(Strategy):
    """Bid a fixed share of every value."""

    factor: float = Field(default=0.8, ge=0, le=100)

    def bids(self, seat: Seat) -> Iterable[Offer]:
        return [value._replace(amount=value.amount * self.factor) for value in seat.values]


class Overbidding(Shading):
    """Bid a fixed multiple of every value."""

    factor: float = Field(default=1.2, ge=0, le=100)


class Hiding(Strategy):
    """Bid only on the most valuable bundles."""

    keep: int = Field(default=1, ge=0)

    def bids(self, seat: Seat) -> Iterable[Offer]:
        return sorted(seat.values, key=lambda value: -value.amount)[: self.keep]


class Inflating(Strategy):
    """Add lots that are not wanted to each bundle, as far as the rules allow."""

    extra: int = Field(default=1, ge=0)

    def bids(self, seat: Seat) -> Iterator[Offer]:
        for value in seat.values:
            others = [lot for lot in seat.lots if lot not in value.lots]
            count = min(self.extra, seat.max_bundle - len(value.lots), len(others))
            yield value._replace(lots=(*value.lots, *seat.rng.sample(others, count)))


class Guessing(Strategy):
    """Bid each value times a random factor between `low` and `high`."""

    low: float = Field(default=0, ge=0, le=100)
    high: float = Field(default=2, ge=0, le=100)

    def bids(self, seat: Seat) -> Iterator[Offer]:
        for value in seat.values:
            yield value._replace(amount=value.amount * seat.rng.uniform(self.low, self.high))


class Ring(Strategy):
    """The members do not compete. They bid only on bundles that fit together, the best first."""

    together: ClassVar[bool] = True
    factor: float = Field(default=1, ge=0, le=100)

    def bids(self, seat: Seat) -> Iterator[Offer]:
        claimed: dict[str, str] = {}
        for value in sorted(seat.values, key=lambda value: -value.amount):
            if all(claimed.get(lot, value.name) == value.name for lot in value.lots):
                claimed |= dict.fromkeys(value.lots, value.name)
                yield value._replace(amount=value.amount * self.factor)


class FalseNames(Strategy):
    """`split` the best bundle, with a name for each lot; or `spread` bundles, a name each."""

    how: Literal["split", "spread"] = "split"
    factor: float = Field(default=1, ge=0, le=100)

    def bids(self, seat: Seat) -> Iterable[Offer]:
        parts = list(seat.values)
        if self.how == "split" and parts:
            best = max(parts, key=lambda value: value.amount)
            each = best.amount / len(best.lots)
            parts = [
                Offer(best.name, (lot,) * n, each * n) for lot, n in Counter(best.lots).items()
            ]
        return [
            part._replace(name=f"{part.name} #{n}", amount=part.amount * self.factor)
            for n, part in enumerate(parts, 1)
        ]


class BestResponse(Honest):
    """Try each of the `DEVIATIONS` against the others on practice samples, and keep the best."""


class Learner(Honest):
    """Learn a mix of factors by Hedge, a no-regret rule, over `rounds` practice auctions."""

    rounds: int = Field(default=300, ge=1, le=100_000)


class Mixed(Strategy):
    """What a learner ends with: a factor drawn by these weights."""

    weights: tuple[float, ...]

    def bids(self, seat: Seat) -> Iterable[Offer]:
        return Shading(factor=seat.rng.choices(FACTORS, self.weights)[0]).bids(seat)


class BidFunction(Strategy):
    """Piecewise linear in the value. It never falls to 0, which would mean not bidding at all."""

    values: tuple[float, ...]
    amounts: tuple[float, ...]
    least: float

    def bids(self, seat: Seat) -> Iterator[Offer]:
        for value in seat.values:
            n = min(bisect(self.values, value.amount), len(self.values) - 1)
            share = (value.amount - self.values[n - 1]) / (self.values[n] - self.values[n - 1])
            amount = self.amounts[n - 1] + share * (self.amounts[n] - self.amounts[n - 1])
            yield value._replace(amount=max(amount, self.least))


FACTORS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2)
DEVIATIONS: Mapping[str, Strategy] = {
    "honest": Honest(),
    **{
        f"bidding {f:.0%}": Shading(factor=f)
        for f in (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.1, 1.5)
    },
    "hiding bundles": Hiding(),
    "inflating bundles": Inflating(),
}
"""What a lone bidder tries, in search of a better strategy."""

BUILT_IN: Mapping[str, type[Strategy]] = {
    "honest": Honest,
    "shading": Shading,
    "overbidding": Overbidding,
    "hiding": Hiding,
    "inflating": Inflating,
    "random": Guessing,
    "best-response": BestResponse,
    "learner": Learner,
    "ring": Ring,
    "false-names": FalseNames,
    "straightforward": Straightforward,
    "jump-bidding": JumpBidding,
}


@cache
def strategies() -> Mapping[str, type[Strategy]]:
    """All strategies by name. An added one cannot take a built-in one's name."""
    found = dict(BUILT_IN)
    for point in entry_points(group="lotwise.strategies"):
        try:
            found.setdefault(point.name, point.load())
        except Exception as error:  # Someone else's package must not take the others down.
            warnings.warn(f"The strategy {point.name} cannot be loaded: {error!r}", stacklevel=2)
    return found
