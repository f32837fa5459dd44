"""A head start for re-solves of a large LP: its basis, followed parametrically on a smaller LP."""

import numpy as np
from scipy import sparse

from solvers.lp.highs import BASIC, LOWER, UPPER
from solvers.model.hypergraph import Floats, Ints

CORE_SIZES = range(900, 9_000)
"""With fewer basic edges HiGHS alone is as quick, and with more their inverse takes gigabytes."""


class WarmStart:
    """The smaller LP has the promising edges, and only the rows that could bind them. An edge's own
    bound is one more row, where it is reached or no vertex implies it."""

    def __init__(
        self,
        matrix: "sparse.csc_array[np.float64]",
        edges: Ints,
        statuses: Ints,
        values: Floats,
        reduced: Floats,
        upper: Floats,
        capacities: Ints,
    ) -> None:
        """All but `edges` describe the whole LP, whose columns are its edges, then its slacks."""
        from solvers.lp.parametric import Parametric

        slacks = len(statuses) - len(capacities) + np.arange(len(capacities))
        sizes = np.diff(matrix.indptr)[edges]
        edges = edges[np.argsort(sizes, kind="stable")]  # Loops over like edges run faster.
        part = matrix[:, edges]
        could_bind = (np.asarray(part @ upper[edges]) > capacities) | (
            np.asarray(part @ values[edges]) > 0
        )
        self._rows = np.flatnonzero(could_bind | (statuses[slacks] != BASIC))
        self._statuses, self._edges, self._slacks = statuses, edges, slacks[self._rows]
        tightest = np.minimum.reduceat(capacities[part.indices], part.indptr[:-1])
        at_upper = statuses[edges] == UPPER
        self._bounded = bounded = np.flatnonzero(at_upper | (tightest > upper[edges]))
        bounds = sparse.eye_array(len(edges), format="csr")[bounded]
        edge_gains = reduced[edges]
        self._parametric = Parametric(
            sparse.csc_array(sparse.vstack([part.tocsr()[self._rows], bounds])),
            np.concatenate(
                [statuses[edges] != LOWER, statuses[self._slacks] == BASIC, ~at_upper[bounded]]
            ),
            np.concatenate([values[edges], values[self._slacks], (upper - values)[edges[bounded]]]),
            np.concatenate([edge_gains, reduced[self._slacks], -edge_gains[bounded]]),
        )

    def statuses_after(self, change: Ints) -> Ints:
        """A basis of the whole LP that is optimal, or nearly, once its capacities have changed."""
        sides = np.append(change[self._rows], np.zeros(len(self._bounded))).astype(np.float64)
        basic = self._parametric.basis_after(sides)
        edges, slacks, bounds = np.split(basic, np.cumsum([len(self._edges), len(self._rows)]))
        statuses = self._statuses.copy()
        statuses[self._edges], statuses[self._slacks] = edges * BASIC, slacks * BASIC
        statuses[self._edges[self._bounded[~bounds]]] = UPPER
        return statuses
