"""`lotwise clear`."""

import sys
from typing import Annotated, Any

import typer

import lotwise
from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.rule_keywords import ALL, taking_rules
from lotwise.terminal.progress import progress_bar
from mechanisms.model.rules import Rules


@taking_rules(ALL, shell.as_option)
def clear(
    bids: shell.Bids,
    lots: shell.Lots = None,
    *,
    limits: shell.Limits = None,
    seed: Annotated[
        str | None,
        typer.Option(metavar="S", help="Fix the draw, and break ties. Any number or text will do."),
    ] = None,
    all_prices: Annotated[
        bool, typer.Option("--all-prices", help="Price every bid in the lottery, drawn or not.")
    ] = False,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    scheduler: shell.Scheduler = None,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    sheet: shell.Sheet = None,
    currency: shell.Currency = None,
    out: shell.Out = None,
    record: shell.Record = None,
    receipts: shell.Receipts = None,
    signing_key: shell.SigningKey = None,
    as_json: shell.AsJson = False,
    **rules: Any,
) -> None:
    """Choose the winners among a file of bids, and price them."""
    from auctions.clearing import clearing
    from auctions.files.bids.limit_table import read_auction
    from lotwise.terminal.outcome import report

    with shell.errors_as_messages():
        announced = Rules.from_keywords(rules)
        shell.check_outputs([bids, lots, limits], out, record, receipts, signing_key)
        with progress_bar() as progress:
            progress("Reading the bids", 0, 1)
            book, announced = read_auction(
                bids,
                lots,
                limits,
                announced,
                decimal=decimal,
                encoding=encoding,
                sheet=sheet,
                currency=currency,
            )
            outcome = clearing.clear(
                book,
                announced,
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
