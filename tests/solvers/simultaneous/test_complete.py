import random
from itertools import combinations

import pytest

import lotwise
from solvers.simultaneous import complete
from solvers.simultaneous.complete import first_fit, values_needed


def rows(groups_of, values):
    return [
        {"owner": f"x{x}", "uses": f"v{value}", "groups": [f"g{group}" for group in groups]}
        for x, groups in enumerate(groups_of)
        for value in range(values)
    ]


def fewest_values(groups_of):
    """By trying every way to give each variable a value in use, or the next one."""

    def extend(chosen):
        if len(chosen) == len(groups_of):
            return max(chosen) + 1
        barred = {
            v for v, own in zip(chosen, groups_of, strict=False) if own & groups_of[len(chosen)]
        }
        return min(extend([*chosen, v]) for v in range(max(chosen) + 2) if v not in barred)

    return extend([0])


def random_groups(seed, k):
    rng = random.Random(seed)
    sizes = (min(k, rng.choice([1, 2, 2, 2, 2, 3, 4])) for _ in range(rng.randint(1, 8)))
    return [frozenset(rng.sample(range(k), size)) for size in sizes]


@pytest.mark.parametrize("k", [1, 2, 3, 4, 6])
def test_up_to_four_groups_counting_and_first_fit_both_give_the_fewest_values(k):
    for seed in range(200):
        groups_of = random_groups(seed, k)
        chosen, fewest = first_fit(groups_of), fewest_values(groups_of)
        for x, y in combinations(range(len(chosen)), 2):
            assert chosen[x] != chosen[y] or not groups_of[x] & groups_of[y]
        assert values_needed(groups_of) <= fewest
        assert k > 4 or values_needed(groups_of) == fewest == chosen.max() + 1


def test_four_groups_are_decided_with_no_search(monkeypatch):
    monkeypatch.delattr(complete, "perfect_simultaneous")
    for seed in range(20):
        groups_of = random_groups(seed, 4)
        fewest = fewest_values(groups_of)
        answer = lotwise.solve(rows(groups_of, fewest), "complete-simultaneous")
        assert (answer.value, answer.optimal) == (len(groups_of), True)
        if fewest > 1:
            answer = lotwise.solve(rows(groups_of, fewest - 1), "complete-simultaneous")
            assert answer.unserved
            assert answer.guarantee is None
            assert f"no way to serve everyone: {fewest} owners must all differ" in answer.notes[0]


@pytest.mark.parametrize(
    ("groups_of", "has_a_way"),
    [([(n, (n + 1) % 5) for n in range(5)], False), ([(0, 1), (3, 4), (1, 2), (2, 3)], True)],
    ids=["a ring that counting misses", "a path that first fit gets wrong"],
)
def test_five_groups_can_need_the_search(groups_of, has_a_way):
    sets = list(map(frozenset, groups_of))
    assert (values_needed(sets), first_fit(sets).max() + 1) == (2, 3)
    answer = lotwise.solve(rows(groups_of, 2), "complete-simultaneous")
    assert (not answer.unserved) == answer.guarantee_reached == has_a_way


def test_a_missing_option_or_a_preference_is_refused_with_the_cure():
    table = rows([(0,), (0, 1)], 2)
    with pytest.raises(lotwise.InputError, match=r"lacks 1 of those 4.*perfect-simultaneous"):
        lotwise.solve(table[1:], "complete-simultaneous")
    weighted = [row | {"weight": n + 1} for n, row in enumerate(table)]
    with pytest.raises(lotwise.InputError, match=r"same weight.*perfect-simultaneous"):
        lotwise.solve(weighted, "complete-simultaneous")
