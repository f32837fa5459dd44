"""A bid and its levels in the ascending auction of a farm, beside cold integer programs.

python -m benchmarks.farm [20] [60] [--quick] [--seed N]

The machine gives a bundle's levels, takes the bid and names the leaders. For a sample of the bids,
HiGHS solves from nothing over the highest bid on each bundle: once for the leaders, and twice more
for the levels. Times are CPU time. A quick run times every twentieth bid, each on a machine
that was just rebuilt, which adds a few milliseconds.
"""

import argparse
import random
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import numpy as np

from benchmarks.textbook import on_highs
from mechanisms.formats.ascending import Ascending
from mechanisms.model.ascending_settings import AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook, Lot

FARMS = {20: (4, 5, 11_500), 60: (6, 10, 36_500)}
"""Rows, columns, and an increment at which the bidding is drying up by its last bid."""
BIDS, BIDDERS = 5_000, 40


def wishes(rows: int, columns: int, rng: random.Random) -> Iterator[Bid]:
    """Random bidders' random connected sets, each with what it is worth to them."""
    grid = [(row, column) for row in range(rows) for column in range(columns)]
    going = {tract: rng.uniform(100_000, 500_000) for tract in grid}
    values = [{t: going[t] * rng.uniform(0.8, 1.2) for t in grid} for _ in range(BIDDERS)]
    while True:
        bidder, plot = rng.randrange(BIDDERS), {rng.choice(grid)}
        for _ in range(rng.randrange(8)):
            near = {p for r, c in plot for p in ((r - 1, c), (r + 1, c), (r, c - 1), (r, c + 1))}
            plot.add(rng.choice(sorted((near & going.keys()) - plot)))
        own = grid if rng.randrange(50) == 0 else sorted(plot)
        worth = round(sum(values[bidder][tract] for tract in own))
        yield Bid(f"bidder {bidder}", tuple(f"T{r * columns + c}" for r, c in own), Decimal(worth))


def cold(bids: list[Bid]) -> tuple[int, float]:
    """The best total of these bids, and the seconds that it took."""
    tops = {bid.lots: int(bid.amount) for bid in bids}
    rows = [(str(n), list(lots), amount) for n, (lots, amount) in enumerate(tops.items())]
    start = time.process_time()
    won, _ = on_highs(rows, 0, 600) if rows else ([], True)
    return sum(rows[n][2] for n in won), time.process_time() - start


def farm(tracts: int, seed: int) -> Ascending:
    """The auction after its last bid."""
    rows, columns, increment = FARMS[tracts]
    book = BidBook(tuple(Lot(f"T{n}") for n in range(tracts)), ())
    auction = Ascending.of(book, AscendingSettings(increment=Decimal(increment)))
    for wish in islice(wishes(rows, columns, random.Random(seed)), 20 * BIDS):
        amount = Decimal(max(auction.least(wish.bidder, wish.lots) or 0, increment))
        if amount <= wish.amount:
            auction = auction.place(replace(wish, amount=amount))
        if len(auction.bids) == BIDS:
            break
    return auction


def run(tracts: int, seed: int, every: int, cold_every: int) -> None:
    ended = farm(tracts, seed)
    book, settings, bids = ended.book, ended.settings, ended.bids
    auction, ours, one, three = Ascending.of(book, settings), [], [], []
    for count in range(0, len(bids), every):
        if len(auction.bids) < count:
            auction = Ascending.of(book, settings, bids[:count])
        bid, before, start = bids[count], auction.total, time.process_time()
        levels = auction.levels(bid.bidder, bid.lots)
        auction = auction.place(bid)
        total = auction.total
        ours.append(time.process_time() - start)
        if count % cold_every == cold_every // 2:
            lots = set(bid.lots)
            inside, first = cold([own for own in bids[:count] if lots.issuperset(own.lots)])
            outside, second = cold([own for own in bids[:count] if lots.isdisjoint(own.lots)])
            best, third = cold(list(auction.bids))
            if (inside, before - outside, best) != (levels.dead, levels.winning, total):
                sys.exit(f"Bid {count + 1}: HiGHS and the machine disagree.")
            one.append(third)
            three.append(first + second + third)
    print(f"{tracts} tracts, {len(bids):,} bids: {len(ours):,} timed, and {len(one)} solved cold")
    for name, times in (("machine", ours), ("cold, leaders only", one), ("cold, in all", three)):
        median, slow, most = 1000 * np.percentile(times, [50, 99, 100])
        ratio = f"; {np.median(times) / np.median(ours):.1f} times as long" * (times is not ours)
        print(f"  {name}: median {median:.1f} ms, 99% {slow:.1f} ms, most {most:.0f} ms{ratio}")
    start = time.process_time()
    Ascending.of(book, settings, auction.bids, leaders=auction.leaders).levels("", ["T0", "T1"])
    print(f"  rebuilt, with a first level: {1000 * (time.process_time() - start):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tracts", nargs="*", type=int, default=list(FARMS))
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    for size in given.tracts:
        run(size, given.seed, *((20, 1000) if given.quick else (1, 100)))
