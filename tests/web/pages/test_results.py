import pytest

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server

SHEETS = [{"AB": 400, "C": 20}, {"BC": 130}, {"AC": 370}, {"A": 10, "D": 50}]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_results_are_explained_in_a_browser(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        owner = server.join()

        def finished(mechanism):
            path, seats = server.open_auction(owner, "ABCD", len(SHEETS), mechanism=mechanism)
            for (seat, key), sheet in zip(seats, SHEETS, strict=True):
                bids = [{"lots": [*lots], "amount": amount} for lots, amount in sheet.items()]
                server.call("PUT", f"{seat}/sheet", key, version=0, bids=bids)
            server.call("POST", f"{path}/amendments", owner, withdrawn=["D"])
            server.call("POST", f"{path}/close", owner)
            server.record(owner, path)
            return path, seats[-1]

        _, (seat, key) = finished("vcg")
        loser = Person(browser, setting, f"{server.url}/bid/{seat.split('/')[-1]}/enter?key={key}")
        loser.sees("Anything above €270.00 would have won", "70-needed")
        loser.press("Your letter", "link")

        path, _ = finished("lottery")
        organiser = Person(browser, setting, f"{server.url}/sign-in")
        organiser.sign_in()
        organiser.page.goto(f"{server.url}{path}/result")
        organiser.sees("would have sold 2 for €370.00", "71-alternative")
        organiser.press("Letters and invoices", "link")
