"""`lotwise compare`."""

from typing import Annotated, Any

import typer

from auctions.compute import time_limits
from lotwise.commands import shell
from lotwise.rule_keywords import ALL_BUT_MECHANISM, taking_rules
from lotwise.terminal.progress import progress_bar
from mechanisms.model.rules import Rules


@taking_rules(ALL_BUT_MECHANISM, shell.as_option)
def compare(
    bids: shell.Bids,
    lots: shell.Lots = None,
    *,
    limits: shell.Limits = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long each exact mechanism may search.")
    ] = time_limits.COMPARING,
    decimal: shell.DecimalMark = None,
    encoding: shell.Encoding = None,
    sheet: shell.Sheet = None,
    currency: shell.Currency = None,
    as_json: shell.AsJson = False,
    **rules: Any,
) -> None:
    """Clear the same bids by every mechanism, and set the results side by side."""
    from auctions.clearing import comparing
    from auctions.files.bids.limit_table import read_auction
    from lotwise.terminal.trials import trials_report

    with shell.errors_as_messages():
        announced = Rules.from_keywords(rules)
        with progress_bar() as progress:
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
            trials = comparing.compare(book, announced, time_limit, progress)
        shell.show(trials.to_dict() if as_json else trials_report(trials), trials.warnings)
