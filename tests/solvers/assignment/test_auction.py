import csv

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import lotwise
from tests.support.problems import Case


def test_the_course_bids_are_assigned_within_the_guarantee(course_bids, tmp_path):
    limits = course_bids["agent_capacities"] | course_bids["item_capacities"]
    points = [(s, c, p) for s, own in course_bids["valuations"].items() for c, p in own.items()]
    with (tmp_path / "bids.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("student", "course", "points"), *points])
    rows = [{"owner": student, "uses": [course], "weight": p} for student, course, p in points]
    for seats in (limits, limits | dict.fromkeys(course_bids["item_capacities"], 3)):
        case = Case("assignment", rows, seats)
        for epsilon in (0.1, 0.01, 0.001):
            answer = lotwise.solve(
                tmp_path / "bids.csv", "multiplicative-auction", capacities=seats, epsilon=epsilon
            )
            assert case.fits([(row, row["copies"]) for row in answer.solution])
            assert (
                (1 - epsilon) * case.lp() <= answer.value <= case.lp() + 1e-6 <= answer.bound + 1e-5
            )


@pytest.mark.parametrize("weights", ["uniform", "tied", "wide", "same for all"])
@pytest.mark.parametrize("shape", [(150, 150), (60, 200), (200, 60)])
def test_its_prices_prove_the_guarantee_and_scipy_agrees(weights, shape):
    rng = np.random.default_rng(3)
    dense = {
        "uniform": rng.random(shape),
        "tied": rng.integers(1, 3, shape),
        "wide": 10.0 ** rng.uniform(-9, 9, shape),
        "same for all": np.ones(shape) * rng.random(shape[1]),
    }[weights] * (rng.random(shape) < 0.2)
    best = dense[linear_sum_assignment(dense, maximize=True)].sum()
    answer = lotwise.solve(sparse.coo_matrix(dense), "multiplicative-auction")
    assert 0.99 * answer.bound <= answer.value <= best * (1 + 1e-12) <= answer.bound * (1 + 1e-9)
    chosen = answer.to_matrix()
    assert max(chosen.sum(axis=0).max(), chosen.sum(axis=1).max()) == 1
    assert (chosen * dense).sum() == pytest.approx(answer.value)

    rows, columns = rng.integers(0, 6, shape[0]), rng.integers(0, 6, shape[1])
    answer = lotwise.solve(dense, owner_capacity=rows, capacities=columns)
    assert answer.value >= 0.99 * answer.bound
    assert (answer.to_matrix().sum(axis=1) <= rows).all()
    assert (answer.to_matrix().sum(axis=0) <= columns).all()


def test_a_capacity_of_a_billion_needs_no_memory():
    assert lotwise.solve(np.ones((3, 4)), capacities=10**9, owner_capacity=10**9).value == 12
