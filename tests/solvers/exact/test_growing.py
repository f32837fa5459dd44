import random
from functools import cache

import pytest

from solvers.exact import integer
from solvers.exact.growing import EVERYTHING, Growing, UnprovedError
from solvers.exact.subsets import Edge

SIZE, BEYOND_A_TABLE = 15, 30


def tangle(seed, count, shift):
    """A weight is nearly its edge's size, so many packings tie."""
    rng = random.Random(seed)
    picks = (rng.sample(range(SIZE), rng.randint(2, 4)) for _ in range(count))
    return [
        Edge(sum(1 << v + shift for v in own), len(own) + (rng.random() < 0.1)) for own in picks
    ]


def earliest(edges, within):
    """Each edge is worth a hair less than all the earlier ones together take off."""
    worth = [(edge.weight << len(edges)) - (1 << place) for place, edge in enumerate(edges)]

    @cache
    def best(left):
        if not left:
            return 0
        lowest = left & -left
        fitting = (
            (e, w) for (e, _), w in zip(edges, worth, strict=True) if e & lowest and e & left == e
        )
        return max([best(left ^ lowest), *(own + best(left ^ e) for e, own in fitting)])

    taken = -best(within & sum({1 << v for e, _ in edges for v in range(64) if e >> v & 1}))
    return [place for place in range(len(edges)) if taken >> place & 1]


@pytest.mark.parametrize("engine", ["table", "search", "highs"])
def test_the_earliest_of_many_heaviest_packings_is_found(engine, monkeypatch):
    if engine == "highs":
        monkeypatch.setattr(integer, "is_compiled", lambda: False)
        monkeypatch.setattr(integer.Parts, "answer", lambda *_: pytest.fail("It would wait."))
    edges = tangle(1, 50, 0 if engine == "table" else BEYOND_A_TABLE)
    growing = Growing(edges[:44])
    for count in range(44, 50):
        assert growing.earliest(EVERYTHING) == earliest(edges[:count], EVERYTHING)
        rest = earliest(edges[:count], outside := ~edges[count].vertices)
        assert growing.weight(outside) == sum(edges[place].weight for place in rest)
        growing = growing.plus(edges[count])


def test_a_tie_of_any_size_goes_by_the_rule():
    row = [Edge(1 << n | 1 << n + step, 2) for step in (1, 2, 3) for n in range(100 - step)]
    assert Growing(row).earliest(EVERYTHING) == list(range(0, 100, 2))


def test_an_answer_that_is_not_proved_in_time_is_not_given():
    growing = Growing(tangle(2, 60, BEYOND_A_TABLE), countdown=lambda: lambda: -1)
    for ask in (growing.weight, growing.earliest):
        with pytest.raises(UnprovedError):
            ask(EVERYTHING)
