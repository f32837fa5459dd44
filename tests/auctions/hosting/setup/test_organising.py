import csv
import io

import openpyxl
import pytest

from auctions.files.findings import CellError
from auctions.hosting.setup.terms import read_deadline
from tests.support.world import DEADLINE, TERMS, field_of, text_of

RULES = TERMS | {"currency": "EUR", "time_zone": "Europe/Paris", "max_wins": 1, "mechanism": "vcg"}


def lots_of(world):
    listed = world.owner.api("GET", f"{world.path}/lots")["items"]
    return [(lot["name"], lot["supply"], lot["reserve"], lot["description"]) for lot in listed]


@pytest.mark.parametrize("template", ["airport-slots", "freight-lanes", "market-stalls"])
def test_each_template_can_open_as_it_is(world, template):
    created = world.owner.post("/auctions", template=template, time_zone="Asia/Tokyo")
    path = created.headers["location"].removesuffix("/rules")
    assert world.owner.api("POST", f"{path}/open")["deadline"] == "2030-01-08T08:00:00Z"


def test_a_deadline_is_wall_clock_time_in_the_chosen_zone(world):
    world.owner.post(f"{world.path}/rules", **RULES | {"deadline": "2030-07-01T17:00"})
    assert world.owner.api("GET", world.path)["deadline"] == "2030-07-01T15:00:00Z"
    assert "1 Jul 2030, 17:00 (Europe/Paris)" in world.ann.get(f"/bid/{world.ann.id}").text


@pytest.mark.parametrize("deadline", ["2030-03-31T02:30", "2030-10-27T02:30", "soon", "0001-01-01"])
def test_a_refused_rules_form_keeps_what_was_typed(world, deadline):
    typed = RULES | {"deadline": deadline, "title": 'My "sale"', "max_bundle": "0"}
    response = world.owner.post(f"{world.path}/rules", **typed)
    assert (response.status_code, response.text.count('aria-invalid="true"')) == (422, 2)
    assert [field_of(response, name) for name in ("title", "deadline")] == ['My "sale"', deadline]


def test_an_auction_needs_lots_and_a_future_deadline_to_open(world):
    world.owner.api("PUT", f"{world.path}/lots", {"lots": []})
    world.now = DEADLINE
    message = world.owner.api("POST", f"{world.path}/open", expect=409)["error"]["message"]
    assert "at least one lot" in message
    assert "into the future" in message


def test_rules_and_lots_freeze_at_opening(opened):
    opened.owner.api("PUT", opened.path, TERMS, expect=409)
    opened.owner.api("PUT", f"{opened.path}/lots", {"lots": []}, expect=409)
    assert opened.owner.post(f"{opened.path}/lots/import", pasted="D").status_code == 409
    opened.owner.api("DELETE", opened.path, expect=409)


def test_lots_are_typed_renamed_and_removed_but_never_over_another_tab(world):
    path = f"{world.path}/lots"
    form = {
        "seen": field_of(world.owner.get(path), "seen"),
        "was": ["A", "B", "", ""],
        "name": ["A1", "B", "D", ""],
        "description": ["first", "", "", ""],
        "supply": ["2", "1", "x", ""],
        "reserve": ["5,50", "0", "", ""],
        "remove": "B",
    }
    refused = world.owner.post(path, **form)
    assert (refused.status_code, field_of(refused, "name")) == (422, "A1")
    assert "row 3 supply" in text_of(refused)
    form["supply"][2] = ""
    assert [world.owner.post(path, **form).status_code for _ in "12"] == [303, 409]
    assert lots_of(world) == [
        ("A1", 2, "5.50", "first"),
        ("C", 1, "0.00", ""),
        ("D", 1, "0.00", ""),
    ]


@pytest.mark.parametrize(
    "sent",
    [
        {"pasted": "Lot 1, 2, 7.50, By the door\r\nLot 2"},
        {"pasted": "Lot 1\t2\t7,50\tBy the door\nLot 2\t\t\t"},
        {"pasted": "Description;Lot;Reserve;Qty\nBy the door;Lot 1;€7,50;2\n;Lot 2;;"},
        {"file": "lot,supply,reserve,notes\nLot 1,2,7.5,By the door\nLot 2".encode("utf-16")},
    ],
)
def test_lots_are_pasted_or_uploaded(world, sent):
    assert world.owner.post(f"{world.path}/lots/import", replace="on", **sent).status_code == 303
    assert lots_of(world) == [("Lot 1", 2, "7.50", "By the door"), ("Lot 2", 1, "0.00", "")]


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("D\nE, x", 'row 2, column "supply"'),
        ("a", "another lot has this name"),
        ("A+B", "read as a bundle"),
        ("D, 0", "at least 1"),
        ("D, 1, 0.001", "finer than EUR"),
        ("D, 1, $4", "not in EUR"),
        ("", "there are no lots"),
    ],
)
def test_bad_pasted_lots_are_refused_and_kept(world, pasted, cause):
    response = world.owner.post(f"{world.path}/lots/import", pasted=pasted)
    assert cause in text_of(response)
    assert f">\n{pasted}</textarea>" in response.text
    assert len(lots_of(world)) == 3


def test_bidders_are_read_from_lines_and_listed_with_their_links(world):
    lines = 'Name, Email\n"Cy, Ltd" <Cy@example.org>\n\n=Di\ted@example.org\nflo@example.org'
    assert "line 6: there is already" in text_of(
        world.owner.post(f"{world.path}/bidders", bidders=f"{lines}\nANN")
    )
    world.owner.post(f"{world.path}/bidders", bidders=lines)
    listed = world.owner.get(f"{world.path}/invitations.csv").content.decode("utf-8-sig")
    _, *rows = csv.reader(listed.splitlines())
    assert [row[:2] for row in rows] == [
        ["'=Di", "ed@example.org"],
        ["Cy, Ltd", "cy@example.org"],
        ["flo@example.org", "flo@example.org"],
    ]
    assert "Invitation for Cy, Ltd" in text_of(world.stranger.get(rows[1][2]))


def test_a_revoked_bidder_is_locked_out_and_their_bids_still_count(opened):
    opened.ann.submit({"A": 9})
    (invited,) = opened.invite("cy")
    for bidder_id in (opened.ann.id, invited["id"]):
        opened.owner.api("POST", f"{opened.path}/bidders/{bidder_id}/revoke")
    assert opened.ann.get(f"/bid/{opened.ann.id}").status_code == 401
    assert opened.stranger.get(invited["link"]).status_code == 404
    opened.owner.api("DELETE", f"{opened.path}/bidders/{opened.ann.id}", expect=409)
    opened.finish()
    assert opened.owner.api("GET", f"{opened.path}/result/entries")["total"] == 1


def test_an_extension_and_a_cancellation_are_shown_to_every_bidder(opened):
    opened.owner.api("POST", f"{opened.path}/extend", {"deadline": "2030-01-01T23:00"}, expect=422)
    opened.owner.post(f"{opened.path}/extend", deadline="2030-01-03T09:30")
    opened.now = DEADLINE
    opened.ann.submit({"A": 9})
    opened.owner.post(f"{opened.path}/cancel", reason="It is raining.")
    for bidder in opened.bidders:
        page = text_of(bidder.get(f"/bid/{bidder.id}"))
        assert "extended from Wed 2 Jan 2030, 00:00 (UTC) to Thu 3 Jan 2030, 09:30" in page
        assert "cancelled the auction. It is raining." in page
    opened.bob.submit({"A": 9}, expect=409)
    assert not opened.work()


def test_a_passed_deadline_can_be_neither_extended_nor_cancelled(opened):
    opened.now = DEADLINE
    opened.owner.api("POST", f"{opened.path}/extend", {"deadline": "2031-01-01"}, expect=409)
    opened.owner.api("POST", f"{opened.path}/cancel", {}, expect=409)


def test_a_copy_has_the_lots_and_bidders_and_no_bids(opened):
    opened.ann.submit({"A": 9})
    original = lots_of(opened)
    opened.path = f"/auctions/{opened.owner.api('POST', f'{opened.path}/copy')['id']}"
    bidders = opened.owner.api("GET", f"{opened.path}/bidders")["items"]
    assert (opened.state, lots_of(opened)) == ("draft", original)
    assert [(b["name"], b["has_bid"], bool(b["link"])) for b in bidders] == [
        ("ann", False, True),
        ("bob", False, True),
    ]


@pytest.mark.usefixtures("database")
@pytest.mark.parametrize("database_kind", ["sqlite"])
def test_deleting_leaves_no_trace_in_the_database_file(opened):
    opened.ann.submit({"A": "7341.59"})
    opened.finish()
    opened.owner.api("DELETE", opened.path)
    stored = opened.host.settings.database_path.read_bytes()
    assert not [trace for trace in ("7341.59", opened.ann.id, "Sale") if trace.encode() in stored]


def test_hostile_names_stay_text_in_every_page_header_and_export(world):
    script, formula, hebrew = '<script>alert("x")</script>', "=1+1", "\u202eשלום"
    lots = [{"name": name, "description": script} for name in (script, formula, hebrew)]
    title = f'{script}\r\nSet-Cookie: x="{hebrew}'
    world.new_auction(
        lots, [script, formula, hebrew], title=title, description=script, max_bundle=1
    )
    world.open()
    for bidder, lot in zip(world.bidders, lots, strict=True):
        bidder.submit({(lot["name"],): 5})
    pages = [world.ann.get(f"/bid/{world.ann.id}{path}") for path in ("", "/lots")]
    world.finish()
    pages += [world.ann.get(f"/bid/{world.ann.id}"), world.owner.get("/")]
    paths = ["", "/lots", "/bidders", f"/bidders/{world.ann.id}", f"/result?focus={script}"]
    for page in pages + [world.owner.get(f"{world.path}{path}") for path in paths]:
        assert script in text_of(page)
        assert "<script>" not in page.text
        assert "\u202e" not in page.text
    as_csv, as_xlsx = (world.owner.get(f"{world.path}/result.{kind}") for kind in ("csv", "xlsx"))
    assert "\r\n'=1+1,'=1+1,5.00,0.00" in as_csv.text
    assert not set(as_csv.headers["content-disposition"]) & set("<>\r\n")
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx.content))
    assert {(c.value, c.data_type) for c in book["Winners"]["A"][1:]} == {
        (name, "s") for name in (script, formula, "שלום")
    }


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((f"2030-07-01{time}", "17:30:00") for time in (" 17.30", "T17.30", ", 17h30", "  17:30")),
        ("2030-07-01 9.05", "09:05:00"),
        ("2030-07-01T17.30+02:00", "15:30:00"),
        ("2030-07-01T17:30:15.000Z", "17:30:15"),
        ("20300701T173015", "17:30:15"),
        *(
            (f"2030-07-01 {time}", None)
            for time in ("17.5", "17,30", "17:30.5", "1730.5", "17.300")
        ),
        ("2030-07-01 17.30.15", None),
        ("2030-07-01 17:00-18:00", None),
        ("20300701T17.30", None),
    ],
)
def test_a_typed_time_is_read_as_it_was_meant_or_refused(typed, meant):
    if meant:
        assert read_deadline(typed, "UTC").isoformat() == f"2030-07-01T{meant}+00:00"
    else:
        with pytest.raises(CellError, match=r"like 2027|Give one time"):
            read_deadline(typed, "UTC")
