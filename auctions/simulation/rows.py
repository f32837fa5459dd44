"""The rows of a simulation's results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

SHARES = ("efficiency", "revenue_vs_vcg", "lots_sold")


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
    """A role's bid function. `epsilon` estimates the most that any of its bidders gains by another
    bid, at any value."""

    point: Mapping[str, Any]
    mechanism: str
    role: str
    values: Sequence[float]
    bids: Sequence[float]
    epsilon: float


def setting(point: Mapping[str, Any]) -> str:
    """The swept keys and their values, in few words."""
    return ", ".join(f"{key.rpartition('.')[2]} {value}" for key, value in point.items())
