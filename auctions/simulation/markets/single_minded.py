"""Markets for equilibria: each bidder wants one known bundle, at a private value."""

from collections.abc import Sequence
from functools import cached_property
from random import Random
from typing import Annotated, ClassVar

from pydantic import Field

from auctions.simulation.markets.synthetic import UNIT, Market
from auctions.simulation.strategies.strategy import Offer, Section
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import Rules

_PRIMES = (2, 3, 5, 7, 11, 13)
Name = Annotated[str, Field(min_length=1, max_length=50)]


class Role(Section):
    """`count` bidders for each of the `bundles`, with values uniform from 0 to `high`.

    All of them bid alike in an equilibrium, which can only hold if the bundles are symmetric.
    """

    name: Name
    bundles: list[Annotated[list[Name], Field(min_length=1)]] = Field(min_length=1, max_length=20)
    count: int = Field(default=1, ge=1, le=100)
    high: float = Field(default=1, ge=0.1, le=10_000)


class SingleMinded(Market):
    """The base of the three kinds below."""

    is_quasi_random: ClassVar[bool] = True

    @property
    def cast(self) -> Sequence[Role]:
        """The roles."""
        raise NotImplementedError

    @cached_property
    def wishes(self) -> list[tuple[str, tuple[str, ...], Role]]:
        """Each bidder's name, bundle and role."""
        found = []
        for role in self.cast:
            bundles = [tuple(sorted({*lots})) for lots in role.bundles for _ in range(role.count)]
            for n, lots in enumerate(bundles, 1):
                found.append((f"{role.name} {n}" if bundles[1:] else role.name, lots, role))
        return found

    @cached_property
    def empty_book(self) -> BidBook:
        names = sorted({lot for _, lots, _ in self.wishes for lot in lots})
        return BidBook(tuple(map(Lot, names)), (), currency_unit=UNIT)

    @property
    def rules(self) -> Rules:
        return Rules(max(len(lots) for _, lots, _ in self.wishes))

    @property
    def names(self) -> Sequence[str]:
        return [name for name, _, _ in self.wishes]

    @property
    def values_add_up(self) -> bool:
        return True

    def draw(self, series: str, sample: int) -> list[Offer]:
        """A randomly shifted Halton sequence, which covers few dimensions far more evenly than
        independent draws. Each series has a shift of its own."""
        shifts, rest = Random(series), Random(f"{series} {sample}")
        shares = [(_halton(sample + 1, base) + shifts.random()) % 1 for base in _PRIMES]
        return [
            Offer(name, lots, role.high * (shares[n] if n < len(shares) else rest.random()))
            for n, (name, lots, role) in enumerate(self.wishes)
        ]


class SingleLot(SingleMinded):
    """One lot, and values uniform from 0 to 1."""

    bidders: int = Field(default=2, ge=2, le=100)

    @property
    def cast(self) -> Sequence[Role]:
        return [Role(name="bidder", bundles=[["lot"]], count=self.bidders)]


class LocalLocalGlobal(SingleMinded):
    """Two local bidders want A and B, for up to 1 each; a global one wants both, for up to 2."""

    @property
    def cast(self) -> Sequence[Role]:
        local = Role(name="local", bundles=[["A"], ["B"]])
        return [local, Role(name="global", bundles=[["A", "B"]], high=2)]


class Custom(SingleMinded):
    """Any roles."""

    roles: list[Role] = Field(min_length=1, max_length=20)

    @property
    def cast(self) -> Sequence[Role]:
        return self.roles


def _halton(index: int, base: int) -> float:
    share, step = 0.0, 1.0
    while index:
        index, digit = divmod(index, base)
        share += digit * (step := step / base)
    return share
