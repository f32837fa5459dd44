"""An outcome laid out for a terminal, for a reader who has never heard of an LP."""

import io
from collections.abc import Iterator

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from auctions.clearing import alternative, explanation, ties
from auctions.clearing.explanation import chance, money
from lotwise.terminal.tables import table
from mechanisms.model.bidbook import with_counts
from mechanisms.model.outcome import Draw, Entry, Outcome, Winner
from mechanisms.wording.quoting import sentence

_MOST_ROWS = 100
"""Odds beyond this many rows are left to the exports. Winners are always listed in full."""
_FEW_ENTRIES = 30


def describe(outcome: Outcome, *, width: int = 88) -> str:
    """What `lotwise clear` prints for an outcome, with its warnings, as plain text."""
    text = io.StringIO()
    console = Console(file=text, width=width, color_system=None, force_jupyter=False)
    console.print(report(outcome), *(Text(f"Warning: {w}") for w in outcome.warnings), sep="\n")
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def report(outcome: Outcome, overview: str = "") -> RenderableType:
    """Winners, odds, unsold lots and value. Names go in as `Text`, so none is read as markup."""
    parts: list[RenderableType] = [*map(Text, outcome.book.reading)]
    parts += [Text()] * bool(parts) + [Text(overview or explanation.overview(outcome))]
    stands = outcome.optimal or outcome.rules.at_time_limit == "accept"
    sections = {
        "Winners and prices" if stands else "Provisional winners": _winners(outcome),
        "Ties": map(Text, ties.told(outcome)),
        "Odds before the draw": _odds(outcome, outcome.lottery) if outcome.lottery else (),
        "Certificates": map(Text, explanation.certificates(outcome)),
        f"{sentence(outcome.rules.words.unsold)} lots": map(Text, explanation.unsold(outcome)),
        "Value": _value(outcome),
        "Under another mechanism": _alternative(outcome),
    }
    for title, content in sections.items():
        if lines := list(content):
            parts += [Text(), Text(title, style="bold"), *lines]
    return Group(*parts, Text())


def _winners(outcome: Outcome) -> Iterator[RenderableType]:
    if not outcome.optimal:
        yield Text(explanation.cut_short(outcome), style="red")
    if outcome.winners:
        rows = [(w.bidder, _bundle(w), money(w.bid), money(w.price)) for w in outcome.winners]
        yield table(("Bidder", "Lots", "Bid", "Price"), rows, names=2)
    else:
        yield Text(explanation.no_winner(outcome))


def _bundle(bid: Winner | Entry) -> str:
    return " + ".join(with_counts(bid.lots)) + (f" (group {bid.group})" if bid.group else "")


def _odds(outcome: Outcome, lottery: Draw) -> Iterator[RenderableType]:
    if not lottery.entries:
        return
    in_draw = sorted((b for b in outcome.odds if outcome.odds[b]), key=lambda b: -outcome.odds[b])
    won = {winner.bidder for winner in outcome.winners}
    rows = [(b, chance(outcome.odds[b]), "won" if b in won else "not drawn") for b in in_draw]
    yield table(("Bidder", "Chance to win", "Result"), rows[:_MOST_ROWS], names=1)
    if len(rows) > _MOST_ROWS:
        yield Text(f"And {len(rows) - _MOST_ROWS:,} more; --out result.xlsx lists every bidder.")
    yield from map(Text, explanation.without_odds(outcome))

    all_priced = len(lottery.entries) > len(outcome.winners) and all(
        entry.price is not None for entry in lottery.entries
    )
    if all_priced or len(in_draw) < len(lottery.entries) <= _FEW_ENTRIES:
        headings = ("Bidder", "Lots", "Bid", "Chance", "Price if drawn")[: 5 if all_priced else 4]
        entries = [
            (e.bidder, _bundle(e), money(e.bid), chance(e.odds), money(e.price or 0))
            for e in lottery.entries
        ]
        yield Text("\nBid by bid:")
        yield table(headings, [entry[: len(headings)] for entry in entries], names=2)


def _value(outcome: Outcome) -> Iterator[RenderableType]:
    grid = Table.grid(padding=(0, 2))
    grid.add_column()
    grid.add_column(justify="right", overflow="fold")
    grid.add_column(justify="right")
    for row in explanation.figures(outcome):
        grid.add_row(*map(Text, row))
    yield grid
    if waste := explanation.wastefulness(outcome):
        yield Text(
            f"\n{waste} --mechanism vcg is also truthful and finds the best allocation, if the "
            "auction is small enough for it to finish; tight-lottery keeps most of the value at "
            "any size."
        )


def _alternative(outcome: Outcome) -> Iterator[RenderableType]:
    if other := outcome.alternative:
        yield Text(" ".join(alternative.told(outcome, f"--mechanism {other.mechanism}")))
