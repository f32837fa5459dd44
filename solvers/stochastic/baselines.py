"""The greedy policy, and the best adaptive one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings, Strategy
from solvers.model.probing import Probing
from solvers.model.problems import Offers

_MOST_OFFERS = 200
_MOST_STATES = 200_000
_State = tuple[tuple[int, ...], tuple[int, ...]]
"""The offers that are still safe, and the room at each vertex as far as they could use it."""


def greedy(problem: Offers, settings: Settings) -> Found:
    """Offers that may fall through: always make the one worth most for the room that it takes.

    Guarantee: none. Cost: one LP, for the bound alone; `O(mk)` for a run over `m` offers. A
    baseline, from no one paper.

    >>> import lotwise
    >>> offers = [{"uses": "A", "weight": w, "probability": p} for w, p in [(4, 1), (10, 0.2)]]
    >>> lotwise.solve(offers, "greedy-offers").policy().next_offer()["weight"]
    10.0
    """
    return Found(strategy=greedily(problem), prices=relax(problem.packing).prices)


def greedily(problem: Offers) -> Strategy:
    """By weight if it succeeds; or by expected weight, where even failure uses up patience."""
    means = problem.packing.weights
    order = np.lexsort((-means, -means / problem.packing.usage.max(axis=0).toarray()))
    worthwhile = order[means[order] > 0].tolist()
    return lambda probing, _: filter(probing.is_safe, worthwhile)


def exact(problem: Offers, settings: Settings) -> Found:
    """Offers that may fall through: the best adaptive policy, by dynamic programming.

    Guarantee: the optimum, if it finishes; else it is the greedy policy. Cost: exponential, and
    practical up to about 15 offers; a step is one state. A baseline, from no one paper.

    >>> import lotwise
    >>> offers = [{"uses": "A", "weight": w, "probability": p} for w, p in [(4, 1), (10, 0.5)]]
    >>> lotwise.solve(offers, "exact-offers").value
    7.0
    """
    found, program = replace(greedy(problem, settings), guarantee=1), _Program(problem, settings)
    try:
        value, _ = program.best(program.state(Probing(problem)))
    except _TooLargeError:
        return replace(found, finished=False)

    def strategy(probing: Probing, _: np.random.Generator) -> Iterator[int]:
        while (offer := program.known[program.state(probing)][1]) is not None:
            yield offer

    return replace(found, strategy=strategy, bound=value)


class _TooLargeError(Exception):
    """The states are more than the limits allow."""


class _Program:
    def __init__(self, problem: Offers, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.known: dict[_State, tuple[float, int | None]] = {}

    def state(self, probing: Probing) -> _State:
        offers = np.flatnonzero(self.problem.packing.weights).tolist()
        return self._reduced([offer for offer in offers if offer not in probing.made], probing.room)

    def best(self, state: _State) -> tuple[float, int | None]:
        """The most that can be expected from here, and the offer to make next."""
        if state in self.known:
            return self.known[state]
        offers, room = state
        too_large = len(offers) > _MOST_OFFERS or len(self.known) >= _MOST_STATES
        if too_large or not self.settings.allows(len(self.known)):
            raise _TooLargeError
        best: tuple[float, int | None] = 0.0, None
        for offer in offers:
            others, expected = [other for other in offers if other != offer], 0.0
            for probability, weight, used in self.problem.results[offer]:
                left = [units - (vertex in used) for vertex, units in enumerate(room)]
                expected += probability * (weight + self.best(self._reduced(others, left))[0])
            if expected > best[0]:
                best = expected, offer
        self.known[state] = best
        return best

    def _reduced(self, offers: list[int], room: list[int]) -> _State:
        supports = self.problem.supports
        safe = tuple(offer for offer in offers if all(room[v] for v in supports[offer]))
        asked = Counter(vertex for offer in safe for vertex in supports[offer])
        return safe, tuple(min(units, asked.get(vertex, 0)) for vertex, units in enumerate(room))
