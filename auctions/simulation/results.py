"""A simulation's results, as tidy rows."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from auctions.files.export import as_csv
from auctions.simulation.rows import Curve, Measure, setting
from auctions.simulation.verdicts import verdicts

MEASURES = {
    "gain": "Gain over bidding honestly",
    "regret": "Regret: the gain from the best deviation found",
    "efficiency": "Efficiency",
    "revenue": "Revenue",
    "revenue_vs_vcg": "Revenue, as a share of VCG's",
    "lots_sold": "Share of lots sold",
    "utility": "Utility for each bidder",
    "exposure": "Paid beyond the value of what was won",
    "bids": "Number of bids",
}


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
        return plain | {"verdicts": list(self.verdicts())}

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
        """For each mechanism, the strategies that beat honesty, or its equilibrium's ε."""
        return verdicts(self.measures, self.equilibria)


def _renamed(rows: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """A swept `samples` must not hide the column of that name."""
    for row in rows:
        yield row | {"point": {f"sweep.{k}" if k in row else k: v for k, v in row["point"].items()}}
