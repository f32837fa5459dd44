"""The bidder's and the clerk's pages of an ascending auction, as a browser without scripts."""

import html
import re

import pytest

from tests.support.ascending import bid, sale, state
from tests.support.world import field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
FIELDS = [
    {"name": "North", "reserve": "1000", "details": {"acres": "40"}},
    {"name": "South", "reserve": "2000", "details": {"acres": "80.5"}},
]


def send(bidder, lots, amount, after=None, **fields):
    """`after` is the page whose form is sent."""
    seen = {name: field_of(after, name) for name in ("seen", "request") if after}
    return bidder.post(f"/bid/{bidder.id}/live", lot=[*lots], amount=amount, **seen, **fields)


def place(bidder, lots, amount, **fields):
    return send(bidder, lots, amount, send(bidder, lots, amount, **fields), **fields)


def page(bidder, query=""):
    return bidder.get(f"/bid/{bidder.id}/live{query}")


def call(world, paddle, lots, amount, **fields):
    return world.owner.post(
        f"{world.path}/clerk", paddle=paddle, lots=lots, amount=amount, **fields
    )


def amounts(world):
    return sorted(b["amount"] for b in world.owner.api("GET", f"{world.path}/bids")["items"])


def test_the_levels_are_the_published_ones(world):
    """Petrakis, Ziegler and Bichler: B+C is dead at 24 and wins above 30."""
    sale(world, lots=[{"name": name} for name in "ABC"])
    for lots, amount in [("B", 7), ("C", 8), ("AB", 22), ("BC", 24), ("AC", 20)]:
        bid(world.ann, lots, amount)
    for path in ("", "/own"):
        shown = text_of(page(world.bob, f"{path}?lot=B&lot=C"))
        assert "Least allowed €25.00 To lead €30.01" in shown
        assert "ann" not in shown.split()


def test_only_a_total_that_was_shown_is_placed_and_only_once(world):
    sale(world, lots=FIELDS, measure="acres")
    both = ["North", "South"]
    asked = send(world.ann, both, "25.01", per="measure")
    assert "about to bid €3,013.70 (€25.01 per acre)" in text_of(asked)
    assert send(world.ann, both, "26", asked, per="measure").status_code == 200
    assert send(world.ann, ["South"], "25.01", asked, per="measure").status_code == 200
    assert amounts(world) == []
    twice = [send(world.ann, both, "25.01", asked, per="measure") for _ in range(2)]
    assert twice[0].headers["location"] == twice[1].headers["location"]
    assert amounts(world) == ["3013.70"]


def test_a_level_that_moves_refuses_the_bid_and_keeps_what_was_typed(world):
    sale(world, "bid")
    filled = send(world.ann, "C", "", fill="11.00")
    assert field_of(filled, "amount") == "11.00"
    bid(world.bob, "C", 12)
    refusal = send(world.ann, "C", "11.00", filled)
    assert refusal.status_code == 422
    assert "The least allowed on these lots is 13.00" in text_of(refusal)
    assert field_of(refusal, "amount") == "11.00"
    assert re.findall(r'value="(\w)"[^>]* checked', refusal.text) == ["C"]
    assert amounts(world) == ["10.00", "12.00", "30.00"]


@pytest.mark.parametrize(
    ("lots", "amount", "doubt"),
    [("C", "110", "€99.00 above what it takes to lead"), ("AB", "31", "against yourself")],
)
def test_a_likely_slip_needs_confirming(world, lots, amount, doubt):
    sale(world, "bid")
    asked = place(world.ann, lots, amount)
    assert doubt in text_of(asked)
    assert len(amounts(world)) == 2
    for _ in range(2):
        assert send(world.ann, lots, amount, asked, warned=field_of(asked, "warned")).is_redirect
    assert len(amounts(world)) == 3


def test_a_supplier_reads_it_the_other_way_round(world):
    sale(world, lots=FIELDS, procurement=True)
    assert "€900.00 below what it takes to lead" in text_of(place(world.ann, ["North"], "100"))
    assert place(world.ann, ["North"], "900").is_redirect
    assert "you would be paid €900.00" in text_of(page(world.ann))
    assert "Most allowed €899.00" in text_of(page(world.bob, "?lot=North"))
    assert "too high" in text_of(send(world.bob, ["North"], "900"))


def test_the_total_has_the_premium_and_the_tax(world):
    sale(world, "draft")
    assert "has not opened yet" in text_of(page(world.ann))
    world.owner.post(f"{world.path}/payment", premium="10", tax="20")
    world.open()
    bid(world.ann, "AB", 100)
    assert re.search(r"would pay €100.00\. .* comes to €132.00", text_of(page(world.ann)))


@pytest.mark.parametrize("shows_shares", [True, False])
def test_a_share_is_shown_only_if_the_settings_say_so(world, shows_shares):
    sale(world, lots=[{"name": "A"}, {"name": "B & co"}], shows_shares=shows_shares)
    bid(world.bob, ["B & co"], 30)
    bid(world.ann, "A", 30)
    bid(world.ann, ["A", "B & co"], 100)
    shown = page(world.bob)
    assert ("falls €40.00 short" in text_of(shown)) == shows_shares
    if shows_shares:
        link = html.unescape(re.search(r'href="([^"]*amount=[^"#]*)', shown.text)[1])
        assert "Bid €50.01" in text_of(world.bob.get(link))


def test_terms_and_a_pause_stop_a_bid_and_lose_nothing(world):
    sale(world, conditions="Cash on the day.")
    before = page(world.ann)
    assert "Accept the terms to bid" in text_of(before)
    accepted = send(world.ann, "A", "6", terms_hash=field_of(before, "terms_hash"))
    world.owner.api("POST", f"{world.path}/pause")
    refusal = send(world.ann, "A", "6", accepted)
    assert (refusal.status_code, field_of(refusal, "amount")) == (409, "6")
    world.owner.api("POST", f"{world.path}/resume")
    assert send(world.ann, "A", "6", refusal).is_redirect


@pytest.mark.parametrize("stage", ["draft", "paused", "clearing", "cleared", "cancelled"])
def test_each_stage_has_its_pages(world, stage):
    sale(world, stage)
    own = world.ann.get(f"/bid/{world.ann.id}")
    own = own if stage == "cleared" else world.ann.get(own.headers["location"])
    assert own.status_code == world.owner.get(f"{world.path}/clerk").status_code == 200
    assert ("You won, and owe €30.00" in text_of(own)) == (stage == "cleared")
    assert "sealed" not in text_of(own).split()
    assert call(world, "1", "C", "12").status_code in (409, 422)


def test_a_bidder_has_the_receipts_of_their_own_bids_only(world):
    sale(world, "bid")
    assert "bids/2/receipt" not in page(world.ann, "/bids").text
    assert "30.00" in page(world.ann, "/bids/1/receipt.json").text
    assert page(world.ann, "/bids/2/receipt.json").status_code == 404


def test_the_other_formats_have_neither_page(opened):
    answers = [page(opened.ann, path) for path in ("", "/own", "/bids", "/bids/1/receipt.json")]
    answers += [opened.owner.get(f"{opened.path}/clerk"), call(opened, "1", "A", "9")]
    assert {answer.status_code for answer in [*answers, send(opened.ann, "A", "9")]} == {404}


def test_the_clerk_is_asked_again_only_about_a_far_bid(world):
    sale(world, "bid")
    for _ in range(2):
        placed = call(world, "1", "1-2", "31", request="same")
    assert "Bid 3 is placed: paddle 1, ann" in text_of(world.owner.get(placed.headers["location"]))
    asked = call(world, "2", "all", "450")
    sure = field_of(asked, "warned")
    assert not call(world, "1", "all", "450", warned=sure).is_redirect
    assert call(world, "2", "all", "450", warned=sure).is_redirect
    assert amounts(world) == ["10.00", "30.00", "31.00", "450.00"]
    assert state(world)["leaders"][0]["by_clerk"]


@pytest.mark.parametrize(
    ("entry", "field", "cause"),
    [
        (("9", "C", "11"), "paddle", "Nobody has paddle 9"),
        (("1", "4", "11"), "lots", 'no lot "4"'),
        (("1", "C", "10"), "amount", "least allowed on these lots is 11.00"),
    ],
)
def test_the_clerks_refused_entry_stays_with_the_focus_on_its_fault(world, entry, field, cause):
    refusal = call(sale(world, "bid"), *entry)
    assert cause in text_of(refusal)
    assert tuple(field_of(refusal, name) for name in ("paddle", "lots", "amount")) == entry
    assert re.findall(r'name="(\w+)"[^>]* autofocus', refusal.text) == [field]


def test_the_clerk_bids_for_someone_who_never_opened_a_link_but_signed_on_paper(world):
    sale(world, conditions="Cash on the day.").invite("cy")
    assert "They have not accepted the terms" in text_of(call(world, "3", "A", "6"))
    assert amounts(world) == []
    assert call(world, "3", "A", "6", signed="yes").is_redirect
    assert amounts(world) == ["6.00"]
