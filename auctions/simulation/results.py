"""A simulation's results, as tidy rows."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from auctions.files.export import as_csv

MEASURES = {
    "gain": "Gain over bidding honestly",
    "regret": "Regret: the gain from the best deviation found",
    "efficiency": "Efficiency",
    "revenue": "Revenue",
    "revenue_vs_vcg": "Revenue, as a share of VCG's",
    "lots_sold": "Share of lots sold",
    "utility": "Utility for each bidder",
}
SHARES = ("efficiency", "revenue_vs_vcg", "lots_sold")
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Measure:
    """One mean, with its 95% interval. `strategy` is empty for a measure of the whole auction."""

    point: Mapping[str, Any]
    mechanism: str
    measure: str
    strategy: str
    mean: float
    low: float
    high: float
    samples: int
    note: str

    @property
    def text(self) -> str:
        """The mean and its margin, to the digits that the margin leaves."""
        factor, sign = (100, "%") if self.measure in SHARES else (1, "")
        mean, margin = factor * self.mean, factor * (self.high - self.low) / 2
        if margin < 5e-5:
            return f"{round(mean, 4) + 0:,.6g}{sign}"
        decimals = min(max(0, 1 - int(f"{margin:e}".split("e")[1])), 4)
        return f"{round(mean, decimals) + 0:,.{decimals}f}{sign} ± {margin:,.{decimals}f}"


@dataclass(frozen=True)
class Curve:
    """An equilibrium's bid function for one role. No value gains over `epsilon` by deviating."""

    point: Mapping[str, Any]
    mechanism: str
    role: str
    values: Sequence[float]
    bids: Sequence[float]
    epsilon: float


@dataclass(frozen=True)
class Simulation:
    """All the measures of a scenario, and its equilibria if it asked for them."""

    question: str
    measures: tuple[Measure, ...]
    equilibria: tuple[Curve, ...]

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        """The simulation whose `to_dict` this was."""
        measures = tuple(Measure(**row) for row in stored["measures"])
        return cls(
            stored["question"], measures, tuple(Curve(**row) for row in stored["equilibria"])
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `lotwise simulate --json` prints."""
        plain: dict[str, Any] = json.loads(json.dumps(asdict(self), default=str))
        return plain

    def to_csv(self) -> bytes:
        """One measure on each row, with a column for each swept key."""
        rows = [{**row.pop("point"), **row} for row in _renamed(self.to_dict()["measures"])]
        return as_csv([list(rows[0]), *(list(row.values()) for row in rows)])

    def by_measure(self) -> dict[str, list[Measure]]:
        """The rows of each measure that there is, the most telling first."""
        found = {name: [row for row in self.measures if row.measure == name] for name in MEASURES}
        return {name: rows for name, rows in found.items() if rows}

    def table(self, measure: str) -> tuple[list[str], list[list[str]]]:
        """One measure's headings and rows, without empty columns. The last column is the figure."""
        headings = ["Mechanism", "Setting", "Strategy", "Found", "Mean, with 95% margin"]
        rows = [
            [row.mechanism, setting(row.point), row.strategy, row.note, row.text]
            for row in self.by_measure()[measure]
        ]
        used = [n for n in range(len(headings)) if any(row[n] for row in rows)]
        return [headings[n] for n in used], [[row[n] for n in used] for row in rows]

    def verdicts(self) -> Iterator[str]:
        """For each mechanism, the strategies that clearly beat honesty, or its equilibrium's ε."""
        for mechanism in dict.fromkeys(row.mechanism for row in self.measures):
            gains = [m for m in self.measures if (m.measure, m.mechanism) == ("gain", mechanism)]
            paying = sorted((m for m in gains if m.low > _ROUNDING), key=lambda m: -m.mean)
            if best := {m.strategy: m for m in reversed(paying)}:
                said = (
                    f"{m.strategy} by {m.text}{_where(m.point)}" for m in reversed(best.values())
                )
                yield f"Under {mechanism}, honesty is beaten: {'; '.join(said)}."
            elif gains:
                yield f"Under {mechanism}, no strategy that was tried beats honesty."
        for curve in self.equilibria:
            yield (
                f"Under {curve.mechanism}{_where(curve.point)}, a {curve.role} at the "
                f"top value bids "
                f"{curve.bids[-1]:.3f}. No deviation gains more than ε = {curve.epsilon:.1e}."
            )


def setting(point: Mapping[str, Any]) -> str:
    """The swept keys and their values, in few words."""
    return ", ".join(f"{key.rpartition('.')[2]} {value}" for key, value in point.items())


def _where(point: Mapping[str, Any]) -> str:
    return f" (at {setting(point)})" if point else ""


def _renamed(rows: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """A swept `samples` must not hide the column of that name."""
    for row in rows:
        yield row | {"point": {f"sweep.{k}" if k in row else k: v for k, v in row["point"].items()}}
