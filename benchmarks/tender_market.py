"""The benchmark tender: 800 lanes in 20 regions, and 100 carriers."""

import random
from decimal import Decimal

from mechanisms.model.bidbook import Lot
from mechanisms.model.limits import Bound, Limit, Scope
from mechanisms.model.tender import Discount, Offer, Package, Quote, Tender

REGIONS = 20
EACH = Scope(each=True)


def freight(lanes: int = 800, carriers: int = 100, seed: int = 1, winners: int = 25) -> Tender:
    """About a quarter of the carriers quote each lane. No carrier may have twice an even share."""
    rng = random.Random(seed)
    rates = [rng.uniform(500, 3000) for _ in range(lanes)]
    regions = [lane % REGIONS for lane in range(lanes)]
    lots = tuple(
        Lot(
            f"L{lane + 1}",
            rng.randint(1, 50),
            details=(("region", f"R{regions[lane] + 1}"),),
            baseline=_cents(rates[lane]),
        )
        for lane in range(lanes)
    )
    offers: list[Offer] = []
    for carrier in (f"C{number + 1}" for number in range(carriers)):
        level, homes = rng.uniform(0.95, 1.1), rng.sample(range(REGIONS), 6)
        prices = {
            lane: _cents(rates[lane] * level * rng.uniform(0.85, 1.15))
            for lane in range(lanes)
            if rng.random() < (0.7 if regions[lane] in homes else 0.05)
        }
        offers += [Quote(carrier, lots[lane].name, price) for lane, price in prices.items()]
        bundles = (sorted(rng.sample(list(prices), rng.randint(2, 4))) for _ in range(5))
        for bundle in dict.fromkeys(map(tuple, bundles)):
            ask = _cents(0.92 * float(sum(prices[lane] * lots[lane].supply for lane in bundle)))
            offers.append(Package(carrier, tuple(lots[lane].name for lane in bundle), ask))
        if own := tuple(lots[lane].name for lane in prices if regions[lane] == homes[0]):
            offers.append(Discount(carrier, own, max(len(own) // 3, 1), Decimal(4)))
    limits = (
        Limit("One carrier a lane", "winners", lots=EACH, at_most=Bound(Decimal(1))),
        Limit("Few carriers", "winners", at_most=Bound(Decimal(winners))),
        Limit("Spread the risk", "units", EACH, at_most=Bound(Decimal(200) / winners, True)),
    )
    return Tender(lots, limits=limits).with_offers(offers)


def _cents(amount: float) -> Decimal:
    return Decimal(f"{amount:.2f}")
