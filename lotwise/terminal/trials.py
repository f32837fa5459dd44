"""Every mechanism on one book, laid out for a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from auctions.clearing.comparing import CAVEAT, Trials
from lotwise.terminal.tables import table


def trials_report(trials: Trials) -> RenderableType:
    """The guarantees have a table of their own, so that the figures fit 80 columns."""

    headings, rows = trials.table()
    figures = [[row[0], row[2], *row[4:]] for row in (headings, *rows)]
    about = (
        f"The LP bound is {trials.lp_bound:,.{trials.decimals}f}, and there are {trials.supply:,} "
        "units of lots. A lottery's figures are means over its tickets, and the spread is their "
        "standard deviation."
    )
    return Group(
        *([Text(" ".join(trials.reading)), Text()] if trials.reading else []),
        table(figures[0], figures[1:], names=1),
        Text(),
        table(headings[:2], [row[:2] for row in rows], names=2),
        *(Text(f"\n{trial.refusal}") for trial in trials.mechanisms if trial.refusal),
        Text(f"\n{about} {CAVEAT}"),
    )
