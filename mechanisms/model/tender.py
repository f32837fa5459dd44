"""What a buyer wants, what suppliers offer for it, and the buyer's scenarios."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Self

from mechanisms.model.bidbook import Lot, reading_order
from mechanisms.model.limits import Details, Limit, details_of
from mechanisms.model.money import Unit

LOWEST_COST = "Lowest cost"
"""The one scenario of a tender whose rules name none."""
KEPT = "Earlier awards stand"
"""What a conflict calls `Tender.kept`."""


@dataclass(frozen=True, slots=True)
class Quote:
    """A `price` for each unit of a lot, for up to `capacity` units, or else all."""

    supplier: str
    lot: str
    price: Decimal
    capacity: int | None = None


@dataclass(frozen=True, slots=True)
class Package:
    """One `ask` for the whole quantity of all these lots."""

    supplier: str
    lots: tuple[str, ...]
    ask: Decimal


@dataclass(frozen=True, slots=True)
class Discount:
    """`percent` off a supplier's quotes on these lots, or on all if none is named, once `at_least`
    of those quotes win in full."""

    supplier: str
    lots: tuple[str, ...]
    at_least: int
    percent: Decimal


Offer = Quote | Package | Discount
Choice = Mapping[Quote | Package, int]
"""The offers that win: each quote with its units, and each package with 1."""


@dataclass(frozen=True)
class Tiers:
    """A supplier's discounts on the same lots, of which the best one reached applies. Both the
    count and the rate of the `steps` rise."""

    quotes: tuple[Quote, ...]
    steps: tuple[tuple[int, Fraction], ...]


@dataclass(frozen=True)
class Tender:
    """A lot's `supply` is the quantity wanted, and its `reserve` is the ceiling, or 0 for none.

    Every offer's lots are among `lots`. A supplier has one quote for a lot, and one ask for a set
    of lots. Prices may be finer than `unit`, to which each line of an award is rounded.
    """

    lots: tuple[Lot, ...]
    quotes: tuple[Quote, ...] = ()
    packages: tuple[Package, ...] = ()
    discounts: tuple[Discount, ...] = ()
    limits: tuple[Limit, ...] = ()
    supplier_details: Details = field(default_factory=dict, hash=False)
    kept: Mapping[tuple[str, str], int] = field(default_factory=dict, hash=False)
    """The fewest units that a supplier gets of a lot, where an earlier award stands."""
    unit: Unit = Unit(2)  # noqa: RUF009
    currency: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    reading: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        counts = f"{len(self.lots)} lots, {len(self.suppliers)} suppliers"
        return f"<Tender: {counts}, {len(self.quotes)} quotes>"

    def with_offers(self, offers: Iterable[Offer]) -> Self:
        """The same, with these offers and no others."""
        given = tuple(offers)
        return replace(
            self,
            quotes=tuple(offer for offer in given if isinstance(offer, Quote)),
            packages=tuple(offer for offer in given if isinstance(offer, Package)),
            discounts=tuple(offer for offer in given if isinstance(offer, Discount)),
        )

    @property
    def offers(self) -> tuple[Offer, ...]:
        """All that suppliers sent."""
        return *self.quotes, *self.packages, *self.discounts

    @cached_property
    def lot(self) -> Mapping[str, Lot]:
        """The lots by name."""
        return {lot.name: lot for lot in self.lots}

    @cached_property
    def suppliers(self) -> tuple[str, ...]:
        """Everyone with a quote or a package, in reading order."""
        names = {offer.supplier for offers in (self.quotes, self.packages) for offer in offers}
        return tuple(sorted(names, key=reading_order))

    @cached_property
    def quote(self) -> Mapping[tuple[str, str], Quote]:
        """The quotes by supplier and lot."""
        return {(quote.supplier, quote.lot): quote for quote in self.quotes}

    @cached_property
    def scenarios(self) -> Mapping[str, tuple[Limit, ...]]:
        """Each scenario's limits. One that names no scenario holds in all."""
        names = dict.fromkeys(limit.scenario for limit in self.limits if limit.scenario)
        return {
            name: tuple(limit for limit in self.limits if limit.scenario in ("", name))
            for name in names or (LOWEST_COST,)
        }

    @cached_property
    def known_lots(self) -> Details:
        """The lots, with every column by which a limit may pick them."""
        public = details_of(self.lots)
        return {lot.name: (*public[lot.name], *lot.private) for lot in self.lots}

    @cached_property
    def known_suppliers(self) -> Details:
        """The same for the `suppliers`."""
        return {name: self.supplier_details.get(name, ()) for name in self.suppliers}

    @cached_property
    def tiers(self) -> tuple[Tiers, ...]:
        """The discounts that can be reached. Those on different lots each apply, and add up."""
        rows = defaultdict[tuple[str, frozenset[str]], list[Discount]](list)
        for discount in self.discounts:
            rows[discount.supplier, frozenset(discount.lots or self.lot)].append(discount)
        found = []
        for (supplier, lots), discounts in rows.items():
            own = (self.quote.get((supplier, lot)) for lot in sorted(lots))
            quotes = tuple(quote for quote in own if quote and self.size(quote))
            steps: list[tuple[int, Fraction]] = []
            for discount in sorted(discounts, key=lambda d: (d.at_least, -d.percent)):
                rate = Fraction(discount.percent) / 100
                if discount.at_least <= len(quotes) and rate > (steps[-1][1] if steps else 0):
                    steps.append((discount.at_least, rate))
            found += [Tiers(quotes, tuple(steps))] if steps and quotes else []
        return tuple(
            sorted(found, key=lambda t: ([(q.supplier, q.lot) for q in t.quotes], t.steps))
        )

    def size(self, quote: Quote) -> int:
        """The units with which a quote wins in full."""
        wanted = self.lot[quote.lot].supply
        return wanted if quote.capacity is None else min(quote.capacity, wanted)

    def can_win(self, offer: Quote | Package) -> bool:
        """It cannot, with no capacity or with a lot that was withdrawn."""
        if isinstance(offer, Quote):
            return self.size(offer) > 0
        return all(self.lot[lot].supply for lot in offer.lots)

    def shares(self, package: Package) -> dict[str, Fraction]:
        """Its ask by lot: in proportion to the supplier's quotes if they have one for each lot, and
        else to the quantities."""
        quotes = [self.quote.get((package.supplier, lot)) for lot in package.lots]
        weights = [Fraction(self.lot[lot].supply) for lot in package.lots]
        if all(quotes) and any(quote.price for quote in quotes if quote):
            weights = [w * Fraction(q.price) for w, q in zip(weights, quotes, strict=True) if q]
        each = Fraction(package.ask) / (sum(weights) or 1)
        return {lot: each * weight for lot, weight in zip(package.lots, weights, strict=True)}
