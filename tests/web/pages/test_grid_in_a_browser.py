"""A supplier's grid and a price query, in Chromium."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server, wait_for

LOTS = [
    {"name": f"Lane {n}", "supply": 4 + n, "reserve": 900, "baseline": 500}
    | {"details": {"region": "North" if n < 4 else "South"}}
    for n in range(1, 13)
]
_PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("phone-dark", "no-javascript")
def test_a_supplier_fills_in_the_grid_and_corrects_a_queried_price(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        token, later = server.join(), (datetime.now(UTC) + timedelta(hours=2)).isoformat()
        terms = {"title": "Lanes", "format": "tender", "deadline": later, "may_raise": False}
        path = f"/auctions/{server.call('POST', '/auctions', token, **terms)['id']}"
        server.call("PUT", f"{path}/lots", token, lots=LOTS)
        (invited,) = server.call("POST", f"{path}/bidders", token, bidders=[{"name": "Alpha"}])
        server.call("POST", f"{path}/open", token)
        supplier = Person(browser, setting, invited["link"])
        supplier.press("Accept the invitation")
        fill_in(supplier)

        server.call("POST", f"{path}/close", token)
        wait_for(lambda: server.call("GET", path, token)["state"] == "review")
        buyer = Person(browser, setting, f"{server.url}{path}/queries")
        buyer.sign_in()
        buyer.sees("90% below the baseline", "grid-4-outliers")
        buyer.use(buyer.page.get_by_role("checkbox", name="Lane 2"), "Space")
        buyer.press("Query the ticked prices")
        supplier.page.reload()
        supplier.sees("the buyer is weighing the offers", "grid-5-between")
        supplier.press("confirm 1 price", "link")
        supplier.choose("It is a mistake")
        supplier.type("Comment", "I meant 510")
        supplier.sees("Please confirm this price", "grid-6-query")
        supplier.press("Send the answers")
        buyer.page.reload()
        buyer.sees("I meant 510", "grid-7-answer")

        server.call("POST", f"{path}/rounds", token, deadline=later, feedback="light")
        supplier.press("Your offers", "link")
        supplier.sees("Free to change", "grid-8-second-round")
        supplier.type("Price for Lane 2", "510")
        supplier.press("Save offers")
        supplier.sees("3 quotes, worth €8,870.00")


def fill_in(supplier):
    page = supplier.page
    if supplier.setting == "no-javascript":
        supplier.unfold("Paste from a spreadsheet")
        supplier.type("Rows to paste", "Lane 1\t490\t4\nLane 2\t51\nLane 3\tsoon")
        supplier.press("Preview the paste")
    else:
        first = page.locator("#price-0")
        first.evaluate(_PASTE, "1\n" * 13)
        supplier.sees("Nothing was pasted")
        first.evaluate(_PASTE, "490\t4\r\n51\t\r\n")
        supplier.sees("2 quotes, worth €2,266.00 before discounts, not saved yet", "grid-1-typing")
        first.focus()
        for key in ("Enter", "ArrowDown", "ArrowRight", "ArrowLeft"):
            page.keyboard.press(key)
        page.keyboard.insert_text("soon")
        supplier.type("Search the lots", "north")
        expect(page.locator(".prices tbody tr:visible")).to_have_count(3)
        supplier.press("Save offers")
    supplier.sees("Lane 3, price", "grid-2-bad-cell")
    supplier.use(page.get_by_role("link", name="Lane 3, price"))
    expect(page.locator("#price-2")).to_be_focused()
    supplier.type("Price for Lane 3", "550")
    supplier.type("Lots of package 1", "Lane 1 + Lane 3")
    supplier.type("Total ask of package 1", "6000")
    supplier.type("Lots to win of discount 1", "2")
    supplier.type("Percent off of discount 1", "3")
    supplier.press("Save offers")
    supplier.sees("saved and sealed, but check 1 possible slip", "grid-3-saved")
