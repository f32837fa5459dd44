"""`lotwise award` on the benchmark tender, beside the textbook model; and on ten times the quotes.

python -m benchmarks.tender [textbook] [tenfold] [--seeds N] [--time-limit S]
"""

import argparse
import json
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

import psutil

from auctions.files.tenders.writer import write_tender
from benchmarks.tender_market import freight
from benchmarks.tender_textbook import textbook
from benchmarks.timing import timed
from mechanisms.model.tender import Tender


def awarded(tender: Tender, name: str, *options: str) -> tuple[float, dict[str, Any]]:
    """The whole command's seconds in a new process, and its scenario with its `peak` bytes."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as said:
        write_tender(tender, path := Path(folder, name))
        command = [sys.executable, "-m", "lotwise", "award", str(path), "--json", *options]
        seconds, peak = timed(lambda: _peak(psutil.Popen(command, stdout=said, stderr=DEVNULL)))
        said.seek(0)
        return seconds, json.load(said)["scenarios"][0] | {"peak": peak}


def _peak(process: psutil.Popen) -> int:
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    return peak


def about(scenario: dict[str, Any]) -> str:
    if scenario["cost"] is None:
        return str(scenario["status"])
    cost = float(scenario["cost"])
    peak = scenario["peak"] / 2**20
    gap = 1 - scenario["bound"] / cost
    return f"{cost:,.0f}, {scenario['status']}, gap {gap:.4%}, {peak:,.0f} MiB"


def beside_the_textbook(seeds: int) -> None:
    for seed in range(1, seeds + 1):
        tender = freight(seed=seed)
        seconds, scenario = awarded(tender, "tender.xlsx")
        baseline, (cost, bound) = timed(partial(textbook, tender))
        if scenario["bound"] > cost + 1 or bound > float(scenario["cost"]) + 1:
            sys.exit(f"Seed {seed}: one's bound is above the other's cost.")
        print(f"Seed {seed}: {seconds:.1f} s for {about(scenario)}", end="; ")
        print(f"textbook {baseline:.1f} s for {cost:,.0f}; {baseline / seconds:.1f} times as fast")


def tenfold(time_limit: str) -> None:
    for lanes, carriers in ((8000, 100), (800, 1000)):
        tender = freight(lanes, carriers)
        seconds, scenario = awarded(tender, "tender", "--time-limit", time_limit)
        print(f"{lanes} lanes, {carriers} carriers, {len(tender.quotes):,} quotes", end=": ")
        print(f"{seconds:.0f} s for {about(scenario)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["textbook", "tenfold"])
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--time-limit", default="120")
    given = parser.parse_args()
    if "textbook" in given.parts:
        beside_the_textbook(given.seeds)
    if "tenfold" in given.parts:
        tenfold(given.time_limit)
