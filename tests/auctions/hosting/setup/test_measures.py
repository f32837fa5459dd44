from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.files.findings import CellError
from auctions.hosting.setup.measures import Measure, sizes_in
from mechanisms.model.bidbook import Lot
from mechanisms.model.money import Unit


def lots_with(*texts):
    return [Lot(str(n), details=(("acres", text),)) for n, text in enumerate(texts)]


@given(st.integers(1, 10**13), st.integers(1, 10**8), st.integers(0, 3), st.booleans())
def test_the_rate_shown_for_a_level_is_the_nearest_that_meets_it(units, size, decimals, buying):
    unit, acres, sign = Unit(decimals), Decimal(size) / 1000, -1 if buying else 1
    measure, level = Measure("acres", {"A": acres}, unit, buying), unit.amount(units)
    rate = measure.level_rate(level, ["A"])
    assert sign * measure.total(rate, ["A"]) >= sign * level
    assert sign * (rate - sign * unit.amount(1)) * acres < sign * level


def test_a_rate_comes_to_one_rounded_total_and_is_shown_back_as_typed():
    measure = Measure("Acres", {"A": Decimal("80.333"), "B": Decimal("39.334")}, Unit(2))
    assert measure.total(Decimal("5000.01"), "AB") == Decimal("598336.20")
    assert measure.rate(Decimal("598336.20"), "AB") == Decimal("5000.01")
    assert measure.words("AB") == "119.667 acres"


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Acres", "acre"),
        ("Area (ha)", "ha"),
        ("ACREAGE", "acre"),
        ("square_feet", "square foot"),
        ("MHz", "MHz"),
    ],
)
def test_a_heading_gives_the_unit(heading, unit):
    assert Measure(heading, {}, Unit(2)).unit == unit


@pytest.mark.parametrize(
    ("texts", "sizes"),
    [
        (["80", "±40.5", "12 ac", "7± acres"], ["80", "40.5", "12", "7"]),
        (["1,200", "80.5"], ["1200", "80.5"]),
        (["1,200", "80,5"], ["1.2", "80.5"]),
        (["12.345", "80"], ["12.345", "80"]),
    ],
)
def test_sizes_are_read_as_people_write_them(texts, sizes):
    assert list(sizes_in("acres", lots_with(*texts)).values()) == list(map(Decimal, sizes))


@pytest.mark.parametrize("texts", [["0"], ["-4"], ["", "3"], ["3-4"], ["1,200"], ["3 ha", "4 ac"]])
def test_a_column_that_is_unclear_is_no_measure(texts):
    with pytest.raises(CellError):
        sizes_in("acres", lots_with(*texts))
