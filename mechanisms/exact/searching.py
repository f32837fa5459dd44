"""A clearing's context, as a search wants it."""

from collections.abc import Callable

from mechanisms.model.context import Context
from solvers.exact.effort import Effort, Standing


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
