"""What a search is handed, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from solvers.model.hypergraph import Hypergraph, Matching
from solvers.model.jobs import Jobs, in_turn


@dataclass(frozen=True)
class Standing:
    """The best weight so far and a bound on all, for the first question; and how many questions
    are answered."""

    weight: int
    ceiling: int
    answered: int
    is_compiling: bool = False


@dataclass(frozen=True)
class Effort:
    """A search asks for the time and tells its standing several times a second."""

    seconds_left: Callable[[], float]
    jobs: Jobs = in_turn
    tell: Callable[[Standing], None] = lambda _: None
    keeps_tree: bool = False
    any_better: bool = False
    """Whether a search that lasts may end, unproved, once it has beaten what was known."""
    is_urgent: bool = False
    """Whether HiGHS stands in for the search while that is being compiled."""


@dataclass(frozen=True)
class Answer:
    """A feasible solution, and a proved bound on the weight of all."""

    matching: Matching
    weight: int
    ceiling: int

    @property
    def proved(self) -> bool:
        """Whether none is better."""
        return self.ceiling <= self.weight

    def or_better(self, matching: Matching, graph: Hypergraph) -> Self:
        """With this solution instead, if it is heavier."""
        weight = graph.weight(matching)
        return replace(self, matching=matching, weight=weight) if weight > self.weight else self
