import random
from itertools import permutations

import pytest

from auctions.files.loading import Upload
from lotwise import InputError, read_problem, solve
from tests.support.paths import FAULTS

BIDS = """# FILE NAME: bids.cat
# TITLE: A workshop
# DATA TYPE: cat
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# NUMBER CATEGORIES: 3
# CATEGORY NAME 1: Yes
# CATEGORY NAME 2: Maybe
# CATEGORY NAME 3: No
# ALTERNATIVE NAME 1: Paper 0
# ALTERNATIVE NAME 2: Paper 1
# ALTERNATIVE NAME 3: C++, again
2: 1, {}, {2, 3}
1: {},2,{}
"""


def upload(text, name="data.txt"):
    return Upload(name, text.encode())


def pool(count, arcs, *, older=False):
    """The older layout numbers the ends of edges from 0."""
    if older:
        head = [f"{count},{len(arcs)}", *(f"{n},Pair {n} " for n in range(1, count + 1))]
    else:
        head = ["# DATA TYPE: wmd", f"# NUMBER ALTERNATIVES: {count}"]
        head += [f"# ALTERNATIVE NAME {n}: Pair {n}" for n in range(1, count + 1)]
    edges = [f"{a - older},{b - older},{weight}" for (a, b), weight in arcs.items()]
    return upload("\n".join(head + edges))


def test_each_reviewer_gets_a_paper_that_they_said_yes_to():
    answer = solve(FAULTS / "bids.cat")
    yes = {"Voter 1": "12", "Voter 2": "13", "Voter 3": "14"}
    assert [row["uses"][0] in yes[row["owner"]] for row in answer.solution] == [True] * 3
    assert '"Yes" as 2, "Maybe" as 1, "No" as 0' in answer.reading[0]


def test_multiplicities_are_voters_and_a_missing_paper_is_a_conflict():
    options = read_problem(upload(BIDS)).options
    assert [(o.owner, *o.uses, o.weight) for o in options if o.owner != "Voter 1"] == [
        ("Voter 2", "C++, again", 0),
        ("Voter 2", "Paper 0", 2),
        ("Voter 2", "Paper 1", 0),
        ("Voter 3", "Paper 1", 1),
    ]
    assert not solve(upload(BIDS)).unfilled
    barred = read_problem(upload(BIDS.replace("3: No", "3: Conflict")))
    assert [o.uses for o in barred.options] == [("Paper 0",), ("Paper 0",), ("Paper 1",)]


@pytest.mark.parametrize(
    "text",
    [
        "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n2: 1,2,3\n1: {1,2}\n",
        "3\n1,A \n2,B \n3,C \n3,3,2\n2,1,2,3\n1,{1,2}\n",
    ],
)
def test_orders_are_ranks(text):
    answer = solve(upload(text))
    assert (answer.minimised, answer.value, answer.unserved) == (True, 1 + 3 + 1, [])


def test_no_pair_gives_without_getting():
    answer = solve(FAULTS / "pairs.wmd")
    assert ([row["name"] for row in answer.solution], answer.value) == (["1 → 2 → 1"], 2)
    assert [resource["name"] for resource in answer.unfilled] == ["3", "4"]


def test_a_chain_starts_at_its_altruist():
    arcs = {(3, 2): 1, (2, 1): 1, (1, 3): 0, (2, 3): 0}
    (chain,) = solve(pool(3, arcs)).solution
    assert (chain["name"], chain["weight"]) == ("Pair 3 → Pair 2 → Pair 1", 2)
    assert solve(pool(3, arcs), longest_cycle=2).value == 1


@pytest.mark.parametrize("seed", range(12))
def test_a_pool_gives_the_best_permutation_with_short_cycles(seed):
    rng, members, longest = random.Random(seed), range(1, 7), 2 + seed % 3
    arcs = {pair: 1 for pair in permutations(range(1, 6), 2) if rng.random() < 0.35}
    arcs |= {(n, 6): 0 for n in range(1, 6)} | {(6, rng.randint(1, 5)): 1}

    def worth(gives):
        for first in members:
            at, length = gives[first], 1
            while at != first:
                at, length = gives[at], length + 1
            if length > longest:
                return 0
        return sum(arcs.get(pair, -9) for pair in gives.items() if pair[0] != pair[1])

    best = max(worth(dict(zip(members, order, strict=True))) for order in permutations(members))
    new, old = (solve(pool(6, arcs, older=older), longest_cycle=longest) for older in (False, True))
    assert (new.value, new.optimal) == (best, True)
    assert old.solution == new.solution


def test_a_pool_with_too_many_cycles_is_refused(monkeypatch):
    monkeypatch.setattr("auctions.problems.reading.exchanges.MOST_CYCLES", 100)
    with pytest.raises(InputError, match=r"more than 100 cycles.*shorter"):
        read_problem(pool(9, dict.fromkeys(permutations(range(1, 10), 2), 1)))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BIDS.replace("1: {},2,{}\n", ""), {}, "NUMBER VOTERS is 3, and there are 2"),
        (BIDS.replace("{},2,{}", "{},{2"), {}, "line 14: .* is not a PrefLib preference"),
        (BIDS.replace("{},2,{}", "{},2"), {}, "expected 3 categories"),
        (BIDS.replace("{},2,{}", "{},9,{}"), {}, "must be one of the 3"),
        (BIDS.replace("2: 1,", "999999999: 1,"), {}, "more than 2,000,000 options"),
        (BIDS.replace("TYPE: cat", "TYPE: mjg"), {}, 'type "mjg" is not read'),
        (BIDS, {"minimise": True}, "says itself"),
        (BIDS, {"longest_cycle": 3}, "only with a kidney pool"),
        ("# DATA TYPE: wmd\n1,2,1\n", {}, "no cycle or chain of up to 3"),
        ("# DATA TYPE: wmd\n1,2,1\n", {"longest_cycle": 1}, "from 2 to 20"),
        ("# DATA TYPE: wmd\n# NUMBER ALTERNATIVES: 2\n1,3,1\n", {}, "leaves the 2"),
        ("# DATA TYPE: wmd\n1,999999999,1\n", {}, "more than 200,000 alternatives"),
    ],
    ids=lambda _: "",
)
def test_a_faulty_file_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read_problem(upload(text), **options)
