"""Choosing among an LP's optima: the vertex of the optimal face that is best for other weights."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.lp.highs import FEASIBLE, HOT_SIMPLEX, TO_A_VERTEX, Program
from solvers.model.hypergraph import Floats, Ints

_MOVED = 1e-7
_SLIVER = 1e-5
_SMALL = 1500
"""With more columns, the simplex method is much the slower."""


@dataclass(frozen=True)
class Face:
    """The `columns` that can move at no loss, with their `values` at one optimal vertex.

    The first `edges` columns of the whole LP are its edges, and the rest are slacks.
    """

    columns: Ints
    matrix: "sparse.csc_array[np.float64]"
    values: Floats
    upper: Floats
    edges: int

    def luckiest(self, x: Floats, luck: Callable[[int], float]) -> tuple[Floats, list[int]]:
        """The optimum with the greatest sum of shares times `luck`, and the edges that tie.

        Luck is random, so only on a face of one point is the greatest sum also the least.
        """
        is_edge = self.columns < self.edges
        edges, costs = self.columns[is_edge], np.zeros(len(self.columns))
        costs[is_edge] = [luck(edge) for edge in edges.tolist()]
        best = self._program(costs).solve()[0]
        if not (has_moved := self._differ(best)).any():
            has_moved = self._differ(self._program(-costs).solve()[0])
        if not has_moved.any():
            return x, []
        has_moved |= self._differ(self._inside())
        x = x.copy()
        x[edges] = np.where(best > FEASIBLE, best, 0)[is_edge]
        return x, edges[has_moved[is_edge]].tolist()

    def _differ(self, values: Floats) -> NDArray[np.bool_]:
        return np.asarray(np.abs(values - self.values) > _MOVED)

    def _inside(self) -> Floats:
        """The face is convex, so all that can have a share can have a sliver at once."""
        idle = np.flatnonzero(self.values <= FEASIBLE)
        program = self._program(np.zeros(len(self.columns)))
        program.add_columns(self.matrix[:, idle], np.ones(len(idle)), np.full(len(idle), _SLIVER))
        values, slivers = np.split(program.solve()[0], [len(self.columns)])
        values[idle] += slivers
        return np.asarray(values)

    def _program(self, costs: Floats) -> Program:
        sides = np.asarray(self.matrix @ self.values)
        whole = np.where(np.abs(sides - sides.round()) < _MOVED, sides.round(), sides)
        program = Program(whole, whole, TO_A_VERTEX if len(costs) > _SMALL else HOT_SIMPLEX)
        program.add_columns(self.matrix, costs, self.upper)
        return program
