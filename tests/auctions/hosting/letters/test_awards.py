import csv
import io
import threading
from contextlib import ExitStack
from datetime import timedelta

import openpyxl
import pytest

from auctions.hosting.people import mailings, outbox
from tests.support import tenders_hosted as hosted
from tests.support.mail import MailServer
from tests.support.scenarios import approve
from tests.support.teams import cheap_passwords, join_team
from tests.support.world import text_of

one_database = pytest.mark.thorough_only("postgresql")
PRICES = {
    "Alpha": {"Lyon": "100", "Milan": "260"},
    "Bravo": {"Milan": "200", "Oslo": "340"},
    "Charlie": {"Oslo": "300"},
    "Delta": {"Lyon": "110", "Milan": "270"},
}
"""The first three win a lot each. Without Alpha, Delta gets Lyon; without Charlie, Bravo Oslo."""


@pytest.fixture
def awarded(world):
    approve(hosted.under_review(world, prices=PRICES))
    world.owner.api("PUT", f"{world.path}/payment", {"name": "Works"})
    world.dan = world.bidders[3]
    return world


def letter(supplier, expect=None):
    return supplier.api("GET", f"/bidders/{supplier.id}/letter", expect=expect)


def page(supplier, name="letter"):
    return text_of(supplier.get(f"/bid/{supplier.id}/{name}"))


def answer(supplier, verb, expect=None, **sent):
    return supplier.api("POST", f"/bidders/{supplier.id}/award/{verb}", sent, expect)


def orders(world):
    rows = csv.DictReader(io.StringIO(world.owner.get(f"{world.path}/invoices.csv").text[1:]))
    return [(row["number"], row["bidder"], row["total"], row["replaced by"]) for row in rows]


def sheets(response):
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_a_letter_has_unit_prices_discounts_packages_and_tax(world):
    lots = [{"name": name, "supply": n} for name, n in {"A": 3, "=B": 2, "C": 4, "D": 1}.items()]
    hosted.draft(world, lots=lots).owner.api("PUT", f"{world.path}/payment", {"tax": "20"})
    world.open()
    more = {
        "packages": [{"lots": ["C", "D"], "ask": "70"}],
        "discounts": [{"lots": ["A"], "at_least": 1, "percent": "12.5"}],
    }
    hosted.offer(world.ann, {"A": "10.125", "=B": ("7", 1)}, **more)
    hosted.offer(world.bob, {"A": "11", "=B": "8", "C": "20", "D": "20"})
    hosted.close(world).work()
    assert "No result yet" in page(world.ann, "award")
    letter(world.ann, expect=409)
    answer(world.ann, "decline", expect=409)
    approve(world)

    # 3 × 10.125 × 0.875 = 26.578125, and 20% of 103.58 is 20.716.
    assert (
        "3 × A At €10.125 a unit, less your discount of 12.5% €26.58 1 × =B At €7.00 a unit €7.00 "
        "4 × C 1 × D As a package, for one price €70.00 "
        "Subtotal €103.58 Tax, 20% of €103.58 €20.72 Total €124.30"
    ).replace(" ", "") in page(world.ann).replace(" ", "")
    own = sheets(world.ann.get(f"/bid/{world.ann.id}/award.xlsx"))
    assert [(row[0], *row[2:]) for row in own["Award"][1:]] == [
        ("A", 3, 10.125, 12.5, None, 26.58),
        ("=B", 1, 7, None, None, 7),
        ("C", 4, None, None, "C + D", 70),
        ("D", 1, None, None, "C + D", None),
    ]
    assert letter(world.bob)["statement"]["sums"]["total"] == "9.60"
    assert world.owner.api("GET", f"{world.path}/award")["cost"] == "111.58"
    assert "You had no offer in" in page(world.cat, "award")


@one_database
def test_one_who_was_left_off_the_shortlist_gets_a_regret_with_the_approval(world):
    hosted.second_round(world)
    letter(world.cat, expect=409)
    approve(hosted.close(world))
    assert "not on the shortlist after round 1" in page(world.cat)
    assert world.cat.get(f"/bid/{world.cat.id}/award.xlsx").status_code == 404
    answer(world.cat, "accept", expect=409)


def test_after_a_decline_only_what_changes_is_written_and_numbered_again(awarded):
    world, (alpha, bravo, charlie, delta) = awarded, awarded.bidders
    world.owner.api("POST", f"{world.path}/invoices")
    answer(alpha, "accept")
    answer(bravo, "accept")
    before = letter(alpha)
    answer(charlie, "decline", reason="No ferry.")
    world.work()
    assert (world.state, letter(alpha)) == ("review", before)
    assert "Our order PO-00003 is cancelled" in page(charlie)
    assert "Their reason: No ferry." in text_of(world.owner.get(f"{world.path}/award"))

    world.now += timedelta(days=2)
    approve(world)
    assert (letter(alpha), letter(delta)["revision"]) == (before, 1)
    assert "Cancels and replacesPO-00002" in page(bravo)
    assert "This letter replaces ours of 1 January 2030" in page(bravo)
    assert letter(bravo)["reply"] is None
    answer(bravo, "accept", expect=409, revision=1)
    assert world.owner.api("POST", f"{world.path}/invoices") == {"issued": 0}
    assert orders(world) == [
        ("PO-00001", "Alpha", "1000.00", ""),
        ("PO-00002", "Bravo", "", "PO-00004"),
        ("PO-00003", "Charlie", "", "cancelled"),
        ("PO-00004", "Bravo", "1680.00", ""),
    ]


@one_database
def test_two_may_decline_before_the_next_approval_and_a_loser_then_wins(awarded):
    assert letter(awarded.dan)["kind"] == "regret"
    answer(awarded.ann, "decline")
    awarded.work()
    answer(awarded.cat, "decline")
    answer(awarded.cat, "decline")
    approve(awarded)
    award = awarded.owner.api("GET", f"{awarded.path}/award")
    assert [(s["name"], s["kind"], s["lots"]) for s in award["suppliers"]] == [
        ("Bravo", "award", ["Milan", "Oslo"]),
        ("Delta", "award", ["Lyon"]),
        ("Alpha", "declined", []),
        ("Charlie", "declined", []),
    ]
    assert "this replaces what you were told" in page(awarded.dan, "award")
    log = awarded.owner.api("GET", f"{awarded.path}/record")["log"]
    assert [entry["kind"] for entry in log[-4:]] == ["approval", "decline", "decline", "approval"]
    answer(awarded.ann, "accept", expect=409)


@one_database
def test_a_winner_who_loses_when_all_is_awarded_afresh_has_their_order_cancelled(world):
    hosted.quoted(world, {"Alpha": {"Lyon": "100"}, "Bravo": {"Milan": "200"}, "Charlie": {}})
    both = [{"lots": ["Lyon", "Milan"], "ask": "2100"}]
    hosted.offer(world.cat, {"Lyon": "150"}, packages=both)
    approve(hosted.close(world))
    world.owner.api("PUT", f"{world.path}/payment", {"name": "Works"})
    world.owner.api("POST", f"{world.path}/invoices")
    answer(world.ann, "decline")
    world.owner.api("PUT", f"{world.path}/scenarios/keeping", {"keep": False})
    approve(world)
    assert "replaces ours of 1 January 2030. Our order PO-00002 is cancelled." in page(world.bob)
    assert [row[2:] for row in orders(world)] == [("", "cancelled")] * 2
    assert world.owner.api("POST", f"{world.path}/invoices") == {"issued": 1}


@one_database
def test_after_accepting_only_the_buyer_can_record_a_decline_and_it_is_marked(awarded):
    theirs = f"{awarded.path}/bidders/{awarded.ann.id}/award"
    awarded.owner.api("POST", f"{theirs}/accept")
    assert "The buyer recorded on 1 January 2030 that you accepted" in page(awarded.ann)
    answer(awarded.ann, "decline", expect=409)
    assert awarded.state == "cleared"
    awarded.owner.api("POST", f"{theirs}/decline", {"reason": "By telephone."})
    assert "The buyer recorded on 1 January 2030 that you declined" in page(awarded.ann, "award")
    answers = sheets(awarded.owner.get(f"{awarded.path}/award.xlsx"))["Answers"]
    said = "declined", "2030-01-01", "the buyer", "By telephone."
    assert ("Alpha", "declined", None, *said) in answers


@one_database
def test_a_reason_that_is_too_long_declines_nothing_and_is_not_lost(awarded):
    path, reason = f"/bid/{awarded.ann.id}/award/decline", "Sorry. " * 80
    shown = awarded.ann.post(path, version=1, reason=reason)
    assert (shown.status_code, reason in shown.text, awarded.state) == (422, True, "cleared")


@one_database
def test_cancelling_after_a_decline_voids_the_other_awards(awarded):
    awarded.owner.api("POST", f"{awarded.path}/invoices")
    answer(awarded.ann, "decline")
    awarded.work()
    awarded.owner.api("POST", f"{awarded.path}/cancel", {})
    assert "your award no longer stands" in page(awarded.bob)
    assert {row[3] for row in orders(awarded)} == {"cancelled"}
    answer(awarded.bob, "accept", expect=409)


@one_database
def test_the_buyer_cannot_answer_for_a_supplier_through_their_invitation(world):
    hosted.opened(world)
    hosted.offer(world.ann, {"Lyon": "1"})
    approve(hosted.close(world))
    token = world.host.sign("invitation", f"{world.ann.id}:1")
    world.stranger.api("POST", f"/bidders/{world.ann.id}/accept", {"token": token}, expect=409)


@one_database
def test_a_sealed_auction_has_no_award_to_answer(opened):
    opened.ann.submit({"A": "9"})
    opened.finish()
    answer(opened.ann, "decline", expect=404)
    assert opened.ann.get(f"/bid/{opened.ann.id}/award").status_code == 404
    assert opened.owner.get(f"{opened.path}/award").status_code == 404


def test_each_of_a_tenders_messages_goes_once_to_those_whom_it_concerns(world, monkeypatch):
    texts = []

    def told(**later):
        server.received.clear()
        world.now += timedelta(**later)
        for _ in range(2):
            mailings.queue_due(world.host)
            outbox.send_due(world.host, threading.Event())
        texts.extend(message.get_content() for message in server.messages())
        sent = {}
        for message in server.messages():
            sent.setdefault(message["Subject"].removesuffix(": Lanes"), []).append(message["To"][0])
        return {subject: "".join(sorted(initials)) for subject, initials in sent.items()}

    with ExitStack() as stack, cheap_passwords():
        server = MailServer(world, monkeypatch, stack).start()
        mailings.queue_due(world.host)
        hosted.draft(world, names=("Idle", "Idler"))
        join_team(world, "co-organiser", "partner")
        join_team(world, "observer", "watcher")
        people = [{"name": name, "email": f"{name}@example.org"} for name in (*PRICES, "Echo")]
        invited = world.owner.api("POST", f"{world.path}/bidders", {"bidders": people})
        world.owner.api("POST", f"{world.path}/email")
        assert {m["Subject"] for m in server.messages()} == {"Invitation to tender: Lanes"}
        alpha, bravo, charlie, delta, echo = map(world.accept, invited)
        world.open()
        assert told() == {"Open for offers": "abcde"}
        for supplier, prices in zip((alpha, bravo, charlie, delta), PRICES.values(), strict=True):
            hosted.offer(supplier, prices)
        hosted.offer(echo, {"Oslo": "3"})
        assert told(hours=18) == {"Round 1 closes soon": "abcde"}
        world.now += timedelta(hours=6)
        world.work()
        assert told() == {"Round 1 has closed": "op"}

        doubted = {"round": 1, "lots": ["Oslo"]}
        offers = [{"supplier": "Echo", "lots": ["Oslo"]}]
        world.owner.api("POST", f"{world.path}/queries", {"round": 1, "offers": offers})
        assert told() == {"Please confirm 1 price": "e"}
        answers = [doubted | {"answer": "mistake", "comment": "We meant 300."}]
        echo.api("POST", f"/bidders/{echo.id}/queries", {"answers": answers})
        assert told() == {"A queried price was a mistake": "op"}
        hosted.open_next(world, [alpha, bravo, charlie, delta])
        assert told() == {"Round 2 is open": "abcd", "Not on the shortlist": "e"}
        assert told(hours=18) == {"Round 2 closes soon": "abcd"}
        world.now += timedelta(hours=6)
        world.work()
        assert told() == {"Round 2 has closed": "op"}

        approve(world)
        assert told() == {"Your award": "abc", "The result": "de"}
        answer(alpha, "decline")
        world.work()
        assert told() == {"An award was declined": "op"}
        approve(world)
        assert told() == {"Your result has changed": "d"}
        world.owner.api("POST", f"{world.path}/bidders/{charlie.id}/award/decline")
        assert told() == {"An award was declined": "op", "Your award is recorded as declined": "c"}
    words = {word.strip(".,").lower() for text in texts for word in text.split()}
    assert not words & {"bid", "bids", "bidder", "bidders", "bidding", "auction", "organiser"}
    assert "To you: an award was declined" in text_of(world.owner.get(f"{world.path}/notices"))
    listed = world.owner.api("GET", f"{world.path}/notices/messages")["items"]
    assert [message["bidder"] for message in listed[:2]] == ["Charlie", "The buyer"]
