import pytest

import lotwise
from benchmarks.market import awkward_market, benchmark_market
from tests.support import oracles
from tests.support.forgery import audited, recorded, statuses
from tests.test_known_answers import KNOWN

BEYOND_A_FILE = {"deadline", "foresight"}


def assert_proved(bids, **options):
    record, receipts = recorded(bids, **options)
    audit = audited(record, receipts[min(receipts)], proof_only=True)
    assert not [claim for claim in audit.claims if claim.status == "failed"]
    no_short_proof = {"optimum", "prices"} if options.get("mechanism") == "vcg" else set()
    assert statuses(audit, "not_checkable") <= BEYOND_A_FILE | no_short_proof
    return audit


@pytest.mark.parametrize("first", range(0, 1000, 100))
@pytest.mark.thorough_only("500", "600", "700", "800", "900")
def test_markets_with_ties_reserves_supplies_and_extreme_amounts_pass(first):
    for seed in range(first, first + 100):
        book, rules = awkward_market(seed)
        assert_proved(book, seed=seed, **rules)
        if seed % 5 == 0 and len(book.bids) < 30:
            assert_proved(book, mechanism="vcg", **rules)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(5088, id="vast fractional bids beside a small whole one"),
        pytest.param(5851, id="a price a hair from half a cent"),
        pytest.param(6598, id="a half share of a lot with a vast supply"),
    ],
)
def test_larger_markets_that_strain_the_rounding_pass(seed):
    book, rules = awkward_market(seed, most_bids=300)
    assert_proved(book, seed=seed, **rules)


def test_a_large_tangled_market_passes_with_amounts_from_a_cent_to_a_trillion():
    bids = benchmark_market(1000, smallest_bundle=2).bids
    rows = [(b.bidder, b.lots, b.amount * 2_000_000_000 + n % 7) for n, b in enumerate(bids)]
    assert assert_proved([*rows, ("penny", "other", "0.01")], seed=1).winners


def test_the_finest_and_largest_amounts_that_a_file_may_hold_pass():
    large, tiny = "999999999999999.00000000000000000007", "0.00000000000000000001"
    pairs = ["A+B", "B+C", "C+D", "D+E", "A+E"]
    assert_proved([*((pair, pair, large) for pair in pairs), ("f", "A", tiny)], seed=1)


def test_thirds_of_bids_of_one_cent_pass():
    lines = enumerate(oracles.projective_plane(2))
    assert_proved([(n, line, "0.01") for n, line in lines], seed=1)


@pytest.mark.parametrize("name", KNOWN)
def test_every_published_file_passes(outside_data, name):
    assert_proved(outside_data / name, seed=1)
    if KNOWN[name][-1] is not None:
        assert_proved(outside_data / name, mechanism="vcg")


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
@pytest.mark.parametrize("most_seats", [1000, 3])
def test_the_published_course_bids_pass(course_bids, mechanism, most_seats):
    points, seats = course_bids["valuations"], course_bids["item_capacities"]
    bids = [(who, [course], n) for who in points for course, n in points[who].items() if n]
    lots = [(course, min(count, most_seats), 0) for course, count in seats.items()]
    assert assert_proved(bids, lots=lots, max_wins=6, mechanism=mechanism, seed=1).winners


def test_a_search_that_was_cut_short_does_not_fail_and_says_so():
    bids = [("a", "A+B", 18), ("b", "B+C", 17), ("c", "A+C", 16)]
    audit = assert_proved(bids, mechanism="vcg", time_limit=1e-9)
    assert any("time limit" in claim.detail for claim in audit.claims)


def test_a_record_names_no_bidder_and_changes_no_outcome():
    bids = [("Zebulon", "A+B", 18), ("Yolanda", "B+C", 17), ("Xerxes", "A+C", 16)]
    assert lotwise.clear(bids, seed=3, proof=True) == lotwise.clear(bids, seed=3)
    assert not [name for name, *_ in bids if name in str(recorded(bids, seed=3)[0])]
