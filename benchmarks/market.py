"""The benchmark market: lots with common values, and bids scattered around them."""

from decimal import Decimal
from typing import Any

import numpy as np

from mechanisms.bidbook import Bid, BidBook, Lot
from solvers.hypergraph import Floats

SIZES = {1_000: (100, 10, 50), 10_000: (1_000, 10, 500), 100_000: (5_000, 20, 2_000)}
"""Bidders, bids for each bidder, and lots, by the market's nominal number of bids."""
MAX_BUNDLE = 3


def benchmark_market(bids: int, *, smallest_bundle: int = 1, seed: int = 0) -> BidBook:
    """Each lot is worth U[10, 100]. A bid is its lots' worth × U[0.6, 1.4] × 10% a further lot."""
    bidders, bids_each, lots = SIZES[bids]
    rng = np.random.default_rng(seed)
    worth = rng.uniform(10, 100, lots)
    amounts: dict[tuple[str, tuple[str, ...]], Decimal] = {}
    for bidder in range(bidders):
        for _ in range(bids_each):
            size = rng.integers(smallest_bundle, MAX_BUNDLE, endpoint=True)
            bundle = np.sort(rng.choice(lots, size, replace=False))
            amount = worth[bundle].sum() * rng.uniform(0.6, 1.4) * (1 + 0.1 * (size - 1))
            key = (f"bidder{bidder}", tuple(f"lot{lot}" for lot in bundle))
            amounts.setdefault(key, Decimal(f"{amount:.2f}"))
    return BidBook(
        lots=tuple(Lot(f"lot{lot}") for lot in range(lots)),
        bids=tuple(Bid(bidder, bundle, amount) for (bidder, bundle), amount in amounts.items()),
    )


def welfare_by_ticket(lottery: dict[str, Any]) -> tuple[Floats, Floats]:
    """From a lottery's JSON: the bids' sum on each run of like tickets, and the run's odds."""
    pieces = [(*piece, float(e["bid"])) for e in lottery["entries"] for piece in e["ranges"]]
    cuts = np.unique([0, lottery["tickets"], *(cut for piece in pieces for cut in piece[:2])])
    welfare = np.zeros(len(cuts) - 1)
    for start, end, bid in pieces:
        welfare[np.searchsorted(cuts, start) : np.searchsorted(cuts, end)] += bid
    return welfare, np.diff(cuts) / lottery["tickets"]
