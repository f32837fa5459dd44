"""A simulation, laid out for a terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from auctions.simulation.results import MEASURES, Simulation
from auctions.simulation.rows import setting
from lotwise.terminal.tables import table

_MOST_ROWS = 60


def simulation_report(found: Simulation) -> RenderableType:

    parts: list[RenderableType] = [Text(found.question, style="bold")] if found.question else []
    for name in reversed(found.by_measure()):
        headings, rows = found.table(name)
        parts += [Text(), Text(MEASURES[name], style="bold")]
        parts.append(table(headings, rows[:_MOST_ROWS], names=len(headings) - 1))
        if rows[_MOST_ROWS:]:
            parts.append(Text(f"And {len(rows) - _MOST_ROWS:,} more; --out DIR writes them all."))
    for curve in found.equilibria:
        step = len(curve.values) // 5
        rows = [["Bid", *(f"{bid:.3f}" for bid in curve.bids[::step])]]
        which = ", ".join(filter(None, [curve.role, setting(curve.point)]))
        title = f"Bids under {curve.mechanism}: {which} (ε ≈ {curve.epsilon:.2g})"
        parts += [Text(), Text(title, style="bold")]
        parts.append(table(["Value", *(f"{v:g}" for v in curve.values[::step])], rows, names=1))
    return Group(*parts, Text(), *map(Text, found.verdicts()))
