"""A new buyer sets up a tender and holds a second round, in Chromium."""

import pytest

from auctions.files import examples
from tests.support.people import SETTINGS, Person
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_a_workbook_becomes_a_tender_of_two_rounds(browser, setting, tmp_path):
    with Server(tmp_path, workers=0) as server:
        owner = server.join()
        buyer = Person(browser, setting, f"{server.url}/sign-in")
        buyer.sign_in()
        buyer.press("Buy by tender")
        buyer.choose("Offers can only improve")
        workbook = examples.folder() / "freight-tender.xlsx"
        buyer.page.get_by_label("Or upload your workbook").set_input_files(workbook)
        buyer.sees("In later rounds", "70-tender-rules")
        buyer.press("Save and continue")
        buyer.sees("in the file were not taken", "71-tender-draft")
        buyer.press("List the lots", "link")
        buyer.sees("Which columns suppliers see", "72-tender-lots")
        buyer.press("Overview", "link")
        path = buyer.page.url.removeprefix(server.url)
        buyer.press("Open bidding")
        names = quote(server, owner, path)
        buyer.press("Overview", "link")
        buyer.unfold("Close early")
        buyer.press("Close bidding now")
        buyer.sees("Round 1 has closed", "73-tender-review")
        buyer.press("hold another round", "link")
        buyer.use(buyer.page.get_by_label(names[0]), "Space")
        buyer.choose("A traffic light")
        buyer.press("Open round 2")
        buyer.sees("it leaves 1 lot with no offer", "74-shortlist")
        buyer.use(buyer.page.get_by_label("all the same"), "Space")
        buyer.press("Open round 2")
        buyer.sees("Who has quoted in round 2", "75-second-round")


def quote(server, owner, path):
    """Three suppliers do, and only the first on the last lot. Returns their names."""
    lots = [lot["name"] for lot in server.call("GET", f"{path}/lots", owner)["items"]]
    suppliers = server.call("GET", f"{path}/bidders", owner)["items"][:3]
    for number, invited in enumerate(suppliers):
        seat = f"/bidders/{invited['id']}"
        key = server.call("POST", f"{seat}/accept", token=invited["token"])["token"]
        own = enumerate(lots[:-1] if number else lots)
        quotes = [{"lot": lot, "price": 900 + (at + number) % 3 * 50} for at, lot in own]
        server.call("PUT", f"{seat}/offers", key, version=0, quotes=quotes)
    return [invited["name"] for invited in suppliers]
