"""From setting a premium to printed invoices, in Chromium."""

import re

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.postgres import free_port
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_an_organiser_charges_a_premium_and_prints_the_letters(browser, setting, tmp_path):
    # No bidder has an address, so the mail server is never called.
    with Server(tmp_path, smtp_host="127.0.0.1", smtp_port=free_port()) as server:
        owner, lots = server.join(), ["Corner", "Fountain", "Gate"]
        path, seats = server.open_auction(owner, lots, 3, opens=False, mechanism="pay-as-bid")
        organiser = Person(browser, setting, f"{server.url}{path}/payment")
        organiser.sign_in()
        organiser.type("Buyer's premium", "12.5")
        organiser.type("Tax, in percent", "20")
        organiser.type("Your name", "Town of Elm")
        organiser.type("Postal address", "1 Market Square\nElm EL1 2AB")
        organiser.type("How to pay", "By transfer to XX00 1234 5678.")
        organiser.press("Save")
        organiser.sees("€125.00 premium + €225.00 tax = €1,350.00", "payment")

        server.call("POST", f"{path}/open", owner)
        for (seat, key), wanted in zip(seats, (lots[:2], lots[2:], lots[:1]), strict=True):
            bids = [{"lots": wanted, "amount": 100 * len(wanted)}]
            server.call("PUT", f"{seat}/sheet", key, version=0, bids=bids)
        server.call("POST", f"{path}/close", owner)
        server.record(owner, path)

        page = server.url + seats[0][0].replace("bidders", "bid")
        winner = Person(browser, setting, f"{page}/enter?key={seats[0][1]}")
        winner.page.goto(f"{page}/letter")
        winner.type("Postal address", "2 Baker's Lane\nOak")
        winner.press("Save the address")
        organiser.page.goto(f"{server.url}{path}/letters")
        organiser.sees("2 winners, for €405.00 in all", "letters")
        organiser.press("Issue 2 invoices")
        winner.page.reload()
        winner.sees("Please pay €270.00 by", "own-letter")
        organiser.press("bidder 0", "link")
        organiser.sees("2 Baker's Lane", "letter")
        assert sheets(organiser) == 1
        organiser.press("Letters", "link")
        organiser.press("All letters", "link")
        organiser.sees("no bid of yours won", "letters-to-print")
        assert sheets(organiser) == 3

        organiser.page.goto(f"{server.url}{path}/notices")
        organiser.press("Switch notices off")
        organiser.sees("Notices are off", "notices")


def sheets(person):
    return len(re.findall(rb"/Type /Page\b", person.page.pdf(format="A4")))
