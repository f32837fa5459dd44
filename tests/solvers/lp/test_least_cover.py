import random

import numpy as np
import pytest
from scipy.optimize import linprog

from solvers.lp.least_cover import LeastCover


def problem(seed, times=1):
    rng = random.Random(seed)
    most = [rng.choice([0, 5, rng.randint(1, 30)]) for _ in range(rng.randint(1, 7))]
    rows = [[n for n in range(len(most)) if rng.random() < 0.6] for _ in range(rng.randint(1, 9))]
    needs = [rng.randint(0, sum(most[n] for n in row)) for row in rows]
    target = most if seed % 2 else [0] * len(most)
    cover = LeastCover([times * n for n in most], [times * n for n in target])
    for row, need in zip(rows, needs, strict=True):
        cover.require(row, times * need)
    matrix = np.array([[n in row for n in range(len(most))] for row in rows], float)
    return cover.point, matrix, np.array(needs), most, np.array(target)


def test_the_point_has_the_least_sum_and_no_such_point_is_nearer():
    for seed in range(200):
        exact, matrix, needs, most, target = problem(seed)
        point, bounds, ones = np.array(exact, float), [(0, n) for n in most], np.ones(len(most))
        assert (matrix @ point >= needs - 1e-9).all()
        assert all(0 <= share <= room for share, room in zip(exact, most, strict=True))
        assert point.sum() == pytest.approx(linprog(ones, -matrix, -needs, bounds=bounds).fun)
        # A projection is the point from which no feasible direction leads nearer.
        along = linprog(point - target, -matrix, -needs, [ones], [point.sum()], bounds)
        assert along.fun == pytest.approx((point - target) @ point, abs=1e-6)


def test_amounts_of_any_length_scale_exactly():
    for seed in range(60):
        assert problem(seed, 10**25 + 7)[0] == [(10**25 + 7) * n for n in problem(seed)[0]]
