"""The geometry of the bars that compare a tender's scenarios, in percentages of their width."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from auctions.hosting.scenarios.comparison import Comparison, Figures

MOST_COLOURS = 6
"""The suppliers beyond these are still drawn one by one, all in grey."""


@dataclass(frozen=True)
class Bar:
    """One scenario's pieces: where each starts, how wide it is, its class and its title."""

    figures: Figures
    pieces: list[tuple[float, float, str, str]]


@dataclass(frozen=True)
class Charts:
    """A supplier has one colour in every scenario, that of their place in the `legend`."""

    costs: list[Bar]
    savings: list[Bar]
    shares: list[Bar]
    changes: list[Bar]
    legend: list[str]
    has_others: bool


def charts(compared: Comparison) -> Charts:
    """Of the scenarios that have an award. Every bar starts at zero."""
    awarded = [own for own in compared.figures if own.like_for_like is not None]
    parts = defaultdict[str, float](float)
    for share in (share for own in awarded for share in own.shares):
        parts[share.supplier] += share.part
    legend = sorted(parts, key=lambda name: -parts[name])[:MOST_COLOURS]
    colours = {name: f"supplier-{number}" for number, name in enumerate(legend, 1)}

    def cost(own: Figures) -> list[tuple[Decimal, str, str]]:
        paid = sum((share.cost for share in own.shares), Decimal(0))
        return [(paid, "paid", ""), ((own.like_for_like or paid) - paid, "unbought", "")]

    def savings(own: Figures) -> list[tuple[Decimal, str, str]]:
        return [(own.savings or Decimal(0), "lost" if (own.savings or 0) < 0 else "paid", "")]

    def shares(own: Figures) -> list[tuple[float, str, str]]:
        return [
            (s.part, colours.get(s.supplier, "other"), f"{s.supplier}: {s.part:.1%}")
            for s in own.shares
        ]

    return Charts(
        costs=_bars(awarded, cost),
        savings=_bars([own for own in awarded if own.savings is not None], savings),
        shares=_bars(awarded, shares),
        changes=_bars(awarded, lambda own: [(len(own.changes or ()), "paid", "")]),
        legend=legend,
        has_others=len(parts) > len(legend),
    )


def _bars(
    shown: Sequence[Figures],
    amounts: Callable[[Figures], Sequence[tuple[Decimal | float, str, str]]],
) -> list[Bar]:
    """On one scale, with what is below zero to its left."""
    stacks = [[(float(size), kind, title) for size, kind, title in amounts(own)] for own in shown]
    ends = [0.0, *(sum(size for size, _, _ in stack) for stack in stacks)]
    scale, bars = 100 / (max(ends) - min(ends) or 1), []
    for own, stack in zip(shown, stacks, strict=True):
        at, pieces = -min(ends), []
        for size, kind, title in stack:
            start, at = min(at, at + size), at + size
            pieces += [(round(start * scale, 2), round(abs(size) * scale, 2), kind, title)] * bool(
                size
            )
        bars.append(Bar(own, pieces))
    return bars
