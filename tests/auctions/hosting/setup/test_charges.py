from decimal import ROUND_HALF_UP, Decimal, localcontext

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from auctions.hosting.setup.charges import Charges
from mechanisms.model.money import Unit
from tests.support.world import TERMS, field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
PERCENTS = st.decimals(0, 100, places=4)


@given(st.integers(0, 10**24), st.sampled_from([0, 2, 3]), PERCENTS, PERCENTS)
@example(5, 0, Decimal(10), Decimal(25))
def test_sums_are_those_of_decimal_arithmetic_with_halves_going_up(units, places, premium, tax):
    with localcontext(prec=60, rounding=ROUND_HALF_UP):
        price, cent = Decimal(units).scaleb(-places), Decimal(1).scaleb(-places)
        fee = (price * premium / 100).quantize(cent)
        bases = {"both": price + fee, "price": price, "premium": fee}
        levies = {on: (base * tax / 100).quantize(cent) for on, base in bases.items()}
        expected = {on: (fee, levy, price + fee + levy) for on, levy in levies.items()}
    for on, figures in expected.items():
        sums = Charges(premium, tax, on).on(price, Unit(places))
        assert (sums.premium, sums.tax, sums.total) == figures


def test_bidders_are_told_the_charges_which_then_freeze_and_are_copied(world):
    path = f"{world.path}/payment"
    world.owner.post(path, premium=" 12,50 %", tax="20", tax_on="price", name="Town")
    world.ann.api("GET", f"/bidders/{world.ann.id}/charges", expect=409)
    world.open()
    told = {"premium": "12.5", "tax": "20", "tax_on": "price"}
    assert world.ann.api("GET", f"/bidders/{world.ann.id}/charges") == told
    rules = text_of(world.ann.get(f"/bid/{world.ann.id}/lots"))
    assert "€1,000.00 + €125.00 premium + €200.00 tax = €1,325.00." in rules
    assert "comes to €1,325.00" in text_of(world.ann.get(f"/bid/{world.ann.id}"))
    for change in ({"premium": 13}, {"tax": "0"}, {"tax_on": "both"}):
        world.owner.api("PUT", path, change, expect=409)
    saved = world.owner.api("PUT", path, told | {"days_to_pay": 30})
    assert saved.items() >= (told | {"name": "Town", "days_to_pay": 30}).items()
    copy = world.owner.api("POST", f"{world.path}/copy")["id"]
    assert world.owner.api("GET", f"/auctions/{copy}/payment") == saved


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        *(("premium", text) for text in ("-1", "100.01", "1e1", "1.00001", "ten")),
        ("tax_on", "premium"),
        ("days_to_pay", "366"),
        ("series", "A B"),
    ],
)
def test_a_bad_field_is_named_and_nothing_typed_is_lost_or_saved(world, field, typed):
    before = world.dump()
    page = world.owner.post(f"{world.path}/payment", **{"name": "Town", "tax": "5", field: typed})
    assert (page.status_code, field_of(page, "name"), world.dump()) == (422, "Town", before)
    assert f'aria-describedby="{field}-about" aria-invalid' in page.text


def test_a_procurement_has_no_premium(world):
    world.owner.api("PUT", f"{world.path}/payment", {"premium": 10, "tax": 20})
    world.owner.api("PUT", world.path, TERMS | {"procurement": True})
    assert world.owner.api("GET", f"{world.path}/payment")["premium"] == "0"
    world.owner.api("PUT", f"{world.path}/payment", {"premium": 10}, expect=422)
