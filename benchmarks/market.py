"""Markets to measure on. The main one has lots with common values, and bids around them."""

import random
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from mechanisms.model.bidbook import Bid, BidBook, Lot
from solvers.model.hypergraph import Floats

SIZES = {
    100: (20, 5, 15),
    300: (30, 10, 25),
    500: (50, 10, 35),
    1_000: (100, 10, 50),
    2_000: (200, 10, 40),
    3_000: (300, 10, 150),
    10_000: (1_000, 10, 500),
    100_000: (5_000, 20, 2_000),
    1_000_000: (25_000, 40, 8_000),
}
"""Bidders, bids for each bidder, and lots, by the market's nominal number of bids."""
MAX_BUNDLE = 3


def benchmark_market(
    bids: int, *, smallest_bundle: int = 1, supply: int = 1, seed: int = 0, lots: int = 0
) -> BidBook:
    """Each lot is worth U[10, 100]. A bid is its lots' worth × U[0.6, 1.4] × 10% a further lot."""
    bidders, bids_each, lots = *SIZES[bids][:2], lots or SIZES[bids][2]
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
        lots=tuple(Lot(f"lot{lot}", supply) for lot in range(lots)),
        bids=tuple(Bid(bidder, bundle, amount) for (bidder, bundle), amount in amounts.items()),
    )


def write_csv(book: BidBook, path: Path) -> None:
    """A book's bids as a file for the command line."""
    rows = [f"{bid.bidder},{'+'.join(bid.lots)},{bid.amount}" for bid in book.bids]
    path.write_text("\n".join(["bidder,lots,amount", *rows]))


def welfare_by_ticket(lottery: dict[str, Any]) -> tuple[Floats, Floats]:
    """From a lottery's JSON: the bids' sum on each run of like tickets, and the run's odds."""
    pieces = [(*piece, float(e["bid"])) for e in lottery["entries"] for piece in e["ranges"]]
    cuts = np.unique([0, lottery["tickets"], *(cut for piece in pieces for cut in piece[:2])])
    welfare = np.zeros(len(cuts) - 1)
    for start, end, bid in pieces:
        welfare[np.searchsorted(cuts, start) : np.searchsorted(cuts, end)] += bid
    return welfare, np.diff(cuts) / lottery["tickets"]


def awkward_market(seed: int, most_bids: int = 40) -> tuple[BidBook, dict[str, int]]:
    """A small book and its rules, with ties, reserves, supplies and amounts from 0.01 to 10^12."""
    rng = random.Random(seed)
    rules = {"max_bundle": rng.randint(1, 4), "max_wins": rng.choice([1, 1, 2, 3])}
    size, kinds = rng.randint(1, most_bids), rng.sample(range(6), rng.randint(1, 3))

    def amount() -> Decimal:
        tied, vast = rng.choice([0, 100, 200, 300]), 10**14 - rng.randint(0, 5)
        anything = rng.randint(1, 10 ** rng.randint(0, 14))
        cents = [tied, vast, anything, 1, rng.randint(1, 5000), rng.randint(10**13, 10**14)]
        return Decimal(cents[rng.choice(kinds)]) / 100

    lots = [
        Lot(f"lot{n}", rng.choice([0, 1, 1, 1, 1, 1, 2, 3, 10**9]), amount() * (rng.random() < 0.2))
        for n in range(rng.randint(1, 2 + size // 3))
    ]
    bids = {}
    for _ in range(size):
        count = min(
            len(lots), rng.choice([rules["max_bundle"], rng.randint(1, rules["max_bundle"])])
        )
        bundle = tuple(lots[n].name for n in sorted(rng.sample(range(len(lots)), count)))
        bids[f"bidder{rng.randint(0, size // 2)}", bundle] = amount()
    return BidBook(tuple(lots), tuple(Bid(*key, value) for key, value in bids.items())), rules


def rich_market(
    seed: int, allowed: Collection[str], most_bids: int = 9
) -> tuple[BidBook, dict[str, Any]]:
    """A small, crowded book and its rules, with some of the `allowed` richer rules in use."""
    rng = random.Random(seed)
    using = {rule for rule in sorted(allowed) if rng.random() < 0.4}
    buying, caps = "procurement" in using, {"x": 1, "y": 2} if "caps" in using else {}
    lots = []
    for name in "ABCDE"[: rng.randint(2, 5)]:
        reserve = rng.randint(8, 12) if buying else rng.choice([0, 0, 1])
        category = rng.choice(["", *caps])
        lots.append(
            Lot(name, rng.choice([1, 1, 2, 3]), Decimal(reserve), "", category, caps.get(category))
        )
    units = [lot for lot in lots for _ in range(lot.supply if "max_units" in using else 1)]
    bids: dict[object, Bid] = {}
    while len(bids) < 2 or (len(bids) < most_bids and rng.random() < 0.95):
        bundle = rng.sample(units, rng.randint(1, min(3, len(units))))
        if len({lot.category for lot in bundle} - {""}) < 2:
            cents = rng.choice([400, 600, rng.randint(1, 1000)]) * len(bundle)
            group = rng.choice(["", "g", "h"]) if "or_groups" in using else ""
            names = tuple(sorted(lot.name for lot in bundle))
            bid = Bid(rng.choice("pqrstu"), names, Decimal(cents) / 100, group=group)
            bids[bid.key] = bid
    rules = {"max_bundle": 3, "max_wins": rng.choice([1, 1, 2]), "or_groups": "or_groups" in using}
    return BidBook(tuple(lots), tuple(bids.values()), procurement=buying), rules
