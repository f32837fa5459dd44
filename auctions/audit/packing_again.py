"""Settling by the search itself whether a `tight-lottery` had to thin its bidders.

The search thins in an order that follows from the bids, so it can be repeated exactly. A record of
version 1 may be from a search in the order of names that it does not hold. It is then set beside
the same search in other orders.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from auctions.audit.recorded import book_of
from auctions.audit.verdicts import is_doubt
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import Claim
from auctions.audit.verifier.mechanisms.lottery import alpha_of, scale_of
from auctions.audit.verifier.mechanisms.thinning import percent, served_of
from auctions.records import format as fmt
from mechanisms.lotteries.fractional import with_bids_at_reserve_lifted
from mechanisms.model.market import Market
from solvers.packing.tight import likeness, thin

_Served = Mapping[str, Fraction]
_MOST_ORDERS = 200
_ORDER = Claim(
    "order",
    "The thinning is exactly the search's",
    "not_checkable",
    "An earlier Lotwise searched in the order of the bidders' names, which the record does not "
    "hold. So the host could have chosen among thinnings that differ as much as other orders' do.",
)


class _OutOfTimeError(Exception):
    pass


def packed_again(case: Case, claims: list[Claim], seconds_left: Callable[[], float]) -> list[Claim]:
    """The claims, with an open one about thinning settled as far as time allows."""
    doubt = next((c for c in claims if c.name == "thinning" and is_doubt(c)), None)
    if doubt is None or (lottery := case.record["lottery"]) is None:
        return claims
    try:
        settled = _settled(doubt, _Search(case, lottery, seconds_left))
    except _OutOfTimeError:
        settled = [replace(doubt, detail=f"{doubt.detail} The time limit came first.")]
    place = claims.index(doubt)
    return [*claims[:place], *settled, *claims[place + 1 :]]


class _Search:
    """The packing of the record's own LP solution."""

    def __init__(self, case: Case, lottery: fmt.Lottery, seconds_left: Callable[[], float]) -> None:
        self.case, self.stated, self._seconds_left = case, served_of(case, lottery), seconds_left
        market, optima = Market.of(*book_of(case)), case.optima
        shares = {market.book.bids[int(n)].key: x / optima.one for n, x in optima.shares.items()}
        self._x = np.array([shares.get(bid.key, 0.0) for bid in market.bids])
        self._graph, _ = with_bids_at_reserve_lifted(market.graph)
        self._bidders = {vertex: name for name, (vertex,) in market.bidder_vertices.items()}
        self.kinds = {self._bidders[v]: kind for v, kind in likeness(self._graph, self._x).items()}
        self.edges: list[int] = np.flatnonzero(self._x).tolist()

    def run(self, order: Sequence[int] | None = None) -> _Served:
        scale, alpha = scale_of(self.case), alpha_of(self.case)
        found = thin(self._graph, self._x, scale, alpha, order, self._keep_time)
        return {self._bidders[vertex]: share for vertex, share in found.served.items()}

    def as_stated(self, served: _Served) -> _Served:
        """Bidders with equal shares of equal bids differ by name alone, so they may swap."""
        shares = defaultdict[object, list[Fraction]](list)
        for bidder in sorted(served, key=served.__getitem__, reverse=True):
            shares[self.kinds[bidder]].append(served[bidder])
        return {b: shares[self.kinds[b]].pop() for b in sorted(served, key=self.stated.__getitem__)}

    def value(self, served: _Served) -> float:
        return sum(float(served[b]) * weight * x for b in served for _, weight, x in self.kinds[b])

    def _keep_time(self) -> None:
        if self._seconds_left() <= 0:
            raise _OutOfTimeError


def _settled(doubt: Claim, search: _Search) -> list[Claim]:
    stated, runs = search.stated, [search.as_stated(search.run())]
    if not (wrong := [bidder for bidder, share in runs[0].items() if share != stated[bidder]]):
        agrees = "Running the search again thins the same bidders by as much."
        return [replace(doubt, status="passed", detail=agrees, off_by=None)]
    bidder = min(wrong, key=lambda b: stated[b] - runs[0][b])
    fault = (
        f"{bidder} had {percent(stated[bidder])} of their odds, and running the search again gives "
        f"them {percent(runs[0][bidder])}."
    )
    if search.case.record["version"] > 1:
        return [replace(doubt, status="failed", detail=fault, off_by=None)]
    dice = random.Random(0)
    for _ in range(_MOST_ORDERS):
        runs.append(search.as_stated(search.run(dice.sample(search.edges, len(search.edges)))))
        if _is_among(search, runs):
            like = f"It is within the range of the search itself, run in {len(runs)} orders."
            return [replace(doubt, status="passed", detail=like, off_by=None), _ORDER]
    return [replace(doubt, detail=f"{fault} None of {_MOST_ORDERS} other orders explains that.")]


def _is_among(search: _Search, runs: Sequence[_Served]) -> bool:
    """No bidder, nor the lottery's value, lies further below all runs than the runs lie apart."""
    shares = {bidder: [run[bidder] for run in runs] for bidder in runs[0]}
    spread = max(max(own) - min(own) for own in shares.values())
    values = [search.value(run) for run in runs]
    stated = {bidder: search.stated[bidder] for bidder in shares}
    return search.value(stated) >= 2 * min(values) - max(values) and all(
        stated[bidder] >= min(own) - spread for bidder, own in shares.items()
    )
