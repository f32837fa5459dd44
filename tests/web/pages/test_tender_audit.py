"""A supplier audits a tender's record, in Chromium."""

import pytest

from tests.support.paths import STORED
from tests.support.people import SETTINGS, Person


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_a_supplier_sees_what_they_won_and_which_rules_came_afterwards(
    browser, setting, public_server
):
    supplier = Person(browser, setting, f"{public_server.url}/audit")
    for field in ("record", "receipt"):
        supplier.page.set_input_files(f"input[name={field}]", STORED / f"tender-{field}-4.json")
    supplier.press("Audit")
    supplier.sees("The award rests on 1 rule that was chosen afterwards", "tender-audit")
    assert "You won 1 unit of 1 lot, for 208.12." in supplier.page.inner_text("#standing")
