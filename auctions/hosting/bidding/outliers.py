"""Prices that stand far from what else is known of their lots. Only the buyer sees these."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from mechanisms.model.tender import Package, Quote, Tender

FEWEST_RIVALS = 3
"""The median of fewer would follow one rival's own slip."""
FAR = Decimal("1.5")
"""By default, a price is far at this many times a figure, or at that figure over this."""

Against = Literal["rivals", "baseline", "parts"]


@dataclass(frozen=True, slots=True)
class Gap:
    """An offer is `ratio` times the `usual` figure: the median of its rivals' quotes, the lot's
    baseline, or a package's parts."""

    against: Against
    usual: Decimal
    ratio: Decimal

    @property
    def times(self) -> Decimal:
        """How far, in either direction."""
        return max(self.ratio, 1 / self.ratio) if self.ratio else Decimal("Infinity")


@dataclass(frozen=True, slots=True)
class Outlier:
    """An offer, with each figure that it is far from, the farthest first."""

    offer: Quote | Package
    gaps: tuple[Gap, ...]


def outliers(tender: Tender, far: Decimal = FAR) -> list[Outlier]:
    """Worst first. An offer that cannot win is neither listed nor compared with."""
    quotes = [quote for quote in tender.quotes if tender.size(quote)]
    prices = defaultdict[str, list[Decimal]](list)
    for quote in sorted(quotes, key=lambda quote: quote.price):
        prices[quote.lot].append(quote.price)
    found: list[Outlier] = []
    for quote in quotes:
        rivals = _median_without(prices[quote.lot], quote.price)
        baseline = tender.lot[quote.lot].baseline
        found += _if_far(quote, quote.price, far, ("rivals", rivals), ("baseline", baseline))
    for package in filter(tender.can_win, tender.packages):
        parts = _parts(tender, package, prices)
        found += _if_far(package, package.ask, far, ("parts", parts))
    return sorted(found, key=lambda outlier: -outlier.gaps[0].times)


def _if_far(
    offer: Quote | Package, amount: Decimal, far: Decimal, *figures: tuple[Against, Decimal | None]
) -> Iterator[Outlier]:
    gaps = [
        Gap(against, usual, amount / usual)
        for against, usual in figures
        if usual and (amount >= far * usual or far * amount <= usual)
    ]
    if gaps:
        yield Outlier(offer, tuple(sorted(gaps, key=lambda gap: -gap.times)))


def _median_without(ordered: Sequence[Decimal], own: Decimal) -> Decimal | None:
    if (rivals := len(ordered) - 1) < FEWEST_RIVALS:
        return None
    gone = bisect_left(ordered, own)
    low, high = (ordered[n + (n >= gone)] for n in ((rivals - 1) // 2, rivals // 2))
    return (low + high) / 2


def _parts(tender: Tender, package: Package, prices: dict[str, list[Decimal]]) -> Decimal | None:
    """Each lot counts at the supplier's own quote; or else at the median quote, or the baseline."""
    total = Decimal(0)
    for name in package.lots:
        lot, quoted = tender.lot[name], prices.get(name, [])
        price = lot.baseline
        if own := tender.quote.get((package.supplier, name)):
            price = own.price
        elif len(quoted) >= FEWEST_RIVALS:
            price = (quoted[(len(quoted) - 1) // 2] + quoted[len(quoted) // 2]) / 2
        if price is None:
            return None
        total += price * lot.supply
    return total
