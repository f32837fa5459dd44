"""A new organiser's first auction, in Chromium."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server

TRACTS = "\n".join(f"Field {n}\t{40 * n}\t{150_000 * n}\tTillable" for n in range(1, 10))


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_twelve_actions_lead_from_the_front_page_to_an_open_auction(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        server.join()
        seller = Person(browser, setting, server.url)
        seller.press("Organiser sign-in", "link")
        seller.sign_in()
        seller.press("Land by sealed bid")
        seller.type("Title", "Hill Farm")
        seller.type("Paste your tracts", TRACTS)
        seller.type("Paste your buyers", "Ash & Sons\nBirch Ltd, office@example.org")
        seller.sees("Recommended: Pay as bid", "50-set-up")
        seller.press("Save and continue")
        seller.sees("Acres: 360", "51-ready")
        rehearse(seller)
        seller.press("Open bidding")
        seller.sees("Bidding is open")
        seller.sees("2 bidders, 0 with a bid in")
        assert seller.actions <= 12


def rehearse(seller):
    """A detour, which is not counted."""
    overview, actions = seller.page.url, seller.actions
    seller.press("Rehearse first", "link")
    seller.press("Rehearse")
    seller.unfold("All ")
    seller.sees("The result that would follow", "52-rehearsal")
    seller.press("Try it as a bidder")
    seller.sees("Rehearsal: Hill Farm")
    seller.sees("Field 9", "53-rehearsed-bidder")
    seller.page.goto(overview)
    seller.actions = actions
