import hashlib
from collections import Counter

import pytest
from scipy.stats import chisquare

import lotwise
from auctions.clearing.draw import ticket_from_seed


def test_the_ticket_is_the_documented_hash():
    digest = hashlib.sha256(b"lotwise-draw:0:spring").hexdigest()
    assert ticket_from_seed("spring", 2**16) == int(digest[:4], 16)


@pytest.mark.parametrize("tickets", [3, 5, 12])
def test_tickets_are_equally_likely(tickets):
    counts = Counter(ticket_from_seed(str(seed), tickets) for seed in range(6000))
    assert set(counts) == set(range(tickets))
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_without_a_seed_a_fresh_one_is_reported_that_repeats_the_draw():
    bids = [("a", "A", 1)]
    first, second = (lotwise.clear(bids, max_bundle=1000) for _ in range(2))
    assert first.seed != second.seed
    assert lotwise.clear(bids, max_bundle=1000, seed=first.seed) == first
