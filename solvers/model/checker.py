"""Checks what a solver found: that it is feasible, its value, and the bound that its proof gives.

It calls no solver, and takes no figure on trust except a bound from an exhaustive search.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.model.contract import Found
from solvers.model.errors import SolverError
from solvers.model.estimate import Estimate, simulate
from solvers.model.hypergraph import Floats, Hypergraph, Ints
from solvers.model.problems import (
    AnyProblem,
    Assignment,
    Coverage,
    Offers,
    Packable,
    Portions,
    Sharing,
)

TOLERANCE = 1e-9
"""Values and bounds that differ by this share count as equal."""
_CHUNK = 1 << 16


@dataclass(frozen=True, eq=False)
class Verdict:
    """A checked answer. `prices` prove `bound`, unless there are none: then a search found it."""

    value: float
    bound: float
    prices: Floats | None
    taken: Ints | None = None
    estimate: Estimate | None = None


def check(problem: AnyProblem, found: Found, rng: np.random.Generator) -> Verdict:
    """Raises `SolverError` if the solution is infeasible, or its proof is wrong."""
    if isinstance(problem, Sharing):
        verdict = _check_sharing(problem, found)
    elif isinstance(problem, Portions):
        verdict = _check_portions(problem, found)
    elif isinstance(problem, Offers):
        verdict = _check_policy(problem, found, rng)
    else:
        verdict = _check_packing(problem, found)
    if isinstance(problem, Coverage) and found.witness:
        _check_witness(problem, *found.witness)
    if found.bound is not None and found.bound < verdict.bound * (1 - TOLERANCE):
        verdict = replace(verdict, bound=found.bound, prices=None)
    if verdict.estimate:  # A mean over runs may stray above the bound on its expectation.
        is_best = found.finished and found.guarantee == 1 and found.bound is not None
        value = verdict.bound if is_best else min(verdict.value, verdict.bound)
        margin = 0.0 if is_best else verdict.estimate.margin
        return replace(verdict, value=value, estimate=replace(verdict.estimate, margin=margin))
    if verdict.value > verdict.bound * (1 + 1e-6):
        raise SolverError(f"the bound {verdict.bound} is below the solution's {verdict.value}")
    is_tight = verdict.value >= verdict.bound * (1 - TOLERANCE)
    return replace(verdict, bound=verdict.value) if is_tight else verdict


def _check_packing(problem: Packable, found: Found) -> Verdict:
    taken = _whole(found, len(problem.weights))
    edges = np.flatnonzero(taken)
    if isinstance(problem, Assignment):
        capacities = np.concatenate([problem.left_capacities, problem.right_capacities])
        ends = np.append(problem.left[edges], problem.right[edges] + len(problem.left_capacities))
        loads, too_many = np.bincount(ends, minlength=len(capacities)), taken[edges] > 1
    else:
        capacities = problem.packing.capacities
        loads = (problem.packing.usage @ taken).clip(max=2**62).astype(np.int64)
        too_many = taken > problem.packing.copies
    if too_many.any() or (loads > capacities).any():
        raise SolverError("the solution exceeds a capacity")
    value = math.fsum(problem.weights[edges] * taken[edges])
    program = problem if isinstance(problem, Assignment) else problem.packing
    bound, prices = _best_bound(program, found, value)
    return Verdict(value, bound, prices, taken)


def _check_policy(problem: Offers, found: Found, rng: np.random.Generator) -> Verdict:
    if found.strategy is None:
        raise SolverError("the solver gave no strategy")
    estimate = simulate(problem, found.strategy, rng)
    bound, prices = _best_bound(problem.packing, found, estimate.mean)
    return Verdict(estimate.mean, bound, prices, estimate=estimate)


def _best_bound(
    program: Hypergraph | Assignment, found: Found, value: float
) -> tuple[float, Floats]:
    """Any prices prove some bound. Those that are right up to a factor prove more when scaled."""
    tried = []
    if found.prices is not None:
        prices = np.asarray(found.prices, dtype=np.float64)
        bound, guarantee = _dual_bound(program, prices), found.guarantee or 1
        if isinstance(program, Assignment) and value >= guarantee * bound:
            return bound, prices  # Each further try is a pass over perhaps millions of edges.
        tried += [prices, prices / guarantee, prices / 2]
    if isinstance(program, Hypergraph) or not tried:
        tried += _plain_prices(program.packing)
    return min(((_dual_bound(program, prices), prices) for prices in tried), key=lambda b: b[0])


def _plain_prices(packing: Hypergraph) -> list[Floats]:
    """None at all, and each edge's weight laid on its vertex of the side, or spread over all."""
    sizes, vertices = np.diff(packing.usage.indptr), packing.usage.indices
    per_unit = np.repeat(packing.weights, sizes) / packing.usage.data.clip(1)
    tried = [np.zeros(len(packing.capacities)) for _ in range(3)]
    np.maximum.at(tried[1], vertices, per_unit / np.repeat(sizes, sizes))
    np.maximum.at(tried[2], vertices, per_unit * np.isin(vertices, list(packing.side or ())))
    return tried


def _dual_bound(program: Hypergraph | Assignment, prices: Floats) -> float:
    """Weak duality: pay for all the capacity, and let each edge keep its worth above that."""
    if isinstance(program, Hypergraph):
        capacities = program.capacities
    else:
        capacities = np.concatenate([program.left_capacities, program.right_capacities])
    if prices.shape != capacities.shape or not (np.isfinite(prices) & (prices >= 0)).all():
        raise SolverError("the prices are not one number, 0 or more, for each vertex")
    total = float(capacities @ prices)
    if isinstance(program, Hypergraph):
        surplus = program.weights - program.usage.T @ prices
        return total + float(program.most_copies @ surplus.clip(0))
    closed = np.where(capacities > 0, prices, np.inf)
    left, right = np.split(closed, [len(program.left_capacities)])
    for start in range(0, len(program.weights), _CHUNK):
        part = slice(start, start + _CHUNK)
        surplus = program.weights[part] - left.take(program.left[part])
        total += float((surplus - right.take(program.right[part])).clip(0).sum())
    return total


def _check_witness(problem: Coverage, players: frozenset[int], vertices: frozenset[int]) -> None:
    edges = zip(problem.player.tolist(), problem.vertices, strict=True)
    meets_all = all(bundle & vertices for player, bundle in edges if player in players)
    r = max(problem.packing.rank, 2)
    if not meets_all or len(vertices) > (2 * r - 3) * (len(players) - 1):
        raise SolverError("the witness does not break Haxell's condition")


def _check_portions(problem: Portions, found: Found) -> Verdict:
    taken = _whole(found, len(problem.vertex))
    if np.bincount(problem.vertex, taken).max(initial=0) > 1:
        raise SolverError("the solution gives a vertex away twice")
    if np.bincount(problem.player[np.unique(problem.bundle[taken > 0])]).max(initial=0) > 1:
        raise SolverError("the solution gives a player parts of two bundles")
    kept = np.bincount(problem.player[problem.bundle], taken, problem.players)
    return Verdict(float(kept.min()), float(problem.ceiling), None, taken)


def _check_sharing(problem: Sharing, found: Found) -> Verdict:
    taken = _whole(found, len(problem.item))
    if np.bincount(problem.item, taken).max(initial=0) > 1:
        raise SolverError("the solution gives an item away twice")
    value = float(np.bincount(problem.player, problem.weights * taken, problem.players).min())
    if found.prices is None or found.bound is None:
        totals = np.bincount(problem.player, problem.weights, problem.players)
        return Verdict(value, float(totals.min()), None, taken)
    values, unit = problem.in_units
    # A bound in floating point stands for any number of units within its rounding error.
    target = math.floor(found.bound / unit * (1 + 1e-14)) + 1
    prices = np.asarray(found.prices, dtype=np.float64)
    wanted = [(values[list(wants)].tolist(), prices[list(wants)]) for wants in problem.wants]
    costs = (
        sum(_least_cost(*own, target, grid) for own in wanted) for grid in problem.grids(target)
    )
    if (prices < 0).any() or not any(cost > prices.sum() * (1 + 1e-12) for cost in costs):
        raise SolverError("the prices do not prove the bound")
    return Verdict(value, found.bound, prices, taken)


def _least_cost(values: list[int], prices: Floats, target: int, grid: int) -> float:
    """No bundle worth `target` costs less: neither with divisible items, nor on the grid."""
    if sum(values) < target:
        return math.inf
    shares = np.array([min(value / target, 1) for value in values]).clip(1e-300)
    order = np.argsort(prices / shares)
    divisible = np.interp(1, np.append(0, shares[order].cumsum()), [0, *prices[order].cumsum()])
    need, cost = np.arange(grid + 1), np.append(0, np.full(grid, np.inf))
    for value, price in zip(values, prices, strict=True):
        size = min(grid, -(-value * grid // target))
        cost = np.minimum(cost, price + cost[(need - size).clip(0)])
    return max(float(divisible), float(cost[grid]))


def _whole(found: Found, edges: int) -> Ints:
    given = np.asarray(found.taken)
    if given.shape == (edges,) and given.dtype.kind in "biuf" and np.isfinite(given.sum()):
        taken = given.astype(np.int64, copy=False)
        if taken.min(initial=0) >= 0 and (taken is given or (taken == given).all()):
            return taken
    raise SolverError("the solution is not a whole number, 0 or more, for each edge")
