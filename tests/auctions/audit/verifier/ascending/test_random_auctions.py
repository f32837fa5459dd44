"""The verifier against brute force: it passes what the oracle did, and nothing else."""

import random
from contextlib import nullcontext
from copy import deepcopy
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.audit.verifier.ascending import packing
from tests.support.ascending_oracle import Oracle
from tests.support.ascending_records import Host, unproved
from tests.support.forgery import audited, failed, statuses

KINDS = pytest.mark.parametrize("alternatives", [False, True])
DIRECTIONS = pytest.mark.parametrize("procurement", [False, True])
SEEDS = 12


def played(seed, **rules):
    """Bids at or just past their levels, so that ties are common."""
    rng = random.Random(seed)
    reserves = {lot: rng.choice([20, 30] if rules["procurement"] else [0, 3]) for lot in "ABCD"}
    oracle, host = Oracle(reserves, **rules), Host(reserves, **rules)
    sign = -1 if rules["procurement"] else 1
    for _ in range(rng.randint(0, 14)):
        bidder, lots = rng.randint(1, 3), rng.sample("ABCD", rng.choice([1, 1, 2, 2, 3, 4]))
        if (roll := rng.random()) < 0.15 and oracle.bids:
            oracle.void(number := rng.choice(list(oracle.bids)))
            host.void(number)
        elif roll < 0.25:
            oracle.increment = rng.randint(1, 3)
            host.increment(oracle.increment)
        elif oracle.place(bidder, lots, amount := oracle.least(bidder, lots) + sign * (roll > 0.7)):
            host.bid(bidder, lots, amount)
    return oracle, host, rng


def search(is_own):
    return nullcontext() if is_own else patch.object(packing, "_MOST_PAIRS", 0)


@KINDS
@DIRECTIONS
def test_what_the_oracle_accepts_is_sound_and_one_unit_less_is_not(alternatives, procurement):
    for seed in range(SEEDS):
        oracle, host, rng = played(seed, alternatives=alternatives, procurement=procurement)
        lots, cheat = rng.sample("ABCD", rng.randint(1, 4)), deepcopy(host)
        least, leaders = oracle.least(1, lots), oracle.leaders()
        assert oracle.place(1, lots, least)
        honest = host.bid(1, lots, least).record(*oracle.leaders())
        # Voided at once, so that only its level can give it away.
        cheat.bid(1, lots, least + (1 if procurement else -1)).void(cheat.count)
        with search(is_own=seed % 2):
            audit = audited(honest, proof_only=bool(seed % 2))
            assert audit.sound
            assert "ties" in statuses(audit, "passed")
            assert failed(cheat.record(*leaders)) in ({"levels"}, {"rules"})


@KINDS
@DIRECTIONS
def test_no_other_set_than_the_oracles_passes(alternatives, procurement):
    faults = set()
    for seed in range(SEEDS):
        oracle, host, _ = played(seed, alternatives=alternatives, procurement=procurement)
        last = {bid[:2]: number for number, bid in oracle.bids.items()}.values()
        others = [own for own in oracle._sets(sorted(last)) if tuple(own) != oracle.leaders()]
        for leaders in sorted(others, key=oracle.weight)[-2:]:
            record = deepcopy(host).record(*leaders)
            with search(is_own=seed % 2):
                found = failed(unproved(record) if seed % 3 else record)
            assert found
            faults |= found
    assert {"optimum", "ties"} <= faults <= {"optimum", "ties", "winners"}


@given(
    st.dictionaries(st.integers(1, 127), st.integers(0, 50), min_size=1, max_size=8),
    st.sampled_from([0, 56, 60, 200]),
    st.sampled_from([1, 2**57, 10**30]),
)
def test_the_verifiers_search_is_brute_force_at_any_length_of_number(weights, shift, factor):
    sets = (own for size in range(9) for own in combinations(weights, size))
    fitting = (own for own in sets if sum(own).bit_count() == sum(map(int.bit_count, own)))
    best = factor * max(sum(map(weights.get, own)) for own in fitting)
    assert packing.best_total({b << shift: w * factor for b, w in weights.items()}) == (best, best)
