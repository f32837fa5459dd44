from itertools import combinations, product

import pytest

import lotwise
from solvers.simultaneous import approximations
from solvers.simultaneous.approximations import (
    best_family,
    reduced_pairs,
    single_groups,
    two_blocks,
)
from tests.support.problems import Case, numbered, random_case, settings


def rows(domains, groups):
    return [
        {"owner": str(x), "uses": [str(value)], "weight": 1, "groups": list(groups[x])}
        for x, values in domains.items()
        for value in values
    ]


def alone(problem, families):
    taken, finished = best_family(problem, families(problem), settings())
    assert finished
    assert (problem.packing.usage @ taken).max() <= 1
    return problem.weights @ taken


def test_each_family_alone_reaches_its_ratio():
    for seed in range(60):
        case = random_case("simultaneous", seed, 30)
        problem, best = numbered(case), lotwise.solve(case.document, "exact").value * (1 - 1e-9)
        k = len(problem.groups)
        assert alone(problem, single_groups) >= best / k
        assert alone(problem, reduced_pairs) >= best * min(1, 4 / (3 * k))
        assert alone(problem, two_blocks) >= best * 2 / (k + 1)


@pytest.mark.parametrize("k", [2, 3, 4, 6])
def test_lemma_3_shows_that_no_family_beats_two_over_k_plus_one(k):
    """One variable for each group and each pair of groups, and no two want the same value."""
    sets = [ends for size in (1, 2) for ends in combinations("abcdef"[:k], size)]
    case = Case("simultaneous", rows({n: [n] for n in range(len(sets))}, sets))
    assert alone(numbered(case), two_blocks) == pytest.approx(len(sets) * 2 / (k + 1))


def test_one_group_is_tight_for_one_over_k():
    case = Case("simultaneous", rows(dict.fromkeys("abcd", "v"), {x: x for x in "abcd"}))
    assert alone(numbered(case), single_groups) == 1
    assert lotwise.solve(case.rows, "best-group").value == 4


def test_no_split_of_the_groups_is_better_than_those_that_are_tried():
    for seed in range(25):
        problem = numbered(random_case("simultaneous", seed, 30))

        def every_split(problem):
            yield from single_groups(problem)
            for parents in combinations(problem.groups, 2):
                for sides in product((0, 1), repeat=len(problem.groups)):
                    blocks = [
                        {g for g, s in zip(problem.groups, sides, strict=True) if s == n}
                        for n in (0, 1)
                    ]
                    yield tuple(
                        frozenset(
                            x
                            for x, own in enumerate(problem.groups_of)
                            if p in own and own <= block
                        )
                        for p, block in zip(parents, blocks, strict=True)
                    )

        assert alone(problem, two_blocks) == pytest.approx(alone(problem, every_split))


def test_large_matchings_agree_with_small_ones(monkeypatch):
    problems = [numbered(random_case("simultaneous", seed, 40)) for seed in range(8)]
    dense = [alone(problem, single_groups) for problem in problems]
    monkeypatch.setattr(approximations, "_LARGEST_DENSE", 0)
    assert [alone(problem, single_groups) for problem in problems] == pytest.approx(dense)


@pytest.mark.parametrize(("sets", "solvable"), [(("xy", "yz"), False), (("xy", "wz"), True)])
def test_figure_4_packs_two_sets_only_if_they_are_disjoint(sets, solvable):
    domains, groups = {}, {}
    for n, outputs in enumerate(sets):
        domains[f"choice{n}"], groups[f"choice{n}"] = ["in0", "in1"], "RG"
        for colour, output in zip("RG", outputs, strict=True):
            between = f"{colour}{n}"
            domains[f"first{between}"], groups[f"first{between}"] = [f"in{n}", between], colour
            domains[f"then{between}"], groups[f"then{between}"] = [between, output], "RG"
    answer = lotwise.solve(rows(domains, groups), "perfect-simultaneous")
    assert (not answer.unserved) == answer.guarantee_reached == solvable


@pytest.mark.parametrize(("rim", "colourable"), [(4, True), (5, False), (6, True), (7, False)])
def test_proposition_1_a_wheel_has_three_colours_only_if_its_rim_is_even(rim, colourable):
    edges = [(n, (n + 1) % rim) for n in range(rim)] + [(n, rim) for n in range(rim)]
    groups = {v: [str(edge) for edge in edges if v in edge] for v in range(rim + 1)}
    answer = lotwise.solve(rows(dict.fromkeys(groups, "123"), groups), "perfect-simultaneous")
    assert (answer.value == rim + 1) == colourable


def test_the_27_groups_of_a_sudoku_end_the_search_early_and_the_perfect_solver_fills_it():
    cells = list(product(range(9), repeat=2))
    groups = {(r, c): [f"row {r}", f"column {c}", f"box {r // 3} {c // 3}"] for r, c in cells}
    domains = {
        (r, c): [(3 * r + r // 3 + c) % 9] if (r + 2 * c) % 3 == 0 else range(9) for r, c in cells
    }
    sudoku = rows(domains, groups)
    assert lotwise.solve(sudoku, "perfect-simultaneous").value == 81
    answer = lotwise.solve(sudoku, "simultaneous-matching")
    assert answer.finished
    assert answer.value >= 81 * 2 / 28
