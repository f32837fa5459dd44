import io
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import openpyxl
import pytest

from auctions.hosting.closing import drawing, results
from tests.support.servers import wait_for
from tests.support.world import DEADLINE, TERMS, field_of, text_of


def test_sending_a_sheet_again_saves_nothing_and_gets_the_same_answer(opened):
    ann, key = opened.ann, {"Idempotency-Key": "first"}
    first = ann.submit({"BA": "12.5"}, 0, **key)
    assert first["bids"] == [{"lots": ["A", "B"], "amount": "12.50", "warnings": []}]
    assert ann.submit({"AB": 12.5}, 0) == first
    ann.submit({"C": 1}, 1)
    opened.now = DEADLINE
    assert ann.submit({"AB": "12.50"}, 0, **key) == first
    assert ann.submit({"AB": 99}, 0, expect=409, **key)["error"]["code"] == "stale_version"
    assert (ann.sheet["version"], ann.bids) == (2, {"C": "1.00"})


def test_a_cap_on_bids_is_announced_and_holds_however_they_come_in(world):
    world.owner.api("PUT", world.path, TERMS | {"max_bids": 2})
    world.open()
    ann, page = world.ann, f"/bid/{world.ann.id}"
    assert "You may make up to 2 bids." in text_of(ann.get(page))
    assert "Bids per bidderAt most 2" in text_of(ann.get(f"{page}/lots"))
    ann.submit({"A": 9, "B": 8})
    cause = "this would make 3 bids, and the rules allow 2 for each bidder."
    refused = ann.submit({"A": 9, "B": 8, "C": 7}, expect=422)
    assert refused["error"]["problems"] == [{"place": "bids", "cause": cause}]
    three = json.dumps([[[lot], "7341"] for lot in "ABC"])
    added = ann.post(f"{page}/add", version=1, lot="C", bid="7341")
    assert field_of(added, "bid") == "7341"
    for answer in (
        added,
        ann.post(f"{page}/revise", version=1, bundle='["C"]', was="", amount="2"),
        ann.post(f"{page}/preview", file=b"lots,amount\nA,9\nB,8\nC,7"),
        ann.post(f"{page}/confirm", version=1, offers=three),
    ):
        assert (answer.status_code, cause in text_of(answer)) == (422, True)
    assert ann.post(f"{page}/revise", version=1, bundle='["A"]', was="9", amount="10").is_redirect
    assert ann.bids == {"A": "10.00", "B": "8.00"}


def test_every_bad_bid_is_named_and_none_is_saved(opened):
    bids = {"A": 9, "ABC": 1, "Z": 1, "B": 0, "C": "0.001", "": 1, "CC": 1}
    problems = opened.ann.submit(bids, expect=422)["error"]["problems"]
    causes = ["rules allow 2", "not in the auction", "above zero", "finer", "at least one", "twice"]
    assert [problem["place"] for problem in problems] == [f"bids.{n}" for n in range(1, 7)]
    assert all(cause in found["cause"] for cause, found in zip(causes, problems, strict=True))
    assert opened.ann.sheet["version"] == 0


def test_two_tabs_never_overwrite_each_other_and_the_second_keeps_its_typing(opened):
    ann, page = opened.ann, f"/bid/{opened.ann.id}"
    ann.submit({"A": 10, "B": 10})
    edit = {"version": 1, "bundle": ['["A"]', '["B"]'], "was": ["10.00", "10.00"]}
    assert ann.post(f"{page}/revise", **edit, amount=["11", "12"]).status_code == 303
    second = ann.post(f"{page}/revise", **edit, amount=["13", "10.00"])
    assert (second.status_code, ann.bids) == (409, {"A": "11.00", "B": "12.00"})
    assert "another tab" in second.text
    assert "The saved amount is 11.00" in second.text
    assert (field_of(second, "amount"), field_of(second, "version")) == ("13", "2")
    for action, fields in (("withdraw", {}), ("confirm", {"offers": '[[["C"], "1"]]'})):
        assert ann.post(f"{page}/{action}", version=1, **fields).status_code == 409
    assert ann.sheet["version"] == 2


def test_a_double_click_places_one_bid_and_shows_no_error(opened):
    sent = {"version": 0, "request": "x", "lot": "A", "bid": "7"}
    assert [opened.ann.post(f"/bid/{opened.ann.id}/add", **sent).status_code for _ in "12"] == [
        303
    ] * 2
    assert opened.ann.sheet["version"] == 1


def test_a_double_click_on_an_invitation_gives_the_same_key(opened):
    (invited,) = opened.invite("cy")
    path = f"/bid/{invited['id']}/invitation"
    first, second = (opened.stranger.post(path, token=invited["token"]) for _ in "12")
    assert first.headers["set-cookie"] == second.headers["set-cookie"]
    assert f"HttpOnly; Max-Age=31536000; Path=/bid/{invited['id']}" in first.headers["set-cookie"]


def test_a_bid_can_be_withdrawn_alone_or_with_all_the_others(opened):
    ann, page = opened.ann, f"/bid/{opened.ann.id}"
    ann.submit({"A": 10, "B": 10})
    ann.post(f"{page}/revise", version=1, bundle='["A"]', was="10.00", amount="", remove='["A"]')
    assert ann.bids == {"B": "10.00"}
    ann.post(f"{page}/withdraw", version=2)
    assert ann.bids == {}
    assert "Withdrew" in opened.owner.get(f"{opened.path}/bidders").text


@pytest.mark.parametrize(
    ("typed", "saved"),
    [
        ("1,200", "1200.00"),
        ("1.200,50 €", "1200.50"),
        ("1.200", None),
        ("$5", None),
        ("1.2345", None),
    ],
)
def test_a_typed_amount_is_read_or_handed_back(opened, typed, saved):
    response = opened.ann.post(f"/bid/{opened.ann.id}/add", version=0, lot=["A", "C"], bid=typed)
    assert opened.ann.bids.get("A+C") == saved
    if not saved:
        assert (response.status_code, field_of(response, "bid")) == (422, typed)
        assert re.findall(r'name="lot" value="(.)" checked', response.text) == ["A", "C"]


@pytest.mark.parametrize("bid", ["77.25", "77.25 or so"])
def test_a_late_bid_is_refused_and_what_was_typed_is_shown(opened, bid):
    opened.now = DEADLINE
    response = opened.ann.post(f"/bid/{opened.ann.id}/add", version=0, lot="A", bid=bid)
    assert response.status_code == 409
    assert "bidding has closed" in response.text
    assert bid in text_of(response)


@pytest.mark.parametrize(
    ("bids", "slip"),
    [
        ({"A": 4}, "Below the reserve of 5.00"),
        ({"A": 500}, "An extra zero? This is 100 times the reserve"),
        ({"A": 200, "B": 20, "C": 22}, "An extra zero? This is about 9 times"),
        ({"A": 30, "AB": 25}, "Less than your 30.00 for just a part of it: A."),
        ({"A": 30, "AB": 55, "C": 12}, None),
    ],
)
def test_likely_slips_are_pointed_out(opened, bids, slip):
    found = [warning for bid in opened.ann.submit(bids)["bids"] for warning in bid["warnings"]]
    assert [warning[: len(slip or "")] for warning in found] == ([slip] if slip else [])


def upload(bidder, content, **fields):
    preview = bidder.post(f"/bid/{bidder.id}/preview", file=content, **fields)
    if preview.status_code == 200:
        kept = {name: field_of(preview, name) for name in ("offers", "version")}
        assert bidder.post(f"/bid/{bidder.id}/confirm", **kept).status_code == 303
    return preview


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_template_comes_back_as_the_same_bids_whatever_the_lots_are_called(world, kind):
    names = ["=1+1", "-5", "C++", "Paris, France", "007", "מגרש"]
    world.new_auction([{"name": name} for name in names], max_bundle=3)
    world.open()
    world.ann.submit({("=1+1", "C++", "007"): "1200", ("-5",): 3, ("Paris, France", "מגרש"): 4.5})
    world.bob.submit({("=1+1", "C++"): 1})
    for bidder in world.bidders:
        template, bids = bidder.get(f"/bid/{bidder.id}/template.{kind}").content, bidder.bids
        bidder.submit({})
        upload(bidder, template)
        assert bidder.bids == bids


@pytest.mark.parametrize(
    "content",
    [
        b"bidder,lots,amount\nme,A+B,1200.5",
        "Items;Price\r\nB + A;1.200,50 €\r\nC;\r\n".encode("cp1252"),
        b"A\tB\tC\tBid\n1\tx\t0\t1200.50",
        json.dumps([{"lots": ["A", "B"], "amount": 1200.5}]).encode(),
    ],
)
def test_a_sheet_may_come_in_any_shape(opened, content):
    upload(opened.ann, content)
    assert opened.ann.bids == {"A+B": "1200.50"}


def test_a_preview_lists_every_bad_row_and_saves_nothing(opened):
    preview = upload(opened.ann, b'lots,amount\nA+B+C,5\nZ,1\nA,"1,200"\nB,0\nC,9\n')
    assert preview.status_code == 422
    assert all(f"sheet.csv row {row}" in text_of(preview) for row in (2, 3, 4, 5))
    assert 'Choose "point" as the decimal mark' in text_of(preview)
    assert opened.ann.sheet["version"] == 0
    assert "several bidders" in upload(opened.ann, b"bidder,lots,bid\na,A,1\nb,B,1").text
    preview = upload(opened.ann, b'lots,amount\nA,"1,200"\nB+C,', decimal="point")
    assert "rows with no amount: 3." in preview.text
    assert opened.ann.bids == {"A": "1200.00"}


def test_an_oversized_upload_is_refused(opened):
    assert upload(opened.ann, b"x" * 5_000_001).status_code == 413
    assert "more than 10,000 rows" in upload(opened.ann, b"lots,bid\n" + b"A,1\n" * 10_001).text
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.cell(100_000, 100, 1)
    book.save(content)
    assert "1,250,000 cells" in upload(opened.ann, content.getvalue()).text


def test_the_last_instant_counts_and_the_deadline_itself_does_not(opened):
    opened.now = DEADLINE - timedelta(microseconds=1)
    opened.ann.submit({"A": 9})
    opened.now = DEADLINE
    assert opened.bob.submit({"A": 99}, expect=409)["error"]["code"] == "wrong_state"
    assert opened.work()
    assert [
        e["bidder"] for e in opened.owner.api("GET", f"{opened.path}/result/entries")["items"]
    ] == ["ann"]


@pytest.mark.parametrize("closer", ["deadline", "organiser"])
def test_a_bid_racing_the_close_is_counted_if_and_only_if_it_is_acknowledged(
    world, closer, monkeypatch
):
    world.new_auction([{"name": "A"}], names=[f"b{n}" for n in range(8)])
    world.open()
    under_way, counted = threading.Semaphore(0), {}

    def note_book(access):
        closed = results.closed_auction(access)
        counted.update({bid.bidder: bid.amount for bid in closed.book.bids})
        return closed

    def keep_raising(bidder):
        acknowledged = 0
        for version in range(100):
            body = {"version": version, "bids": [{"lots": ["A"], "amount": version + 1}]}
            response = bidder.client.put(f"/api/v1/bidders/{bidder.id}/sheet", json=body)
            if response.status_code != 200:
                return acknowledged, response.json()["error"]["code"]
            acknowledged = version + 1
            under_way.release()
        return acknowledged, "never refused"

    monkeypatch.setattr(drawing, "closed_auction", note_book)
    with ThreadPoolExecutor(8) as pool:
        racing = [pool.submit(keep_raising, bidder) for bidder in world.bidders]
        assert all(under_way.acquire(timeout=60) for _ in range(30))
        if closer == "deadline":
            world.now = DEADLINE
        else:
            world.owner.api("POST", f"{world.path}/close")
        wait_for(world.work)
    ends = [race.result() for race in racing]
    assert "wrong_state" in {code for _, code in ends} <= {"wrong_state", "never refused"}
    assert counted == {f"b{n}": last for n, (last, _) in enumerate(ends) if last}
