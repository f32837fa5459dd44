"""A check of ε that uses no table: each role's best other bid, tried against real rivals' bids."""

from collections.abc import Iterator, Sequence

import numpy as np

from auctions.simulation.equilibria.payoff_tables import ME, odds_and_payment
from auctions.simulation.equilibria.symmetry import unlike_bundles
from auctions.simulation.intervals import interval
from auctions.simulation.markets.single_minded import Role, SingleMinded
from auctions.simulation.playing import Sample, Stage
from auctions.simulation.rows import Measure
from auctions.simulation.scenario import Point
from auctions.simulation.strategies.strategy import Offer, Seat
from solvers.model.hypergraph import Floats

_VALUES, _BIDS = 6, 16
"""How many are tried, evenly spaced."""
_FEWEST_SAMPLES = 200


def regret(point: Point, role: Role) -> Measure:
    """The bundle, value and bid that gain most in practice, measured on fresh samples.

    The point has a group for each role, which bids by the function that is to be checked.
    """
    assert isinstance(point.market, SingleMinded)
    assert point.equilibrium
    stage, count = Stage(point), max(point.equilibrium.clearings // 25, _FEWEST_SAMPLES)
    practice = [Sample(stage, "practice", n) for n in range(count // 8)]
    bidders = [_Bidder(stage, role, bundle) for bundle in unlike_bundles(point.market, role)]
    (gain, value, bid), bidder = max(
        ((bidder.best_deviation(practice), bidder) for bidder in bidders), key=lambda pair: pair[0]
    )
    row = dict(point.swept), point.mechanism, "regret", role.name
    if gain <= point.market.empty_book.unit_size:
        return Measure(*row, 0.0, 0.0, 0.0, count, "")
    gains, usual = [], bidder.bid_at(value)
    for n in range(count):
        rivals = bidder.rivals(Sample.measured(stage, "checking", n))
        odds, payment = bidder.result(rivals, bid) - bidder.result(rivals, usual)
        gains.append(float(value * odds - payment))
    note = f"bidding {bid:.4g} for {'+'.join(bidder.lots)} at a value of {value:.4g}"
    return Measure(*row, *interval(gains, point.batches(count)), count, note)


class _Bidder:
    """One who wants a certain bundle of a role's."""

    def __init__(self, stage: Stage, role: Role, bundle: int) -> None:
        (group,) = (group for group in stage.point.groups if group.label == role.name)
        self.stage, self.role, self.strategy = stage, role, group.strategy
        (self.name,) = group.seats[bundle * role.count]
        self.lots = tuple(sorted({*role.bundles[bundle]}))

    def bid_at(self, value: float) -> float:
        seat = Seat([Offer(self.name, self.lots, value)], self.stage.lots, len(self.lots), "")
        (offer,) = self.strategy.bids(seat)
        return offer.amount

    def rivals(self, sample: Sample) -> list[Offer]:
        """Everyone else's bids."""
        seats = sample.offers([group.strategy for _, group in self.stage.seats])
        others = (offer for own in seats for offer in own if offer.name != self.name)
        return [offer._replace(name=sample.alias(offer.name)) for offer in others]

    def result(self, rivals: list[Offer], bid: float) -> Floats:
        book = self.stage.book_of([*rivals, Offer(ME, self.lots, bid)])
        return np.array(odds_and_payment(self.stage.point, book))

    def best_deviation(self, samples: Sequence[Sample]) -> tuple[float, float, float]:
        """Its mean gain, the value at which it is made, and the bid."""
        rivals = [self.rivals(sample) for sample in samples]
        values = np.linspace(0, self.role.high, _VALUES).tolist()
        own = [self.bid_at(value) for value in values]
        bids = sorted({*own, *self._worth_trying(rivals)})
        odds, payments = np.mean([self._results(each, bids) for each in rivals], axis=0).T
        utilities = np.outer(values, odds) - payments
        gains = utilities - utilities[range(_VALUES), [bids.index(bid) for bid in own], None]
        value, bid = np.unravel_index(gains.argmax(), gains.shape)
        return float(gains[value, bid]), values[value], bids[bid]

    def _worth_trying(self, rivals: list[list[Offer]]) -> Iterator[float]:
        """From next to nothing up to a bid that beats all rivals together; and just above the top
        of each bundle's bids, where many can be bunched."""
        least, tops = self.stage.book.unit_size, dict[tuple[str, ...], float]()
        for offer in (offer for each in rivals for offer in each):
            tops[offer.lots] = max(offer.amount, tops.get(offer.lots, 0))
        yield from (top + least for top in tops.values())
        yield from np.linspace(least, min(sum(tops.values()) + least, self.role.high), _BIDS)

    def _results(self, rivals: list[Offer], bids: list[float]) -> Floats:
        """Below a bid that loses, all do."""
        results = np.zeros((len(bids), 2))
        for n in reversed(range(len(bids))):
            results[n] = self.result(rivals, bids[n])
            if not results[n, 0]:
                break
        return results
