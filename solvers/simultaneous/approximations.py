"""Section 3 of Elbassioni, Katriel, Kutz and Mahajan, "Simultaneous Matchings".

Each approximation is the best of several families of variables. No group meets two sets of one
family, so a family is solved by an ordinary matching for each set. The LP is solved for its bound,
and its greedy rounding is returned instead where that is heavier.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings
from solvers.model.filling import top_up
from solvers.model.hypergraph import Ints
from solvers.model.problems import Assignment, Simultaneous

Family = tuple[frozenset[int], ...]
_LARGEST_DENSE = 4_000_000
_PATIENCE = 2_000
"""After so many families, the search ends as soon as the LP proves its guarantee."""


def best_group(problem: Simultaneous, settings: Settings) -> Found:
    """Simultaneous matching with `k` groups: match the best group, and add whatever still fits.

    Guarantee: `1/k` of the optimum. Cost: `k` bipartite matchings, and one LP for the bound. Paper:
    Elbassioni, Katriel, Kutz and Mahajan, "Simultaneous Matchings", Proposition 2.

    >>> import lotwise
    >>> exams = [{"exam": e, "slot": "9am", "groups": g} for e, g in ["Aa", "Ba", "Cb"]]
    >>> lotwise.solve(exams, "best-group").value
    2.0
    """
    return _approximate(problem, single_groups(problem), 1 / _k(problem), settings)


def group_pairs(problem: Simultaneous, settings: Settings) -> Found:
    """Simultaneous matching: also try each two groups' variables that are in no other group.

    Guarantee: `4/(3k)` of the optimum, for `k ≥ 2`. Cost: `2k` bipartite matchings, and one LP for
    the bound. Paper: Elbassioni, Katriel, Kutz and Mahajan, Proposition 3.

    >>> import lotwise
    >>> exams = [{"exam": e, "slot": "9am", "groups": g} for e, g in ["Aa", "Ba", "Cb"]]
    >>> round(lotwise.solve(exams, "group-pairs").guarantee, 3)
    0.667
    """
    return _approximate(problem, reduced_pairs(problem), min(1, 4 / (3 * _k(problem))), settings)


def simultaneous_matching(problem: Simultaneous, settings: Settings) -> Found:
    """Give each variable one value, so that no group of variables repeats a value.

    It tries every way to split the `k` groups between two leading ones, and adds whatever still
    fits to the best.

    Guarantee: `2/(k + 1)` of the optimum. Cost: up to `k + C(k, 2)·2^(k − 2)` families of bipartite
    matchings, so it stops at the limits; a step is one family. Paper: Elbassioni, Katriel, Kutz and
    Mahajan, "Simultaneous Matchings", Theorems 2 and 3.

    >>> import lotwise
    >>> groups = {"maths": "year 1+year 2", "art": "year 1", "latin": "year 2"}
    >>> exams = [{"exam": e, "slot": s, "groups": g} for e, g in groups.items() for s in "12"]
    >>> lotwise.solve(exams, "simultaneous-matching").value
    3.0
    """
    return _approximate(problem, two_blocks(problem), 2 / (_k(problem) + 1), settings)


def single_groups(problem: Simultaneous) -> Iterator[Family]:
    """The sets `X_i`."""
    return ((members,) for members in _members(problem).values())


def reduced_pairs(problem: Simultaneous) -> Iterator[Family]:
    """The sets `X_i` and `S_ij`."""
    yield from single_groups(problem)
    alone = [
        frozenset(x for x in members if len(problem.groups_of[x]) == 1)
        for members in _members(problem).values()
    ]
    yield from combinations(alone, 2)


def two_blocks(problem: Simultaneous) -> Iterator[Family]:
    """The families of Lemma 2, which have one parent or two.

    A group that meets only one parent loses nothing in that parent's block. So only those that
    meet both are tried on both sides.
    """
    yield from single_groups(problem)
    members, groups_of = _members(problem), problem.groups_of
    met = {p: frozenset[int]().union(*(groups_of[x] for x in members[p])) for p in members}
    for p, q in combinations(members, 2):
        shared = sorted((met[p] & met[q]) - {p, q})
        for bits in range(2 ** len(shared)):
            with_p = {p, *(group for n, group in enumerate(shared) if bits >> n & 1)}
            with_q = {q, *shared} - with_p
            yield (
                frozenset(x for x in members[p] if with_q.isdisjoint(groups_of[x])),
                frozenset(x for x in members[q] if with_p.isdisjoint(groups_of[x])),
            )


def best_family(
    problem: Simultaneous, families: Iterable[Family], settings: Settings, enough: float = np.inf
) -> tuple[Ints, bool]:
    """The paper's answer, with nothing added, and whether the search ran to its end."""

    @cache
    def matched(variables: frozenset[int]) -> tuple[float, Ints]:
        edges = _matching(problem, np.flatnonzero(np.isin(problem.variable, list(variables))))
        return float(problem.weights[edges].sum()), edges

    most, finished = 0.0, True
    best: Family = ()
    for steps, family in enumerate(families):
        if steps >= _PATIENCE and most >= enough:
            break
        if not (finished := settings.allows(steps)):
            break
        if (weight := sum(matched(variables)[0] for variables in family)) > most:
            most, best = weight, family
    taken = np.zeros(len(problem.weights), dtype=np.int64)
    for variables in best:
        taken[matched(variables)[1]] = 1
    return taken, finished


def _approximate(
    problem: Simultaneous, families: Iterable[Family], guarantee: float, settings: Settings
) -> Found:
    packing, relaxed = problem.packing, relax(problem.packing)
    rounded = top_up(packing, np.zeros(len(relaxed.x), dtype=np.int64), relaxed.x)
    needed = guarantee * relaxed.value
    enough = 0 if problem.weights @ rounded >= needed else needed
    taken, finished = best_family(problem, families, settings, enough)
    taken = max(
        top_up(packing, taken, relaxed.x), rounded, key=lambda x: float(problem.weights @ x)
    )
    return Found(taken=taken, guarantee=guarantee, finished=finished, prices=relaxed.prices)


def _matching(problem: Simultaneous, edges: Ints) -> Ints:
    """The heaviest ordinary matching among these edges."""
    edges = edges[np.argsort(problem.weights[edges], kind="stable")]
    edges = edges[problem.weights[edges] > 0]
    variables, left = np.unique(problem.variable[edges], return_inverse=True)
    values, right = np.unique(problem.value[edges], return_inverse=True)
    if len(variables) * len(values) > _LARGEST_DENSE:
        ones = (np.ones(len(side), dtype=np.int64) for side in (variables, values))
        return edges[relax(Assignment(left, right, problem.weights[edges], *ones).packing).x > 0.5]
    heaviest = np.full((len(variables), len(values)), -1)
    np.maximum.at(heaviest, (left, right), np.arange(len(edges)))
    weights = np.append(problem.weights[edges], 0)[heaviest]
    chosen = heaviest[linear_sum_assignment(weights, maximize=True)]
    return np.asarray(edges[chosen[chosen >= 0]])


def _members(problem: Simultaneous) -> dict[int, frozenset[int]]:
    members: dict[int, set[int]] = {group: set() for group in problem.groups}
    for variable, groups in enumerate(problem.groups_of):
        for group in groups:
            members[group].add(variable)
    return {group: frozenset(variables) for group, variables in members.items()}


def _k(problem: Simultaneous) -> int:
    return max(len(problem.groups), 1)
