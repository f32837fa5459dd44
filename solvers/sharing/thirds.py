"""Theorem 2.3: where bundles overlap evenly, everyone can keep a third of one of theirs."""

from collections import Counter
from collections.abc import Callable, Mapping
from collections.abc import Set as AnySet
from contextlib import suppress

import numpy as np

from solvers.model.contract import Found, Settings
from solvers.model.problems import Portions, Sharing
from solvers.sharing.allocation import Allocation
from solvers.sharing.alternating_tree import Bundle, LocalSearch, OutOfStepsError

_STEPS_PER_PLAYER = 50
"""For each attempt to go beyond the guarantee."""


def thirds(problem: Portions, settings: Settings) -> Found:
    """Give every player a part of one of their bundles, so that the smallest part is large.

    It matches the players to parts of the size that the theorem promises, and then tries larger
    parts and shares out what is left of the chosen bundles.

    Guarantee: everyone keeps `⌈k/3⌉` vertices, if each has `l` bundles of `k` and no vertex is in
    more than `l` bundles. For other problems the same count gives `promised_size`, which may be 0.
    Cost: exponential at worst, so it stops at the limits. Paper: Asadpour, Feige and Saberi, "Santa
    Claus Meets Hypergraph Matchings", Theorem 2.3, by the search of section 3.

    >>> import lotwise
    >>> rows = [("a", "W+X+Y+Z", 1), ("a", "S+T+U+V", 1), ("b", "W+X+S+T", 1), ("b", "Y+Z+U+V", 1)]
    >>> answer = lotwise.solve(rows, "thirds")
    >>> answer.value, answer.guarantee
    (3.0, 0.5)
    """
    size = promised_size(problem)
    search = search_at(problem, size, settings.allows)
    finished = len(search.matching) == problem.players
    parts = _enlarged(problem, _shared_out(problem, search.matching, settings), settings)
    taken = [
        int(vertex in parts.get(bundle, ()))
        for bundle, vertex in zip(problem.bundle.tolist(), problem.vertex.tolist(), strict=True)
    ]
    if not size:
        note = (
            "Theorem 2.3 promises nothing here: the bundles are too few for how much they overlap."
        )
        return Found(taken=taken, notes=(note,))
    return Found(taken=taken, guarantee=size / problem.ceiling, finished=finished)


def promised_size(problem: Portions) -> int:
    """The largest `q` for which the players' parts of `q` vertices meet Haxell's condition.

    Say every player has `l` bundles of `k` vertices or more, and no vertex is in over `d` bundles.
    To meet all parts of a bundle takes `k − q + 1` of its vertices, so it takes `l(k − q + 1)/d`
    for each player. Haxell asks for `2q − 1`. With `d = l` that makes `q = ⌈k/3⌉`.
    """
    k, fewest = min(map(len, problem.vertices)), min(map(len, problem.bundles_of))
    d = max(Counter(problem.vertex.tolist()).values())
    return min(k, (fewest * (k + 1) + d) // (2 * d + fewest))


def search_at(problem: Portions, size: int, allows: Callable[[int], bool]) -> LocalSearch:
    """Serve one player after another, until all are served, one cannot be, or the limit comes.

    The edges are all the parts of this size. There are too many to list, so each is made on demand.
    """
    bundles = [[sorted(problem.vertices[bundle]) for bundle in own] for own in problem.bundles_of]

    def least_blocked(player: int, avoid: AnySet[int], holder: Mapping[int, int]) -> Bundle | None:
        usable = ([v for v in bundle if v not in avoid] for bundle in bundles[player])
        parts = (sorted(vertices, key=lambda v: holder.get(v, -1))[:size] for vertices in usable)
        whole = (frozenset(part) for part in parts if len(part) == size)
        return min(whole, key=lambda p: len({holder[v] for v in p if v in holder}), default=None)

    search = LocalSearch(least_blocked, allows)
    with suppress(OutOfStepsError):
        for player in range(problem.players):
            if search.serve(player):
                break
    return search


def _enlarged(problem: Portions, best: dict[int, Bundle], settings: Settings) -> dict[int, Bundle]:
    def allows(steps: int) -> bool:
        return steps < _STEPS_PER_PLAYER * problem.players and settings.allows(steps)

    def smallest(parts: Mapping[int, Bundle]) -> int:
        return min(map(len, parts.values())) if len(parts) == problem.players else 0

    ceiling = problem.ceiling
    while smallest(best) < ceiling and allows(0):
        size = (smallest(best) + ceiling + 1) // 2
        matching = search_at(problem, size, allows).matching
        best = max(best, _shared_out(problem, matching, settings), key=smallest)
        if smallest(best) < size:
            ceiling = size - 1
    return best


def _shared_out(
    problem: Portions, matching: Mapping[int, Bundle], settings: Settings
) -> dict[int, Bundle]:
    """Each player's bundle, and their part of it once its spare vertices have been handed out."""
    chosen = {
        player: next(b for b in own if problem.vertices[b] >= matching.get(player, Bundle()))
        for player, own in enumerate(problem.bundles_of)
        if own
    }
    edges = np.flatnonzero(np.isin(problem.bundle, list(chosen.values())))
    values = np.ones(problem.vertex.max() + 1)
    wishes = Sharing(
        problem.players, values, problem.player[problem.bundle[edges]], problem.vertex[edges]
    )
    holder = {vertex: player for player, part in matching.items() for vertex in part}
    held = Allocation(wishes, holder).levelled(settings).held
    return {bundle: frozenset(held[player]) for player, bundle in chosen.items()}
