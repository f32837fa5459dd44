"""A clearing's context, as a search wants it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.limits import Limit
from mechanisms.model.market import Market
from mechanisms.model.rules import Rules
from solvers.exact.conditioned import Conditioned, heaviest_meeting, holding
from solvers.exact.effort import Answer, Effort, Standing
from solvers.exact.integer import Optimiser
from solvers.model.conditions import Condition
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph


def optimiser_for(
    graph: Hypergraph, context: Context, effort: Effort, conditions: Sequence[Condition] = ()
) -> Optimiser:
    """Small LPs go to the context's own solver, if it has one. The usual one is slow to load."""
    own = None if context.solve_lp is Context.solve_lp else context.solve_lp
    return (
        Conditioned(graph, effort, own, conditions) if conditions else Optimiser(graph, effort, own)
    )


def best_with(market: Market, edge: int, effort: Effort) -> Answer | None:
    """The best allocation within all the limits in which this bid wins, if there is any."""
    return heaviest_meeting(market.graph, [*market.conditions, holding([edge], at_least=1)], effort)


def conflict(book: BidBook, rules: Rules, effort: Effort) -> list[Limit]:
    """Of limits that no allocation meets, some that none meets. Given time, none is spare."""
    needed = list(rules.limits)
    with suppress(SolverError):
        for limit in rules.limits:
            if effort.seconds_left() <= 0:
                break
            rest = tuple(other for other in needed if other is not limit)
            market = Market.of(book, replace(rules, limits=rest))
            weightless = replace(market.graph, weights=market.graph.weights * 0)
            if heaviest_meeting(weightless, market.conditions, effort) is None:
                needed = list(rest)
    return needed


def effort_for(
    context: Context, stage: Callable[[Standing], tuple[str, int, int]], kept: float = 0
) -> Effort:
    """`stage` words the progress. So many seconds are `kept` for what comes after."""

    def tell(standing: Standing) -> None:
        if standing.is_compiling:
            context.progress("Compiling the search, which is done only once", 0, 1)
        else:
            context.progress(*stage(standing))

    return Effort(lambda: context.seconds_left() - kept, context.jobs, tell, context.proof)
