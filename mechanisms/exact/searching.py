"""A clearing's context, as a search wants it."""

from collections.abc import Callable

from mechanisms.model.context import Context
from solvers.exact.effort import Effort, Standing
from solvers.exact.integer import Optimiser
from solvers.model.hypergraph import Hypergraph


def optimiser_for(graph: Hypergraph, context: Context, effort: Effort) -> Optimiser:
    """Small LPs go to the context's own solver, if it has one. The usual one is slow to load."""
    is_usual = context.solve_lp is Context.solve_lp
    return Optimiser(graph, effort, None if is_usual else context.solve_lp)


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
