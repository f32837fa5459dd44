"""Made-up bids on an organiser's own lots. Only the reserves say what those might be worth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from random import Random
from statistics import median

from auctions.simulation.markets.synthetic import RandomBundles, Regions
from mechanisms.formats.sealed import Sealed
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.rules import Rules

MOST_LOTS = 50
"""Only so many, the first in the list, get bids."""
_MOST_UNITS = 100
_BUNDLE = 3
_BIDS = 3
_MARGIN = 1.25
"""A lot's going price is its reserve times this, or its ceiling over this."""
_WITHOUT_RESERVES = 100
_DIGITS = 3


def with_bids(
    book: BidBook, rules: Rules, names: Sequence[str], adjoin: bool, seed: int
) -> BidBook:
    """Up to seven bids from each bidder, all within the rules. If the lots `adjoin`, bundles are
    of neighbours, and every third bidder also bids on the whole."""
    lots, rng = book.lots[:MOST_LOTS], Random(seed)
    usual = median([float(lot.reserve) for lot in lots if lot.reserve] or [_WITHOUT_RESERVES])
    auction, bids = Sealed(rules, book), list[Bid]()
    for number, name in enumerate(names):
        wishes = list(_wishes(len(lots), min(rules.max_bundle, _BUNDLE), adjoin, rng))
        if adjoin and number % 3 == 0:
            wishes.append((range(len(lots)), rng.uniform(0.9, 1.4)))
        own: dict[tuple[str, ...], Bid] = {}
        for wanted, keenness in wishes:
            units = _units([lots[n] for n in sorted(wanted)], rules, rng)
            reserves = sum(float(lot.reserve) or usual for lot in units)
            amount = reserves * (_MARGIN * keenness) ** book.sign
            rounded = book.unit.count(Decimal(f"{amount:.{_DIGITS}g}"))
            bid = Bid(name, tuple(lot.name for lot in units), book.unit.amount(max(rounded, 1)))
            if not auction.refusals(bid):
                own.setdefault(bid.lots, bid)
        bids += list(own.values())[: rules.max_bids]
    return replace(book, bids=tuple(bids))


def _wishes(
    lots: int, bundle: int, adjoin: bool, rng: Random
) -> Iterator[tuple[Sequence[int], float]]:
    """Single lots and then bundles, each with its worth as a multiple of the going prices."""
    bundles = (Regions if adjoin else RandomBundles)(lots=lots, bundle=bundle, bids=_BIDS)
    for market in (RandomBundles(lots=lots, bundle=1, bids=_BIDS), bundles):
        for wanted, worth in market.wishes(rng, [1.0] * lots):
            yield wanted, worth / len(wanted)


def _units(lots: Sequence[Lot], rules: Rules, rng: Random) -> list[Lot]:
    most = max(1, min(rules.max_units, rules.max_bundle // len(lots), _MOST_UNITS))
    return [lot for lot in lots for _ in range(rng.randint(1, min(lot.supply, most)))]
