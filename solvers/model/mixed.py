"""A mixed integer program, stated one column and one row at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.model.hypergraph import Floats

Sum = Mapping[int, float]
"""Factors by column."""
Flags = NDArray[np.bool_]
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

    `switches` are the few yes-or-no columns on which many others hang. A first solution
    is looked for without the `unlikely` ones.
    """

    costs: list[float] = field(default_factory=list)
    most: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    switches: list[int] = field(default_factory=list)
    unlikely: list[int] = field(default_factory=list)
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

    def arrays(self) -> "MixedArrays":
        """As it stands."""
        numbers = self.costs, self.most, self.lower, self.upper
        (costs, most, lower, upper), whole = map(_floats, numbers), np.array(self.whole, bool)
        is_switch = np.isin(np.arange(len(self.costs)), self.switches)
        return MixedArrays(self.matrix(), costs, most, lower, upper, whole, is_switch)


@dataclass(frozen=True)
class MixedArrays:
    """The same program, for a search."""

    rows: "csr_array[np.float64]"
    costs: Floats
    most: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    is_switch: Flags

    def bound_at(self, duals: Floats) -> float:
        """What any prices on the rows prove, however rough they are."""
        ends = np.where(duals > 0, self.lower, self.upper)
        duals = np.where(np.isfinite(ends), duals, 0)
        reduced = self.costs - self.rows.T @ duals
        gains = reduced < 0
        return float(duals[duals != 0] @ ends[duals != 0] + reduced[gains] @ self.most[gains])

    def without(self, closed: Flags) -> tuple["MixedArrays", Flags]:
        """Less these columns and all that cannot be above 0 without them; and which are kept."""
        uses, gives, kept = self.rows > 0, self.rows < 0, ~closed
        while (kept & (starved := uses.T @ ((self.upper <= 0) & ~(gives @ kept)))).any():
            kept &= ~starved
        needed = (uses @ kept) | (self.upper < 0) | np.isfinite(self.lower)
        return MixedArrays(
            csr_array(self.rows[needed][:, kept]),
            self.costs[kept],
            self.most[kept],
            self.lower[needed],
            self.upper[needed],
            self.whole[kept],
            self.is_switch[kept],
        ), kept


def _floats(numbers: list[float]) -> Floats:
    return np.array(numbers, np.float64)
