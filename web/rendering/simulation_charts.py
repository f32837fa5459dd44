"""The geometry of a simulation's charts. Positions are percentages from the top left."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from auctions.simulation.results import MEASURES, Simulation
from auctions.simulation.rows import SHARES, Measure, setting

_MOST_SERIES = 8
_MOST_BARS = 40


@dataclass(frozen=True)
class Axis:
    """Round levels around some figures and 0."""

    low: float
    high: float
    ticks: list[tuple[float, str]]

    @classmethod
    def around(
        cls, figures: Sequence[float], as_share: bool = False, finest: float = 1e-4
    ) -> "Axis":
        least, most = min(0, *figures), max(0, *figures)
        span = max(most - least, 4 * finest)
        power = 10 ** math.floor(math.log10(span / 4) + 1e-9)
        step = next(power * n for n in (1, 2, 2.5, 5, 10) if 4 * power * n >= span * (1 - 1e-9))
        low = math.floor(least / step + 1e-9)
        high = max(math.ceil(most / step - 1e-9), low + 1)
        ticks = [
            (
                100 * (n - low) / (high - low),
                f"{100 * n * step:.6g}%" if as_share else f"{n * step:,.6g}",
            )
            for n in range(low, high + 1)
        ]
        return cls(low * step, high * step, ticks)

    def at(self, figure: float) -> float:
        """From the low end."""
        return round(min(max(100 * (figure - self.low) / (self.high - self.low), 0), 100), 2)


@dataclass(frozen=True)
class Bars:
    """For each row: its label, its figure as text, and where its mean and interval lie."""

    title: str
    axis: Axis
    rows: list[tuple[str, str, float, float, float]]


@dataclass(frozen=True)
class Lines:
    """For each series: its points, as `x`, and `y` for the mean and the interval's two ends."""

    title: str
    axis: Axis
    along: str
    ticks: list[tuple[float, str]]
    series: dict[str, list[tuple[float, float, float, float]]]
    marked: bool = True


def plots(simulation: Simulation) -> Iterator[Bars | Lines]:
    """Bid functions; then each measure, against the first swept key if that holds numbers."""
    if curves := simulation.equilibria[: _MOST_SERIES - 1]:
        axis = Axis.around([max(curve.values[-1] for curve in curves)])
        series = {
            _joined(c.mechanism, c.role, setting(c.point)): [
                (axis.at(value), y := 100 - axis.at(bid), y, y)
                for value, bid in list(zip(c.values, c.bids, strict=True))[::2]
            ]
            for c in curves
        }
        honest = {"honest": [(0.0, 100.0, 100.0, 100.0), (100.0, 0.0, 0.0, 0.0)]}
        yield Lines("Bid functions", axis, "Value", axis.ticks, series | honest, marked=False)
    for name, rows in simulation.by_measure().items():
        ends = [end for row in rows for end in (row.low, row.high)]
        top = max(1, *(row.mean for row in rows)) if name in SHARES else math.inf
        axis = Axis.around([min(end, top) for end in ends], name in SHARES)
        yield _lines(MEASURES[name], axis, rows) or _bars(MEASURES[name], axis, rows)


def _bars(title: str, axis: Axis, rows: list[Measure]) -> Bars:
    bars = [
        (
            _joined(r.mechanism, r.strategy, setting(r.point)),
            r.text,
            axis.at(r.mean),
            axis.at(r.low),
            axis.at(r.high),
        )
        for r in rows[:_MOST_BARS]
    ]
    return Bars(title + f" (the first {_MOST_BARS})" * (len(rows) > _MOST_BARS), axis, bars)


def _lines(title: str, axis: Axis, rows: list[Measure]) -> Lines | None:
    key = next(iter(rows[0].point), "")
    xs = [row.point.get(key) for row in rows]
    numbers = sorted({x for x in xs if isinstance(x, int | float) and not isinstance(x, bool)})
    if len(numbers) < 2 or not all(x in numbers for x in xs):
        return None

    def across(x: float) -> float:
        return round(100 * (x - numbers[0]) / (numbers[-1] - numbers[0]), 2)

    series: defaultdict[str, list[tuple[float, float, float, float]]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.point[key]):
        rest = setting({other: value for other, value in row.point.items() if other != key})
        mean, low, high = (100 - axis.at(y) for y in (row.mean, row.low, row.high))
        series[_joined(row.mechanism, row.strategy, rest)].append(
            (across(row.point[key]), mean, low, high)
        )
    ticks: list[tuple[float, str]] = []
    for x in numbers:
        if not ticks or across(x) - ticks[-1][0] >= 14:
            ticks.append((across(x), f"{x:g}"))
    if len(series) > _MOST_SERIES:
        title += f" (the first {_MOST_SERIES} lines)"
    return Lines(title, axis, key, ticks, dict(list(series.items())[:_MOST_SERIES]))


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))
