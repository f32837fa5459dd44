"""A solver that lies is caught."""

import pytest

import lotwise
from lotwise import Found

PAIRS = [("a", "X", 5), ("a", "Y", 3), ("b", "X", 5)]


def answer_of(kind, found, monkeypatch):
    monkeypatch.setattr(lotwise.Solver, "run", lambda *_: found)
    return lotwise.solve(PAIRS, f"greedy-{kind}")


@pytest.mark.parametrize("kind", ["packing", "assignment", "coverage", "simultaneous", "sharing"])
@pytest.mark.parametrize(
    "taken", [[1, 0, 1], [0, 2, 0], [0, 0.5, 0], [1, -1, 0], [1, 0], None, ["1", "0", "0"]]
)
def test_an_infeasible_solution_is_refused(kind, taken, monkeypatch):
    with pytest.raises(lotwise.SolverError, match="failed its check"):
        answer_of(kind, Found(taken=taken), monkeypatch)


@pytest.mark.parametrize(
    ("kind", "found"),
    [
        ("packing", Found(taken=[0, 1, 1], bound=7)),
        ("assignment", Found(taken=[0, 1, 1], prices=[-9, 0, 0, 0])),
        ("assignment", Found(taken=[0, 1, 1], prices=[0, 0])),
        ("sharing", Found(taken=[1, 0, 0], bound=2, prices=[5, 3])),
        ("coverage", Found(taken=[1, 0, 0], witness=({0, 1}, {0}))),
        ("coverage", Found(taken=[1, 0, 0], witness=({0, 1}, {0, 1}))),
        ("offers", Found(strategy=lambda *_: iter([0, 2]))),
        ("offers", Found(strategy=lambda *_: iter([7]))),
        ("offers", Found(taken=[0, 0, 0])),
    ],
)
def test_a_wrong_proof_or_an_unsafe_policy_is_refused(kind, found, monkeypatch):
    with pytest.raises(lotwise.SolverError, match="failed its check"):
        answer_of(kind, found, monkeypatch)


@pytest.mark.parametrize("taken", [[1, 0, 1], [1, 1, 0], [0, 2, 0]])
def test_portions_that_overlap_or_come_from_two_bundles_are_refused(taken, monkeypatch):
    monkeypatch.setattr(lotwise.Solver, "run", lambda *_: Found(taken=taken))
    with pytest.raises(lotwise.SolverError, match="failed its check"):
        lotwise.solve(PAIRS, "thirds")


@pytest.mark.parametrize("kind", ["packing", "assignment"])
@pytest.mark.parametrize("prices", [None, [0, 0, 0, 0], [0, 0, 1, 0]])
def test_poor_prices_prove_only_a_loose_bound(kind, prices, monkeypatch):
    answer = answer_of(kind, Found(taken=[1, 0, 0], prices=prices), monkeypatch)
    assert answer.bound >= 8
    assert not answer.optimal
