"""Half cuts: half of a sum of rows, rounded down, holds for whole solutions and not for all shares.

Three bids that clash in pairs give the simplest: at most one of them wins. Such cuts settle odd
rings of bids, and odd supplies sold in pairs, which branching alone takes for ever over.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solvers.model.hypergraph import Floats, Ints

_VIOLATION = 0.05
_NOISE = 1e-6


@dataclass(frozen=True)
class Cut:
    """Sum these `rows`, and `x ≤ 1` for each of these `edges`. Then halve, and round down."""

    rows: tuple[int, ...]
    edges: tuple[int, ...]

    def row(self, usage: "csr_array[np.int64]", capacities: Ints) -> tuple[Ints, int]:
        """The units that each edge uses of it, and its capacity."""
        units = np.zeros(usage.shape[1], np.int64)
        for row in self.rows:
            entries = slice(usage.indptr[row], usage.indptr[row + 1])
            units[usage.indices[entries]] += usage.data[entries]
        units[list(self.edges)] += 1
        return units // 2, (int(capacities[list(self.rows)].sum()) + len(self.edges)) // 2


def violated(usage: "csr_array[np.int64]", capacities: Ints, x: Floats, most: int) -> list[Cut]:
    """Cuts that these shares break, by elimination modulo 2 (Koster, Zymolka and Kutschka).

    >>> triangle = csr_array(np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))
    >>> violated(triangle, np.ones(3, int), np.full(3, 0.5), most=9)
    [Cut(rows=(0, 1, 2), edges=())]
    """
    slack = (capacities - usage @ x).clip(0)
    served, rows = np.flatnonzero(x > _NOISE), np.flatnonzero(slack < 1 - _VIOLATION)
    rows = rows[np.argsort(slack[rows].round(6), kind="stable")]
    loss = np.minimum(x, 1 - x).round(6)
    served = served[np.argsort(-loss[served], kind="stable")]
    odd, is_up = usage[rows][:, served].toarray() % 2 == 1, x[served] > 0.5
    parity = (capacities[rows] + odd[:, is_up].sum(axis=1)) % 2 == 1
    table = np.column_stack([odd, np.eye(len(rows), dtype=bool), parity])
    costs = (np.concatenate([loss[served], slack[rows], [0]]) * 1e6).round().astype(np.int64)
    all_tight = np.logical_xor.reduce(table[slack[rows] < _NOISE], axis=0, keepdims=True)
    first, unused = np.vstack([table, all_tight]), np.ones(len(rows), bool)
    for column in range(np.count_nonzero(loss[served] > 0)):
        holding = np.flatnonzero(table[:, column])
        if (pivots := holding[unused[holding]]).size:
            unused[pivots[0]] = False
            table[holding[holding != pivots[0]]] ^= table[pivots[0]]
    sums = np.vstack([first[first[:, -1]], table[table[:, -1]]])
    losses = sums @ costs
    found: dict[Cut, None] = {}
    for line in np.lexsort((sums.sum(axis=1), losses)).tolist():
        if losses[line] < (1 - _VIOLATION) * 1e6 and len(found) < most:
            edges, summed = np.split(sums[line, :-1], [len(served)])
            cut = Cut(tuple(sorted(rows[summed].tolist())), tuple(served[edges & is_up].tolist()))
            found[cut] = None
    return list(found)
