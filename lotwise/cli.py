"""The `lotwise` command."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from lotwise.commands.auditing import audit, review
from lotwise.commands.awarding import award
from lotwise.commands.clearing import clear
from lotwise.commands.comparing import compare
from lotwise.commands.replaying import replay
from lotwise.commands.serving import backup, reset_password, restore, serve
from lotwise.commands.simulating import simulate
from lotwise.commands.solving import solve, solvers

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"lotwise {version('lotwise')}")
        raise typer.Exit


@app.callback()
def main(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Combinatorial auctions and tenders, with results that anyone can check."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Any name, on any terminal.


_ON_FILES = (clear, compare, replay, award, audit, review, solve, solvers, simulate)
for command in (*_ON_FILES, serve, backup, restore, reset_password):
    app.command()(command)
