import html
import io
import re
from datetime import timedelta

import openpyxl
import pytest

from tests.auctions.hosting.bidding.test_offers import own, prices
from tests.support import scenarios
from tests.support import tenders_hosted as tenders
from tests.support.tenders_hosted import PRICES, offer
from tests.support.world import DEADLINE, text_of
from web.pages.bidder import quotes

pytestmark = pytest.mark.thorough_only("postgresql")


class Tab:
    """The grid in a browser that runs no script: each button sends every field."""

    def __init__(self, supplier, query=""):
        self.supplier, self.path = supplier, f"/bid/{supplier.id}/quotes"
        self.response = supplier.get(self.path + query)

    @property
    def text(self):
        return text_of(self.response)

    @property
    def fields(self):
        found, page = {}, self.response.text
        for tag in re.findall(r"<input[^>]*>", page):
            given = {n: html.unescape(v) for n, v in re.findall(r'(\w+)="([^"]*)"', tag)}
            if "name" in given and given.get("type") not in ("checkbox", "file"):
                found.setdefault(given["name"], []).append(given["value"])
        boxes = re.findall(r'<textarea[^>]* name="(\w+)"[^>]*>\n(.*?)</textarea>', page, re.S)
        return found | {name: [html.unescape(text)] for name, text in boxes}

    @property
    def marked(self):
        """The bad cells, if the summary links to just those."""
        page = self.response.text
        cells = re.findall(r'<input id="([^"]*)"[^>]* aria-invalid', page)
        assert set(re.findall(r'<li><a href="#([^"]*)"', page)) == set(cells)
        return set(cells)

    def press(self, action, **typed):
        typed = {name.replace("_", "-", 1): value for name, value in typed.items()}
        self.response = self.supplier.post(self.path, **self.fields | typed, action=action)
        self.status = self.response.status_code
        if self.status == 303:
            self.response = self.supplier.get(self.response.headers["location"])
        return self


def test_all_bad_cells_are_marked_at_once_and_nothing_typed_is_lost(world):
    ann = tenders.opened(world).ann
    typed = {"price_0": "<b>ten", "capacity_0": "1.5", "price_1": "€1,200.50", "capacity_2": "1"}
    typed |= {"package_lots": "Lyon+Paris", "package_ask": "9"}
    typed |= {"discount_lots": "region=South", "discount_at_least": "2", "discount_percent": "101"}
    tab = Tab(ann).press("save", **typed)
    bad = {"price-0", "capacity-0", "price-2", "package-0-lots", "discount-0-percent"}
    assert (tab.status, tab.marked, own(ann)["version"]) == (422, bad, 0)
    assert all(tab.fields[name.replace("_", "-", 1)][0] == typed[name] for name in typed)
    fixed = {"price_0": "10", "capacity_0": "4", "capacity_2": "", "discount_percent": ["5%", ""]}
    tab.press("save", **fixed, package_lots=["Lyon + Milan", ""])
    saved = own(ann)
    assert [(q["price"], q["capacity"]) for q in saved["quotes"]] == [
        ("10.00", 4),
        ("1200.50", None),
    ]
    assert saved["packages"][0]["lots"] == saved["discounts"][0]["lots"] == ["Lyon", "Milan"]
    assert "2 quotes, worth €6,042.50" in tab.text
    assert "at least 2 of these 2 lots in full, each quote that you win on them is 5%" in tab.text
    tab.press("save", package_removed="0")
    assert (own(ann)["packages"], own(ann)["discounts"]) == ([], saved["discounts"])


def test_saving_an_untouched_grid_changes_no_offer_however_it_is_written(world):
    names = ["A+B", "1,200", "region=South", "each", "Total"]
    ann = tenders.opened(world, lots=[{"name": name, "supply": 2000} for name in names]).ann
    figures = "1.125", 0, ("1234.5", 1500), "0.000001", ("1000", 0)
    before = offer(
        ann, dict(zip(names, figures, strict=True)), packages=[{"lots": names, "ask": 0}]
    )
    assert Tab(ann).press("save").status == 303
    assert own(ann)["receipt"]["sheet"]["bids"] == before["receipt"]["sheet"]["bids"]


def test_a_figure_that_can_be_read_in_two_ways_is_not_saved_unseen(world):
    tab = Tab(ann := tenders.opened(world).ann).press("save", price_0="1.200")
    assert ('"1.200" was read as 1.200' in tab.text, prices(ann)) == (True, {})
    tab.press("save")
    assert prices(ann) == {"Lyon": "1.20"}


def test_a_paste_is_previewed_with_what_it_withdraws_and_keeps_what_fits_no_lot(world):
    ann = tenders.opened(world).ann
    offer(ann, {"Lyon": (100, 4), "Milan": 200, "Oslo": 300})
    tab = Tab(ann).press("save", pasted="Lyon\t95\nMilan\t\nOslo\tsoon\nParis\t7")
    assert "1 offer withdrawn Milan: was 200.00 1 offer changed" in tab.text
    assert (tab.marked, tab.fields["pasted"], own(ann)["version"]) == (
        {"price-2"},
        ["Paris\t7\t"],
        1,
    )
    tab.press("save", pasted="", price_2="290")
    assert prices(ann) == {"Lyon": "95.00", "Oslo": "290.00"}
    assert own(ann)["quotes"][0]["capacity"] == 4
    assert "2 offers withdrawn" in tab.press("clear").text
    assert "All your offers are withdrawn" in tab.press("save").text


def test_the_workbook_comes_back_with_its_changes_and_its_bad_cells_in_the_grid(world):
    ann = tenders.quoted(world).ann
    book = openpyxl.load_workbook(io.BytesIO(ann.get(f"/bid/{ann.id}/quotes.xlsx").content))
    rows = {row[0].value: row for row in book["Quotes"].iter_rows()}
    rows["Lyon"][-2].value, rows["Milan"][-2].value, rows["Oslo"][-1].value = 99.5, None, "some"
    book["Packages"]["A5"], book["Packages"]["B5"] = "Lyon+Oslo", "tbc"
    book.save(filled := io.BytesIO())
    tab = Tab(ann).press("upload", file=filled.getvalue())
    assert tab.marked == {"capacity-2", "package-0-ask"}
    assert "1 offer withdrawn Milan" in tab.text
    tab.press("save", capacity_2="1", package_ask=["1500", ""])
    assert prices(ann) == {"Lyon": "99.50", "Oslo": "303.13"}
    assert own(ann)["packages"][0]["ask"] == "1500.00"


def test_a_stale_tab_saves_nothing_and_then_only_its_own_changes(world):
    ann = tenders.quoted(world).ann
    one, other = Tab(ann), Tab(ann)
    double_click = one.response
    one.press("save", price_0="90")
    one.response = double_click
    assert (one.press("save", price_0="90").status, own(ann)["version"]) == (303, 2)
    assert (other.press("save", price_1="190").status, own(ann)["version"]) == (409, 2)
    other.press("save")
    assert prices(ann) == {"Lyon": "90.00", "Milan": "190.00", "Oslo": "303.13"}


def test_what_was_typed_outlives_an_amendment_new_terms_and_the_deadline(world):
    tab = Tab(ann := tenders.quoted(world).ann)
    world.owner.api("PUT", f"{world.path}/terms", {"text": "Be on time."})
    assert "just amended" in tab.press("save", price_0="90").text
    assert "Accept the auction's terms first" in tab.press("save").text
    accepted = re.search(r'name="terms_hash" value="(\w+)"', tab.response.text)[1]
    tab.response = ann.post(tab.path, **tab.fields, terms_hash=accepted)
    tab.press("save")
    assert prices(ann)["Lyon"] == "90.00"
    world.now = DEADLINE + timedelta(seconds=1)
    assert (
        "not saved 1 offer changed Lyon: from 90.00 to 80" in tab.press("save", price_0="80").text
    )
    assert (tab.status, prices(ann)["Lyon"]) == (409, "90.00")


def test_edits_are_kept_across_pages_and_searches_and_a_bad_one_is_brought_forward(
    world, monkeypatch
):
    monkeypatch.setattr(quotes, "_LOTS_SHOWN", 2)
    tab = Tab(ann := tenders.opened(world).ann)
    assert tab.press("", turn="2", price_0="1", price_1="?").marked == {"price-1"}
    assert "price-0" not in tab.fields
    tab.press("find", search="south", price_1="2", price_2="3")
    assert ("price-2" in tab.fields, own(ann)["version"]) == (False, 0)
    tab.press("save")
    assert prices(ann) == {"Lyon": "1.00", "Milan": "2.00", "Oslo": "3.00"}


def test_a_second_round_shows_the_lights_and_marks_each_cell_that_would_get_worse(world):
    tenders.second_round(world, feedback="light", may_raise=False)
    tab = Tab(world.bob)
    assert re.findall(r"\d+\.\d\d\W+(Green|Amber|Red)", tab.text) == ["Green", "Green", "Red"]
    tab.press("save", price_0="102.22", capacity_1="4", price_2="")
    assert tab.marked == {"price-0", "capacity-1", "price-2"}
    assert prices(world.bob) == PRICES["Bravo"]
    left_out = Tab(world.cat)
    assert "not shortlisted after round 1" in left_out.text
    assert "price-0" not in left_out.fields
    assert left_out.press("save", version=1, price_0="1").status == 409


def test_a_supplier_cannot_tell_when_the_buyer_runs_scenarios(world):
    ann = tenders.close(tenders.quoted(world)).ann

    def seen():
        pages = (ann.get(f"/bid/{ann.id}/{path}") for path in ("quotes", "lots", "questions"))
        late = offer(ann, {}, 409)
        return [page.text for page in pages], ann.api("GET", f"/bidders/{ann.id}"), late

    running = seen()
    world.work()
    assert (world.state, seen()) == ("review", running)
    assert "the buyer is weighing the offers" in running[0][0]


def test_a_link_leads_to_the_grid_until_there_is_a_result(world):
    def leads_to(supplier):
        return supplier.get(f"/bid/{supplier.id}").headers["location"].rpartition("/")[2]

    ann, bob, _ = tenders.draft(world).bidders
    assert (leads_to(ann), "has not opened" in Tab(ann).text) == ("quotes", True)
    assert "Lyon" not in Tab(ann).press("save", version=0, pasted="Lyo\t5").text
    assert ann.get(f"/bid/{ann.id}/quotes.xlsx").status_code == 409
    world.open()
    offer(ann, PRICES["Alpha"], packages=[{"lots": ["Lyon", "Oslo"], "ask": 1500}])
    world.owner.api("POST", f"{world.path}/bidders/{bob.id}/disqualify", {"reason": "No licence"})
    assert ("No licence" in Tab(bob).text, "price-0" in Tab(bob).fields) == (True, False)
    scenarios.approve(tenders.close(world))
    assert leads_to(ann) == "award"
    assert "for €1,500.00, which is 7.3% below your quotes" in Tab(ann).text


@pytest.mark.parametrize("carried", ["[", "[[],[]]", '[{"Lyon":[]},{}]', '[{},{"x":[[]]}]'])
def test_a_damaged_form_is_refused(world, carried):
    tab = Tab(tenders.opened(world).ann).press("save", carried=carried, price_0="5")
    assert (tab.status, "damaged" in tab.text) == (422, True)
