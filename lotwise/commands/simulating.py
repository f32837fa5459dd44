"""`lotwise simulate`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from auctions.files.saving import save
from lotwise.commands import shell
from lotwise.terminal.progress import progress_bar

_INTERRUPTED = 130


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
    from auctions.compute import executors
    from auctions.simulation import running
    from auctions.simulation.reading import read_scenario
    from lotwise.terminal.simulation import simulation_report

    with shell.errors_as_messages():
        read, kept = read_scenario(scenario), out / "unfinished" if out else _cache()
        if fresh and kept:
            running.forget(kept, read)
        try:
            with (
                executors.started(workers, scheduler, _warn) as executor,
                progress_bar() as progress,
            ):
                found = running.run(read, executors.on(executor), kept, progress)
        except KeyboardInterrupt:
            print(
                "Interrupted. The same command goes on from the last finished point.",
                file=sys.stderr,
            )
            raise typer.Exit(_INTERRUPTED) from None
        try:
            if out:
                from web.rendering.reports import simulation_files

                for kind, content in simulation_files(found).items():
                    save(out / f"results.{kind}", content)
        finally:
            shell.show(found.to_dict() if as_json else simulation_report(found))
        if kept:
            running.forget(kept, read)


def _warn(cause: str) -> None:
    print(f"Warning: The rest of the work runs here, because {cause}", file=sys.stderr)


def _cache() -> Path | None:
    """Where an unfinished sweep is kept, if there is anywhere to write."""
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        (folder := home / "lotwise" / "simulations").mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder
