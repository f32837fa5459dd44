"""An open ascending auction in Chromium, from the home page to the audit."""

import json
import re
from copy import deepcopy
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

import lotwise
from auctions.files.loading import Upload
from tests.support import forgery
from tests.support.people import SETTINGS, Person
from tests.support.servers import PASSWORD, Server

NAMES = ["Ash Farms", "Birch & <b>Sons</b>", "Cedar Trust", "Dale Miller"]
ASCENDING = {"format": "ascending", "max_bundle": None, "soft_close": 10, "increment": "1"}


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_eight_tracts_are_sold_to_three_bidders_and_the_room(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        organiser = Person(browser, setting, server.join_link)
        links = set_up(organiser)
        ash, birch, cedar = (Person(browser, setting, link) for link in links[:3])
        for bidder in (ash, birch, cedar):
            bidder.press("Accept the invitation")

        # The end is ten minutes off and the soft close twenty, so the first bid is a late one.
        assert minutes_left(birch) < 10
        pick(ash, 1, 2)
        fill_in(ash, "To lead", "800,000.00")
        ash.sees("Bid €800,000.00 (€5,000.00 per acre)", "land-1-bid")
        ash.press("Bid €800,000.00")
        ash.sees("If it ended now, you would pay €800,000.00")
        hears(birch, "Tract 1, 2")
        assert minutes_left(birch) > 10

        pick(birch, 3, 4)
        birch.choose("Per acre")
        type_in(birch, "51000", "Bid €8,160,000.00")
        birch.press("Bid €8,160,000.00")
        birch.sees("That is €7,360,000.00 above what it takes to lead", "land-2-far")
        type_in(birch, "5100", "Bid €816,000.00 (€5,100.00 per acre)")
        birch.press("Bid €816,000.00")
        birch.sees("You lead on Tract 3 plus Tract 4")

        cedar.press("Use a list")
        pick(cedar, *range(1, 9))
        fill_in(cedar, "Least allowed", "3,071,000.00")
        cedar.press("Bid €3,071,000.00")
        cedar.sees("You lead on All 8 lots")
        hears(ash, "You do not lead")

        enter_from_the_room(organiser)
        hears(ash, "You lead on Tract 1 plus Tract 2", "land-4-leading")
        hears(cedar, "You do not lead")
        assert not any(name in ash.page.content() for name in ("Birch", "Cedar", "Dale"))
        receipt = cedar.download("Receipt")

        organiser.press("Console", "link")
        organiser.unfold("Close now")
        organiser.press("Close bidding now")
        record = result_and_letters(organiser, ash, cedar)
    assert lotwise.audit(record, receipt=receipt).conclusion == "sound"
    check_forgeries(json.loads(record.read_text()))


def set_up(organiser):
    organiser.type("E-mail address", "land@example.org")
    organiser.type("Password", PASSWORD)
    organiser.press("Create my account")
    organiser.press("Sell land")
    zone = ZoneInfo(organiser.page.get_by_label("Time zone").input_value())
    end = datetime.now(zone) + timedelta(minutes=10)
    organiser.page.get_by_label("Planned end").fill(f"{end:%Y-%m-%dT%H:%M}")
    organiser.type("Soft close, in seconds", "1200")
    organiser.type("Paste your buyers", "\n".join(NAMES))
    organiser.press("Save and continue")
    organiser.press("Bidders", "link")
    organiser.press("Open bidding")
    organiser.press("Bidders", "link")
    return [organiser.page.get_by_label(f"Link for {name}").input_value() for name in NAMES]


def enter_from_the_room(clerk):
    """By keyboard in every setting. Dale never opens a link."""
    base = re.match(r".*/auctions/\w+", clerk.page.url)[0]
    clerk.page.goto(f"{base}/paddles")
    paddle = clerk.page.locator("tr", has_text="Dale").locator("td").first.inner_text()
    clerk.page.goto(f"{base}/clerk")
    keys = clerk.page.keyboard
    expect(clerk.page.get_by_label("Paddle", exact=True)).to_be_focused()
    keys.type(f"{paddle}\n5-8\n14600000\n")
    clerk.sees("Press Enter again to place it")
    clerk.sees(f"Paddle {paddle} is Dale Miller", "land-3-clerk")
    expect(clerk.page.get_by_label("Amount, in")).to_be_focused()
    keys.press("ControlOrMeta+a")
    keys.type("1460000\n")
    clerk.sees(f"Bid 4 is placed: paddle {paddle}, Dale Miller, €1,460,000.00")
    expect(clerk.page.get_by_label("Paddle", exact=True)).to_be_focused()


def result_and_letters(organiser, winner, loser):
    """Returns the record's file."""
    organiser.page.goto(re.sub(r"(/auctions/\w+).*", r"\1/result", organiser.page.url))
    organiser.sees("€3,076,000.00")
    record = organiser.download("Download the record")
    organiser.press("Letters", "link")
    organiser.sees(re.compile(r"Dale Miller.*€1,460,000.00", re.DOTALL))
    hears(loser, "You did not win")
    loser.sees("Outbid, by €5,000.00")
    hears(winner, "You won, and owe €800,000.00", "land-5-result")
    winner.press("Your letter", "link")
    winner.sees(re.compile(r"Tract 2.*€800,000.00", re.DOTALL))
    return record


def check_forgeries(record):
    """Also by a host who signs again, and mends the bids' numbers and times. The bid on the whole
    would have been too low after the room's."""
    log = record["log"]
    places = [n for n, entry in enumerate(log) if entry["kind"] == "bid"]

    def covered(changed):
        changed = deepcopy(changed)
        for entry, place in zip((e for e in changed if e["kind"] == "bid"), places, strict=False):
            entry.pop("arrived", None)
            entry.update({k: v for k, v in log[place].items() if k in ("number", "at", "arrived")})
        return forgery.signed(
            record | {"log": forgery.rechained({"log": changed, "sheets": []})["log"]}
        )

    assert verdict(covered(log)) == "sound"
    first, _, whole, room = places
    removed = [*log[:first], *log[first + 1 :]]
    reordered = [*log[:whole], log[room], log[whole], *log[room + 1 :]]
    for changed in (removed, reordered):
        assert verdict(record | {"log": changed}) == verdict(covered(changed)) == "unsound"


def verdict(record):
    return lotwise.audit(Upload("record.json", json.dumps(record).encode())).conclusion


def pick(bidder, *tracts):
    for tract in tracts:
        bidder.use(bidder.page.get_by_role("checkbox", name=f"Tract {tract}"), "Space")


def fill_in(bidder, level, amount):
    if bidder.setting == "no-javascript":
        bidder.press("Show the levels")
    bidder.use(bidder.page.get_by_role("button", name=f"{level} €{amount}"))


def type_in(bidder, amount, shown):
    bidder.type("Amount, in", amount)
    if bidder.setting == "no-javascript":
        bidder.press("Show the levels")
    bidder.sees(shown)


def hears(person, text, picture=None):
    """With scripts, no reload is needed."""
    if person.setting == "no-javascript":
        person.page.reload()
    person.sees(text, picture)


def link(server, seat, key):
    return f"{server.url}/bid/{seat.split('/')[-1]}/enter?key={key}"


def minutes_left(bidder):
    return int(bidder.page.get_by_role("timer").first.inner_text().split(":")[0])


@pytest.mark.parametrize("setting", ["phone-dark"])
@pytest.mark.thorough_only("phone-dark")
def test_pages_come_back_after_the_server_is_killed_and_the_clock_then_ends_it(
    browser, setting, tmp_path
):
    with Server(tmp_path) as server:
        owner, end = server.join(), datetime.now(UTC) + timedelta(seconds=40)
        path, seats = server.open_auction(owner, "AB", 2, deadline=end.isoformat(), **ASCENDING)
        (seat, key), (rival, rivals_key) = seats
        server.call("POST", f"{seat}/bids", key, lots=["A"], amount="10")
        bidder = Person(browser, setting, link(server, seat, key))
        bidder.use(bidder.page.get_by_role("checkbox", name="A"))
        bidder.sees("Least allowed €11.00")
        bidder.page.evaluate("window.sameDocument = true")
        server.kill()
        expect(bidder.page.get_by_text("Not connected.").first).to_be_visible()
        bidder.sees("You lead on A", "land-6-outage")
    server.port = server.url.rpartition(":")[2]
    with server:
        bidder.sees("the close was put back")
        server.call("POST", f"{rival}/bids", rivals_key, lots=["A"], amount="15")
        bidder.sees("You do not lead")
        bidder.sees("Least allowed €16.00", "land-7-back")
        expect(bidder.page.get_by_text("Not connected.").first).to_be_hidden()
        assert bidder.page.evaluate("window.sameDocument")
        bidder.sees("You did not win")
        assert verdict(server.record(owner, path)) == "sound"


@pytest.mark.parametrize("setting", ["phone-dark"])
@pytest.mark.thorough_only("phone-dark")
def test_no_haste_changes_doubles_or_loses_a_bid(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        owner = server.join()
        path, seats = server.open_auction(owner, "AB", 2, False, shows_shares=True, **ASCENDING)
        bidder, (rival, key) = Person(browser, setting, link(server, *seats[0])), seats[1]
        bidder.sees("has not opened yet", "land-8-draft")
        server.call("POST", f"{path}/open", owner)
        server.call("POST", f"{rival}/bids", key, lots=["A"], amount="10")
        bidder.use(bidder.page.get_by_role("checkbox", name="A"))
        fill_in(bidder, "To lead", "11.00")
        server.call("POST", f"{rival}/bids", key, lots=["A"], amount="20")
        bidder.sees("To lead €21.00")
        bidder.press("Bid €11.00")
        bidder.sees("That did not go through", "land-9-refused")
        fill_in(bidder, "To lead", "21.00")
        bidder.page.get_by_role("button", name="Bid €21.00").dblclick()
        bidder.sees("Bid 3 is placed")

        clerk = Person(browser, setting, f"{server.url}{path}/clerk")
        clerk.sign_in()
        held = []
        clerk.page.route("**/clerk", lambda route: held.append(route), times=1)
        clerk.page.keyboard.type("1\nA\n5\n2\nB\n1\n1\nal")
        held[0].continue_()
        clerk.sees("Bid 4 is placed: paddle 2")
        clerk.sees("Paddle 1, A, 5 is not through", "land-10-missed")
        expect(clerk.page.get_by_label("Lots", exact=True)).to_have_value("al")
        clerk.use(clerk.page.get_by_role("button", name="Take it up again"))
        clerk.sees("The least allowed on these lots is 22.00")
        assert server.call("GET", f"{path}/bids", owner)["total"] == 4

        server.call("POST", f"{rival}/bids", key, lots=["A", "B"], amount="40")
        server.call("POST", f"{path}/pause", owner)
        bidder.sees("The auction was paused")
        bidder.sees("this falls €18.00 short", "land-11-share")
