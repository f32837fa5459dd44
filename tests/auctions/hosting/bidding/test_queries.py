import html
import json
import re
import statistics
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.hosting.bidding import queries
from auctions.hosting.bidding.outliers import outliers
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Package, Quote, Tender
from tests.support import scenarios
from tests.support import tenders_hosted as tenders
from tests.support.forgery import audited
from tests.support.tenders_hosted import offer
from web.pages.bidder.queries import field_of

elsewhere = pytest.mark.thorough_only("postgresql")
PRICES = {
    "Alpha": {"Lyon": "10.11", "Milan": "2120.12", "Oslo": "303.13"},
    "Bravo": {"Lyon": "102.21", "Milan": "202.22"},
    "Charlie": {"Lyon": "131.31", "Milan": "262.32"},
}


@given(st.lists(st.integers(0, 12), max_size=7), st.none() | st.integers(1, 12))
def test_a_quote_stands_out_just_when_it_is_far_from_its_rivals_median_or_the_baseline(
    prices, baseline
):
    quotes = tuple(Quote(str(n), "A", Decimal(price)) for n, price in enumerate(prices))
    cannot_win = Quote("idle", "A", Decimal(1000), capacity=0)
    found = outliers(
        Tender((Lot("A", baseline=baseline and Decimal(baseline)),), (*quotes, cannot_win))
    )
    expected = {}
    for n, price in enumerate(prices):
        others = [Fraction(p) for p in prices[:n] + prices[n + 1 :]]
        usual = [statistics.median(others) if len(others) >= 3 else 0, Fraction(baseline or 0)]
        times = [max(price / u, u / price) if price else float("inf") for u in usual if u]
        if max(times, default=0) >= 1.5:
            expected[str(n)] = max(times)
    assert {outlier.offer.supplier for outlier in found} == expected.keys()
    in_order = [expected[outlier.offer.supplier] for outlier in found]
    assert in_order == sorted(in_order, reverse=True)


def test_a_package_is_compared_with_its_own_quotes_or_else_the_baseline():
    lots = Lot("A", 10), Lot("B", 2, baseline=Decimal(50)), Lot("C")
    asks = ((("A", "B"), 20), (("A", "C"), 1))
    packages = [Package("x", lots, Decimal(ask)) for lots, ask in asks]
    packages.append(Package("y", ("A", "B"), Decimal(170)))
    quotes = Quote("x", "A", Decimal(10)), Quote("y", "A", Decimal(10))
    (found,) = outliers(Tender(lots, quotes, tuple(packages)))
    assert (found.offer, found.gaps[0].usual, found.gaps[0].times) == (packages[0], 200, 10)


def ask(world, *lots, expect=None, number=1):
    picked = [{"supplier": "Alpha", "lots": [lot]} for lot in lots]
    sent = {"round": number, "offers": picked, "note": "Per load?"}
    return world.owner.api("POST", f"{world.path}/queries", sent, expect)


def reply(supplier, lot, answer, comment="", expect=None):
    sent = {"answers": [{"round": 1, "lots": [lot], "answer": answer, "comment": comment}]}
    return supplier.api("POST", f"/bidders/{supplier.id}/queries", sent, expect)


def standing_out(world):
    listed = world.owner.api("GET", f"{world.path}/outliers")["items"]
    return [(found["supplier"], *found["lots"]) for found in listed]


def warning(world):
    with world.host.as_organiser(world.owner.secret, world.path.split("/")[-1]) as access:
        return queries.warning(access)


@elsewhere
def test_nothing_of_an_open_round_is_listed_or_can_be_queried(world):
    tenders.quoted(world, PRICES)
    assert standing_out(world) == []
    assert "2,120" not in world.owner.get(f"{world.path}/queries").text
    assert ask(world, "Lyon", expect=409) == ask(world, "Paris", expect=409)
    tenders.close(world)
    assert standing_out(world) == [("Alpha", "Lyon"), ("Alpha", "Milan")]
    ask(world, "Lyon", "Paris", expect=422)
    assert world.owner.api("GET", f"{world.path}/queries")["total"] == 0


def test_a_supplier_learns_only_their_own_price_and_the_buyer_gets_their_answer(world):
    ann, bob = tenders.close(tenders.quoted(world, PRICES)).bidders[:2]
    ask(world, "Milan", "Lyon")
    ask(world, "Lyon")
    assert standing_out(world) == []
    low, high = ann.api("GET", f"/bidders/{ann.id}/queries")["items"]
    assert {name for name in low if low[name] != high[name]} == {"lots", "amount"}
    seen = json.dumps([low, high]) + ann.get(f"/bid/{ann.id}/queries").text
    for secret in ("Bravo", "102.21", "117.31", "223.47", "above", "below", "median", "baseline"):
        assert secret not in seen
    assert bob.api("GET", f"/bidders/{bob.id}/queries")["total"] == 0
    reply(bob, "Lyon", "confirmed", expect=422)
    assert warning(world) == "Not yet confirmed: 2 queried prices of Alpha."
    reply(ann, "Lyon", "mistake", expect=422)
    for _ in range(2):
        reply(ann, "Lyon", "mistake", "101.10")
    reply(ann, "Lyon", "confirmed", expect=422)
    reply(ann, "Milan", "confirmed")
    answers = world.owner.api("GET", f"{world.path}/queries")["items"]
    assert [(q["answer"], q["comment"]) for q in answers] == [
        ("mistake", "101.10"),
        ("confirmed", ""),
    ]
    assert warning(world) == "Called a mistake, and not corrected: 1 queried price of Alpha."


@elsewhere
def test_only_a_queried_price_that_was_not_confirmed_may_rise_and_only_in_the_next_round(world):
    ann, before = tenders.close(tenders.quoted(world, PRICES, may_raise=False)).ann, PRICES["Alpha"]
    ask(world, "Lyon", "Milan")
    reply(ann, "Lyon", "mistake", "A zero is missing")
    reply(ann, "Milan", "confirmed")
    tenders.open_next(world)
    for lot in ("Milan", "Oslo"):
        offer(ann, before | {lot: 9999}, 422)
    receipt = ann.get(f"/bid/{ann.id}/receipt.json").json()
    assert [e["released"] for e in receipt["entries"] if "released" in e] == [[["Lyon"]]]
    offer(ann, before | {"Lyon": "101.10"})
    assert "not corrected" in warning(world)
    tenders.close(world)
    assert (warning(world), standing_out(world)) == ("", [])
    tenders.open_next(world)
    offer(ann, before | {"Lyon": "101.11"}, 422)
    scenarios.approve(tenders.close(world))
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound


@elsewhere
def test_a_refused_form_keeps_its_ticks_and_comments(world):
    ann, page = tenders.close(tenders.quoted(world, PRICES)).ann, f"{world.path}/queries"
    keys = re.findall(r'name="offers" value="([^"]*)"', world.owner.get(page).text)
    sent = {"round": 1, "offers": [*map(html.unescape, keys)]}
    refused = world.owner.post(page, **sent, ticked=sent["offers"][1], note="x" * 501)
    assert re.findall(r'value="([^"]*)" checked', refused.text) == keys[1:]
    assert world.owner.post(page, **sent, action="all").status_code == 303
    lyon, milan = (field_of(1, [lot]) for lot in ("Lyon", "Milan"))
    typed = {f"answer-{lyon}": "mistake", f"answer-{milan}": "confirmed", f"comment-{milan}": "Yes"}
    refused = ann.post(f"/bid/{ann.id}/queries", **typed)
    assert f'href="#comment-{lyon}"' in refused.text
    assert re.findall(r'value="(\w+)"(?: checked| maxlength)', refused.text) == [*typed.values()]
    assert warning(world) == "Not yet confirmed: 2 queried prices of Alpha."
