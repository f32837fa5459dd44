import pytest

from lotwise import InputError, read_bids


def bundles(cells, lots=None):
    book = read_bids([(n, cell, 1) for n, cell in enumerate(cells)], lots)
    return [bid.lots for bid in sorted(book.bids, key=lambda bid: int(bid.bidder))]


@pytest.mark.parametrize("lots", [None, ["A", "B", "C"]])
@pytest.mark.parametrize(
    "cell",
    [
        *("A B C", "A & B & C", "A&B&C", "A, B and C", "A, B, and C", "A/B/C", "A | B | C"),
        *("A;B;C", "A-C", "A to C", "A-B-C", "A+B C", "A\nB\nC", "[A, B, C]", "{A,B,C}"),
        *("['A', 'B', 'C']", '["A","B","C"]', "('A', 'B', 'C')", "['A' 'B' 'C']"),
        *("frozenset({'A', 'B', 'C'})", 'c("A", "B", "C")', "{'A': 1, 'B': 1, 'C': 1, 'D': 0}"),
    ],
)
def test_a_bundle_may_be_written_in_many_ways(cell, lots):
    assert bundles([cell, "A", "B", "C"], lots)[0] == ("A", "B", "C")


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["Lots 1 & 2", "Lot 1", "Lot 2"], ("Lot 1", "Lot 2")),
        (["Lots 1-3", "1", "2", "3"], ("1", "2", "3")),
        (["Lot 1 Lot 2", "Lot 1", "Lot 2"], ("Lot 1", "Lot 2")),
        (["L08-L10", "L08", "L09", "L10"], ("L08", "L09", "L10")),
        (["1 2 7", "1 2", "2"], ("1", "2", "7")),
        (["[1 2]", "[2]"], ("1", "2")),
        (["('A',)", "('A', 'B')"], ("A",)),
        (["North and South", "North", "South"], ("North", "South")),
    ],
)
def test_the_rest_of_the_column_shows_what_the_lots_are(cells, first):
    assert bundles(cells)[0] == first


@pytest.mark.parametrize(
    "names",
    [
        ["North Field", "South Field", "North"],
        ["R&D", "M&A", "Sales"],
        ["Paris, France", "Lyon, France"],
        ["Lyon/Milan", "Lyon/Paris", "Lyon-Milan", "Milan-Lyon"],
        ["9-10", "10-11", "12/3", "12/4", "2026-01-02", "2026-01-03"],
        ["1-1", "1-2", "1-3", "2-1"],
        ["Block A", "Block B", "Box 2", "Box 3", "2x4", "4x4", "(spare)"],
        ["Oak table and chairs", "Pine table and chairs", "Fish & Chips"],
        ["A", "B", "AA", "AB"],
    ],
)
def test_a_name_with_such_marks_stays_one_lot(names):
    assert bundles(names) == bundles(names, names) == [(name,) for name in names]


@pytest.mark.parametrize(
    "cells",
    [
        ["A & B", "B & C"],
        ["North & South", "North & East"],
        ["North East", "North", "East"],
        ["oak elm", "elm ash", "ash oak"],
        ["1-3", "2"],
        ["1-2", "2-3"],
        ["A/B", "A/C"],
        ["A or B", "A", "B"],
        ["AB", "A", "B"],
        ["all", "A", "B"],
        ["2×A", "A"],
    ],
)
def test_what_could_sell_a_lot_twice_is_refused(cells):
    with pytest.raises(InputError, match=r"entry 1.*--lots"):
        bundles(cells)


def test_a_list_of_lots_settles_names_that_hold_joins():
    lots = [("North Field", 2), "R&D", "A", "B", "A B"]
    assert bundles(["North Field & R&D", "A B", "North Field x2"], lots) == [
        ("North Field", "R&D"),
        ("A B",),
        ("North Field", "North Field"),
    ]
    with pytest.raises(InputError, match="split in two ways"):
        bundles(["R&D A B"], lots)
