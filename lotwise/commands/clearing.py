"""`lotwise clear`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import lotwise
from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.terminal.progress import progress_bar
from mechanisms import registry


def clear(
    bids: shell.Bids,
    lots: shell.Lots = None,
    mechanism: Annotated[
        str,
        typer.Option(metavar="NAME", help=f"One of: {', '.join(registry.mechanisms())}."),
    ] = registry.DEFAULT,
    max_bundle: shell.MaxBundle = None,
    max_wins: shell.MaxWins = 1,
    max_units: shell.MaxUnits = None,
    or_groups: shell.OrGroups = False,
    procurement: shell.Procurement = False,
    scale: shell.Scale = None,
    seed: Annotated[
        str | None, typer.Option(metavar="S", help="Fix the draw. Any number or text will do.")
    ] = None,
    all_prices: Annotated[
        bool, typer.Option("--all-prices", help="Price every bid in the lottery, drawn or not.")
    ] = False,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    scheduler: shell.Scheduler = None,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    sheet: shell.Sheet = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the result as .csv or .xlsx.")
    ] = None,
    record: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Also write a signed record, to be audited.")
    ] = None,
    receipts: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --record: a receipt for each bidder.")
    ] = None,
    signing_key: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="With --record: your private key; made if missing."),
    ] = None,
    as_json: shell.AsJson = False,
) -> None:
    """Choose the winners among a file of bids, and price them."""
    from auctions.files.export import check_destination
    from auctions.records.from_file import check_record_paths
    from lotwise.terminal.outcome import report

    with shell.errors_as_messages():
        inputs = [path for path in (bids, lots, signing_key) if path]
        if out:
            check_destination(out, inputs)
        check_record_paths(record, receipts, signing_key, [*inputs, *filter(None, [out])])
        with progress_bar() as progress:
            progress("Reading the bids", 0, 1)
            book = lotwise.read_bids(
                bids,
                lots,
                decimal=decimal,
                encoding=encoding,
                sheet=sheet,
                or_groups=or_groups,
                procurement=procurement,
            )
            outcome = lotwise.clear(
                book,
                mechanism=mechanism,
                max_bundle=max_bundle,
                max_wins=max_wins,
                max_units=max_units,
                or_groups=or_groups,
                scale=scale,
                seed=seed,
                all_prices=all_prices,
                proof=record is not None,
                time_limit=time_limit,
                scheduler=scheduler,
                progress=progress,
            )
        # Files are written first and the result printed regardless, so neither a closed pipe nor a
        # full disk loses a draw.
        try:
            if record:
                key = lotwise.write_record(
                    outcome, record, receipts=receipts, signing_key=signing_key
                )
                print(f"The record is signed by the key {key}", file=sys.stderr)
            if out:
                lotwise.write_outcome(outcome, out)
        finally:
            shell.show(outcome.to_dict() if as_json else report(outcome), outcome.warnings)
