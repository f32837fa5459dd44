import csv
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from auctions.storage.tables import Auction, Organiser
from tests.support.world import text_of

one_database = pytest.mark.thorough_only("postgresql")
SELLER = {"name": "Town of Elm", "address": "1 Square\r\nElm", "instructions": "IBAN XX00"}
LOTS = [{"name": "A", "description": "By the gate"}, {"name": "B"}, {"name": "C"}]


def sold(world, payment=SELLER, bids=({"A": 100}, {"B": 50}, {"A": 77}), lots=LOTS, **terms):
    """By default Ann and Bob win, and Cy loses. Di does not bid."""
    terms = {"mechanism": "pay-as-bid", "max_wins": 2} | terms
    world.new_auction(lots, ("ann", "bob", "cy", "di"), **terms)
    world.owner.api("PUT", f"{world.path}/payment", payment)
    world.open()
    for bidder, own in zip(world.bidders, bids, strict=False):
        bidder.submit(own)
    world.finish()


def issue(world, path=None, **body):
    return world.owner.api("POST", f"{path or world.path}/invoices", body)["issued"]


def numbers(world, path=None):
    listed = world.owner.api("GET", f"{path or world.path}/letters")["items"]
    return [invoice["number"] for letter in listed for invoice in letter["invoices"]]


def own_page(bidder, query=""):
    return text_of(bidder.get(f"/bid/{bidder.id}/letter{query}"))


@one_database
@pytest.mark.parametrize(
    ("currency", "prices", "sums"),
    [
        # 12.5% of each line, rounded, would make premiums of 14, 1.32 and 0.132.
        ("JPY", ("52", "52"), ("104", "13", "117", "23", "140")),
        ("EUR", ("5.30", "5.30"), ("10.60", "1.33", "11.93", "2.39", "14.32")),
        ("KWD", ("0.530", "0.530"), ("1.060", "0.133", "1.193", "0.239", "1.432")),
    ],
)
def test_an_invoice_adds_up_in_its_currency(world, currency, prices, sums):
    charges = SELLER | {"premium": "12.5", "tax": "20"}
    sold(world, charges, [dict(zip("AB", prices, strict=True))], currency=currency)
    issue(world)
    (invoice,) = world.ann.api("GET", f"/bidders/{world.ann.id}/letter")["invoices"]
    assert tuple(invoice["statement"]["sums"].values()) == sums
    assert f"{sums[-1]} by 15 January 2030, and quote INV-00001" in own_page(world.ann)


def test_each_bidder_has_their_own_letter_and_no_word_of_a_rival(world):
    sold(world)
    ann, _, cy, di = world.bidders
    assert "This notice is not an invoice" in own_page(ann)
    ann.post(f"/bid/{ann.id}/letter", address=" 2 <b>Lane</b>\r\n\r\nOak ", tax_number="GB7")
    assert [issue(world), issue(world)] == [2, 0]
    for words in ("2 <b>Lane</b> Oak", "GB7", "Town of Elm", "A By the gate", "€100.00", "XX00"):
        assert words in own_page(ann)
    assert "no bid of yours won" in own_page(cy)
    assert not [word for word in ("€", "ann ", "bob", "XX00") if word in own_page(cy)]
    assert not [word for word in ("€77", "€50", "bob") if word in own_page(ann)]
    assert "You had no bid in" in own_page(di)
    listed = world.owner.api("GET", f"{world.path}/letters")["items"]
    assert listed == [b.api("GET", f"/bidders/{b.id}/letter") for b in world.bidders[:3]]
    piles = [world.owner.get(f"{world.path}/letters/print?to={to}") for to in ("winners", "others")]
    assert [page.text.count("<article") for page in piles] == [2, 1]


def test_numbers_run_on_through_auctions_even_at_once_or_after_a_deletion(world):
    paths = [sold(world) or world.path for _ in range(2)]
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(lambda path: issue(world, path), paths * 2)) == 4
    assert sorted(n for path in paths for n in numbers(world, path)) == [
        f"INV-0000{n}" for n in "1234"
    ]
    for path in paths:
        world.owner.api("DELETE", path)
    sold(world)
    issue(world, bidder_id=world.bob.id)
    world.owner.api("PUT", f"{world.path}/payment", {"series": "elm/30-"})
    assert issue(world, replace=True) == 1
    assert numbers(world) == ["ELM/30-00001", "INV-00005"]


@one_database
def test_a_new_owner_does_not_repeat_the_numbers_that_came_with_an_auction(world):
    sold(world)
    issue(world, bidder_id=world.ann.id)
    with world.host.database.transaction(write=True) as turn:
        rival = select(Organiser.id).filter_by(email="rival@example.org").scalar_subquery()
        turn.session.execute(update(Auction).values(organiser_id=rival))
    world.owner = world.rival
    assert (issue(world), numbers(world)) == (1, ["INV-00001", "INV-00002"])


@one_database
def test_an_issued_invoice_changes_only_by_being_replaced(world):
    world.now += timedelta(hours=12)
    sold(world, time_zone="Pacific/Auckland")
    issue(world)
    ann, path = world.ann, f"/bidders/{world.ann.id}"
    (first,) = ann.api("GET", f"{path}/letter")["invoices"]
    assert (first["issued"], first["due"]) == ("2030-01-02", "2030-01-16")
    world.now += timedelta(days=3)
    world.owner.api("PUT", f"{world.path}{path}/address", {"address": "New Road"})
    assert (issue(world), ann.api("GET", f"{path}/letter")["invoices"]) == (0, [first])
    assert "have changed since INV-00001 was issued" in own_page(ann)
    assert [issue(world, replace=True), issue(world, replace=True)] == [1, 0]
    kept, second = ann.api("GET", f"{path}/letter")["invoices"]
    changes = {"number": "INV-00003", "issued": "2030-01-05", "replaces": "INV-00001"}
    changes["addressee"] = {"name": "ann", "address": "New Road", "tax_number": ""}
    assert (kept, second) == (first, first | changes)
    assert "is cancelled. The one that stands is INV-00003" in own_page(ann, "?number=INV-00001")
    world.owner.api("PUT", f"{world.path}/payment", {"instructions": "IBAN YY11"})
    assert "YY11" not in own_page(ann)
    text = world.owner.get(f"{world.path}/invoices.csv").content.decode("utf-8-sig")
    assert [
        (r["number"], r["total"], r["replaced by"]) for r in csv.DictReader(text.splitlines())
    ] == [
        ("INV-00001", "", "INV-00003"),
        ("INV-00002", "50.00", ""),
        ("INV-00003", "100.00", ""),
    ]


@one_database
def test_a_procurement_sends_an_order_and_demands_nothing(world):
    lots = [{"name": "A", "reserve": "200"}]
    sold(world, SELLER | {"tax": 10}, ({"A": 100}, {"A": 120}), lots, procurement=True)
    issue(world)
    page = own_page(world.ann)
    assert all(s in page for s in ("award and order", "PO-00001", "€110.00", "We will pay it"))
    assert not [words for words in ("Please pay", "premium") if words in page]
    assert "we could not accept it" in own_page(world.bob)


@one_database
def test_a_disqualified_bidder_is_told_why_and_is_not_among_the_bids(opened):
    opened.ann.submit({"A": 99})
    opened.bob.submit({"A": 9})
    reason = {"reason": "No deposit."}
    opened.owner.api("POST", f"{opened.path}/bidders/{opened.ann.id}/disqualify", reason)
    opened.finish()
    assert "no bid of yours was counted. The reason that was recorded is: No deposit." in own_page(
        opened.ann
    )
    assert opened.owner.api("GET", f"{opened.path}/result/bids")["items"] == [
        {"bidder": "bob", "lots": ["A"], "amount": "9.00", "group": ""}
    ]


@one_database
def test_nothing_is_issued_without_a_result_or_a_sender(opened):
    opened.owner.api("PUT", f"{opened.path}/payment", SELLER)
    opened.ann.submit({"A": 99})
    for _ in ("open", "cancelled"):
        opened.owner.api("POST", f"{opened.path}/invoices", expect=409)
        opened.owner.api("GET", f"{opened.path}/result/bids/export", expect=409)
        assert "No letter" in own_page(opened.ann)
        opened.owner.post(f"{opened.path}/cancel")
    sold(opened, {})
    refusal = opened.owner.api("POST", f"{opened.path}/invoices", expect=409)
    assert "Give your name" in refusal["error"]["message"]
