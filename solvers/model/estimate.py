"""What a policy is worth, by running it on random results."""

import math
from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from solvers.model.contract import Strategy
from solvers.model.hypergraph import Floats
from solvers.model.probing import Probing
from solvers.model.problems import Offers

_BUDGET = 600_000
"""Runs times offers, roughly."""
_FEWEST_RUNS, _MOST_RUNS = 30, 4000


@dataclass(frozen=True)
class Estimate:
    """A mean over `runs`, half the width of its 95% interval, and how often each offer was made."""

    mean: float
    margin: float
    runs: int
    made: Floats


def simulate(
    problem: Offers, strategy: Strategy, rng: np.random.Generator, runs: int | None = None
) -> Estimate:
    """An offer is credited with its mean weight: that is unbiased, and varies less than luck."""
    count, means = len(problem.results), problem.packing.weights
    runs = runs or min(max(_BUDGET // count, _FEWEST_RUNS), _MOST_RUNS)
    steps = [list(accumulate(r.probability for r in results[:-1])) for results in problem.results]
    fate, choice = rng.spawn(2)
    totals, made = np.zeros(runs), np.zeros(count)
    for run in range(runs):
        probing, luck = Probing(problem), fate.random(count).tolist()
        for offer in strategy(probing, choice):
            probing.check(offer)
            probing.record(offer, bisect(steps[offer], luck[offer]))
        totals[run] = means[list(probing.made)].sum()
        made[list(probing.made)] += 1
    margin = 1.96 * float(totals.std(ddof=1)) / math.sqrt(runs)
    return Estimate(float(totals.mean()), margin, runs, made / runs)
