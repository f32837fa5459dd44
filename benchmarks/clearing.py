"""Whole clearings, beside one cold LP solve, the textbook method and exact winner determination.

python -m benchmarks.clearing [--bids 100 1000 …] [--smallest-bundle 2] [--chart FILE.svg]
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.chart import Timing, draw
from benchmarks.contenders import EXACT, Rows, highs_model, read_rows
from benchmarks.market import MAX_BUNDLE, SIZES, benchmark_market, welfare_by_ticket, write_csv
from benchmarks.timing import REPEATS, Watched, timed, watch

LOTTERIES = ("lottery", "tight-lottery")


def cold_solve(rows: Rows) -> tuple[float, float]:
    """The seconds that HiGHS alone takes, by its fastest method here, and the LP's optimum."""
    runs = []
    for method in ("ipm", "simplex") if len(rows) < 5_000 else ("ipm",):
        highs = highs_model(rows)
        highs.setOptionValue("solver", method)
        runs.append((timed(highs.run)[0], highs.getObjectiveValue()))
    return min(runs)


def textbook(rows: Rows, result: dict[str, Any], optimum: float, count: int) -> tuple[float, float]:
    """A cold LP for each of some winners: their mean seconds, and the largest gap in price."""
    times, gaps = [], []
    for winner in result["winners"][:count]:
        name = winner["bidder"]
        seconds, without = cold_solve([row for row in rows if row[0] != name])
        own = [entry for entry in result["lottery"]["entries"] if entry["bidder"] == name]
        value = sum(float(entry["bid"]) * entry["odds"] * MAX_BUNDLE for entry in own)
        price = float(winner["bid"]) * (without - (optimum - value)) / value
        times.append(seconds)
        gaps.append(abs(price - float(winner["price"])))
    return statistics.mean(times), max(gaps)


def describe(name: str, run: Watched, one_lp: float, bound: float) -> Iterator[str]:
    if not run.result:
        ending = "stopped at {}, step {:,} of {:,}".format(*run.step)
    else:
        ending = f"{run.result['value'] / bound:6.1%} of the LP bound"
        ending += "" if run.result["optimal"] else "; time limit reached, not proved"
    peak = max(run.memory.values(), default=0)
    yield f"  {name:28}{run.total:9.2f} s{run.total / one_lp:9.1f} LPs{peak >> 20:7} MiB  {ending}"
    for stage, seconds in run.seconds.items():
        yield f"    {stage:26}{seconds:9.2f} s{run.memory.get(stage, 0) >> 20:20} MiB"


def measure(bids: int, path: Path, options: argparse.Namespace) -> Iterator[Timing]:
    write_csv(benchmark_market(bids, smallest_bundle=options.smallest_bundle), path)
    rows = read_rows(str(path))
    one_lp, bound = sorted(cold_solve(rows) for _ in range(options.repeats))[options.repeats // 2]
    print(f"{len(rows):,} bids\n  {'one cold HiGHS solve':28}{one_lp:9.3f} s", flush=True)
    for name in options.methods:
        command = [sys.executable, "-m", "benchmarks.contenders", name, str(path)]
        command.append(str(options.time_limit))
        give_up = 3 * options.time_limit if name in EXACT else options.give_up
        runs = [watch(command, give_up) for _ in range(1 if name in EXACT else options.repeats)]
        run = sorted(runs, key=lambda run: run.total)[len(runs) // 2]
        print(*describe(name, run, one_lp, bound), sep="\n", flush=True)
        label = f"{name}, winners only" if name in EXACT else name
        yield Timing(bids, label, run.total, bool(run.result and run.result["optimal"]))
        if name == "lottery" and run.result:
            each, gap = textbook(rows, run.result, bound, options.checked)
            whole = one_lp + each * len({bidder for bidder, *_ in rows})
            welfare, odds = welfare_by_ticket(run.result["lottery"])
            mean = odds @ welfare
            print(
                f"    {len(run.result['winners'])} winners; largest gap from a cold "
                f"price {gap:.4f}\n"
                f"    welfare over tickets: deviation "
                f"{np.sqrt(odds @ (welfare - mean) ** 2) / mean:.1%}, "
                f"poorest {welfare.min() / mean:.1%}\n"
                f"  {'textbook, estimated':28}{whole:9.2f} s{whole / one_lp:9.1f} LPs"
            )
            yield Timing(bids, "textbook lottery, estimated", whole, finished=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--bids", type=int, nargs="+", choices=SIZES, default=[100, 1_000, 10_000, 100_000])
    add("--smallest-bundle", type=int, choices=(1, 2, 3), default=1)
    add("--methods", nargs="+", choices=[*LOTTERIES, *EXACT], default=[*LOTTERIES, *EXACT])
    add("--repeats", type=int, default=REPEATS, help="the median run is reported")
    add("--checked", type=int, default=10, help="winners whose prices are also solved from cold")
    add("--time-limit", type=float, default=120, help="seconds for each exact search")
    add("--give-up", type=float, default=3600, help="seconds for each lottery")
    add("--chart", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bids.csv")
        timings = [timing for bids in options.bids for timing in measure(bids, path, options)]
    if options.chart:
        draw(timings, options.chart)


if __name__ == "__main__":
    main()
