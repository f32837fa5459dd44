import random
from itertools import combinations

import numpy as np
import pytest

import lotwise
from solvers.model.problems import Sharing
from solvers.sharing.alternating_tree import LocalSearch
from solvers.sharing.configuration_lp import lp_ceiling
from solvers.sharing.santa_claus import quarter, search_at
from tests.support.problems import numbered, random_case, settings


def unlimited(_):
    return True


def sharing(wants, values):
    player, item = np.array([(i, j) for i, own in enumerate(wants) for j in own]).T
    return Sharing(len(wants), np.array(values, dtype=float), player, item)


def totals(problem, holder):
    sums = [0] * problem.players
    for item, player in holder.items():
        assert item in problem.wants[player]
        sums[player] += problem.in_units[0][item]
    return sums


def binary_tree(depth):
    """Player n first takes 2 thin items. Their only other pair is one from each child's first pair,
    so serving the root, who comes last, moves every single player."""
    count = 2**depth - 1
    edges = {}
    for n in range(2, count + 1):
        is_leaf = 2 * n > count
        other = {("spare", n, 0), ("spare", n, 1)} if is_leaf else {(2 * n, 0), (2 * n + 1, 0)}
        edges[n] = [frozenset({(n, 0), (n, 1)}), frozenset(other)]
    return edges | {1: [frozenset({(2, 0), (3, 0)})]}


def test_a_tree_that_branches_at_every_level_is_contracted_all_the_way():
    edges = binary_tree(9)
    search = LocalSearch(
        lambda player, avoid, _: next((e for e in edges[player] if avoid.isdisjoint(e)), None),
        unlimited,
    )
    assert not any(map(search.serve, edges))
    assert search.matching == {player: own[-1] for player, own in edges.items()}
    assert search.most_layers == 9


@pytest.mark.parametrize("size", [1, 3], ids=["fat", "thin"])
def test_a_long_chain_of_players_is_shifted_by_one(size):
    """Each takes the first of two blocks of items, until the last can have only the very first."""
    count = 2000 if size == 1 else 300
    blocks = [list(range(n * size, (n + 1) * size)) for n in range(count + 2)]
    wants = [blocks[n] + blocks[n + 1] for n in range(count)] + [blocks[0] + blocks[-1]]
    if size > 1:
        wants = [own[::-1] for own in wants]
    problem = sharing(wants, [1000] * size * (count + 1) + [1] * size)
    search = search_at(problem, 1000 * size, unlimited)
    assert min(totals(problem, search.holder)) >= 1000 * size
    assert search.most_layers > count


def test_the_search_alone_serves_a_quarter_of_the_lp_even_under_a_loose_ceiling():
    for seed in range(40):
        case = random_case("sharing", seed, 22)
        problem = numbered(case)
        lp = round(case.lp() / problem.in_units[1])
        assert lp_ceiling(problem, 0, settings(epsilon=1e-4)).units == lp
        for ceiling in (lp, 10 * lp):
            assert 4 * min(totals(problem, quarter(problem, ceiling, unlimited))) >= lp


@pytest.mark.parametrize("seed", range(6))
def test_planted_sharings_of_fat_and_thin_items_are_served_through_real_trees(seed):
    rng, wants, values = random.Random(seed), [], []
    for _ in range(150):
        parts = [400] if rng.random() < 0.8 else [rng.choice([25, 50, 80])] * 16
        wants.append(set(range(len(values), len(values) + len(parts))))
        values += parts
    fat = [item for item, value in enumerate(values) if value == 400]
    # Those who need a fat item want many crumbs too, which makes them come last.
    crumbs = set(range(len(values), len(values) + 20))
    wants = [own | set(rng.sample(fat, 2)) | (crumbs if len(own) == 1 else set()) for own in wants]
    problem = sharing(wants, values + [1] * 20)
    threshold = round(100 / problem.in_units[1])
    search = search_at(problem, threshold, unlimited)
    assert min(totals(problem, search.holder)) >= threshold
    assert search.most_layers >= 5


def test_the_lp_can_be_twice_the_optimum():
    """Each of two fat items is shared by a pair, and any two thin bundles of unlike pairs meet."""
    thin = {"a": "12", "b": "34", "c": "13", "d": "24"}
    rows = [(owner, item, 1) for owner, items in thin.items() for item in items]
    rows += [("a", "X", 2), ("b", "X", 2), ("c", "Y", 2), ("d", "Y", 2)]
    answer = lotwise.solve(rows, "santa-claus")
    assert (answer.value, answer.bound, lotwise.solve(rows, "exact-sharing").value) == (1, 2, 1)


def test_at_its_limit_it_says_that_the_guarantee_was_not_reached():
    rows = [(f"p{n}", f"i{n + step}", 200 - n - step) for n in range(9) for step in (0, 1)]
    rows += [("q", "i0", 200), ("q", "crumb 1", 1), ("q", "crumb 2", 1)]
    stopped = lotwise.solve(rows, "santa-claus", max_steps=5)
    assert (stopped.value, stopped.finished, stopped.guarantee_reached) == (2, False, False)
    assert lotwise.solve(rows, "santa-claus").value == 191
    crews = [(f"p{n}", f"i{n + step}", 1) for n in range(9) for step in (0, 1)] + [("q", "i0", 1)]
    stopped = lotwise.solve(crews, "haxell", max_steps=12)
    assert (stopped.value, stopped.guarantee_reached) == (9, False)
    assert "The guarantee was not reached" in stopped.notes[0]
    assert lotwise.solve(crews, "haxell").value == 10


@pytest.mark.parametrize("k", [3, 4, 6, 7])
def test_theorem_2_3_everyone_keeps_a_third_of_one_of_their_sets(k):
    """Each element is in as many sets as a player has."""
    rng, players, each, rows = random.Random(k), 12, 3, set()
    for _ in range(each):
        ground = rng.sample(range(players * k), players * k)
        for player in range(players):
            for kept in combinations(sorted(ground[player * k : (player + 1) * k]), -(-k // 3)):
                rows.add((f"p{player}", kept, 1))
    assert lotwise.solve(sorted(rows), "haxell").value == players


def test_whoever_is_left_out_is_explained_by_a_set_that_breaks_haxells_condition():
    explained = 0
    for seed in range(60):
        case = random_case("coverage", seed, 12)
        answer = lotwise.solve(case.document, "haxell")
        if answer.unserved:
            owners, hit = answer.certificate["crowded"].values()
            assert all(set(r["uses"]) & set(hit) for r in case.rows if r["owner"] in owners)
            assert len(hit) <= (2 * case.k - 3) * (len(owners) - 1)
            explained += 1
    assert explained > 10
