"""Decompose random capacitated hypergraphs at the paper's ratio, and check every result.

python -m benchmarks.hypergraphs [COUNT]
"""

import random
import sys
from collections import Counter
from fractions import Fraction

import numpy as np

from solvers.lp.relaxation import solve_lp
from solvers.model.hypergraph import Floats, Hypergraph
from solvers.packing.iterated_packing import decompose
from solvers.packing.lottery import Lottery


def random_hypergraph(seed: int) -> Hypergraph:
    """Near-equal weights and many edges make the LP's vertex as fractional as they can."""
    rng = random.Random(seed)
    rank, bipartite = rng.randint(2, 5), rng.random() < 0.5
    size = rng.randint(rank + 1, 16)
    side = range(size, size + rng.randint(2, 8)) if bipartite else range(0)
    edges = []
    for _ in range(rng.randint(size, 5 * size)):
        count = rank if rng.random() < 0.85 else rng.randint(2, rank)
        ends = rng.sample(range(size), count - bipartite)
        edges.append([*ends, rng.choice(side)] if bipartite else ends)
    most, spread, copies = rng.choice([1, 2, 3, 5]), rng.choice([0, 5, 100]), rng.choice([1, 1, 3])
    return Hypergraph.of(
        edges,
        capacities=[rng.randint(1, most) for _ in range(size + len(side))],
        weights=[50 * len(edge) + rng.randint(0, spread) for edge in edges],
        copies=[rng.randint(1, copies) for _ in edges],
        side=side if bipartite else None,
    )


def faults(graph: Hypergraph, x: Floats, ratio: Fraction, lottery: Lottery) -> list[str]:
    """Where a lottery breaks a capacity or Lemma 5's degree bound, or misses `x / ratio`."""
    found = []
    ceiling = np.minimum(np.ceil(graph.usage @ x - 1e-9), graph.capacities)
    held = np.zeros(len(x))
    cuts = {0, *(cut for h in lottery.holdings for piece in h.ranges for cut in piece)}
    for ticket in cuts - {lottery.tickets}:
        copies = np.zeros(len(x))
        for holding in lottery.holdings:
            copies[holding.edge] += holding.copies * sum(a <= ticket < b for a, b in holding.ranges)
        if (graph.usage @ copies > ceiling).any() or (copies > graph.copies).any():
            found.append(f"ticket {ticket} is overfull")
    for holding in lottery.holdings:
        held[holding.edge] += holding.copies * sum(end - start for start, end in holding.ranges)
    if min(cuts) < 0 or max(cuts) > lottery.tickets:
        found.append("a range lies outside the tickets")
    if np.abs(held / lottery.tickets - x / float(ratio)).max() > 1e-9:
        found.append("the odds are not x / ratio")
    return found


def paper_ratio(graph: Hypergraph) -> Fraction:
    """Theorems 1 and 2, worked out apart from the solver."""
    k = int(graph.usage.sum(axis=0).max())
    return k - 1 + Fraction(graph.side is None, k)


def main(count: int) -> int:
    tally: Counter[str] = Counter(failed=0)
    for seed in range(count):
        graph = random_hypergraph(seed)
        x = solve_lp(graph).x
        found = faults(graph, x, paper_ratio(graph), decompose(graph, x))
        tally["failed"] += bool(found)
        tally["with a fractional vertex"] += bool((np.abs(x - x.round()) > 1e-6).any())
        if found:
            print(f"seed {seed}: {found[0]}")
    print(f"{count} hypergraphs: " + ", ".join(f"{n} {what}" for what, n in tally.items()))
    return int(tally["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000))
