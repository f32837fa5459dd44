"""`lotwise award`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.terminal.progress import progress_bar
from mechanisms.wording.quoting import quote

if TYPE_CHECKING:
    from auctions.clearing.tenders.awarding import TenderResult


def award(
    tender: Annotated[
        Path,
        typer.Argument(metavar="TENDER", help="A workbook, or a folder of lots.csv, quotes.csv..."),
    ],
    *,
    scenario: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this scenario. Repeat it for several."),
    ] = None,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    gap: Annotated[
        float | None,
        typer.Option(
            metavar="G", help="Stop within this share of the best: 0, or 0.0001 on a large tender."
        ),
    ] = None,
    rule_costs: Annotated[
        bool | None,
        typer.Option(
            "--rule-costs/--no-rule-costs",
            help="Work out what each rule costs. It is done anyway on a small tender.",
        ),
    ] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="S", help="Break ties. Any number or text will do.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Searches at once; by default one a core.")
    ] = None,
    scheduler: shell.Scheduler = None,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    currency: shell.Currency = None,
    out: shell.Out = None,
    record: shell.Record = None,
    receipts: shell.Receipts = None,
    signing_key: shell.SigningKey = None,
    as_json: shell.AsJson = False,
) -> None:
    """Award a tender at the lowest cost, under each scenario's rules, and say why."""
    from auctions.clearing.tenders import awarding
    from auctions.files.tenders.reader import input_paths, read_tender
    from lotwise.terminal.tender import tender_report

    with shell.errors_as_messages():
        shell.check_outputs(input_paths(tender), out, record, receipts, signing_key)
        with progress_bar() as progress:
            progress("Reading the tender", 0, 1)
            result = awarding.award(
                read_tender(tender, decimal=decimal, encoding=encoding, currency=currency),
                scenario or (),
                time_limit=time_limit,
                gap=gap,
                seed=seed,
                rule_costs=rule_costs,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        try:
            if out:
                result.write(out)
            if record:
                print(_recorded(result, record, receipts, signing_key), file=sys.stderr)
        finally:
            shell.show(result.to_dict() if as_json else tender_report(result), result.warnings)


def _recorded(
    result: "TenderResult", record: Path, receipts: Path | None, signing_key: Path | None
) -> str:
    if not (first := result.first_awarded):
        return "Warning: No record was written, because no scenario has an award."
    key = result.write_record(record, receipts=receipts, signing_key=signing_key)
    which = (
        f"A record holds one scenario. This one holds {quote(first.name)}, the first with an "
        "award; choose another with --scenario.\n"
    )
    return which * (len(result.scenarios) > 1) + f"The record is signed by the key {key}"
