"""What all commands share: options, printing, and exit codes."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from rich.console import Console, RenderableType

import lotwise
from mechanisms import registry
from mechanisms.model.rule_kinds import Rule

UNSOUND = 1
BAD_INPUT = 2
SOLVER_FAILED = 3
NOT_ESTABLISHED = 4

Bids = Annotated[
    Path, typer.Argument(metavar="BIDS", help="The bids: CSV, TSV, xlsx, JSON, CATS or SATS.")
]
Lots = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table of lot, supply and reserve.")
]
Limits = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of limits on winners, lots, units or spend."),
]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="The worksheet that holds the bids.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", envvar="LOTWISE_SCHEDULER", help="A Dask cluster to work on."),
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="How long exact searches may take, in all.")
]
DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    typer.Option(help="The decimal mark, where an amount such as 1,200 is ambiguous."),
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The text encoding, if it was misjudged.")
]
Currency = Annotated[
    str | None,
    typer.Option(metavar="CODE", help="The currency, such as JPY. Prices are whole units of it."),
]
Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write the result as .csv or .xlsx.")
]
Record = Annotated[
    Path | None, typer.Option(metavar="OUT", help="Also write a signed record, to be audited.")
]
Receipts = Annotated[
    Path | None, typer.Option(metavar="DIR", help="With --record: a receipt for each bidder.")
]
SigningKey = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="With --record: your private key; made if missing."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def as_option(rule: Rule) -> Any:
    """A rule's option, for `taking_rules`. A number with decimals stays text until it is parsed."""
    holds = rule.kind.holds if rule.kind.holds in (bool, int) else str
    about = (
        f"One of: {', '.join(registry.mechanisms())}." if rule.name == "mechanism" else rule.meaning
    )
    option = typer.Option(rule.flag, metavar=rule.letter, help=about)
    return Annotated[holds | None if rule.keyword_default is None else holds, option]


def check_outputs(
    inputs: Iterable[Path | None],
    out: Path | None,
    record: Path | None,
    receipts: Path | None,
    signing_key: Path | None,
) -> None:
    """Refuse, before any work is done, files that could not or must not be written."""
    taken = [path for path in (*inputs, signing_key) if path]
    if out:
        from auctions.files.export import check_destination

        check_destination(out, taken)
    if record or receipts or signing_key:
        from auctions.records.from_file import check_record_paths

        check_record_paths(record, receipts, signing_key, [*taken, *filter(None, [out])])


def show(shown: RenderableType | dict[str, object], warnings: Iterable[str] = ()) -> None:
    """Print a report or a JSON object. Warnings go to standard error."""
    if isinstance(shown, dict):
        typer.echo(json.dumps(shown))
    else:
        Console().print(shown, crop=False)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@contextmanager
def errors_as_messages() -> Iterator[None]:
    """Turn the two expected failures into one message and an exit code."""
    try:
        yield
    except (lotwise.InputError, lotwise.SolverError) as error:
        print(f"Error: {error}", file=sys.stderr)
        raise typer.Exit(BAD_INPUT if isinstance(error, ValueError) else SOLVER_FAILED) from None
