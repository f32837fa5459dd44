"""A search tree can only prove what is true, however it is changed."""

import copy
import random

import pytest

import lotwise
from auctions.audit.verifier.claims import FalseClaimError
from auctions.audit.verifier.program import Program
from auctions.audit.verifier.trees import Trees
from auctions.audit.verifier.verify import verify
from auctions.records import format as fmt
from benchmarks.market import benchmark_market, rich_market
from solvers.exact import tree as kept
from tests.support import oracles
from tests.support.forgery import audited, recorded, signed, statuses
from tests.support.searching import search_by

MARKET = benchmark_market(300, smallest_bundle=2)


def mutated(tree, rng):
    tree, nodes = copy.deepcopy(tree), [list(map(int, node.split())) for node in tree["nodes"]]
    node = rng.choice(nodes)
    match rng.randrange(9):
        case 0:
            node[0] = rng.choice([*(other[0] for other in nodes), -1, -2, rng.randrange(12)])
        case 1:
            node[1:3] = rng.choice([node[2:0:-1], [0, node[2]], [node[1], 0], [node[1]] * 2])
        case 2:
            node[3:] = [rng.choice([0, price, price // 2, 2**63 - 1]) for price in node[3:]]
        case 3:
            rng.shuffle(tree["questions"])
        case 4:
            tree["step"] = str(rng.choice([1, 7, 10**30]))
        case 5:
            tree["scale"] = rng.choice([1, 10**15])
        case 6:
            tree["bids"] = rng.sample(range(8), 5)
        case 7 if tree["cuts"]:
            rng.choice(tree["cuts"])[rng.choice(["rows", "bids"])][:1] = [rng.randrange(6)] * 2
        case _:
            rng.shuffle(tree["rows"])
    return tree | {"nodes": [" ".join(map(str, node)) for node in nodes]}


@pytest.mark.parametrize("way", ["tree", "cuts", "parts"])
def test_no_ceiling_is_ever_below_the_true_optimum(monkeypatch, way):
    search_by(monkeypatch, way)
    rng, checked = random.Random(0), 0
    for seed in range(60):
        book, rules = rich_market(seed, ("caps", "max_units", "or_groups"), most_bids=13)
        record, receipts = recorded(book, mechanism="vcg", **rules)
        names = {None: None} | {r["sheet"]["bidder"]: name for name, r in receipts.items()}
        best, case = oracles.best_by_coalition(book, rules["max_wins"]), verify(record)[1]
        for _ in range(25 * ("trees" in record["proof"])):
            trees = [mutated(tree, rng) for tree in record["proof"]["trees"]]
            shown = rng.sample(list(case.checked_winners), len(case.checked_winners) // 2)
            try:
                proved = Trees(Program(case.book, {}), trees, lambda _, shown=shown: shown)
            except FalseClaimError:
                continue
            checked += 1
            for pseudonym, name in names.items():
                most = max(value for members, value in best.items() if name not in members)
                assert proved.ceiling(pseudonym) >= most * 100
    assert checked > 200


def test_without_its_trees_an_honest_record_needs_solving_again():
    record, _ = recorded(MARKET, mechanism="core")
    assert record["version"] == 2
    assert "format" in statuses(audited(signed(record | {"version": 1})), "failed")
    for n in range(len(record["proof"]["trees"])):
        weak = copy.deepcopy(record)
        del weak["proof"]["trees"][n]
        assert audited(signed(weak), proof_only=True).conclusion == "not_established"
        assert audited(signed(weak)).sound


@pytest.mark.parametrize("limit", [(fmt, "MOST_TREE_CHARACTERS"), (kept, "MOST_PRICES")])
def test_a_proof_past_its_limit_is_left_out(monkeypatch, limit):
    monkeypatch.setattr(*limit, 50)
    record, _ = recorded(MARKET, mechanism="vcg")
    assert (record["version"], "trees" in record["proof"]) == (1, False)
    assert not audited(record, proof_only=True).sound
    assert audited(record).sound
    assert record["result"]["revenue"] == str(lotwise.clear(MARKET, mechanism="vcg").revenue)


def test_a_search_may_not_be_cut_short_where_the_rules_say_that_it_goes_on():
    record, _ = recorded(MARKET, mechanism="vcg", at_time_limit="continue")
    record["result"]["optimal"] = False
    assert statuses(audited(signed(record)), "failed") == {"optimum"}
