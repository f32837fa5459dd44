"""A mixed integer program, stated one column and one row at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

from solvers.model.hypergraph import Floats

Sum = Mapping[int, float]
"""Factors by column."""
_LARGEST_FACTOR = 1000.0


def added(parts: Iterable[Sum]) -> dict[int, float]:
    """Several sums as one."""
    total = defaultdict[int, float](float)
    for part in parts:
        for column, factor in part.items():
            total[column] += factor
    return total


def times(factor: float, part: Sum) -> Sum:
    """A multiple of a sum."""
    return {column: factor * own for column, own in part.items()}


@dataclass
class Mixed:
    """Minimise `costs · x` over `0 ≤ x ≤ most`, with each row between its two ends.

    `switches` are the few yes-or-no columns on which many others hang.
    """

    costs: list[float] = field(default_factory=list)
    most: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    switches: list[int] = field(default_factory=list)
    rows: list[Sum] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)

    def copy(self) -> "Mixed":
        """One that can be changed apart."""
        return Mixed(**{name: list(items) for name, items in vars(self).items()})

    def column(self, most: float = 1, *, whole: bool = True, switch: bool = False) -> int:
        """Add one that costs nothing yet."""
        self.switches += [len(self.costs)] * switch
        self.costs.append(0)
        self.most.append(most)
        self.whole.append(whole)
        return len(self.costs) - 1

    def charge(self, part: Sum, factor: float = 1) -> None:
        """Add a multiple of a sum to what is minimised."""
        for column, own in part.items():
            self.costs[column] += factor * own

    def require(self, part: Sum, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Add a row, scaled down if its factors are large."""
        size = max(map(abs, part.values()), default=0) / _LARGEST_FACTOR
        size = 2.0 ** math.ceil(math.log2(size)) if size > 1 else 1
        self.rows.append(times(1 / size, part) if size > 1 else part)
        self.lower.append(lower / size)
        self.upper.append(upper / size)

    def matrix(self) -> "csr_array[np.float64]":
        """The rows' factors."""
        starts = np.cumsum([0, *map(len, self.rows)])
        columns = np.fromiter((c for row in self.rows for c in row), np.int32, starts[-1])
        factors: Floats = np.fromiter((f for row in self.rows for f in row.values()), float)
        matrix = csr_array((factors, columns, starts), (len(self.rows), len(self.costs)))
        matrix.eliminate_zeros()
        return matrix
