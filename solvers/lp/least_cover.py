"""Of the points of least sum that meet some covering constraints, the one nearest to a target."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from solvers.model.errors import SolverError
from solvers.model.hypergraph import Floats, Ints

_PULLS = (1e2, 1e4, 1e6)
_SLACK = 1e-9


@dataclass(frozen=True)
class Cover:
    """The point, and multipliers on the rows that prove it: first its sum, and then its distance.

    Between its bounds, a coordinate is `target − shift + rowsᵀ · for_distance`.
    """

    point: Floats
    for_sum: Floats
    for_distance: Floats
    shift: float


def least_cover(rows: Floats, needs: Floats, most: Floats, target: Floats) -> Cover:
    """Over `0 ≤ p ≤ most` with `rows @ p ≥ needs`: the least sum, and then the least distance.

    Pull the target far enough down, and its plain projection is that point (Mangasarian and Meyer's
    exact regularisation). The projection only tells which constraints are tight. The point is then
    worked out from those alone, so the pull costs it no digits.

    >>> least_cover(np.ones((1, 2)), np.array([2.0]), np.array([1, 2.5]), np.array([1, 2.5])).point
    array([0.25, 1.75])
    """
    count = len(most)
    scale = max(needs.max(initial=0), target.max(initial=0), 1)
    matrix = np.vstack([rows, np.eye(count), -np.eye(count)])
    sides = np.concatenate([needs, np.zeros(count), -np.minimum(most, 2 * scale)]) / scale
    aim, ones = target / scale, np.ones(count)
    for pull in _PULLS:
        tight = _tight_at_projection(matrix, sides, aim - pull)
        point = aim + np.linalg.lstsq(matrix[tight], sides[tight] - matrix[tight] @ aim)[0]
        slack = matrix @ point - sides
        tight = np.flatnonzero(slack < _SLACK)
        for_sum, sum_error = nnls(matrix[tight].T, ones)
        for_distance, error = nnls(np.column_stack([matrix[tight].T, -ones]), point - aim)
        if max(sum_error, error, -slack.min()) < _SLACK:
            multipliers = np.zeros((2, len(sides)))
            multipliers[:, tight] = for_sum, for_distance[:-1] * scale
            on_rows = multipliers[:, : len(needs)]
            return Cover(
                (point * scale).clip(0, most), on_rows[0], on_rows[1], for_distance[-1] * scale
            )
    raise SolverError("the least cover was not found to nine digits")


def _tight_at_projection(matrix: Floats, sides: Floats, start: Floats) -> Ints:
    """Least-distance programming by non-negative least squares (Lawson and Hanson)."""
    gaps = sides - matrix @ start
    system = np.vstack([matrix.T, gaps / np.abs(gaps).max()])
    weights, _ = nnls(system, np.append(np.zeros(len(start)), 1), maxiter=50 * len(sides))
    return np.flatnonzero(weights > 0)
