"""What every registered solver must do, whoever wrote it."""

import pkgutil
import random

import pytest

import lotwise
from solvers.registry import BUILT_IN
from tests.support.problems import Case, random_case

SOLVERS = lotwise.solvers()
EPSILON = 0.05
SERVING_ALL = ("perfect-", "complete-")
AGAINST_THE_OPTIMUM_ONLY = (
    *SERVING_ALL,
    *("exact-", "simultaneous-matching", "group-", "best-group", "thirds"),
)


def groups(case):
    return len({group for row in case.rows for group in row["groups"]})


def has(case, column):
    return any(row.get(column) not in (None, "", 1) for row in case.rows)


def colourless_k(case):
    return max(len(row["uses"]) + ("owner" in row) for row in case.rows)


def iterated_packing(case):
    if has(case, "owner"):
        return 1 / max(case.k - 1, 1)
    return 1 / colourless_k(case) if has(case, "colour") else 1 / (case.k - 1 + 1 / case.k)


def stochastic_matching(case):
    is_simple = len(case.offers()) == len(case.rows)
    if is_simple and not case.patience and not case.capacities and case.k >= 2:
        return 1 / (case.k + 1 / 2)
    return 1 / (case.k + 1) if is_simple else 1 / (2 * case.k)


PUBLISHED = {
    "iterated-packing": iterated_packing,
    "bounded-colour": lambda case: 1 / colourless_k(case),
    "local-ratio": lambda case: 1 / (2 * case.k),
    "multiplicative-auction": lambda case: 1 - EPSILON,
    "textbook-auction": lambda case: 1 - EPSILON,
    "santa-claus": lambda case: 1 / 4,
    "haxell": lambda case: 1 / case.k,
    "stochastic-packing": lambda case: 1 / (2 * case.k),
    "monotone-packing": lambda case: 1 / (case.k + 1),
    "stochastic-matching": stochastic_matching,
    "best-group": lambda case: 1 / groups(case),
    "group-pairs": lambda case: min(1, 4 / (3 * groups(case))),
    "simultaneous-matching": lambda case: 2 / (groups(case) + 1),
    "simultaneous-lp": lambda case: 1 / (case.k - 1),
}


def completed(case):
    """A simultaneous case in which every owner may take every resource, at one weight."""
    first = {row["owner"]: row for row in reversed(case.rows)}
    resources = sorted({row["uses"][0] for row in case.rows})[: len(first) // 3 + 2]
    return Case(case.kind, [first[o] | {"uses": [r]} for o in case.owners for r in resources])


def answers(name, size, count):
    """So many cases that the solver takes, with its answers."""
    for seed in range(20 * count):
        case = random_case(SOLVERS[name].kind, seed, size)
        if name.startswith("complete-"):
            case = completed(case)
        try:
            yield case, lotwise.solve(case.document, name, seed=seed, epsilon=EPSILON)
        except lotwise.InputError as error:
            if "cannot solve this" not in str(error):
                raise
            continue
        if not (count := count - 1):
            return
    pytest.fail(f"{name} refuses nearly everything")


def check_feasible(case, answer):
    if case.kind != "offers":
        taken = [(row, row["copies"]) for row in answer.solution]
        holds = set.issuperset if case.kind == "portions" else set.__eq__
        for row, copies in taken:
            (given,) = (
                r
                for r in case.rows
                if (r.get("name"), r.get("owner")) == (row["name"], row["owner"])
                and holds(set(r["uses"]), set(row["uses"]))
            )
            assert row["weight"] == given["weight"]
            assert case.kind == "sharing" or copies <= given.get("copies", 1)
        assert case.fits(taken)
        assert answer.value == pytest.approx(case.worth(taken))
        return
    for seed in range(5):
        policy, taken, asked, luck = answer.policy(), [], [], random.Random(seed)
        while offer := policy.next_offer():
            rows = [row for row in case.rows if row["name"] == offer["name"]]
            assert all(case.fits([*taken, (row, 1)]) for row in rows)
            policy.record(outcome := luck.choice(offer["outcomes"]))
            taken += [(row, 1) for row in rows if row["outcome"] == outcome]
            asked += [offer["name"], *offer["uses"]]
            assert asked.count(offer["name"]) == 1
        assert all(asked.count(name) <= most for name, most in case.patience.items())
        assert policy.value == pytest.approx(case.worth(taken))


def check_within_guarantee(name, case, answer, reference):
    assert answer.finished
    if name in PUBLISHED:
        assert answer.guarantee >= PUBLISHED[name](case) - 1e-12
    if name.startswith("exact-"):
        assert answer.guarantee == 1
    if answer.guarantee:
        assert answer.guarantee_reached
        assert answer.value + 2 * answer.margin >= answer.guarantee * reference * (1 - 1e-9)


@pytest.mark.parametrize("name", SOLVERS)
def test_small_problems_are_solved_within_the_guarantee_of_brute_force(name):
    for case, answer in answers(name, 8, 8 if SOLVERS[name].kind == "offers" else 40):
        check_feasible(case, answer)
        best = case.optimum(perfect=name.startswith(SERVING_ALL))
        if best is None:
            assert answer.unserved
            assert "no way" in answer.notes[0]
            continue
        check_within_guarantee(name, case, answer, best)
        assert answer.value - 3 * answer.margin <= best * (1 + 1e-9)
        assert answer.bound >= best * (1 - 1e-9)
        assert not answer.optimal or answer.value == pytest.approx(best)


@pytest.mark.parametrize("name", [name for name in SOLVERS if name != "exact-offers"])
def test_larger_problems_are_solved_within_the_guarantee_of_the_lp(name):
    kind = SOLVERS[name].kind
    for case, answer in answers(name, {"sharing": 24}.get(kind, 90), 3 if kind == "offers" else 10):
        check_feasible(case, answer)
        lp = case.lp()
        assert answer.value <= lp * (1 + 1e-7)
        if answer.certificate["prices"] is not None:
            assert answer.bound >= lp * (1 - 1e-7)
        if not name.startswith(AGAINST_THE_OPTIMUM_ONLY):
            check_within_guarantee(name, case, answer, lp)
        elif name in PUBLISHED:
            check_within_guarantee(name, case, answer, lotwise.solve(case.document, "exact").value)


@pytest.mark.parametrize("name", SOLVERS)
def test_the_seed_fixes_the_answer_whatever_the_order_of_the_rows(name):
    for case, answer in answers(name, 10, 3):
        random.Random(1).shuffle(case.rows)
        again = lotwise.solve(case.document, name, seed=answer.seed, epsilon=EPSILON)
        assert again.to_dict() == answer.to_dict()


@pytest.mark.parametrize("name", SOLVERS)
def test_a_limit_leaves_a_valid_answer_that_claims_no_more_than_it_has(name):
    for case, _ in answers(name, 9, 3):
        answer = lotwise.solve(case.document, name, max_steps=0, time_limit=1e-9)
        check_feasible(case, answer)
        assert answer.finished or "stopped at its limit" in answer.notes[-1]
        if answer.guarantee_reached and (best := case.optimum(name.startswith(SERVING_ALL))):
            assert answer.value + 2 * answer.margin >= answer.guarantee * best * (1 - 1e-9)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize(("weight", "capacity"), [(0, 1), (5, 0), (5, 1), (1e-300, 1), (1e15, 1)])
def test_the_smallest_problems_are_solved_or_refused(name, weight, capacity):
    row = {"owner": "a", "uses": "X", "weight": weight, "colour": "red" * ("colour" in name)}
    if capacity == 0 and SOLVERS[name].kind in ("coverage", "portions", "simultaneous"):
        with pytest.raises(lotwise.InputError, match="capacity is 0"):
            lotwise.solve([row], name, capacities=0)
        return
    answer = lotwise.solve([row], name, capacities=capacity)
    expected = 1 if SOLVERS[name].kind in ("coverage", "portions") else weight * capacity
    assert answer.value == pytest.approx(expected, abs=0)
    assert answer.to_dict()["bound"] >= answer.value


@pytest.mark.parametrize("solver", BUILT_IN, ids=lambda solver: solver.name)
def test_the_docstring_gives_guarantee_cost_source_and_an_example(solver):
    text = " ".join(pkgutil.resolve_name(solver.function).__doc__.split())
    assert all(part in text for part in ("Guarantee:", "Cost:", ">>> import lotwise"))
    assert "Paper:" in text or "A baseline" in text
