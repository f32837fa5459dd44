"""Photos, documents, columns and questions, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.people import SETTINGS, Person
from tests.support.pictures import from_a_phone
from tests.support.servers import Server
from web.http.context import BIDDER_COOKIE, SESSION_COOKIE

LOTS = ["Corner", "Fountain", "Gate", "Arcade", "Steps", "سوق <b>"]
DRAWING = b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>"


def at_page(browser, setting, server, path, cookie, secret):
    person = Person(browser, setting, f"{server.url}/health")
    person.page.context.add_cookies([{"name": cookie, "value": secret, "url": server.url}])
    person.page.goto(server.url + path)
    return person


def choose_files(person, files):
    chosen = [{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()]
    person.page.get_by_label("Files", exact=True).set_input_files(chosen)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_an_organiser_describes_the_lots_and_answers_a_bidder(browser, setting, tmp_path):
    with Server(tmp_path, workers=0) as server:
        path, [(seat, key)] = server.open_auction(owner := server.join(), LOTS, 1, opens=False)
        organiser = at_page(browser, setting, server, f"{path}/files", SESSION_COOKIE, owner)
        choose_files(organiser, {"Site plan.svg": DRAWING})
        organiser.press("Add these files")
        photos = {"corner 1.JPG": from_a_phone(), "Corner 2.png": from_a_phone("PNG", 1)}
        choose_files(organiser, photos | {"Gate lease.pdf": b"%PDF"})
        organiser.page.get_by_label("They belong to").select_option(index=1)
        organiser.press("Add these files")
        organiser.sees("2 photos", "40-files")
        organiser.press("Corner", "link")
        organiser.type("Heading", "Power")
        organiser.type("Text", "One socket of 16 A")
        organiser.press("Save the columns")
        organiser.sees("The columns are saved", "41-lot")
        server.call("POST", f"{path}/open", owner)

        here = seat.replace("/bidders", "/bid")
        bidder = at_page(browser, setting, server, f"{here}/lots", BIDDER_COOKIE, key)
        assert bidder.download("Site plan.svg").read_bytes() == DRAWING
        bidder.sees("6 lots", "42-catalogue")
        bidder.type("Search the lots", "socket")
        bidder.press("Search")
        bidder.sees("1 lot found")
        bidder.press("Corner", "link")
        upright = bidder.page.get_by_alt_text("corner 1.jpg")
        upright.scroll_into_view_if_needed()
        expect(upright).to_have_js_property("naturalHeight", 80)
        bidder.sees("One socket of 16 A", "43-lot")
        bidder.press("corner 1.jpg", "link")
        expect(bidder.page.locator("img")).to_have_js_property("naturalHeight", 80)
        bidder.page.go_back()
        bidder.press("Ask about this lot", "link")
        expect(bidder.page.get_by_label("Your question")).to_have_value("About Corner: ")
        bidder.type("Your question", "Is 16 A enough for our two ovens?")
        bidder.press("Send the question")

        organiser.page.goto(f"{server.url}{path}/questions")
        organiser.sees("1 question to answer", "44-questions")
        for label, text in ("as all will read", "Is there more power?"), ("Your answer", "No."):
            organiser.page.get_by_label(label).first.fill(text)
        organiser.press("Publish the answer")
        organiser.sees("The answer is published", "45-answered")
        bidder.page.goto(f"{server.url}{here}/questions")
        bidder.sees("Answered as question 1", "46-answers")
