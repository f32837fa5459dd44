"""The classroom market of Bichler, Hao and Adomavicius: six lots round a lake."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

from auctions.simulation.markets.synthetic import UNIT, Market
from auctions.simulation.strategies.strategy import Offer
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import Rules

_LOTS = "ABCDEF"
_FAVOURITES = {"bidder 1": 0, "bidder 2": 2, "bidder 3": 4}
_COUNT = len(_LOTS)


class Lake(Market):
    """A bidder's favourite lot is worth 100, and a lot's value halves with each step from it. A
    run of adjoining lots gains 10% for each adjoining pair in it. All samples are alike."""

    @cached_property
    def empty_book(self) -> BidBook:
        return BidBook(tuple(map(Lot, _LOTS)), (), currency_unit=UNIT)

    @property
    def rules(self) -> Rules:
        return Rules(_COUNT)

    @property
    def names(self) -> Sequence[str]:
        return list(_FAVOURITES)

    @property
    def values_add_up(self) -> bool:
        return True

    def draw(self, series: str, sample: int) -> list[Offer]:
        return [
            Offer(name, tuple(_LOTS[n] for n in bundle), _worth(bundle, favourite))
            for name, favourite in _FAVOURITES.items()
            for size in range(1, _COUNT + 1)
            for bundle in combinations(range(_COUNT), size)
        ]


def _worth(bundle: Sequence[int], favourite: int) -> float:
    def pairs_in_run(lot: int) -> int:
        if len(bundle) == _COUNT:
            return _COUNT
        return sum(
            next(n for n in range(_COUNT) if (lot + way * (n + 1)) % _COUNT not in bundle)
            for way in (1, -1)
        )

    steps = {lot: min((lot - favourite) % _COUNT, (favourite - lot) % _COUNT) for lot in bundle}
    return sum(100 * 0.5 ** steps[lot] * (1 + 0.1 * pairs_in_run(lot)) for lot in bundle)
