"""`lotwise audit` and `lotwise review`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import lotwise
from auctions.compute import time_limits
from auctions.files.saving import check_writable, save
from lotwise.commands import shell
from lotwise.rule_keywords import taking_rules
from lotwise.terminal.progress import progress_bar

_Report = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write a printable HTML report.")
]


def audit(
    record: Annotated[Path, typer.Argument(metavar="RECORD", help="An auction's record.")],
    receipt: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Your receipt. Repeat the option for several."),
    ] = None,
    key: Annotated[
        str | None, typer.Option("--key", metavar="KEY", help="The host's public key.")
    ] = None,
    bidder: Annotated[
        str | None,
        typer.Option(metavar="WHO", help='Chart what lying would have paid: a pseudonym, or "me".'),
    ] = None,
    proof_only: Annotated[
        bool, typer.Option("--proof-only", help="Check the record's own proof, and never solve.")
    ] = False,
    solve_again: Annotated[
        bool, typer.Option("--solve-again", help="Solve what is not proved. This is the default.")
    ] = False,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    report: _Report = None,
    as_json: shell.AsJson = False,
) -> None:
    """Check an auction's record. Exits with 0 if sound, 1 if unsound, and 4 if not established."""
    from lotwise.terminal.audit import audit_report

    with shell.errors_as_messages():
        _check_report(report, record, *receipt or ())
        with progress_bar() as progress:
            found = lotwise.audit(
                record,
                receipt=receipt,
                key=key,
                bidder=bidder,
                proof_only=proof_only,
                solve_again=solve_again,
                time_limit=time_limit,
                progress=progress,
            )
        if as_json:
            shell.show(found.to_dict(), found.warnings)
        else:  # The report opens with the alarm.
            shell.show(audit_report(found), (w for w in found.warnings if w != found.alarm))
        _finish(found, report)


@taking_rules(("max_wins",), shell.as_option)
def review(
    bids: shell.Bids,
    winners: Annotated[
        Path, typer.Argument(metavar="WINNERS", help="A table of bidder, lots and price.")
    ],
    lots: shell.Lots = None,
    *,
    limits: shell.Limits = None,
    decimal: shell.DecimalMark = None,
    currency: shell.Currency = None,
    time_limit: shell.TimeLimit = time_limits.CLEARING,
    report: _Report = None,
    as_json: shell.AsJson = False,
    **rules: Any,
) -> None:
    """Hold a result that was made elsewhere against its bids. Exits as audit does."""
    from lotwise.terminal.audit import review_report

    with shell.errors_as_messages():
        _check_report(report, bids, winners, lots, limits)
        with progress_bar() as progress:
            found = lotwise.review(
                bids,
                winners,
                lots=lots,
                limits=limits,
                decimal=decimal,
                currency=currency,
                time_limit=time_limit,
                progress=progress,
                **rules,
            )
        shell.show(found.to_dict() if as_json else review_report(found), found.warnings)
        _finish(found, report)


def _check_report(report: Path | None, *inputs: Path | None) -> None:
    if report:
        check_writable(report, filter(None, inputs))
        if report.suffix.lower() not in (".html", ".htm"):
            raise lotwise.InputError.at(str(report), "the name must end in .html.")


def _finish(found: "lotwise.Audit | lotwise.Review", report: Path | None) -> None:
    if report:
        from web.rendering.reports import printable  # Loads the templates.

        save(report, printable(found).encode(errors="replace"))
    if not found.sound:
        raise typer.Exit(shell.UNSOUND if found.conclusion == "unsound" else shell.NOT_ESTABLISHED)
