"""A team, a public page and leaving, in Chromium."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import PASSWORD, Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_a_stranger_asks_to_bid_and_an_outside_auditor_audits(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        token = server.join()
        path, [(seat, key)] = server.open_auction(token, ["Corner", "Gate"], 1, mechanism="vcg")
        owner = Person(browser, setting, f"{server.url}{path}/team")
        owner.sign_in()
        auditor = name_an_auditor(browser, owner)
        let_a_stranger_in(browser, owner)

        bids = [{"lots": ["Gate"], "amount": "55"}]
        server.call("PUT", f"{seat}/sheet", key, version=0, bids=bids)
        server.call("POST", f"{path}/close", token)
        server.record(token, path)
        auditor.press("Lots", "link")
        auditor.sees("Corner", "team-7-lots")
        auditor.press("Corner", "link")
        auditor.sees("Next lot", "team-7a-lot")
        auditor.press("Overview", "link")
        auditor.sees("bidder 0", "team-8-winners")
        auditor.press("Audit it", "link")
        auditor.sees("Names in the record", "team-9-audit")
        auditor.press("Auctions", "link")
        auditor.sees("As auditor", "team-10-list")

        owner.press("Account", "link")
        owner.press("Delete your account", "link")
        owner.sees("last organiser", "team-11-deletion")
        owner.type("Your password", PASSWORD)
        owner.press("Delete my account")
        owner.sees("Your account is deleted", "team-12-deleted")


def name_an_auditor(browser, owner):
    if owner.setting == "keyboard":
        owner.use(owner.page.locator("[value=observer]"), "ArrowDown")
    else:
        owner.use(owner.page.locator("[value=auditor]"))
    owner.type("Name", "Ada & Partners")
    owner.type("E-mail address", "ada@example.org")
    owner.press("Add, and get their link")
    owner.sees("Not yet accepted", "team-1-team")
    auditor = Person(browser, owner.setting, owner.page.get_by_label("Link for").input_value())
    auditor.sees("Your role: auditor", "team-2-invitation")
    auditor.type("Password", PASSWORD)
    auditor.press("Accept the invitation")
    auditor.sees("sealed, from you too")
    return auditor


def let_a_stranger_in(browser, owner):
    owner.press("Requests", "link")
    owner.press("Put up the public page")
    link = owner.page.get_by_label("Its link").input_value()
    stranger = Person(browser, owner.setting, link)
    stranger.sees("Ada & Partners", "team-3-public")
    stranger.type("Your name", "<b>Bakery</b>")
    stranger.type("E-mail address", "bakery@example.org")
    stranger.type("Note to the organiser", "We have had the corner since spring.")
    stranger.press("Send the request")
    stranger.sees("Waiting for the organiser", "team-4-waiting")
    owner.page.reload()
    owner.sees("<b>Bakery</b>", "team-5-requests")
    owner.press("Approve")
    stranger.page.goto(link)
    stranger.press("See the answer", "link")
    stranger.sees("Approved", "team-6-approved")
    stranger.press("Go to your invitation", "link")
    stranger.press("Accept the invitation")
    stranger.sees("Bidding as <b>Bakery</b>")
