"""A buyer and four suppliers hold a tender of two rounds in Chromium, with no help from the API."""

import json
from itertools import combinations

import pytest

import lotwise
from tests.support.people import SETTINGS, Person
from tests.support.servers import Server

LANES = {"Lyon": 10, "Milan": 5, "Oslo": 4}
PASTED = """Lane\tLoads\tBaseline\tIncumbent
Lyon\t10\t120\tAlpha
Milan\t5\t230\tDelta
Oslo\t4\t330\tDelta"""
FIRST = {
    "Alpha": (100, 215, 320),
    "Bravo": (108, 200, 325),
    "Charlie": (112, 220, 300),
    "Delta": (130, 240, 350),
}
SECOND = {"Alpha": FIRST["Alpha"], "Bravo": (104, 200, 325), "Charlie": FIRST["Charlie"]}


def cheapest_pair(prices):
    def cost(pair):
        lowest = map(min, *(prices[name] for name in pair))
        return sum(units * price for units, price in zip(LANES.values(), lowest, strict=True))

    return min((cost(pair), pair) for pair in combinations(prices, 2))


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_a_tender_runs_from_a_pasted_grid_to_the_letters(browser, setting, tmp_path):
    # Both the second round and the rule decide the award.
    assert cheapest_pair(FIRST) == (3275, ("Alpha", "Charlie"))
    assert cheapest_pair(SECOND) == (3240, ("Bravo", "Charlie"))
    with Server(tmp_path) as server:
        server.join()
        buyer = Person(browser, setting, server.url)
        links = set_up(buyer)
        alpha, bravo, charlie, delta = suppliers = [Person(browser, setting, to) for to in links]
        for supplier, prices in zip(suppliers, FIRST.values(), strict=True):
            paste(supplier, prices)
        close(buyer, 1)

        buyer.press("hold another round", "link")
        buyer.use(buyer.page.get_by_label("Delta"), "Space")
        buyer.choose("Their rank")
        buyer.sees("Hold round 2", "tender-2-shortlist")
        buyer.press("Open round 2")
        reopen(delta).sees("You were not shortlisted")
        rows = reopen(bravo).page.locator(".prices tbody tr").all_inner_texts()
        assert [row.split()[-1] for row in rows] == ["2", "1", "3"]
        bravo.type("Price for Lyon", "104")
        bravo.sees("Round 2", "tender-3-feedback")
        bravo.press("Save offers")
        bravo.sees("saved and sealed")
        close(buyer, 2)

        buyer.press("See the scenarios", "link")
        buyer.sees("€3,200.00")
        buyer.press("At most 3 suppliers win", "link")
        buyer.type("Number", "2")
        buyer.type("The scenario's name", "Two carriers")
        buyer.press("Create the scenario")
        buyer.sees("is what it costs")
        buyer.press("Approve this award", "link")
        reopen(bravo).sees("the buyer is weighing the offers")
        buyer.press("Approve and publish")
        buyer.sees("€3,240.00", "tender-4-award")

        reopen(bravo).sees("You are awarded 2 lots, for €2,040.00", "tender-5-own-award")
        bravo.press("Yes, accept it")
        reopen(charlie).sees("You are awarded 1 lot, for €1,200.00")
        reopen(alpha).sees("Nothing was awarded to you", "tender-6-regret")
        reopen(delta).sees("not on the shortlist after round 1")
        receipts = [supplier.download("Download your receipt") for supplier in suppliers]
        record = buyer.download("Download the record")
        write_letters(buyer)
        bravo.press("Your letter", "link")
        bravo.sees("10 × Lyon At €104.00 a unit €1,040.00", "tender-8-order")
        bravo.sees("quote PO-00001 on your invoice")

        buyer.press("Award", "link")
        buyer.press("Audit it", "link")
        buyer.sees("The record is sound", "tender-9-audit")
        audit = lotwise.audit(record, receipt=receipts)
        assert (audit.conclusion, json.loads(record.read_bytes())["version"]) == ("sound", 4)

        charlie.unfold("Decline the award")
        charlie.type("Your reason", "We have sold the ferry.")
        charlie.press("Yes, decline all of it")
        charlie.sees("Your award was declined")
        buyer.press("Award", "link")
        buyer.unfold("Record a decline")
        buyer.sees("We have sold the ferry.", "tender-10-declined")


def set_up(buyer):
    """Returns the suppliers' links."""
    buyer.press("Organiser sign-in", "link")
    buyer.sign_in()
    buyer.press("Buy by tender")
    buyer.type("Title", "Freight 2031")
    buyer.type("Paste your lots", PASTED)
    buyer.type("Paste your suppliers", "\n".join(FIRST))
    buyer.press("Save and continue")
    buyer.sees("Oslo", "tender-1-draft")
    buyer.press("Open bidding")
    return [buyer.page.get_by_label(f"Link for {name}").input_value() for name in FIRST]


def paste(supplier, prices):
    supplier.press("Accept the invitation")
    supplier.unfold("Paste from a spreadsheet")
    rows = (f"{lane}\t{price}" for lane, price in zip(LANES, prices, strict=True))
    supplier.type("Rows to paste", "\n".join(rows))
    supplier.press("Preview the paste")
    supplier.press("Save these changes")
    supplier.sees("saved and sealed")


def close(buyer, number):
    buyer.press("Overview", "link")
    buyer.unfold("Close early")
    buyer.press("Close bidding now")
    buyer.sees(f"Round {number} has closed")


def write_letters(buyer):
    buyer.press("Letters and orders", "link")
    buyer.press("Give your name and address", "link")
    buyer.type("Your name", "Elm Works")
    buyer.press("Save")
    buyer.press("Issue 2 orders")
    buyer.sees("2 winners, for €3,240.00 in all", "tender-7-letters")
    buyer.press("All letters", "link")
    buyer.sees("4 letters")


def reopen(supplier):
    """At the page that their private link leads to."""
    supplier.page.goto("/".join(supplier.page.url.partition("?")[0].split("/")[:5]))
    return supplier
