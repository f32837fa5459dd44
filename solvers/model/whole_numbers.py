"""Floating-point weights as whole numbers, for the algorithms that compare them exactly."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from solvers.model.hypergraph import BigInts, Floats

_DIGITS = 17


def in_whole_units(weights: Floats) -> tuple[BigInts, float]:
    """The weights as multiples of the largest unit that divides them all, and that unit.

    Each is taken at its shortest decimal form, to 17 digits of the largest weight.

    >>> counts, unit = in_whole_units(np.array([0.1, 0.25, 0]))
    >>> counts.tolist(), unit
    ([2, 5, 0], 0.05)
    """
    distinct, index = np.unique(weights, return_inverse=True)
    decimals = [Decimal(repr(weight)) for weight in distinct.tolist()]
    scale = Fraction(10) ** (_DIGITS - max(decimals, default=Decimal(1)).adjusted())
    counts = [round(Fraction(weight) * scale) for weight in decimals]
    common = math.gcd(*counts) or scale
    return np.array([n // common for n in counts], dtype=object)[index], float(common / scale)
