"""How often the simulator's 95% intervals hold the answer that theory gives.

python -m benchmarks.intervals [--seeds 200] [--samples 10 50 200] [--markets NAME ...]
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import lotwise

Row = tuple[str, str]
"""A measure, and its group if it has one."""


@dataclass(frozen=True)
class Known:
    """A scenario and its true means. A regret's depends on the deviation that a run chose."""

    scenario: Mapping[str, Any]
    means: Mapping[Row, float | Callable[[str], float]]


def first_price(share: float, practice: int) -> Known:
    """Two bidders with uniform values bid this share of them for one lot."""

    def utility(factor: float) -> float:
        ratio = factor / share
        return (1 - factor) * (ratio / 3 if ratio <= 1 else 1 / 2 - 1 / (6 * ratio**2))

    def regret(note: str) -> float:
        factor = int(note.removeprefix("bidding ")[:-1]) / 100 if "%" in note else 1
        return utility(factor) - utility(share)

    return Known(
        {
            "market": {"kind": "single-lot"},
            "mechanisms": ["pay-as-bid"],
            "population": [{"strategy": "shading", "factor": share}],
            "regret": True,
            "practice": practice,
        },
        {
            ("gain", "shading"): (1 - share) / 3,
            ("regret", "shading"): regret,
            ("revenue", ""): 2 * share / 3,
            ("utility", "shading"): (1 - share) / 3,
        },
    )


def second_price(factor: float = 0.8) -> Known:
    """One of three shades under VCG. It matters in one sample of 8, so the gain is mostly 0."""
    gain = -(1 / 3 - factor**2 + 2 * factor**3 / 3) / 4
    welfare, revenue = 3 / 4 + gain, 1 / 3 + factor**2 / 3 - factor**3 / 6
    return Known(
        {
            "market": {"kind": "single-lot", "bidders": 3},
            "mechanisms": ["vcg"],
            "population": [{"strategy": "shading", "factor": factor, "count": 1}],
        },
        {
            ("gain", "shading"): gain,
            ("efficiency", ""): welfare / (3 / 4),
            ("revenue", ""): revenue,
            ("utility", "shading"): 1 / 12 + gain,
            ("utility", "honest"): (welfare - revenue - 1 / 12 - gain) / 2,
        },
    )


def llg_lottery(factor: float = 0.5) -> Known:
    """Both locals shade. The LP is integral, so the lottery gives half of all that VCG does."""
    welfare = (1 + 7 / 6 * (factor / 2 - factor**2 / 4)) / 2
    revenue, large = (factor - 5 * factor**2 / 12) / 2, (1 - factor + 7 * factor**2 / 24) / 2
    return Known(
        {
            "market": {"kind": "llg"},
            "mechanisms": ["lottery"],
            "population": [{"strategy": "shading", "factor": factor, "count": 2}],
        },
        {
            ("gain", "shading"): -((1 - factor) ** 2) / 24,
            ("efficiency", ""): welfare / (31 / 24),
            ("revenue", ""): revenue,
            ("utility", "shading"): (welfare - revenue - large) / 2,
            ("utility", "honest"): large,
        },
    )


def llg_core() -> Known:
    """Everyone is honest, and the winning side pays what the losing side bid."""
    return Known(
        {
            "market": {"kind": "llg"},
            "mechanisms": ["core"],
            "equilibrium": {"honest": ["local", "global"]},
        },
        {
            ("revenue", ""): 17 / 24,
            ("revenue_vs_vcg", ""): 17 / 14,
            ("utility", "local"): 7 / 48,
            ("utility", "global"): 7 / 24,
        },
    )


def two_lots() -> Known:
    """Independent samples. Two bidders want the same lot half the time, and bid 80% of its value:
    55 on average, times a factor from 0.6 to 1.4, the larger of two being 17/15 on average."""
    welfare = 55 * (17 / 15 + 2) / 2
    return Known(
        {
            "market": {"kind": "random", "bidders": 2, "lots": 2, "bids": 1, "bundle": 1},
            "mechanisms": ["pay-as-bid"],
            "population": [{"strategy": "shading", "factor": 0.8}],
        },
        {
            ("gain", "shading"): 0.1 * welfare,
            ("revenue", ""): 0.8 * welfare,
            ("lots_sold", ""): 3 / 4,
            ("utility", "shading"): 0.1 * welfare,
        },
    )


MARKETS = {
    "first-price": first_price(0.8, practice=10),
    "close-call": first_price(0.5, practice=4),  # An equilibrium: deviations are chosen by luck.
    "second-price": second_price(),
    "llg-lottery": llg_lottery(),
    "llg-core": llg_core(),
    "two-lots": two_lots(),
}


def coverage(known: Known, seeds: int, samples: int, **changes: object) -> dict[Row, float]:
    """For each row, the share of runs whose interval held the truth. A run that chose no deviation
    has a regret of exactly 0, and is not counted for it."""
    held: defaultdict[Row, list[bool]] = defaultdict(list)
    for seed in range(seeds):
        scenario = {"regret": False, **known.scenario, "seed": seed, "samples": samples, **changes}
        for row in lotwise.simulate(scenario).measures:
            truth = known.means.get(key := (row.measure, row.strategy))
            if callable(truth):
                truth = truth(row.note) if row.note else None
            if truth is not None:
                held[key].append(row.low <= truth <= row.high)
    return {key: fmean(held[key]) for key in known.means if key in held}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--samples", type=int, nargs="+", default=[10, 50, 200])
    parser.add_argument("--markets", nargs="+", choices=MARKETS, default=list(MARKETS))
    asked = parser.parse_args()
    print(f"{'Samples':44}", *(f"{samples:7}" for samples in asked.samples))
    for name in asked.markets:
        found = [coverage(MARKETS[name], asked.seeds, samples) for samples in asked.samples]
        for row in found[0]:
            shares = (f"{each[row]:7.1%}" for each in found)
            print(f"{name:14}{' of '.join(filter(None, row)):30}", *shares, flush=True)


if __name__ == "__main__":
    main()
