"""Perfect matchings in bipartite hypergraphs under Haxell's condition."""

from collections.abc import Mapping
from collections.abc import Set as AnySet

import numpy as np

from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings
from solvers.model.filling import top_up
from solvers.model.problems import Coverage
from solvers.sharing.alternating_tree import Bundle, LocalSearch, OutOfStepsError


def haxell(problem: Coverage, settings: Settings) -> Found:
    """Give every player one of their bundles, of at most `r − 1` vertices, with no vertex shared.

    Guarantee: everyone is served if, for each set `C` of players, it takes more than
    `(2r − 3)(|C| − 1)` vertices to meet all their bundles. If not everyone is, it returns a `C` and
    vertices that break this condition, and serves `1/r` of the LP. Cost: exponential at worst, so
    it stops at the limits. Paper: Asadpour, Feige and Saberi, "Santa Claus Meets Hypergraph
    Matchings", Theorem 2.1, by the search of section 3.

    >>> import lotwise
    >>> lotwise.solve([("a", "X+Y", 1), ("a", "V+W", 1), ("b", "Y+Z", 1)], "haxell").value
    2.0
    """
    edges: list[dict[Bundle, int]] = [{} for _ in range(problem.players)]
    for edge, (player, bundle) in enumerate(zip(problem.player, problem.vertices, strict=True)):
        edges[player].setdefault(bundle, edge)

    def least_blocked(player: int, avoid: AnySet[int], holder: Mapping[int, int]) -> Bundle | None:
        usable = (bundle for bundle in edges[player] if avoid.isdisjoint(bundle))
        return min(usable, key=lambda b: len({holder[v] for v in b if v in holder}), default=None)

    search, witness, finished = LocalSearch(least_blocked, settings.allows), None, True
    try:
        for player in range(problem.players):
            stuck = search.serve(player)
            witness = witness or stuck
    except OutOfStepsError:
        finished = False
    taken = np.zeros(len(problem.player), dtype=np.int64)
    taken[[edges[player][bundle] for player, bundle in search.matching.items()]] = 1
    taken = top_up(problem.packing, taken)
    if taken.sum() == problem.players:
        return Found(taken=taken, guarantee=1)
    return Found(
        taken=taken,
        guarantee=1 / problem.packing.rank if witness else 1,
        finished=finished,
        prices=relax(problem.packing).prices,
        witness=witness,
    )
