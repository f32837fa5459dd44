"""The exact mechanisms, beside the textbook and an earlier version; and their records and limits.

python -m benchmarks.exact [peers] [before] [records] [limits] [reach] [--data DIR]
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import lotwise
from benchmarks import textbook
from benchmarks.market import benchmark_market, write_csv
from benchmarks.timing import timed, watch
from mechanisms.model.bidbook import BidBook

Books = dict[str, Callable[[], BidBook]]


def markets(*sizes: int) -> Books:
    """The 2,000 bids are on 100 lots, so that the market is as tight as at 1,000."""
    return {
        f"{bids:,} bids{', no single lots' * (smallest > 1)}": partial(
            benchmark_market, bids, smallest_bundle=smallest, lots=100 * (bids == 2_000)
        )
        for bids in sizes
        for smallest in (1, 2)
    }


def files(folder: Path, *names: str) -> Books:
    paths = (path for name in names for path in sorted(folder.glob(f"{name}.txt")))
    return {path.stem: partial(lotwise.read_bids, path) for path in paths}


def saved(books: Books) -> Iterator[tuple[str, Path]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, book in books.items():
            write_csv(book(), path := Path(folder, "bids.csv"))
            yield name, path


def run(who: str, path: Path, limit: float, python: str = sys.executable) -> dict[str, Any]:
    seen = watch([python, "-I", textbook.__file__, who, str(path), str(limit)], 10 * limit + 60)
    return dict(seen.result, memory=max(seen.memory.values()))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def shown(result: dict[str, Any]) -> str:
    return f"{'over ' * (not result['finished'])}{result['seconds']:,.3g} s"


def peers(options: argparse.Namespace) -> None:
    print("| Input | Lotwise | MiB | HiGHS | CP-SAT | Times as fast |")
    books = markets(1_000, 2_000) | files(options.data / "cats", "hard*")
    ratios = []
    for name, path in saved(books):
        ours, theirs = run("vcg", path, 600), [run(p, path, options.limit) for p in textbook.PEERS]
        if not ours["finished"] or any(r["welfare"] > ours["welfare"] + 1e-6 for r in theirs):
            sys.exit(f"{name}: Lotwise did not find the best allocation")
        ratios.append(min(result["seconds"] for result in theirs) / ours["seconds"])
        cells = name, shown(ours), ours["memory"] >> 20, *map(shown, theirs), f"{ratios[-1]:.0f}"
        row(*cells)
    print(f"Geometric mean: {statistics.geometric_mean(ratios):.0f}")


def before(options: argparse.Namespace) -> None:
    print("| Input | Mechanism | Now | Before | Times as fast |")
    books = markets(100, 300, 1_000) | files(options.data / "cats", "0000", "hard0000")
    books |= files(options.data / "benchmarks", "Decay*", "paths*")
    for name, path in saved(books):
        for mechanism in options.mechanisms:
            now = run(mechanism, path, options.limit)
            then = run(mechanism, path, options.limit, options.python)
            ratio = then["seconds"] / now["seconds"]
            row(name, mechanism, shown(now), shown(then), f"{ratio:.1f}")


def records(options: argparse.Namespace) -> None:
    print("| Input | Mechanism | Clearing | Writing | Audit | kB | Verdict |")
    books = markets(1_000) | files(options.data / "cats", "*")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.json")
        for name, make in books.items():
            for mechanism in options.mechanisms:
                clear, runs = partial(lotwise.clear, make(), mechanism=mechanism, proof=True), []
                while len(runs) < 5 and sum(map(sum, runs)) < 8:
                    clearing, outcome = timed(clear)
                    writing, _ = timed(partial(lotwise.write_record, outcome, path))
                    auditing, audit = timed(partial(lotwise.audit, path, proof_only=True))
                    runs.append((clearing, writing, auditing))
                times = [f"{statistics.median(stage):.3f} s" for stage in zip(*runs, strict=True)]
                cells = (
                    name,
                    mechanism,
                    *times,
                    f"{path.stat().st_size / 1000:,.0f}",
                    audit.conclusion,
                )
                row(*cells)


def limits(options: argparse.Namespace) -> None:
    print("| Input | Mechanism | Limit | Took | Welfare | Gap |")
    for name, make in (markets(10_000) | files(options.data / "benchmarks", "in101")).items():
        for mechanism in options.mechanisms:
            for limit in (1, 5, 20):
                clear = partial(lotwise.clear, make(), mechanism=mechanism, time_limit=limit)
                seconds, outcome = timed(clear)
                gap = f"{outcome.gap / outcome.welfare:.2%}" if outcome.gap is not None else "none"
                row(name, mechanism, f"{limit} s", f"{seconds:.2f} s", outcome.welfare, gap)


def reach(options: argparse.Namespace) -> None:
    print("| Bids | Lots | Smallest bundle | Mechanism | Seconds for each of three markets |")
    for bids in (1_000, 2_000, 3_000):
        for smallest in (1, 2):
            for mechanism in options.mechanisms:
                cells = []
                for seed in (1, 2, 3):
                    book = benchmark_market(
                        bids, smallest_bundle=smallest, lots=bids // 20, seed=seed
                    )
                    clear = partial(
                        lotwise.clear, book, mechanism=mechanism, time_limit=options.limit
                    )
                    seconds, outcome = timed(clear)
                    cells.append(f"{seconds:.2g}" if outcome.optimal else "stopped")
                row(bids, bids // 20, smallest, mechanism, ", ".join(cells))


PARTS = {part.__name__: part for part in (peers, before, records, limits, reach)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="+", choices=PARTS)
    add("--data", type=Path, default=Path("data"), help="holds the folders cats and benchmarks")
    add("--limit", type=float, default=60, help="seconds for one search of a peer, or one clearing")
    add("--python", default=sys.executable, help="one with the earlier version installed")
    add("--mechanisms", nargs="+", default=["pay-as-bid", "vcg", "core"])
    options = parser.parse_args()
    lotwise.clear(benchmark_market(1_000), mechanism="vcg")
    for part in options.parts:
        PARTS[part](options)


if __name__ == "__main__":
    main()
