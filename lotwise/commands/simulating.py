"""`lotwise simulate`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Group, RenderableType
from rich.text import Text

import lotwise
from auctions.files.saving import save
from lotwise.commands import shell
from lotwise.progress import progress_bar
from lotwise.tables import table

_INTERRUPTED = 130
_MOST_ROWS = 60


def simulate(
    scenario: Annotated[Path, typer.Argument(metavar="SCENARIO", help="A TOML file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write results as .csv, .json and .html here."),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Processes to use; one for each core by default."),
    ] = None,
    scheduler: shell.Scheduler = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Do not resume an interrupted run of this scenario.")
    ] = False,
    as_json: shell.AsJson = False,
) -> None:
    """Simulate bidders' strategies under several mechanisms."""
    from auctions import executors
    from auctions.simulation import running
    from auctions.simulation.reading import read_scenario

    with shell.errors_as_messages():
        read, kept = read_scenario(scenario), out / "unfinished" if out else _cache()
        if fresh and kept:
            running.forget(kept, read)
        try:
            with executors.started(workers, scheduler) as executor, progress_bar() as progress:
                found = running.run(read, executors.on(executor), kept, progress)
        except KeyboardInterrupt:
            print(
                "Interrupted. The same command goes on from the last finished point.",
                file=sys.stderr,
            )
            raise typer.Exit(_INTERRUPTED) from None
        try:
            if out:
                from web.reports import simulation_files

                for kind, content in simulation_files(found).items():
                    save(out / f"results.{kind}", content)
        finally:
            shell.show(found.to_dict() if as_json else _report(found))
        if kept:
            running.forget(kept, read)


def _cache() -> Path | None:
    """Where an unfinished sweep is kept, if there is anywhere to write."""
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        (folder := home / "lotwise" / "simulations").mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder


def _report(found: "lotwise.Simulation") -> RenderableType:
    from auctions.simulation.results import MEASURES

    parts: list[RenderableType] = [Text(found.question, style="bold")] if found.question else []
    for name in reversed(found.by_measure()):
        headings, rows = found.table(name)
        parts += [Text(), Text(MEASURES[name], style="bold")]
        parts.append(table(headings, rows[:_MOST_ROWS], names=len(headings) - 1))
        if rows[_MOST_ROWS:]:
            parts.append(Text(f"And {len(rows) - _MOST_ROWS:,} more; --out DIR writes them all."))
    for curve in found.equilibria:
        step = len(curve.values) // 5
        rows = [["Bid", *(f"{bid:.3f}" for bid in curve.bids[::step])]]
        parts += [Text(), Text(f"Equilibrium under {curve.mechanism}: {curve.role}", style="bold")]
        parts.append(table(["Value", *(f"{v:g}" for v in curve.values[::step])], rows, names=1))
    return Group(*parts, Text(), *map(Text, found.verdicts()))
