"""`lotwise compare`."""

from typing import Annotated

import typer
from rich.console import Group, RenderableType
from rich.text import Text

import lotwise
from auctions import time_limits
from lotwise.commands import shell
from lotwise.progress import progress_bar
from lotwise.tables import table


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
        shell.show(trials.to_dict() if as_json else _report(trials), trials.warnings)


def _report(trials: "lotwise.Trials") -> RenderableType:
    """The guarantees have a table of their own, so that the figures fit 80 columns."""
    from auctions.comparing import CAVEAT

    headings, rows = trials.table()
    figures = [[row[0], row[2], *row[4:]] for row in (headings, *rows)]
    about = (
        f"The LP bound is {trials.lp_bound:,.2f}, and there are {trials.supply:,} units of lots. A "
        "lottery's figures are means over its tickets, and the spread is their standard deviation."
    )
    return Group(
        table(figures[0], figures[1:], names=1),
        Text(),
        table(headings[:2], [row[:2] for row in rows], names=2),
        *(Text(f"\n{trial.refusal}") for trial in trials.mechanisms if trial.refusal),
        Text(f"\n{about} {CAVEAT}"),
    )
