"""Small random tenders with every kind of offer and rule, and a short way to write one."""

import random
from dataclasses import replace
from decimal import Decimal

from mechanisms.model.bidbook import Lot
from mechanisms.model.limits import Bound, Limit, Scope
from mechanisms.model.tender import Discount, Package, Quote, Tender
from tests.support.tender_oracle import Oracle

EACH = Scope(each=True)
_SHAPES = ((1, 1, 1, 1), (1, 1, 1), (2, 1, 1), (3, 2), (2, 2, 1), (4,), (1, 2, 0), (3, 1, 1))


def tender_of(lots, quotes, *offers_and_limits, **more):
    """`lots` are `Lot`s, or one letter each; `quotes` are prices by supplier and lot."""
    tender = Tender(
        tuple(Lot(lot) if isinstance(lot, str) else lot for lot in lots),
        limits=tuple(given for given in offers_and_limits if isinstance(given, Limit)),
        **more,
    )
    rows = (Quote(s, lot, Decimal(p)) for s, own in quotes.items() for lot, p in own.items())
    return tender.with_offers([*rows, *offers_and_limits])


def rule(name, measure, suppliers="", lots="", *, least=None, most=None, **more):
    """A limit from cells as a table holds them."""

    def scope(text):
        column, _, names = text.rpartition("=")
        return (
            EACH if text == "each" else Scope(False, tuple(filter(None, names.split("+"))), column)
        )

    ends = (None if end is None else Bound.from_plain(str(end)) for end in (least, most))
    more = {key: value if key == "scenario" else Decimal(value) for key, value in more.items()}
    return Limit(name, measure, scope(suppliers), scope(lots), *ends, **more)


def random_tender(seed, *, kept=True):
    """It has one scenario, and at most a few thousand awards. Half have prices that often tie."""
    rng = random.Random(seed)
    is_coarse = rng.random() < 0.5

    def price(low=4, high=12):
        if is_coarse:
            return Decimal(rng.randint(low, high))
        places = rng.choice((2, 2, 3))
        return Decimal(rng.randint(low * 10**places, high * 10**places)).scaleb(-places)

    lots = [
        Lot(
            f"L{n + 1}",
            quantity,
            price(6, 14) if rng.random() < 0.35 else Decimal(0),
            details=(("region", rng.choice("NS") if n else "N"),),
            baseline=price() if rng.random() < 0.7 else None,
        )
        for n, quantity in enumerate(rng.choice(_SHAPES))
    ]
    offers, density = [], rng.choice((0.45, 0.7, 0.9))
    for supplier in ("Ann", "Bob", "Cy", "Di")[: rng.randint(2, 4)]:
        offers += _offers(rng, supplier, lots, density, price)
    tender = Tender(tuple(lots)).with_offers(offers or [Quote("Ann", "L1", price())])
    sizes = ("small", *(rng.choice(("small", "big")) for _ in range(3)))
    details = {s: (("size", size),) for s, size in zip(tender.suppliers, sizes, strict=False)}
    oracle = Oracle(tender := replace(tender, supplier_details=details))
    limits = [
        _telling_limit(rng, oracle, f"Rule {n - (n > 1 and rng.random() < 0.15)}")
        for n in range(1, rng.choice((0, 1, 1, 2, 2, 3, 4, 5)) + 1)
    ]
    standing = {}
    if kept and tender.quotes and rng.random() < 0.15:
        quote = rng.choice(tender.quotes)
        if size := tender.size(quote):
            standing = {(quote.supplier, quote.lot): rng.randint(1, size)}
    return replace(tender, limits=tuple(limits), kept=standing)


def shuffled(tender, seed):
    """The same offers and rules, with their rows and their lists of lots in another order."""
    rng = random.Random(seed)

    def mixed(items):
        return tuple(rng.sample(list(items), len(items)))

    offers = (o if isinstance(o, Quote) else replace(o, lots=mixed(o.lots)) for o in tender.offers)
    again = replace(tender, lots=mixed(tender.lots), limits=mixed(tender.limits))
    return again.with_offers(mixed(list(offers)))


def _some(rng, names, least=1):
    return tuple(sorted(rng.sample(names, rng.randint(min(least, len(names)), len(names)))))


def _offers(rng, supplier, lots, density, price):
    supply = {lot.name: lot.supply for lot in lots}
    names = list(supply)
    offers = [
        Quote(
            supplier,
            lot,
            price() if rng.random() < 0.98 else Decimal(0),
            rng.choice((None, None, None, rng.randint(0, supply[lot] + 1))),
        )
        for lot in names
        if rng.random() < density
    ]
    for bundle in sorted({_some(rng, names, 2) for _ in range(rng.choice((0, 0, 1, 2)))}):
        ask = sum(price(4, 10) * supply[lot] for lot in bundle)
        offers.append(Package(supplier, bundle, ask))
    for _ in range(rng.choice((0, 0, 1, 2)) if offers else 0):
        on = () if rng.random() < 0.3 else _some(rng, names)
        for least in rng.sample((1, 2, 3), rng.randint(1, 2)):
            percent = Decimal(rng.choice(("5", "10", "12.5", "25", "40")))
            offers.append(Discount(supplier, on, least, percent))
    return list(
        {(o.lots, o.at_least) if isinstance(o, Discount) else o: o for o in offers}.values()
    )


def _telling_limit(rng, oracle, name):
    """Most that are drawn blindly are met by every award or by none, so those are drawn again."""
    sample = rng.sample(oracle.candidates, min(len(oracle.candidates), 12))
    for _ in range(rng.choice((1, 8, 8, 8))):
        limit = _limit(rng, oracle.tender, name)
        hard = [replace(limit, penalty=None)]
        if limit.adjust or len({bool(oracle.broken(award, hard)) for award in sample}) == 2:
            break
    return limit


def _limit(rng, tender, name):
    measure = rng.choice(("winners", "lots", "units", "spend"))
    suppliers, lots = (
        rng.choice(
            (Scope(), EACH, Scope(names=_some(rng, names)[:2]), Scope(False, (cell,), column))
        )
        for names, column, cell in (
            (list(tender.suppliers), "size", "small"),
            (list(tender.lot), "region", "N"),
        )
    )

    def bound(is_least):
        if rng.random() < 0.3:
            shares = (10, 25, 34, 50) if is_least else (0, 34, 50, 50, 60, 75)
            return Bound(Decimal(rng.choice(shares)), is_share=True)
        if measure == "spend":
            return Bound(Decimal(rng.randint(2, 24) if is_least else rng.randint(16, 70)) / 2)
        return Bound(Decimal(rng.choice((1, 1, 2) if is_least else (0, 1, 1, 1, 2, 2, 3))))

    ends = rng.choice(("most", "most", "most", "least", "both", "most", "least", "none"))
    least = bound(True) if ends in ("least", "both") else None
    most = bound(False) if ends in ("most", "both") else None
    if least and most and least.is_share == most.is_share and least.value > most.value:
        least, most = most, least
    is_soft = ends != "none" and rng.random() < 0.35
    penalty = Decimal(rng.choice(("0.25", "1", "2", "10"))) if is_soft else None
    is_adjusted = ends == "none" or rng.random() < 0.08
    adjust = Decimal(rng.choice((-60, -20, -5, 10, 25))) if is_adjusted else None
    return Limit(name, measure, suppliers, lots, least, most, penalty=penalty, adjust=adjust)
