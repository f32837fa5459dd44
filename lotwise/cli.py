"""The `lotwise` command."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

import typer
from rich.console import Console

import lotwise
from auctions.clearing import DEFAULT_TIME_LIMIT
from auctions.files.export import check_destination
from lotwise.progress import progress_bar
from lotwise.terminal import report
from mechanisms import registry

BAD_INPUT = 2
SOLVER_FAILED = 3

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
    """Sealed-bid combinatorial auctions in which honest bidding is best."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Any name, on any terminal.


@app.command()
def clear(
    bids: Annotated[
        Path, typer.Argument(metavar="BIDS", help="The bids: CSV, TSV, xlsx, JSON or CATS.")
    ],
    lots: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of lot, supply and reserve.")
    ] = None,
    mechanism: Annotated[
        str,
        typer.Option(metavar="NAME", help=f"One of: {', '.join(registry.mechanisms())}."),
    ] = registry.DEFAULT,
    max_bundle: Annotated[
        int | None,
        typer.Option(metavar="T", help="The most lots in a bid, as announced before bidding."),
    ] = None,
    max_wins: Annotated[
        int, typer.Option(metavar="M", help="How many of one bidder's bids may win.")
    ] = 1,
    seed: Annotated[
        str | None, typer.Option(metavar="S", help="Fix the draw. Any number or text will do.")
    ] = None,
    all_prices: Annotated[
        bool, typer.Option("--all-prices", help="Price every bid in the lottery, drawn or not.")
    ] = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long vcg may search, in all.")
    ] = DEFAULT_TIME_LIMIT,
    decimal: Annotated[
        Literal["point", "comma"] | None,
        typer.Option(help="The decimal mark, where an amount such as 1,200 is ambiguous."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The text encoding, if it was misjudged.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The worksheet that holds the bids.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the result as .csv or .xlsx.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Choose the winners among a file of bids, and price them."""
    with _errors_as_messages():
        if out:
            check_destination(out, inputs=filter(None, (bids, lots)))
        with progress_bar() as progress:
            progress("Reading the bids", 0, 1)
            book = lotwise.read_bids(bids, lots, decimal=decimal, encoding=encoding, sheet=sheet)
            outcome = lotwise.clear(
                book,
                mechanism=mechanism,
                max_bundle=max_bundle,
                max_wins=max_wins,
                seed=seed,
                all_prices=all_prices,
                time_limit=time_limit,
                progress=progress,
            )
        # The file is written first and the result printed regardless, so neither a closed pipe
        # nor a full disk loses a draw.
        try:
            if out:
                lotwise.write_outcome(outcome, out)
        finally:
            _print(outcome, as_json)


_Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The server's data folder. [default: lotwise-data]"),
]


@app.command()
def serve(
    host: Annotated[
        str | None, typer.Option(metavar="H", help="The address to listen on. [default: 127.0.0.1]")
    ] = None,
    port: Annotated[int | None, typer.Option(metavar="P", help="The port. [default: 8000]")] = None,
    data: _Data = None,
) -> None:
    """Run auctions in the browser."""
    from auctions.hosting.settings import Settings
    from web import server

    with _errors_as_messages(), suppress(KeyboardInterrupt):
        server.serve(Settings.load(host=host, port=port, data=data), say=typer.echo)


@app.command()
def reset_password(
    email: Annotated[str, typer.Argument(metavar="EMAIL", help="The organiser's address.")],
    data: _Data = None,
) -> None:
    """Give an organiser a new password, and sign them out everywhere."""
    from auctions.hosting import accounts
    from auctions.hosting.house import House
    from auctions.hosting.settings import Settings

    with _errors_as_messages():
        house = House.existing(Settings.load(data=data))
        password = typer.prompt("New password", hide_input=True, confirmation_prompt=True)
        accounts.set_password(house, email, password)
    typer.echo("The password is changed. Earlier sessions and API tokens no longer work.")


def _print(outcome: lotwise.Outcome, as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps(outcome.to_dict()))
    else:
        Console().print(report(outcome))
    for warning in outcome.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@contextmanager
def _errors_as_messages() -> Iterator[None]:
    try:
        yield
    except (lotwise.InputError, lotwise.SolverError) as error:
        print(f"Error: {error}", file=sys.stderr)
        raise typer.Exit(BAD_INPUT if isinstance(error, ValueError) else SOLVER_FAILED) from None
