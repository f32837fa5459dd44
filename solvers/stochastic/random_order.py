"""The paper's policies: solve the LP, and probe in random order with odds taken from it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings, Strategy
from solvers.model.errors import UnsuitableError
from solvers.model.hypergraph import Floats
from solvers.model.probing import Probing
from solvers.model.problems import Offers
from solvers.stochastic.baselines import greedily


def stochastic_packing(problem: Offers, settings: Settings) -> Found:
    """Stochastic k-set packing: an offer's weight, and its use of its `k` vertices, are random.

    It makes each safe offer with probability `y/k`, and afterwards those that are still safe.

    Guarantee: `1/(2k)` of the LP in expectation, and so of the best adaptive policy. Cost: one LP,
    then `O(mk)` for a run over `m` offers. Paper: Chavan, Kumar and Xu, "Stochastic Matching in
    Hypergraphs", section 3.

    >>> import lotwise
    >>> offers = [{"uses": "A+B", "weight": 10, "probability": "50%"}]
    >>> lotwise.solve(offers, "stochastic-packing").value
    5.0
    """
    return _with_second_pass(problem, scaled(problem, problem.packing.rank))


def monotone_packing(problem: Offers, settings: Settings) -> Found:
    """Stochastic k-set packing in which the sets that an offer may use are nested.

    It makes each safe offer with probability `y`, and afterwards those that are still safe.

    Guarantee: `1/(k + 1)` of the LP in expectation. Cost: as `stochastic_packing`. Paper: Chavan,
    Kumar and Xu, section 2, after Bansal and others.

    >>> import lotwise
    >>> results = [("A", 4, 0.5), ("A+B", 10, 0.25)]
    >>> rows = [{"name": "deal", "uses": u, "weight": w, "probability": p} for u, w, p in results]
    >>> lotwise.solve(rows, "monotone-packing").value
    4.5
    """
    if not is_monotone(problem):
        raise UnsuitableError(
            "an offer has two outcomes that each use something the other does not. Use "
            '"stochastic-packing".'
        )
    return _with_second_pass(problem, monotone(problem))


def stochastic_matching(problem: Offers, settings: Settings) -> Found:
    """Stochastic hypergraph matching: an offer takes all its `k` vertices, or falls through.

    It makes each safe offer with probability `y·(1 − y·p/2)`, and afterwards those that are still
    safe. The paper announces an attenuation and does not give one; this one is not the paper's.

    Guarantee: `1/(k + 1/2)` of the LP in expectation, for `k ≥ 2` and capacities of 1. Otherwise it
    is `monotone_packing` or `stochastic_packing`, and limits on patience can double `k`. Cost: as
    `stochastic_packing`. Paper: Chavan, Kumar and Xu, "Stochastic Matching in Hypergraphs".

    >>> import lotwise
    >>> swaps = [{"uses": pair, "weight": 2, "probability": 0.5} for pair in ("A+B", "B+C")]
    >>> policy = lotwise.solve(swaps, "stochastic-matching").policy()
    >>> first = policy.next_offer()
    >>> policy.record(False)
    >>> policy.next_offer() not in (first, None)
    True
    """
    if is_matching(problem):
        return _with_second_pass(problem, attenuated(problem))
    general = monotone_packing if is_monotone(problem) else stochastic_packing
    note = (
        "Attenuation needs offers of two or more resources that either happen or not, capacities "
        "of 1 and no limit on patience. The general policy was used, with its guarantee."
    )
    return replace(general(problem, settings), notes=(note,))


def scaled(problem: Offers, k: int) -> Found:
    """Section 3.2 with `α = k`: by Lemma 2 an offer is safe half the time."""
    relaxed = relax(problem.packing)
    strategy = _in_random_order(relaxed.x / k)
    return Found(strategy=strategy, prices=relaxed.prices, guarantee=1 / (2 * k))


def monotone(problem: Offers) -> Found:
    """The same with `α = 1`."""
    return replace(scaled(problem, 1), guarantee=1 / (problem.packing.rank + 1))


def attenuated(problem: Offers) -> Found:
    """An offer that fills much of its vertices blocks the others most, so it is held back most."""
    relaxed = relax(problem.packing)
    x = relaxed.x * problem.packing.usage.max(axis=0).toarray()
    strategy = _in_random_order(relaxed.x * (1 - x / 2))
    guarantee = 1 / (problem.packing.rank + 1 / 2)
    return Found(strategy=strategy, prices=relaxed.prices, guarantee=guarantee)


def is_monotone(problem: Offers) -> bool:
    """Whether each offer's results are nested."""
    sizes = (sorted((r.vertices for r in results), key=len) for results in problem.results)
    return all(small <= large for nested in sizes for small, large in pairwise(nested))


def is_matching(problem: Offers) -> bool:
    """Whether the attenuation's guarantee holds."""
    all_or_nothing = all(
        len(result.vertices) in (0, len(support)) and not results[-1].vertices
        for results, support in zip(problem.results, problem.supports, strict=True)
        for result in results
    )
    return all_or_nothing and problem.packing.rank >= 2 and problem.capacities.max() <= 1


def _in_random_order(odds: Floats) -> Strategy:
    def strategy(probing: Probing, rng: np.random.Generator) -> Iterator[int]:
        chosen = np.flatnonzero(rng.random(len(odds)) < odds)
        return filter(probing.is_safe, rng.permutation(chosen).tolist())

    return strategy


def _with_second_pass(problem: Offers, found: Found) -> Found:
    """Offers that the paper's pass skipped can only add to its value."""
    passes = [*filter(None, [found.strategy]), greedily(problem)]

    def strategy(probing: Probing, rng: np.random.Generator) -> Iterator[int]:
        for one in passes:
            yield from one(probing, rng)

    return replace(found, strategy=strategy)
