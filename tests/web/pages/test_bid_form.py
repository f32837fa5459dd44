import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.support.people import SETTINGS, Person
from tests.support.servers import Server
from tests.support.world import field_of, text_of
from tests.web.pages.test_size import counting

pytestmark = pytest.mark.thorough_only("postgresql")
EDIT = {"version": 1, "bundle": '["A"]', "was": "10.00", "amount": "11"}


def post(world, route="add", **fields):
    return world.ann.post(f"/bid/{world.ann.id}/{route}", **fields)


def page(world):
    return world.ann.get(f"/bid/{world.ann.id}")


def confirm(world, action="confirm", **fields):
    shown = post(world, action="show", **fields)
    return post(world, action=action, offers=field_of(shown, "offers"), **fields)


def amend(world, **changes):
    world.owner.api("POST", f"{world.path}/amendments", changes)


def offered(response):
    return re.findall(r'name="lot" value="([^"]*)"', response.text)


def test_no_button_loses_an_edit_or_a_bid_that_is_begun(opened):
    opened.ann.submit({"A": 10})
    for name in ("search", "show", "enter", "turn_lots", "turn_bids"):
        button = {name: 1} if "turn" in name else {"action": name}
        kept = post(opened, **EDIT, lot="B", bid="7", **button)
        assert (field_of(kept, "amount"), field_of(kept, "bid")) == ("11", "7")
    assert field_of(post(opened, **EDIT, lot="B", bid="seven"), "amount") == "11"
    assert opened.ann.bids == {"A": "10.00"}
    begun = post(opened, "revise", **EDIT, lot="B", bid="7")
    assert (opened.ann.bids, field_of(begun, "bid")) == ({"A": "11.00"}, "7")
    assert "Not saved yet. The saved" not in begun.text
    post(opened, **EDIT | {"version": 2, "was": "11.00", "amount": "12"}, lot="B", bid="7")
    assert opened.ann.bids == {"A": "12.00", "B": "7.00"}


def test_a_second_bid_on_a_bundle_replaces_the_first_only_once_both_were_shown(opened):
    opened.ann.submit({"AB": 10})
    again = {"version": 1, "lot": ["B", "A"], "bid": "12", "request": "r"}
    asked = post(opened, **again)
    assert (asked.status_code, "from €10.00 to €12.00" in text_of(asked)) == (409, True)
    seen = {"offers": field_of(asked, "offers"), "action": "confirm"}
    assert post(opened, **again | seen | {"action": "add"}).status_code == 409
    assert post(opened, **again | seen | {"bid": "120"}).status_code == 409
    assert opened.ann.bids == {"A+B": "10.00"}
    assert [post(opened, **again | seen).status_code for _ in "12"] == [303, 303]
    assert (opened.ann.sheet["version"], opened.ann.bids) == (2, {"A+B": "12.00"})


@pytest.mark.parametrize(
    ("typed", "bids"),
    [
        ({"kind": "any", "how_many": 1, "budget": 9}, {"A": 9, "B": 9}),
        (
            {"kind": "any", "how_many": 2, "or_fewer": "on", "budget": 9}
            | {"price of A": 6, "price of B": 5},
            {"A": 6, "B": 5, "A+B": 9},
        ),
        (
            {"kind": "each", "lot": "A", "units of A": 3, "price of A": "2.50", "fewest": 2},
            {"A+A": 5, "A+A+A": 7.5},
        ),
        ({"kind": "extras", "base_price": 100, "price of B": 30}, {"A": 100, "A+B": 130}),
    ],
)
def test_each_kind_of_wish_is_shown_before_it_is_saved(world, typed, bids):
    lots = [{"name": "A", "supply": 5}, {"name": "B"}]
    world.new_auction(lots, mechanism="vcg", max_bundle=5, max_units=5)
    world.open()
    typed = {"version": 0, "lot": ["A", "B"]} | typed
    assert f"This stands for {len(bids)} bids, not saved yet" in text_of(post(world, **typed))
    assert not world.ann.bids
    assert confirm(world, **typed).is_redirect
    assert {lots: float(amount) for lots, amount in world.ann.bids.items()} == bids


def test_a_wish_can_leave_an_earlier_bid_as_it_is(opened):
    opened.ann.submit({"B": 3})
    confirm(opened, "keep", version=1, kind="any", lot=["B", "C"], how_many=1, budget=9)
    assert opened.ann.bids == {"B": "3.00", "C": "9.00"}


def test_a_bid_on_several_units_shows_its_total_and_each_units_share(world):
    lots = [{"name": "A", "supply": 5}, {"name": "B"}]
    world.new_auction(lots, mechanism="vcg", max_bundle=5, max_units=5)
    world.open()
    five = {"version": 0, "lot": "A", "units of A": 5, "bid": "20"}
    assert "€20.00 in all: €4.00 for each of 5 units" in text_of(post(world, **five, action="show"))
    post(world, **five, for_each_unit="on")
    assert "€100.00 in all: €20.00 for each of 5 units" in text_of(page(world))
    assert [(b["amount"], b["per_unit"]) for b in world.ann.sheet["bids"]] == [("100.00", "20.00")]
    upload = post(world, "preview", file="lots,amount\n2×A+B,10".encode())
    assert "€10.00 in all: about €3.33 on average for each of 3 units" in text_of(upload)
    world.now = world.now.replace(year=2031)
    assert "€20.00 for each of 5 units" in text_of(page(world))


def test_every_lot_can_be_reached_by_paging_or_by_its_details(world):
    table = "lot,soil\n" + "".join(f"Lot {n},{'peat' if n == 44 else 'clay'}\n" for n in range(45))
    world.owner.post(f"{world.path}/lots/import", file=table.encode(), replace="on")
    world.open()
    pages = [offered(post(world, turn_lots=n)) for n in (1, 2, 3)]
    assert [lot for shown in pages for lot in shown] == [f"Lot {n}" for n in range(45)]
    found = post(world, action="search", search="PEAT", lot="Lot 3", lots_page=3)
    assert offered(found) == ["Lot 3", "Lot 44"]
    link = re.findall(r'href="([^"]*/lots/\d+)"', found.text)[-1]
    assert "Lot 44" in text_of(world.ann.get(link))


def test_bids_on_amended_lots_are_flagged_and_may_stay_but_no_new_one_is_taken(world):
    lots = [{"name": "A", "supply": 3}, {"name": "B", "supply": 2}, {"name": "C"}]
    world.new_auction(lots, mechanism="vcg", max_bundle=3, max_units=3)
    world.open()
    ann, held = world.ann, {"AAA": 30, "BB": 20, "C": 10}
    ann.submit(held)
    amend(world, lots=[{"name": "A", "supply": 2}], withdrawn=["B"])
    assert "An amendment touches 2 of your bids" in text_of(page(world))
    assert text_of(page(world)).count("went from 3 to 2") == 3  # The notice, the flag and the bid.
    warnings = [" ".join(bid["warnings"]) for bid in ann.sheet["bids"]]
    assert ["Amended" in w and "cannot win" in w for w in warnings] == [True, True, False]

    assert "withdrawn" in str(ann.submit(held | {"B": 5}, expect=422))
    assert "withdrawn" in str(world.bob.submit({"B": 5}, expect=422))
    assert "takes no new bids" in text_of(post(world, version=1, lot="B", bid="5"))
    wish = {"kind": "any", "how_many": 1, "budget": 5, "action": "show"}
    assert "takes no new bids" in text_of(post(world, lot=["B", "C"], **wish))
    ann.submit(held | {"C": 11})
    preview = post(world, "preview", file=ann.get(f"/bid/{ann.id}/template.csv").content)
    assert post(world, "confirm", version=2, offers=field_of(preview, "offers")).is_redirect
    saved = post(world, version=3, seen=0, lot="A", bid="9")
    assert "amended while you were typing" in text_of(ann.get(saved.headers["location"]))
    gone = '["A", "A", "A"]'
    post(world, "revise", version=4, bundle=gone, was="30.00", amount="30.00", remove=gone)
    assert ann.bids == {"A": "9.00", "B+B": "20.00", "C": "11.00"}


def test_a_save_reads_no_more_after_an_amendment(opened):
    def queries():
        counts, version = {}, opened.ann.sheet["version"]
        with counting(opened, counts, "api"):
            opened.ann.submit({"A": 9}, version)
        with counting(opened, counts, "page"):
            assert post(opened, version=version + 1, lot="C", bid="7").is_redirect
        return counts

    queries()
    before = queries()
    amend(opened, lots=[{"name": "A", "reserve": 6}], withdrawn=["B"])
    assert queries() == before


def test_new_terms_leave_only_withdrawing_and_disqualifying_leaves_nothing(opened):
    def forms():
        return re.findall(r'method="post" action="/bid/[^/]*/(\w+)', page(opened).text)

    opened.ann.submit({"A": 10})
    assert forms() == ["add", "word", "preview", "withdraw"]
    opened.owner.api("PUT", f"{opened.path}/terms", {"text": "No returns."})
    assert (forms(), "€10.00" in page(opened).text) == (["terms", "withdraw"], True)
    assert "7341" in post(opened, action="search", lot="B", bid="7341").text
    post(opened, "terms", terms_hash=field_of(page(opened), "terms_hash"))
    assert "add" in forms()
    path = f"{opened.path}/bidders/{opened.ann.id}/disqualify"
    opened.owner.api("POST", path, {"reason": "No <b>deposit</b>."})
    assert (forms(), "No <b>deposit</b>." in text_of(page(opened))) == ([], True)


def seated(browser, setting, server, owner, path):
    server.call("POST", f"{path}/open", owner)
    (invited,) = server.call("POST", f"{path}/bidders", owner, bidders=[{"name": "Ann"}])
    seat = f"/bidders/{invited['id']}"
    key = server.call("POST", f"{seat}/accept", token=invited["token"])["token"]
    bidder = Person(browser, setting, f"{server.url}/bid/{invited['id']}/enter?key={key}")
    return bidder, lambda: server.call("GET", f"{seat}/sheet", key)["bids"]


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only("keyboard", "no-javascript")
def test_any_two_of_five_within_500_takes_ten_actions_and_2000_lots_can_be_searched(
    browser, setting, tmp_path
):
    with Server(tmp_path, workers=0) as server:
        owner = server.join()
        made = server.call("POST", "/auctions/from-template", owner, template="land")
        path = f"/auctions/{made['id']}"
        lots = [{"name": f"Plot {n}", "reserve": 50} for n in range(1, 2000)]
        server.call("PUT", f"{path}/lots", owner, lots=lots[:8])
        bidder, bids = seated(browser, setting, server, owner, path)
        five = [f"Plot {n}" for n in (1, 2, 4, 6, 8)]
        bidder.choose("Any few of them")
        for lot in five:
            bidder.pick(lot)
        bidder.type("How many of them", "2")
        bidder.type("Budget", "500")
        if setting == "no-javascript":
            bidder.press("Show the bids")
        bidder.sees("your prices come to at most €500.00", "50-any-two")
        bidder.press("Place these 10 bids")
        assert bidder.actions <= 10
        assert [(tuple(b["lots"]), b["amount"]) for b in bids()] == [
            (pair, "500.00") for pair in combinations(five, 2)
        ]

        terms = {"mechanism": "vcg", "max_bundle": 6, "max_units": 5}
        path, _ = server.open_auction(owner, ["x"], 1, opens=False, **terms)
        water = {"name": "Water", "supply": 9, "description": "Shares in the well"}
        server.call("PUT", f"{path}/lots", owner, lots=[*lots, water])
        bidder, bids = seated(browser, setting, server, owner, path)
        bid_among_many_lots(bidder)
        assert [(b["lots"], b["amount"]) for b in bids()] == [
            (["Plot 25"], "80.00"),
            (["Water"] * 5, "150.00"),
        ]
        server.call("POST", f"{path}/amendments", owner, withdrawn=["Plot 25"])
        bidder.page.reload()
        bidder.sees("An amendment touches 1 of your bids", "53-amended")


def bid_among_many_lots(bidder):
    has_script = bidder.setting != "no-javascript"
    bidder.type("Search the 2,000 lots", "well")
    if not has_script:
        bidder.press("Search")
    bidder.pick("Water")
    bidder.type("Units of Water", "5")
    bidder.type("Your bid for them", "100")
    if not has_script:
        bidder.press("Show the total")
    bidder.sees("€100.00 in all: €20.00 for each of 5 units", "51-units")
    bidder.press("Place bid")
    bidder.type("Amount for 5×Water", "150")
    if has_script:
        expect(bidder.page.locator("#sheet")).to_contain_text("€30.00 for each")
    bidder.press("Next lots")
    bidder.bid("70", "Plot 25")
    bidder.press("Next lots")
    bidder.bid("80", "Plot 25")
    bidder.sees("from €70.00 to €80.00", "52-again")
    expect(bidder.page.get_by_role("alert")).to_be_in_viewport()
    bidder.press("Replace the earlier amount")
