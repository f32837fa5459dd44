"""A buyer builds scenarios from sentences in Chromium, compares them, and approves one."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server
from tests.support.tenders_hosted import LOTS, PRICES


def invite(server, owner):
    terms = {"title": "Lanes", "deadline": "2099-01-01T12:00", "format": "tender"}
    path = f"/auctions/{server.call('POST', '/auctions', owner, **terms)['id']}"
    server.call("PUT", f"{path}/lots", owner, lots=[lot | {"reserve": "340"} for lot in LOTS])
    return path, server.call(
        "POST", f"{path}/bidders", owner, bidders=[{"name": n} for n in PRICES]
    )


def hold_a_round(server, owner, path, invited):
    server.call("POST", f"{path}/open", owner)
    for supplier in invited:
        seat = f"/bidders/{supplier['id']}"
        key = server.call("POST", f"{seat}/accept", token=supplier["token"])["token"]
        quotes = [{"lot": lot, "price": price} for lot, price in PRICES[supplier["name"]].items()]
        server.call("PUT", f"{seat}/offers", key, version=0, quotes=quotes)
    server.call("POST", f"{path}/close", owner)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_a_buyer_builds_compares_and_approves_scenarios(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        path, invited = invite(server, owner := server.join())
        buyer = Person(browser, setting, f"{server.url}/sign-in")
        buyer.sign_in()
        buyer.page.goto(f"{server.url}{path}/fixed-rules")
        buyer.press("No supplier gets more than 40% of the spend", "link")
        buyer.type("Only in the scenario", "Spread")
        buyer.press("Add the rule")
        buyer.sees("in the scenario Spread", "scenarios-1-fixed")

        hold_a_round(server, owner, path, invited)
        buyer.page.goto(f"{server.url}{path}/scenarios")
        buyer.sees("Open one to see its award")
        buyer.press("Leave out a supplier", "link")
        buyer.type("Suppliers", "Alpah")
        buyer.press("Create the scenario")
        buyer.sees('"Alpah" is not among', "scenarios-2-sentence")
        buyer.type("Suppliers", "Alpha")
        buyer.press("Create the scenario")
        buyer.sees("is what it costs", "scenarios-3-scenario")

        buyer.press("Compare all scenarios", "link")
        buyer.sees("3 scenarios", "scenarios-4-compared")
        buyer.press("2 lots", "link")
        buyer.sees("Against Lowest cost: from Alpha", "scenarios-5-lots")
        buyer.page.goto(f"{server.url}{path}/scenarios")
        buyer.press("Scenario 3", "link")
        buyer.press("Approve this award", "link")
        buyer.sees("It leaves 2 units unbought, of Oslo.", "scenarios-6-approval")
        buyer.press("Approve and publish")
        (approval,) = server.call("GET", f"{path}/approvals", owner)["items"]
        assert approval["result"]["cost"] == "2033.20"
