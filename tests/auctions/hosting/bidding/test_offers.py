from datetime import timedelta

import pytest

from tests.auctions.hosting.bidding.test_stored_sheets import stored_bytes
from tests.support import tenders_hosted as tenders
from tests.support.tenders_hosted import offer
from tests.support.world import DEADLINE

elsewhere = pytest.mark.thorough_only("postgresql")


def own(supplier):
    return supplier.api("GET", f"/bidders/{supplier.id}/offers")


def prices(supplier):
    return {quote["lot"]: quote["price"] for quote in own(supplier)["quotes"]}


def reissued(world, supplier):
    return world.accept(world.owner.api("POST", f"{world.path}/bidders/{supplier.id}/reissue"))


def problems(answer):
    return {problem["place"]: problem["cause"] for problem in answer["error"]["problems"]}


def test_a_repeat_gets_its_first_answer_even_late_and_a_stale_version_is_refused(world):
    ann = tenders.opened(world).ann
    path, key = f"/bidders/{ann.id}/offers", {"Idempotency-Key": "one"}
    sent = {
        "version": 0,
        "quotes": [
            {"lot": "Oslo", "price": "0.001250"},
            {"lot": "Lyon", "price": 7, "capacity": 4},
        ],
        "packages": [{"lots": ["Oslo", "Milan"], "ask": "1e3"}],
        "discounts": [{"at_least": 2, "percent": "2.50"}],
    }
    first = ann.api("PUT", path, sent, **key)
    assert first == own(ann)
    assert first["receipt"]["sheet"]["bids"] == [
        {"kind": "quote", "lots": ["Lyon"], "amount": "7.00", "capacity": 4},
        {"kind": "quote", "lots": ["Oslo"], "amount": "0.00125"},
        {"kind": "package", "lots": ["Milan", "Oslo"], "amount": "1000.00"},
        {"kind": "discount", "lots": [], "amount": "2.5", "at_least": 2},
    ]
    assert ann.api("PUT", path, {"version": 0}, 409)["error"]["code"] == "stale_version"
    world.now = DEADLINE
    assert ann.api("PUT", path, sent, **key) == first
    assert ann.api("PUT", path, {"version": 1}, 409)["error"]["code"] == "wrong_state"


@elsewhere
def test_every_bad_offer_is_named_by_its_place_and_nothing_is_saved(world):
    ann = tenders.opened(world).ann
    packages = [{"lots": lots, "ask": 5} for lots in (["Lyon"], ["Lyon", "Lyon", "Oslo"])]
    discounts = [{"lots": lots, "at_least": 1, "percent": 60} for lots in ([], ["Lyon"])]
    refused = offer(ann, {"Lyon": 1, "Paris": 2}, 422, packages=packages, discounts=discounts)
    places = {"quotes.1.lot", "packages.0.lots", "packages.1.lots", "discounts.1.percent"}
    assert problems(refused).keys() == places
    assert "quotes.0.price" in problems(offer(ann, {"Lyon": "0.0000001"}, 422))
    assert own(ann)["version"] == 0


@elsewhere
def test_terms_are_accepted_first(world):
    tenders.draft(world).owner.api("PUT", f"{world.path}/terms", {"text": "Deliver on time."})
    world.open()
    assert "terms" in offer(world.ann, {"Lyon": 1}, 409)["error"]["message"]


@elsewhere
def test_an_edit_stores_only_what_changed_even_if_that_is_a_capacity(world):
    names = [f"lane {n}" for n in range(200)]
    ann = tenders.opened(world, lots=[{"name": name, "supply": 9} for name in names]).ann
    quotes = {name: (1000 + 37 * n, 5) for n, name in enumerate(names)}
    offer(ann, quotes)
    offer(ann, quotes | {"lane 7": (1259, 6)})
    whole, edit = stored_bytes(world)
    assert edit < whole / 4
    assert [quote["capacity"] for quote in own(ann)["quotes"]] == [5] * 7 + [6] + [5] * 192


def test_a_new_link_sees_closed_rounds_only_and_cannot_probe_the_open_one(world):
    ann = reissued(world, tenders.quoted(world, may_raise=False).ann)
    assert (own(ann)["sealed"], prices(ann), own(ann)["receipt"]["sheet"]) == (True, {}, None)
    tenders.open_next(tenders.close(world))
    before = tenders.PRICES["Alpha"]
    assert (own(ann)["sealed"], prices(ann)) == (False, before)
    offer(ann, before | {"Lyon": "77.77"})
    ann = reissued(world, ann)
    assert (own(ann)["sealed"], prices(ann)) == (True, before)
    for path in ("quotes", "receipt.json"):
        assert "77.77" not in ann.get(f"/bid/{ann.id}/{path}").text
    assert "101.11" in problems(offer(ann, before | {"Lyon": "101.12"}, 422))["quotes.0.price"]
    assert offer(ann, before | {"Lyon": "90"})["version"] == 3


@elsewhere
def test_slips_rest_on_the_suppliers_own_offers_and_the_ceilings(world):
    lots = [{"name": name, "supply": 2, "reserve": 200 * (name < "C")} for name in "ABCDE"]
    tenders.quoted(world, {"Alpha": {"C": 10, "D": 900, "E": 50}, "Bravo": {"E": 1}}, lots=lots)
    tenders.open_next(tenders.close(world))
    saved = offer(
        world.ann,
        {"A": 201, "B": 20, "C": 1000, "D": 9, "E": 45},
        packages=[{"lots": ["D", "E"], "ask": 109}, {"lots": ["C", "E"], "ask": 2000}],
        discounts=[{"lots": ["A"], "at_least": 2, "percent": 3}],
    )
    said = [" ".join(o["warnings"]) for n in ("quotes", "packages", "discounts") for o in saved[n]]
    expected = "Above the ceiling", "ceiling is about 10", "100 times your last", "100 times this"
    expected += "", "", "come to 108.00", "cannot be reached"
    assert all(part in text for part, text in zip(expected, said, strict=True))
    assert [*map(bool, said)] == [*map(bool, expected)]
    world.now += timedelta(minutes=1)
    world.owner.api("POST", f"{world.path}/amendments", {"lots": [{"name": "E", "supply": 3}]})
    assert "went from 2 to 3" in own(world.ann)["quotes"][-1]["warnings"][0]


@elsewhere
def test_each_format_refuses_the_others_bidding(opened):
    sealed, ann = opened.ann, tenders.quoted(opened).ann
    wish = {"choices": [{"lot": "Lyon"}], "amount": 9}
    before, seat = opened.dump(), f"/bidders/{ann.id}"
    answers = [
        sealed.client.put(f"/api/v1/bidders/{sealed.id}/offers", json={"version": 0}),
        *(sealed.get(f"/bid/{sealed.id}/{path}") for path in ("quotes", "quotes.xlsx", "queries")),
        sealed.post(f"/bid/{sealed.id}/quotes", action="save", version=0),
        ann.get(f"/api/v1{seat}/sheet"),
        ann.client.put(f"/api/v1{seat}/sheet", json={"version": 1, "bids": []}),
        ann.client.post(f"/api/v1{seat}/wishes", json=wish | {"version": 1}),
        ann.client.post(f"/api/v1{seat}/wishes/preview", json=wish),
        ann.get(f"/bid/{ann.id}/template.csv"),
        *(
            ann.post(f"/bid/{ann.id}/{path}", version=1, offers="[]")
            for path in ("add", "revise", "withdraw", "word", "preview", "confirm")
        ),
    ]
    assert [(a.status_code, "Only a" in a.text) for a in answers] == [(404, True)] * len(answers)
    assert opened.dump() == before
