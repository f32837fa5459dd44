"""`lotwise compare`."""

from typing import Annotated

import typer

import lotwise
from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.terminal.progress import progress_bar


def compare(
    bids: shell.Bids,
    lots: shell.Lots = None,
    max_bundle: shell.MaxBundle = None,
    max_wins: shell.MaxWins = 1,
    max_units: shell.MaxUnits = None,
    or_groups: shell.OrGroups = False,
    procurement: shell.Procurement = False,
    scale: shell.Scale = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long each exact mechanism may search.")
    ] = time_limits.COMPARING,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    sheet: shell.Sheet = None,
    as_json: shell.AsJson = False,
) -> None:
    """Clear the same bids by every mechanism, and set the results side by side."""
    from lotwise.terminal.trials import trials_report

    with shell.errors_as_messages():
        with progress_bar() as progress:
            book = lotwise.read_bids(
                bids,
                lots,
                decimal=decimal,
                encoding=encoding,
                sheet=sheet,
                or_groups=or_groups,
                procurement=procurement,
            )
            trials = lotwise.compare(
                book,
                max_bundle=max_bundle,
                max_wins=max_wins,
                max_units=max_units,
                or_groups=or_groups,
                scale=scale,
                time_limit=time_limit,
                progress=progress,
            )
        shell.show(trials.to_dict() if as_json else trials_report(trials), trials.warnings)
