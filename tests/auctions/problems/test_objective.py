import random
from fractions import Fraction
from itertools import compress, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import lotwise
from lotwise import InputError, solve
from tests.support.problems import random_case


def best_by_fill(case):
    """For each amount that can be filled, its least cost."""
    least = {}
    for counts in product(*(range(row.get("copies", 1) + 1) for row in case.rows)):
        taken = list(compress(zip(case.rows, counts, strict=True), counts))
        if case.fits(taken):
            cost = sum(Fraction(str(row["weight"])) * n for row, n in taken)
            least[filled(taken)] = min(cost, least.get(filled(taken), cost))
    return least


def filled(taken):
    return sum(len(row["uses"]) * row.get("demand", 1) * n for row, n in taken)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("kind", ["packing", "assignment", "simultaneous"])
def test_what_is_claimed_of_a_cost_holds_by_brute_force(kind, seed):
    case, rng = random_case(kind, seed, 6), random.Random(seed)
    for row in case.rows:
        row["weight"] = rng.choice([0, rng.randint(-9, 99), rng.randint(1, 999) / 100, 10**12])
    if not (least := best_by_fill(case)).keys() - {0}:
        return
    usual = next(name for name, solver in lotwise.solvers().items() if solver.kind == kind)
    usual = "local-ratio" if "demand" in case.rows[0] else usual
    for solver in (f"exact-{kind}", f"greedy-{kind}", usual):
        answer = solve(case.document, solver, minimise=True)
        taken = [(row, row["copies"]) for row in answer.solution]
        cheapest = float(least[filled(taken)])
        assert case.fits(taken)
        assert answer.value == pytest.approx(case.worth(taken), rel=1e-12)
        assert answer.bound <= cheapest + 2e-9 * abs(cheapest) + 1e-9
        is_best = filled(taken) == max(least) and answer.value == pytest.approx(cheapest, rel=2e-9)
        assert is_best if answer.optimal else "exact" not in solver
        assert answer.guarantee is None or (answer.guarantee == 1 and is_best)
        assert answer.certificate["prices"] is None


@pytest.mark.parametrize("forbidden", [1, 1e9])
def test_an_array_of_costs_gives_what_scipy_gives(forbidden):
    rng = np.random.default_rng(1)
    costs = np.where(rng.random((30, 40)) < 0.2, forbidden, rng.random((30, 40)))
    costs[0, 0], costs[1, 1] = 0, np.inf
    answer = solve(costs, minimise=True)
    assert answer.value == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-12)
    assert answer.optimal


def test_an_answer_that_fills_less_is_not_called_the_best():
    rows = [("ann", "A", 1), ("ann", "B", 9), ("bob", "A", 9)]
    answer = solve(rows, "greedy", minimise=True)
    assert (answer.value, answer.optimal, answer.guarantee) == (1, False, None)
    assert "Another answer may fill more." in answer.notes


def test_a_rank_does_not_favour_the_larger_bundle():
    rows = [{"student": "ann", "uses": uses, "rank": n} for n, uses in enumerate(["A", "A+B"], 1)]
    assert solve(rows).value == 1


def test_as_many_zeros_are_taken_as_fit():
    rows = [("ann", "A", 0), ("ann", "B", 0), ("bob", "A", 0), ("cy", "C", 2), ("di", "D", -1)]
    answer = solve(rows)
    assert [(row["owner"], *row["uses"]) for row in answer.solution] == [
        ("ann", "B"),
        ("bob", "A"),
        ("cy", "C"),
    ]
    bundles = solve([("A+B", 0), ("C", 2), ("D+E", -1)])
    assert ([row["uses"] for row in bundles.solution], bundles.value) == ([["A", "B"], ["C"]], 2)


@pytest.mark.parametrize("solver", ["santa-claus", "haxell", "stochastic-matching"])
def test_a_solver_whose_value_is_no_total_refuses_costs(solver):
    with pytest.raises(InputError, match="neither costs"):
        solve([("ann", "A", 1)], solver, minimise=True)


def test_an_answer_is_not_proved_by_a_solvers_wrong_claim():
    """The solver takes the dearer option, and says that it is exact."""
    liar = lotwise.Solver(
        name="liar", kind="assignment", function=f"{__name__}:first", guarantee="", summary=""
    )
    answer = solve([("ann", "A", 9), ("bob", "A", 4)], liar, minimise=True)
    assert (answer.value, answer.optimal, answer.guarantee_reached) == (9, False, False)
    assert answer.bound <= 4


def first(problem, settings):
    return lotwise.Found(taken=[1, 0], guarantee=1)


def test_an_instance_keeps_the_direction_that_it_was_read_in():
    with pytest.raises(InputError, match="Tell read_problem"):
        solve(lotwise.read_problem([("ann", "A", 1)]), minimise=True)
