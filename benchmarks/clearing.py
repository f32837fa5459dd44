"""Time a whole clearing against one cold LP solve and against the textbook method.

python -m benchmarks.clearing [--bids 10000] [--smallest-bundle 1]
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from benchmarks.market import MAX_BUNDLE, SIZES, benchmark_market, welfare_by_ticket, write_csv
from mechanisms.bidbook import BidBook
from mechanisms.market import Market
from mechanisms.rules import Rules
from solvers.hypergraph import Hypergraph

REPEATS = 3
SAMPLED_WINNERS = 10


def cold_solve(graph: Hypergraph) -> tuple[float, float]:
    """The seconds that HiGHS alone takes, by its fastest method here, and the LP's optimum."""
    highs, matrix = highspy.Highs(), graph.incidence
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "ipm")
    rows, columns = matrix.shape
    none = np.zeros(0, dtype=np.int32)
    highs.addRows(rows, np.full(rows, -np.inf), graph.capacities * 1.0, 0, none, none, np.zeros(0))
    costs, bounds = -graph.weights.astype(float) / 100, (np.zeros(columns), np.ones(columns))
    highs.addCols(columns, costs, *bounds, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    seconds, _ = timed(highs.run)
    return seconds, -highs.getObjectiveValue()


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def run_command(book: BidBook, *options: str) -> tuple[float, dict[str, Any]]:
    """`lotwise clear` in a new process: start-up, reading the file and printing all count."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        write_csv(book, path)
        command = [sys.executable, "-m", "lotwise", "clear", str(path), "--json", "--seed", "1"]
        command += ["--max-bundle", str(MAX_BUNDLE), *options]
        runs = [timed(lambda: subprocess.check_output(command)) for _ in range(REPEATS)]
    return statistics.median(seconds for seconds, _ in runs), json.loads(runs[0][1])


def textbook(market: Market, result: dict[str, Any], optimum: float) -> tuple[float, float]:
    """A cold LP for each of some winners: their mean seconds, and the largest gap in price."""
    times, gaps = [], []
    for winner in result["winners"][:SAMPLED_WINNERS]:
        name = winner["bidder"]
        seconds, without = cold_solve(market.graph.without(*market.bidder_vertices[name]))
        own = [entry for entry in result["lottery"]["entries"] if entry["bidder"] == name]
        value = sum(float(entry["bid"]) * entry["odds"] * MAX_BUNDLE for entry in own)
        price = float(winner["bid"]) * (without - (optimum - value)) / value
        times.append(seconds)
        gaps.append(abs(price - float(winner["price"])))
    return statistics.mean(times), max(gaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, choices=SIZES, default=10_000)
    parser.add_argument("--smallest-bundle", type=int, choices=(1, 2, 3), default=1)
    options = parser.parse_args()
    book = benchmark_market(options.bids, smallest_bundle=options.smallest_bundle)
    market = Market.of(book, Rules(MAX_BUNDLE))

    solves = [cold_solve(market.graph) for _ in range(REPEATS)]
    one_lp = statistics.median(seconds for seconds, _ in solves)
    whole, result = run_command(book)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    per_bidder, gap = textbook(market, result, optimum=solves[0][1])
    welfare, odds = welfare_by_ticket(result["lottery"])
    mean = odds @ welfare

    print(f"{len(book.bids):,} bids, {len(result['winners'])} winners")
    for name, seconds in {
        "one cold HiGHS solve": one_lp,
        "lotwise clear, whole command": whole,
        "textbook, estimated from a sample": one_lp + per_bidder * len(book.bidders),
    }.items():
        print(f"{name:36}{seconds:10.2f} s{seconds / one_lp:10.1f} LP solves")
    print(f"peak memory {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MiB")
    print(f"largest gap between a rounded price and the textbook's: {gap:.4f}")
    print(f"welfare over tickets: deviation {np.sqrt(odds @ (welfare - mean) ** 2) / mean:.1%}")
    print(f"                      poorest {welfare.min() / mean:.1%} of the mean")


if __name__ == "__main__":
    main()
