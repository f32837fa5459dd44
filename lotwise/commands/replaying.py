"""`lotwise replay`."""

import sys
from typing import Annotated

import typer

import lotwise
from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.terminal.progress import progress_bar


def replay(
    bids: shell.Bids,
    lots: shell.Lots = None,
    *,
    format: Annotated[
        str, typer.Option(metavar="NAME", help="The auction's format: ascending.")
    ] = "ascending",
    increment: Annotated[
        str | None,
        typer.Option(metavar="X", help="The least raise. By default, the currency's unit."),
    ] = None,
    level: Annotated[
        list[str] | None,
        typer.Option(metavar="BIDDER:A+B", help="Also give this bundle's levels; repeat it."),
    ] = None,
    alternatives: Annotated[
        bool, typer.Option("--alternatives", help="At most one of each bidder's bids may win.")
    ] = False,
    procurement: Annotated[
        bool, typer.Option("--procurement", help="Buy: asks fall from each lot's ceiling.")
    ] = False,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    sheet: shell.Sheet = None,
    currency: shell.Currency = None,
    out: shell.Out = None,
    record: shell.Record = None,
    receipts: shell.Receipts = None,
    signing_key: shell.SigningKey = None,
    as_json: shell.AsJson = False,
) -> None:
    """Run a file of bids, in order, through an open auction's rules."""
    from lotwise.terminal.replay import report

    with shell.errors_as_messages():
        shell.check_outputs([bids, lots], out, record, receipts, signing_key)
        with progress_bar() as progress:
            progress("Reading the bids", 0, 1)
            result = lotwise.replay(
                bids,
                lots=lots,
                format=format,
                increment=increment,
                alternatives=alternatives,
                procurement=procurement,
                levels=level or (),
                decimal=decimal,
                encoding=encoding,
                sheet=sheet,
                currency=currency,
                time_limit=time_limit,
                progress=progress,
            )
        try:
            if record:
                key = result.write_record(
                    record, receipts=receipts, signing_key=signing_key, time_limit=time_limit
                )
                print(f"The record is signed by the key {key}", file=sys.stderr)
            if out:
                lotwise.write_outcome(result.outcome, out)
        finally:
            shell.show(result.to_dict() if as_json else report(result), result.outcome.warnings)
