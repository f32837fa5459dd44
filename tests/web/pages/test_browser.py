"""The whole cycle in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server


@pytest.mark.parametrize(
    ("setting", "database_kind"),
    [*zip(SETTINGS, ["sqlite", "postgresql", "sqlite"], strict=True)],
)
@pytest.mark.thorough_only("keyboard")
def test_an_organiser_and_three_bidders_run_an_auction(browser, setting, database, tmp_path):
    with Server(tmp_path, **database) as server:
        organiser = Person(browser, setting, server.join_link)
        names = ["Bakery", "<script>alert(1)</script>", "مخبز الشام"]
        links = set_up(organiser, names)
        bakery, script, arabic = (Person(browser, setting, link) for link in links)
        bakery.sees("Invitation for Bakery", "07-invitation")
        for bidder in (bakery, script, arabic):
            bidder.press("Accept the invitation")
        bid_by_hand(bakery)
        bid_by_sheet(script, tmp_path)
        arabic.bid("100", "Corner")

        organiser.press("Overview", "link")
        organiser.unfold("Close early")
        organiser.sees("3 of 3 bidders have bid", "12-overview")
        receipt = bakery.download("Download the receipt")
        organiser.press("Close bidding now")
        organiser.sees("The lottery is already fixed", "12a-waiting")
        organiser.type("The number", "18,432.15")
        organiser.press("Draw with this number")
        organiser.sees("Who bid on what", "13-result")
        winners = organiser.download("Download CSV").read_text("utf-8-sig").splitlines()[1:]

        for bidder in (bakery, script, arabic):
            bidder.page.reload()
        # The LP serves Bakery's pair and the Gate. They are on one ticket each, of two.
        assert winners in (
            ["Bakery,Corner+Fountain,240.00,130.00"],
            [f"{names[1]},Gate,55.00,20.00"],
        )
        lucky, unlucky = (bakery, script) if "Bakery" in winners[0] else (script, bakery)
        lucky.sees(f"You won, and owe €{winners[0].split(',')[-1]}", "14-won")
        unlucky.sees("In the lottery, but not drawn. It held 50.0%", "15-not-drawn")
        bakery.sees("Another of your bids was preferred")
        script.sees("Below the reserve, by €5.00")
        arabic.sees(re.compile(r"Outbid, by (at least )?€\d+"), "16-outbid")
        audit(bakery, receipt)
        organiser.press("Account", "link")
        organiser.sees("API tokens", "17-account")
        assert not [link for link in links if link.split("=")[1] in server.printed]


def set_up(organiser, names):
    organiser.type("E-mail address", "market@example.org")
    organiser.type("Password", "a long enough password")
    organiser.sees("Become an organiser", "01-join")
    organiser.press("Create my account")
    organiser.sees("Start your first auction", "02-home")
    organiser.press("Market stalls")
    organiser.type("Title", "Saturday market")
    organiser.page.get_by_label("Every bidder").check()
    organiser.unfold("Expert rules")
    organiser.page.get_by_label("Truthful lottery").check()
    organiser.page.get_by_label("Wins per bidder").fill("1")
    organiser.page.get_by_label("A number that you type").check()
    organiser.type("its source", "the next close of the DAX")
    organiser.sees("How winners are chosen", "03-rules")
    organiser.press("Save and continue")
    organiser.type("Rows from a spreadsheet", "\n".join(f"Row {n}, 1, 25" for n in range(1, 6)))
    organiser.sees("leaves at least 50% unsold on average, however good the bids: 2 of your 4 lots")
    organiser.page.get_by_label("Replace all the lots").uncheck()
    organiser.sees("4 sample lots", "04-lots")
    organiser.press("Add these lots")
    organiser.sees("9 lots")
    organiser.press("Save and continue")
    organiser.type("Names, one on each line", "\n".join(names))
    organiser.press("Add bidders")
    organiser.press("Open bidding")
    organiser.sees("Bidding is open", "05-bidders")
    links = [organiser.page.get_by_label(f"Link for {name}").input_value() for name in names]
    organiser.press("Bakery", "link")
    organiser.sees("Personal link", "06-qr")
    return links


def bid_by_hand(bidder):
    bidder.sees("Your bids are alternatives: at most one of them wins", "08-no-bids")
    bidder.bid("two hundred", "Corner", "Fountain")
    bidder.sees("is not a number")
    bidder.bid("2,400")
    bidder.type("Search the 9 lots", "cover")
    if bidder.setting == "no-javascript":
        bidder.press("Search")
    expect(bidder.page.locator("#picker input[name=lot]")).to_have_count(1)
    bidder.bid("60", "Arcade")
    bidder.sees("An extra zero?", "09-bids")
    bidder.type("Amount for Corner + Fountain", "240")
    bidder.press("Save changes")
    expect(bidder.page.locator("main")).not_to_contain_text("An extra zero?")


def audit(bidder, receipt):
    record = bidder.download("Download the record")
    bidder.press("Audit an auction", "link")
    bidder.page.get_by_label("The record").set_input_files(record)
    bidder.page.get_by_label("Your receipt").set_input_files(receipt)
    bidder.type("Would lying have paid", "me")
    bidder.press("Audit")
    bidder.sees("The record is sound")
    bidder.sees("Your sheet of 2 bids is entry 3, and was counted")
    bidder.sees("lies tried would have done better", "16a-audit")


def bid_by_sheet(bidder, folder):
    def upload(text):
        (folder / "bids.csv").write_text(text)
        bidder.page.get_by_label("Your sheet").set_input_files(folder / "bids.csv")
        bidder.press("Preview")

    bidder.unfold("Upload a sheet")
    upload("Items;Price\nGaet;55\nRow 1;lots\n")
    bidder.sees('Did you mean "Gate"?', "10-bad-sheet")
    bidder.sees('row 3, column "Price": "lots" is not a number')
    upload("Items;Price\nGate;55,00\nRow 1;20\n")
    bidder.sees("2 bids, not saved yet", "11-preview")
    bidder.press("Save these bids")


@pytest.mark.parametrize("setting", ["keyboard", "phone-dark"])
@pytest.mark.thorough_only("phone-dark")
def test_a_stranger_sees_the_whole_cycle_in_a_practice_auction(browser, setting, public_server):
    visitor = Person(browser, setting, public_server.url)
    visitor.sees("There is no organiser yet", "20-welcome")
    visitor.press("Try a practice auction")
    visitor.bid("220", "Corner", "Fountain")
    visitor.sees("Done bidding?", "21-practice")
    visitor.press("Close and see the result")
    visitor.sees("What became of each bid")
    visitor.press("See what the organiser sees", "link")
    visitor.sees("13 bids from 5 bidders", "22-practice-result")
    visitor.page.goto(f"{public_server.url}/api/v1/docs")
    visitor.sees("PUT /bidders/{bidder_id}/sheet", "23-api")
    visitor.page.goto(f"{public_server.url}/auctions/unknown")
    visitor.sees("Organiser sign-in", "24-sign-in")
    visitor.page.goto(f"{public_server.url}/bid/unknown")
    visitor.sees("Open your private link", "25-error")
