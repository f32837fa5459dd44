"""Max-min fair sharing within a quarter of the configuration LP."""

from collections.abc import Callable, Mapping
from collections.abc import Set as AnySet
from contextlib import suppress
from dataclasses import replace

from solvers.model.contract import Found, Settings
from solvers.model.problems import Sharing
from solvers.sharing.allocation import Allocation
from solvers.sharing.alternating_tree import Bundle, LocalSearch, OutOfStepsError
from solvers.sharing.configuration_lp import lp_ceiling

_STEPS_PER_PLAYER = 50
"""For each attempt to go beyond the guarantee."""


def santa_claus(problem: Sharing, settings: Settings) -> Found:
    """Share items so that the worst-off gets the most. An item has one value to all who want it.

    It solves the configuration LP, serves everyone a quarter of that by the local search, and then
    tries higher thresholds and evens out what is left.

    Guarantee: the worst-off gets `1/4` of the LP's value. The bound is at most `1 + ε` times that
    value, unless a note says otherwise, so it estimates the optimum even with no search. Cost: a
    few LPs by column generation, and a search that is exponential at worst, so it stops at the
    limits. Paper: Asadpour, Feige and Saberi, "Santa Claus Meets Hypergraph Matchings", Theorems
    1.1 and 3.1.

    >>> import lotwise
    >>> toys = [("kite", 6, "ann+bob"), ("ball", 3, "ann+bob"), ("drum", 2, "bob")]
    >>> rows = [{"item": toy, "value": v, "wanted by": who} for toy, v, who in toys]
    >>> answer = lotwise.solve(rows, "santa-claus")
    >>> answer.value, answer.bound
    (5.0, 5.0)
    """
    kept_for_search = settings.seconds_left() / 2 if settings.seconds_left() < float("inf") else 0
    early = replace(settings, seconds_left=lambda: settings.seconds_left() - kept_for_search)
    best, finished = Allocation(problem).levelled(early), True
    ceiling = lp_ceiling(problem, best.worst, early)
    try:
        holder = quarter(problem, ceiling.units, settings.allows)
        best = _fairer(best, Allocation(problem, holder).levelled(settings))
        best = _raised(best, ceiling.units, settings)
    except OutOfStepsError:
        finished = False
    ceiling, unit = replace(ceiling, floor=max(ceiling.floor, best.worst)), problem.in_units[1]
    loose = (
        "The configuration LP was not found to within ε: its value is between "
        f"{ceiling.floor * unit:,.12g} and the bound."
    )
    return Found(
        taken=best.taken,
        guarantee=1 / 4,
        finished=finished,
        bound=ceiling.units * unit,
        prices=ceiling.prices,
        notes=() if ceiling.is_within(settings.epsilon) else (loose,),
    )


def quarter(problem: Sharing, ceiling: int, allows: Callable[[int], bool]) -> Mapping[int, int]:
    """Who holds each item, so that everyone has a quarter of the LP, which is at most `ceiling`.

    By Lemma 3.2 a search gets stuck only above that quarter. So where the ceiling is loose, the
    highest threshold that succeeds is still enough.
    """
    low, high, steps = 0, -(-ceiling // 4), 0
    holder: Mapping[int, int] = {}
    threshold = high

    def allows_in_all(more: int) -> bool:
        return allows(steps + more)

    while low < high:
        search = search_at(problem, threshold, allows_in_all)
        if len(search.matching) == problem.players:
            low, holder = threshold, search.holder
        else:
            high = threshold - 1
        threshold, steps = (low + high + 1) // 2, steps + search.steps
    return holder


def search_at(problem: Sharing, threshold: int, allows: Callable[[int], bool]) -> LocalSearch:
    """Serve one player after another `threshold` units, until all are served or one cannot be.

    The edges are single fat items and minimal sets of thin ones. They include the paper's, which
    come from the LP's support, so Lemma 3.2 holds for them too.
    """
    values = problem.in_units[0].tolist()
    by_value = [sorted(wants, key=values.__getitem__) for wants in problem.wants]
    fat = [[j for j in items if values[j] >= threshold] for items in by_value]
    thin = [[j for j in reversed(items) if values[j] < threshold] for items in by_value]

    def minimal(items: list[int]) -> Bundle | None:
        chosen, total = [], 0
        for item in items:
            if total < threshold:
                chosen.append(item)
                total += values[item]
        for item in chosen[::-1]:
            if total - values[item] >= threshold:
                chosen.remove(item)
                total -= values[item]
        return frozenset(chosen) if total >= threshold else None

    def offer(player: int, avoid: AnySet[int], holder: Mapping[int, int]) -> Bundle | None:
        large = [item for item in fat[player] if item not in avoid]
        small = [item for item in thin[player] if item not in avoid]
        free = [item for item in small if item not in holder]
        return (
            minimal([item for item in large if item not in holder])
            or minimal(free)
            or minimal(large)
            or minimal(free + [item for item in small if item in holder])
        )

    search = LocalSearch(offer, allows)
    for player in sorted(range(problem.players), key=lambda i: len(problem.wants[i])):
        if search.serve(player):
            break
    return search


def _raised(best: Allocation, ceiling: int, settings: Settings) -> Allocation:
    problem = best.problem

    def allows(steps: int) -> bool:
        return steps < _STEPS_PER_PLAYER * problem.players and settings.allows(steps)

    while ceiling - best.worst > settings.epsilon * best.worst and allows(0):
        threshold = (best.worst + ceiling + 1) // 2
        with suppress(OutOfStepsError):
            holder = search_at(problem, threshold, allows).holder
            best = _fairer(best, Allocation(problem, holder).levelled(settings))
        if best.worst < threshold:
            ceiling = threshold - 1
    return best


def _fairer(*allocations: Allocation) -> Allocation:
    return max(allocations, key=lambda allocation: sorted(allocation.totals))
