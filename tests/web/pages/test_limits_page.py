"""An organiser states a spectrum cap in Chromium, and a bidder reads it."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_an_organiser_types_a_cap_and_uploads_more(browser, setting, tmp_path, save):
    with Server(tmp_path) as server:
        owner = server.join()
        lots = ["700 MHz", "800 MHz", "3.6 GHz"]
        path, ((seat, key), _) = server.open_auction(owner, lots, 2, opens=False, mechanism="vcg")
        organiser = Person(browser, setting, f"{server.url}/sign-in")
        organiser.sign_in()
        organiser.page.goto(f"{server.url}{path}/limits")
        organiser.unfold("Examples")
        organiser.sees("No limits", "limits-1-none")
        for label, text in {"Bidders": "each", "Lots": "700 MHz+900 MHz", "At most": "1"}.items():
            organiser.type(label, text)
        organiser.press("Save the limits")
        organiser.sees('"900 MHz" is not among the lots', "limits-2-refused")
        organiser.type("Lots", "700 MHz+800 MHz")
        organiser.press("Save the limits")
        organiser.sees("Each bidder may win at most 1 unit of 700 MHz and 800 MHz together.")

        more = "rule,measure,bidders,at_most\nIncumbent,lots,bidder 0,2\nSpread,spend,each,60%"
        organiser.page.get_by_label("A file of limits").set_input_files(save(more))
        organiser.press("Add these limits")
        organiser.sees("cannot take a limit on spend", "limits-3-three")
        organiser.use(organiser.page.get_by_role("checkbox", name="Remove").last, "Space")
        organiser.press("Save the limits")
        organiser.sees("2 limits")

        server.call("POST", f"{path}/open", owner)
        page = f"{server.url}{seat.replace('bidders', 'bid')}"
        bidder = Person(browser, setting, f"{page}/enter?key={key}")
        bidder.page.goto(f"{page}/lots")
        bidder.sees("You may win at most 2 lots.", "limits-4-bidder")
