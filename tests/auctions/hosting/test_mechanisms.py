"""Every mechanism and every richer rule, in a hosted auction."""

import re

import pytest

from mechanisms import registry
from tests.support.forgery import audited, statuses
from tests.support.people import Person
from tests.support.servers import Server
from tests.support.world import TERMS, field_of, text_of
from tests.web.test_access import RULES_FORM

SELLING = re.compile(
    r"\b(reserves?|revenue|(un)?sold|sell\w*|sale|owes?|pays?|supply|outbid)\b", re.I
)


def llg(world, lots, amounts, **terms):
    world.new_auction(lots, ("ann", "bob", "cy"), record_access="bidders", **terms)
    world.open()
    for bidder, bundle, amount in zip(world.bidders, ("A", "B", "AB"), amounts, strict=True):
        bidder.submit({bundle: amount})


@pytest.mark.parametrize("name", registry.mechanisms())
def test_each_mechanism_clears_explains_and_passes_its_audit(world, name):
    llg(world, [{"name": "A"}, {"name": "B"}], (12, 6, 10), mechanism=name, max_bundle=2)
    receipt, ann = world.ann.sheet["receipt"], f"/bid/{world.ann.id}"
    world.finish()
    page = text_of(world.ann.get(ann))
    price = {"core": 7, "core-nearest-bid": 8, "pay-as-bid": 12, "greedy": 7.08}.get(name, 4)
    assert f"You pay €{price:.2f}" in page or "but not drawn" in page
    assert ("Served in full" in page) == (name == "tight-lottery")
    audit = audited(world.ann.api("GET", f"/bidders/{world.ann.id}/record"), receipt)
    assert {"optimum", "winners", "prices"} <= statuses(audit, "passed")
    assert "The record is sound" in text_of(world.ann.get(f"{ann}/audit"))
    assert world.owner.get(f"{world.path}/result").status_code == 200


@pytest.mark.parametrize("name", registry.mechanisms())
@pytest.mark.thorough_only("postgresql")
def test_no_page_of_a_procurement_speaks_of_selling(world, name):
    lots = [{"name": lot, "reserve": "100"} for lot in "ABC"]
    world.new_auction(lots, mechanism=name, procurement=True, title="Tender")
    pages = [world.owner.get(f"{world.path}{tab}") for tab in ("", "/rules", "/lots")]
    llg(world, lots, (60, 130, 170), mechanism=name, procurement=True, title="Tender", max_bundle=2)

    def visit(*more):
        tabs = ("", "/rules", "/lots", "/bidders", "/result", *more)
        pages.extend(world.owner.get(f"{world.path}{tab}") for tab in tabs)
        for bidder in world.bidders:
            pages.extend(bidder.get(f"/bid/{bidder.id}{tab}") for tab in ("", "/lots", *more[:1]))

    visit()
    world.finish()
    visit("/audit?bidder=1", "/what-if")
    for page in pages:
        # The names of mechanisms, and talk of whether lies pay, are the same for a buyer.
        text = re.sub(r"pay-as-bid|lies (can )?pay|pay to lie", "", text_of(page))
        assert page.status_code == 200
        assert not (found := SELLING.search(text)), text[found.start() - 60 : found.end() + 30]
    assert "Above the ceiling, by €30.00" in text_of(world.bob.get(f"/bid/{world.bob.id}"))


def test_units_groups_and_caps_work_through_the_forms(world):
    lots = [
        {"name": "A", "supply": 3},
        {"name": "B", "category": "x", "cap": 1},
        {"name": "C", "category": "x"},
    ]
    world.new_auction(lots, mechanism="vcg", max_bundle=3, max_units=2, or_groups=True)
    world.open()
    ann, here = world.ann, f"/bid/{world.ann.id}"

    def add(lot, bid, group, **more):
        return ann.post(
            f"{here}/add", version=ann.sheet["version"], lot=lot, bid=bid, group=group, **more
        )

    assert add("A", "9", "am", **{"units of A": "3"}).status_code == 422
    add("A", "9", "am", **{"units of A": "2"})
    add("B", "4", "am")
    add("B", "5", "pm")
    add("C", "2", "late")
    page = ann.get(here)
    assert "Group am 2×A" in text_of(page)
    row = {"bundle": field_of(page, "bundle"), "was": "9.00", "amount": "8"}
    assert ann.post(f"{here}/revise", version=4, **row).status_code == 303
    before = ann.sheet["bids"]
    preview = ann.post(f"{here}/preview", file=ann.get(f"{here}/template.csv").content)
    ann.post(f"{here}/confirm", version=5, offers=field_of(preview, "offers"))
    assert (ann.sheet["version"], ann.sheet["bids"]) == (6, before)
    world.finish()
    won = world.owner.api("GET", f"{world.path}/result/winners")["items"]
    assert [(w["lots"], w["group"], w["bid"]) for w in won] == [
        (["A", "A"], "am", "8.00"),
        (["B"], "pm", "5.00"),
    ]
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound


def test_a_cap_is_edited_beside_one_lot_of_its_category(world):
    def save(cap):
        page = world.owner.get(f"{world.path}/lots?caps=true")
        rows = {"was": [*"ABC"], "name": [*"ABC"], "category": ["x", "x", ""], "cap": [cap, "", ""]}
        blank = dict.fromkeys(("description", "supply", "reserve"), [""] * 3)
        world.owner.post(f"{world.path}/lots", seen=field_of(page, "seen"), **rows, **blank)
        return [lot["cap"] for lot in world.owner.api("GET", f"{world.path}/lots")["items"]]

    assert [save(cap) for cap in ("1", "2", "")] == [[1, 1, None], [2, 2, None], [None] * 3]


@pytest.mark.parametrize("rule", [{"max_units": 2}, {"or_groups": True}])
def test_a_rule_that_would_break_a_lottery_is_refused_at_set_up(world, rule):
    refusal = world.owner.api(
        "POST", "/auctions", TERMS | rule | {"mechanism": "lottery", "max_bundle": 2}, expect=422
    )
    assert "These can: vcg" in str(refusal)


def test_the_form_recommends_from_the_size_and_saves_nothing(world):
    form = RULES_FORM | {"action": "advise", "max_bundle": 3, "title": "Changed"}
    assert "Recommended: Best allocation" in text_of(world.owner.get(f"{world.path}/rules"))
    page = world.owner.post(f"{world.path}/rules", expected_bids="20000", **form)
    assert 'value="tight-lottery" checked' in page.text
    assert (field_of(page, "scale"), field_of(page, "title")) == ("1.1", "Changed")
    assert world.owner.api("GET", world.path)["title"] != "Changed"


def test_the_what_if_is_for_after_the_close(world):
    llg(world, [{"name": "A"}, {"name": "B"}], (8, 6, 10), max_bundle=2)
    world.owner.api("GET", f"{world.path}/result/what-if", expect=409)
    world.finish()
    trials = world.owner.api("GET", f"{world.path}/result/what-if?scale=1")["mechanisms"]
    assert [trial["revenue"] for trial in trials][:4] == [3, 6, 6, 10]


@pytest.mark.parametrize("setting", ["no-javascript", "phone-dark"])
@pytest.mark.thorough_only("no-javascript")
def test_a_buyer_takes_advice_and_a_supplier_reads_their_certificate(browser, setting, tmp_path):
    with Server(tmp_path) as server:
        buyer = Person(browser, setting, server.join_link)
        buyer.type("E-mail address", "buyer@example.org")
        buyer.type("Password", "a long enough password")
        buyer.press("Create")
        buyer.press("Market stalls")
        buyer.unfold("Expert rules")
        buyer.page.get_by_label("Buying the lots").check()
        buyer.type("how many bids", "5000")
        buyer.press("Recommend")
        buyer.sees("Recommended: Tight lottery", "40-advice")
        buyer.press("Save and continue")
        buyer.press("Cap the awards", "link")
        buyer.page.get_by_label("Category").first.fill("Square")
        buyer.page.get_by_label("Cap").first.fill("1")
        buyer.sees("The ceiling is the most", "41-caps")
        buyer.press("Save and continue")
        buyer.page.locator("textarea").fill("Stall Hire")
        buyer.press("Add bidders")
        buyer.press("Open bidding")
        supplier = Person(
            browser, setting, buyer.page.locator("input[readonly]").first.input_value()
        )
        supplier.press("Accept the invitation")
        supplier.pick("Corner")
        supplier.type("Your price for them", "31")
        supplier.press("Place bid")
        supplier.sees("Ask what each really costs you", "42-asking")
        buyer.press("Overview", "link")
        buyer.unfold("Close early")
        buyer.press("Close bidding now")
        buyer.sees("served in full", "43-bought")
        supplier.page.reload()
        supplier.sees("Your certificate", "44-certificate")
        buyer.press("Compare mechanisms", "link")
        buyer.sees("honesty is always best", "45-what-if")
