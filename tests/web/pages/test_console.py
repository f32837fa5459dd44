"""The organiser's side of an ascending auction, and the routes that all formats share."""

import re

import pytest

from tests.support.ascending import STAGES, bid, sale
from tests.support.bad_bodies import routes
from tests.support.live_crashes import LiveSale
from tests.support.people import SETTINGS, Person
from tests.support.servers import Server
from tests.support.world import text_of

only_sqlite = pytest.mark.thorough_only("postgresql")
_OF_ANOTHER_FORMAT = re.compile(r"(?i).{40}\b(sealed|lottery|luck|at random|rehears\w+)\b.{20}")


@only_sqlite
@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.thorough_only("-open", "paused", "clearing")
def test_no_page_fails_or_speaks_of_another_format(world, stage):
    sale(world, stage)
    parts = {"auction_id": world.path.split("/")[-1], "bidder_id": world.ann.id}
    parts |= {"kind": "csv", "number": 1}
    wrong = []
    for route in routes():
        method, template = route.split()
        names = set(re.findall(r"{(\w+)}", template))
        if method != "GET" or not names or names - set(parts) or template.endswith("/events"):
            continue
        caller = world.owner if "auction_id" in names else world.ann
        answer = caller.get(template.format(**parts))
        assert answer.status_code < 500, route
        if answer.status_code == 200 and "<main" in answer.text:
            text = text_of(answer)
            wrong += [(route, found[0]) for found in _OF_ANOTHER_FORMAT.finditer(text)]
    assert not wrong


@only_sqlite
def test_each_format_refuses_the_routes_of_the_other(world):
    world.open()
    for path in ("pause", "resume", "increment", "paddles", "bids/1/void"):
        assert world.owner.post(f"{world.path}/{path}").status_code == 404
    for path in ("console", "paddles", "bids/1/void"):
        assert world.owner.get(f"{world.path}/{path}").status_code == 404
    bid(world.ann, "A", 9, expect=404)
    sale(world, "bid").ann.submit({"A": "50"}, version=1, expect=404)


@only_sqlite
@pytest.mark.parametrize(
    ("procurement", "amounts", "told"),
    [(False, (60, 70, 80), "You won, and owe €80.00"), (True, (40, 30, 20), "are paid €20.00")],
)
def test_the_result_counts_only_the_last_of_a_bidders_bids(world, procurement, amounts, told):
    sale(world, lots=[{"name": "A", "reserve": "50"}], procurement=procurement)
    for caller, amount in zip((world.ann, world.bob, world.ann), amounts, strict=True):
        bid(caller, "A", amount)
    world.finish()
    last = f"{amounts[-1]}.00"
    assert told in text_of(world.ann.get(f"/bid/{world.ann.id}"))
    assert "10.00" in text_of(world.bob.get(f"/bid/{world.bob.id}"))
    assert f"ann,A,{last},{last}" in world.owner.get(f"{world.path}/result.csv").text
    assert world.owner.get(f"{world.path}/bids.csv").text.count("ann,") == 1
    world.owner.post(f"{world.path}/payment", name="Seller", days_to_pay="7")
    world.owner.post(f"{world.path}/invoices")
    assert last in world.owner.get(f"{world.path}/invoices.csv").text
    assert last in text_of(world.ann.get(f"/bid/{world.ann.id}/letter"))


@only_sqlite
def test_a_refused_form_keeps_what_was_typed(world):
    answer = sale(world, "bid").owner.post(f"{world.path}/increment", increment="a lot")
    assert (answer.status_code, 'value="a lot"' in answer.text) == (422, True)
    answer = world.owner.post(f"{world.path}/bids/1/void", reason=" ")
    assert (answer.status_code, "give one" in text_of(answer)) == (422, True)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_an_organiser_runs_a_sale_from_the_console(browser, tmp_path, setting):
    with Server(tmp_path) as server:
        live = LiveSale(server, server.join())
        organiser = Person(browser, setting, f"{server.url}{live.path}")
        organiser.sign_in()
        organiser.sees("0 of 3 bidders", "live-overview")
        organiser.press("Go to the console", "link")
        for paddle, lots, amount in [(1, ["lot 1", "lot 2"], "9000"), (2, ["lot 1"], "500000")]:
            live.call("POST", "/bids", paddle=paddle, lots=lots, amount=amount)
        if setting == "no-javascript":
            organiser.press("Refresh the lists", "link")
        organiser.sees("bid 2, by the clerk", "console")
        organiser.press("Pause")
        organiser.press("Void bid 2", "link")
        organiser.sees("from €500,000.00 to €9,000.00", "void")
        organiser.type("Reason", "Two zeros too many.")
        organiser.press("Void the bid")
        organiser.type("New increment", "250")
        organiser.press("Change the increment")
        organiser.sees("Paused", "console-paused")
        live.call("PUT", "/terms", text="Pay within a week.")
        organiser.press("The paddles, to print", "link")
        organiser.use(organiser.page.get_by_label("Signed on paper by paddle 2"), "Space")
        organiser.press("Log the ticked signatures")
        organiser.sees("Accepted", "paddles")
        organiser.press("Console", "link")
        organiser.press("Resume")
        organiser.unfold("Close now")
        organiser.press("Close bidding now")
        organiser.sees("Winners", "live-result")
