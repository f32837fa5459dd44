import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.files.findings import CellError
from auctions.hosting.bidding.called_lots import read_called

TRACTS = [f"Tract {n}" for n in range(1, 13)]
FIELDS = ["North", "North field", "Mill, east", "All"]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("3", [3]),
        ("12", [12]),
        ("1 2", [1, 2]),
        (" 7,1+03 ", [1, 3, 7]),
        ("9-11", [9, 10, 11]),
        ("1 - 3 5", [1, 2, 3, 5]),
        ("1 to 3", [1, 2, 3]),
        ("tract 1–3 & TRACT 12", [1, 2, 3, 12]),
        ("ALL", range(1, 13)),
    ],
)
def test_tracts_are_called_by_number_name_or_range(text, numbers):
    assert read_called(text, TRACTS) == tuple(f"Tract {n}" for n in numbers)


@pytest.mark.parametrize(
    ("text", "names", "meant"),
    [
        ("north field", FIELDS, ["North field"]),
        ("north, mill, east", FIELDS, ["North", "Mill, east"]),
        ("2-3", FIELDS, ["North field", "Mill, east"]),
        ("all", FIELDS, ["All"]),
        ("1", ["Tract 2", "Tract 1"], ["Tract 1"]),
        ("1-2", ["1", "2", "1-2"], ["1-2"]),
        ("a-c", ["A", "B", "C", "D"], ["A", "B", "C"]),
    ],
)
def test_a_whole_name_comes_before_any_other_reading(text, names, meant):
    assert read_called(text, names) == tuple(meant)


@pytest.mark.parametrize(
    ("text", "names", "cause"),
    [
        ("", TRACTS, "type their numbers"),
        ("13", TRACTS, 'no lot "13"'),
        ("1 1", TRACTS, "twice"),
        ("3-1", TRACTS, "not a rising range"),
        ("1.2", TRACTS, 'no lot "1.2"'),
        ("1-", TRACTS, 'no lot "1-"'),
        ("1 -", TRACTS, 'no lot "-"'),
        ("nort", FIELDS, 'Did you mean "North"'),
        ("3", ["3A", "3B"], 'could be "3A"'),
        ("1", ["Creek", "North 40"], 'no lot "1"'),
        ("1-3", ["T1", "T3"], 'no lot "2"'),
        ("1-999999999", ["T1", "T999999999"], 'no lot "2"'),
        ("1 " * 2000, TRACTS, "longer than"),
    ],
)
def test_what_could_be_wrong_is_refused(text, names, cause):
    with pytest.raises(CellError, match=cause):
        read_called(text, names)


@given(st.lists(st.integers(1, 12), min_size=1, unique=True), st.sampled_from([" ", ",", " + "]))
def test_any_set_reads_back(numbers, between):
    called = read_called(between.join(map(str, numbers)), TRACTS)
    assert called == tuple(f"Tract {n}" for n in sorted(numbers))
