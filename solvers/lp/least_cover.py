"""Of the points of least sum that meet some covering constraints, the one nearest to a target.

Pull the target far enough down, and its plain projection is that point (Mangasarian and Meyer's
exact regularisation). The projection is found by Goldfarb and Idnani's dual method, which takes
new constraints as they come. All is in whole numbers, so no amount is too long for it.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from solvers.model.errors import SolverError
from solvers.model.hypergraph import BigInts


class LeastCover:
    """Over `0 ≤ p ≤ most`: the least sum, and then the least distance.

    Between its bounds, a coordinate is `target − shift`, plus the multipliers of its constraints.

    >>> cover = LeastCover(most=[4, 10], target=[4, 10])
    >>> cover.require([0, 1], 8)
    >>> [int(share) for share in cover.point]
    [1, 7]
    """

    def __init__(self, most: Sequence[int], target: Sequence[int]) -> None:
        self.shift: int = 10 ** (2 * len(str(sum(most))) + 6)
        self._most = np.array(most, dtype=object)
        self._aim = np.array(target, dtype=object) - self.shift
        self._rows, self._needs = np.zeros((0, len(most)), object), np.zeros(0, object)
        self._is_free, self._fixed = np.zeros(len(most), bool), np.zeros(len(most), object)
        self._tight: list[int] = []
        # The tight rows' Gram matrix, on the free coordinates, is `_det` over this.
        self._adjugate, self._det = np.zeros((0, 0), object), 1
        self.point = [Fraction(0)] * len(most)

    def require(self, payers: Sequence[int], need: int) -> None:
        """Add the constraint that these coordinates sum to `need` or more, and move the point."""
        row = np.zeros(len(self._most), object)
        row[list(payers)] = 1
        self._rows, self._needs = np.vstack([self._rows, row]), np.append(self._needs, 0)
        self._needs[-1] = need
        while True:
            point = self._clipped(self._solved(self._aim, 1)[1], 1)
            short = self._needs * self._det - self._rows @ point
            faults = np.concatenate([short, -point, point - self._most * self._det])
            if faults[worst := int(faults.argmax())] <= 0:
                self.point = [Fraction(share, self._det) for share in point]
                return
            self._enforce(worst)

    def multipliers(self) -> list[tuple[Fraction, Fraction]]:
        """For each constraint: those that prove the sum, and the distance."""
        for_sum = self._solved(np.full(len(self._most), -1, object), 0)[0]
        found = [(Fraction(0), Fraction(0))] * len(self._needs)
        for row, a, b in zip(self._tight, for_sum, self._solved(self._aim, 1)[0], strict=True):
            found[row] = Fraction(max(a, 0), self._det), Fraction(b, self._det)
        return found

    def _solved(self, aim: BigInts, sides: int) -> tuple[BigInts, BigInts]:
        """The tight rows' multipliers, and the point before clipping, both times the determinant.
        With `sides` of 0 they are the rates at which those move, as the aim moves this way."""
        rows = self._rows[self._tight]
        start = np.where(self._is_free, aim, self._fixed * sides)
        multipliers = self._adjugate @ (self._needs[self._tight] * sides - rows @ start)
        return multipliers, aim * self._det + multipliers @ rows

    def _clipped(self, point: BigInts, sides: int) -> BigInts:
        return np.where(self._is_free, point, self._fixed * (self._det * sides))

    def _enforce(self, fault: int) -> None:
        """Push along a constraint's normal until it holds, letting go of others on the way."""
        size, count = len(self._most), len(self._needs)
        is_upper, coordinate = divmod(fault - count, size)
        if fault < count:
            normal, need = self._rows[fault], self._needs[fault]
        else:
            normal, need = np.zeros(size, object), -self._most[coordinate] * is_upper
            normal[coordinate] = -1 if is_upper else 1
        while True:
            (multipliers, point), (rates, drift) = (
                self._solved(self._aim, 1),
                self._solved(normal, 0),
            )
            stops = []
            if gain := normal @ self._clipped(drift, 0):
                short = need * self._det - normal @ self._clipped(point, 1)
                stops.append((Fraction(short, gain), 0, 0))
            stops += [
                (Fraction(-multipliers[n], rates[n]), 1, n)
                for n in np.flatnonzero(rates < 0).tolist()
            ]
            inward = np.where(self._fixed > 0, -drift, drift) * (~self._is_free & (self._most > 0))
            distance = self._fixed * self._det - point
            stops += [
                (Fraction(distance[n], drift[n]), 2, n) for n in np.flatnonzero(inward > 0).tolist()
            ]
            if not stops:
                raise SolverError("no prices meet every rival offer")
            _, kind, which = min(stops)
            if kind == 0:
                break
            if kind == 1:
                self._loosen(which)
            else:
                self._set_free(which, True)
        if fault < count:
            self._tighten(fault)
        else:
            self._fixed[coordinate] = -need
            self._set_free(coordinate, False)

    def _set_free(self, coordinate: int, is_free: bool) -> None:
        column, sign = self._rows[self._tight, coordinate], 1 if is_free else -1
        image = self._adjugate @ column
        det = self._det + sign * (column @ image)
        self._adjugate = (self._adjugate * det - sign * np.outer(image, image)) // self._det
        self._det, self._is_free[coordinate] = det, is_free

    def _tighten(self, row: int) -> None:
        free = self._rows[row] * self._is_free.astype(object)
        overlap = self._rows[self._tight] @ free
        image = self._adjugate @ overlap
        det = self._det * free.sum() - overlap @ image
        grown = np.full((len(image) + 1,) * 2, self._det, object)
        grown[:-1, :-1] = (self._adjugate * det + np.outer(image, image)) // self._det
        grown[-1, :-1] = grown[:-1, -1] = -image
        self._adjugate, self._det = grown, det
        self._tight.append(row)

    def _loosen(self, place: int) -> None:
        column, det = self._adjugate[place], self._adjugate[place, place]
        shrunk = (self._adjugate * det - np.outer(column, column)) // self._det
        self._adjugate, self._det = np.delete(np.delete(shrunk, place, 0), place, 1), det
        del self._tight[place]
