"""Tables laid out as public reports show them, with the answers worked out by hand."""

import pytest

import lotwise
from tests.support.paths import FAULTS

BUYING = {"lots": FAULTS / "lanes.csv", "procurement": True}


def cleared(name, **options):
    outcome = lotwise.clear(FAULTS / name, mechanism="pay-as-bid", **options)
    return sorted((w.bidder, "+".join(w.lots), w.price) for w in outcome.winners)


@pytest.mark.parametrize(
    ("name", "options", "winners"),
    [
        ("bundle-spaces.csv", {}, [("bob", "1+2", 150), ("cy", "3", 100)]),
        ("bundle-ampersand.csv", {}, [("bob", "A", 150), ("cy", "B", 100)]),
        ("bundle-list.csv", {}, [("bob", "A", 150), ("cy", "B", 100)]),
        ("bundle-rows.csv", {}, [("ann", "A+B", 200)]),
        ("withdrawn.csv", {}, [("bob", "A", 80)]),
        (
            "supplier-price.csv",
            {"lots": [{"lot": "Pump", "ceiling": 1000}], "procurement": True},
            [("Alpha", "Pump", 800)],
        ),
        (
            "price-list.csv",
            BUYING | {"max_wins": 3},
            [("Alpha", "L1", 800), ("Alpha", "L2", 700), ("Alpha", "L3", 600)],
        ),
        (
            "lane-grid.csv",
            BUYING | {"max_wins": 3},
            [("Alpha", "L2", 700 * 3000), ("Beta", "L1", 850 * 1200), ("Gamma", "L3", 600 * 800)],
        ),
        ("carrier-rate.csv", BUYING, [("Alpha", "L1", 800), ("Beta", "L2", 700)]),
        ("no-bid.csv", BUYING, [("Alpha", "L1", 800), ("Beta", "L2", 900)]),
        (
            "unit-counts.csv",
            {"lots": FAULTS / "bands.csv"},
            [("Blue", "Low+Low", 550), ("Red", "High+High+High+High+Low+Low", 790)],
        ),
    ],
)
def test_the_right_bids_win(name, options, winners):
    assert cleared(name, **options) == winners


@pytest.mark.parametrize(
    "name", ["supplier-price.csv", "ask.csv", "carrier-rate.csv", "lane-grid.csv"]
)
def test_suppliers_prices_are_not_cleared_as_a_sale(name):
    with pytest.raises(lotwise.InputError, match="--procurement"):
        cleared(name)


def test_the_reading_says_who_bids_on_what_in_which_direction_and_what_was_left_out():
    assert lotwise.read_bids(FAULTS / "no-bid.csv", **BUYING).reading == (
        'Read 3 lots to be bought, named in "lot", with the ceiling in "ceiling".',
        'Read 2 bids from 2 bidders (column "supplier") on 2 lots (column "lot").',
        'This is a procurement: "price" is what a supplier asks, and lower is better.',
        "Left out: 2 rows with no bid.",
    )
    grid = " ".join(lotwise.read_bids(FAULTS / "lane-grid.csv", **BUYING).reading)
    assert '3 bidders ("Alpha", "Beta", "Gamma")' in grid
    assert 'multiplied by "Volume"' in grid
    assert 'Left out: 1 row ruled out by "status"; the column "round".' in (
        lotwise.read_bids(FAULTS / "withdrawn.csv").reading
    )
