import pytest

from lotwise import solve
from tests.support.paths import FAULTS


def test_a_paper_without_reviewers_is_named_with_the_cause():
    answer = solve(FAULTS / "unreviewed.csv", capacities=2, owner_capacity=2)
    cause = "6 are wanted in all, and 4 available"
    assert answer.value == 34
    assert answer.to_dict()["unfilled"] == [
        {"name": "P3", "filled": 0, "wanted": 2, "cause": cause}
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("a", "X", 5), ("b", "Y", "conflict")], "no option is open"),
        ([("a", "X", 5), ("a", "Y", 1), ("b", "X", 1)], "at their limits"),
        ([("a", "X", 5), ("b", "Y", -1)], "score below 0"),
        ([{"uses": "X"}, {"uses": "Y", "demand": 2}], "demand more than the capacity"),
    ],
)
def test_each_plain_cause_is_told(rows, cause):
    (short,) = solve(rows).unfilled
    assert (short["name"], short["filled"], short["wanted"]) == ("Y", 0, 1)
    assert cause in short["cause"]


def test_a_category_is_said_to_bind_only_where_it_does():
    path, limits = FAULTS / "category.csv", {"P1": 2, "P2": 2, "r1": 2}
    assert "binds" in " ".join(solve(path, capacities=limits).notes)
    answer = solve(path, capacities=limits | {"Theory": 4})
    assert (answer.value, answer.notes, answer.unfilled) == (27, (), [])
    assert not solve([{"owner": "a", "uses": lot, "colour": "red"} for lot in "XY"]).notes
