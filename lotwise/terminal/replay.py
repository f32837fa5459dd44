"""A replay laid out for a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from auctions.clearing.explanation import money
from auctions.clearing.replaying import Replay
from auctions.files.findings import counted
from lotwise.terminal import outcome
from lotwise.terminal.tables import table
from mechanisms.wording.quoting import sentence

_MOST_REFUSED = 100


def report(replay: Replay) -> RenderableType:
    """The outcome, the bids that were turned down, and the levels that were asked for."""
    refused, words = replay.refused, replay.outcome.rules.words
    overview = (
        f"An ascending auction with an increment of {money(replay.increment)}: "
        f"{counted(len(replay.accepted), 'bid')} accepted, and {len(refused):,} refused."
    )
    parts = [outcome.report(replay.outcome, overview)]
    if refused:
        rows = [
            (str(r.row), r.bid.bidder, " + ".join(r.bid.lots), sentence(r.cause))
            for r in refused[:_MOST_REFUSED]
        ]
        parts += [
            Text("Refused", style="bold"),
            table(("Row", "Bidder", "Lots", "Why"), rows, names=4),
        ]
        if more := len(refused[_MOST_REFUSED:]):
            parts.append(Text(f"And {more:,} more; --json lists them all."))
        parts.append(Text())
    if replay.levels:
        headings = (
            "Bidder",
            "Lots",
            "Dead",
            "Winning",
            f"{sentence(words.least)} allowed",
            "To lead",
        )
        levels = [
            [own.bidder, " + ".join(own.lots)]
            + [
                "none" if x is None else money(x)
                for x in (own.dead, own.winning, own.least, own.to_lead)
            ]
            for own in replay.levels
        ]
        parts += [Text("Levels", style="bold"), table(headings, levels, names=2), Text()]
    return Group(*parts)
