"""Ten-bidder clearings a second, beside the same clearings with a cvxpy problem for each LP.

python -m benchmarks.small_markets [--markets 200]
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import cvxpy as cp
import numpy as np

from auctions.simulation.playing import CONTEXT, Sample, Stage
from auctions.simulation.reading import read_scenario
from mechanisms.model.bidbook import BidBook
from solvers.model.hypergraph import Floats, Hypergraph


@dataclass(frozen=True)
class Rebuilt:
    """The plain way to solve an LP: build it in cvxpy, every time."""

    graph: Hypergraph
    x: Floats
    value: Fraction
    duals: Floats

    @classmethod
    def of(cls, graph: Hypergraph) -> "Rebuilt":
        x = cp.Variable(len(graph.edges), bounds=[0, 1])
        fits = graph.usage @ x <= graph.capacities
        problem = cp.Problem(cp.Maximize(graph.weights.astype(float) @ x), [fits])
        value = Fraction(problem.solve(solver=cp.HIGHS))
        return cls(graph, x.value, value, fits.dual_value)

    def without(self, *vertices: int) -> "Rebuilt":
        return self.of(self.graph.without(*vertices))


def rate(clear: Callable[[BidBook], list], books: list[BidBook]) -> tuple[float, list]:
    """Clearings a second, and the outcomes."""
    clear(books[0])
    started, outcomes = time.perf_counter(), [clear(book) for book in books]
    return len(books) / (time.perf_counter() - started), outcomes


def is_same(ours: list, theirs: list) -> bool:
    """The same bids at the same odds and prices."""
    ours, theirs = sorted(ours), sorted(theirs)
    return [(c.key, c.price) for c in ours] == [(c.key, c.price) for c in theirs] and np.allclose(
        [c.odds for c in ours], [c.odds for c in theirs], rtol=0, atol=1e-9
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=200)
    count = parser.parse_args().markets
    market = {"bidders": 10, "lots": 8, "bids": 3, "bundle": 3}
    for point in read_scenario({"market": market, "mechanisms": ["lottery", "vcg"]}).points:
        stage = Stage(point)
        samples = (Sample(stage, "timing", number) for number in range(count))
        books = [stage.book_of(v for own in sample.values for v in own) for sample in samples]
        (fast, ours), (slow, theirs) = (
            rate(
                lambda book, s=stage, c=context: s.mechanism.chances(book, s.point.rules, c), books
            )
            for context in (CONTEXT, replace(CONTEXT, solve_lp=Rebuilt.of))
        )
        same = sum(map(is_same, ours, theirs))
        print(
            f"{point.mechanism:8}{fast:8.0f} a second, against {slow:.0f}: "
            f"{fast / slow:.1f} times. "
            f"{same} of {count} outcomes are the same."
        )


if __name__ == "__main__":
    main()
