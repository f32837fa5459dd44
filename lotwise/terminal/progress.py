"""A progress bar on the terminal, shown only while there is work to wait for."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from mechanisms.model.context import Progress, silent


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Draws on standard error, and only if that is a terminal, so piped output stays clean."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield silent
        return
    columns = bars.TextColumn("{task.description}"), bars.BarColumn(), bars.TimeElapsedColumn()
    with bars.Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)

        def report(stage: str, done: int, total: int) -> None:
            if total > 1:
                bar.update(
                    task, description=f"{stage} ({done}/{total})", completed=done, total=total
                )
            else:
                bar.update(task, description=stage)

        yield report
