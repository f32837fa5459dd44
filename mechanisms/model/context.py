"""What a mechanism is handed instead of reaching for it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mechanisms.model.bidbook import Bid
    from mechanisms.model.proof import Plan
    from solvers.lp.vertex import Vertex
    from solvers.model.hypergraph import Hypergraph
    from solvers.model.jobs import Jobs

Progress = Callable[[str, int, int], None]
"""Told the stage that is running, how many of its steps are done, and how many it has."""


def silent(stage: str, done: int, total: int) -> None:
    """Report no progress."""


def _as_planned(plan: "Plan") -> "Plan":
    return plan


def _in_turn() -> "Jobs":
    from solvers.model.jobs import in_turn

    return in_turn


def _by_cvxpy(graph: "Hypergraph") -> "Vertex":
    from solvers.lp.relaxation import solve_lp

    return solve_lp(graph)


@dataclass(frozen=True, kw_only=True)
class Context:
    """Randomness, time and reporting for one clearing."""

    draw: Callable[[int], int]
    """Given the number of tickets, picks one uniformly."""
    seconds_left: Callable[[], float]
    """How much longer a search for an exact optimum may take."""
    luck: "Callable[[Bid], int] | None" = None
    """A random number of 128 bits for each bid, by which ties are broken. Without it they are not
    looked for, and fall by a hash of the names."""
    all_prices: bool = False
    """Price every bid that holds a ticket, not only those drawn."""
    only_for: str | None = None
    """The one bidder whose wins and prices are wanted. A mechanism may leave out the others'."""
    proof: bool = False
    """Whether the outcome should carry a proof."""
    commit: "Callable[[Plan], Plan]" = _as_planned
    """Publishes a lottery before its draw. If one was published before, that one is returned."""
    progress: Progress = silent
    sealed: bool = False
    """Whether the bids are still secret from whoever watches the progress."""
    solve_lp: "Callable[[Hypergraph], Vertex]" = _by_cvxpy
    """Finds an optimal vertex of an allocation LP."""
    jobs: "Jobs" = field(default_factory=_in_turn)
    """Where a lottery's prices are worked out, and the stretches of a search."""
