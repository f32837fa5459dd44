import hashlib
import json
import random
from urllib.parse import unquote

import pytest

import lotwise
from auctions.files import photos
from auctions.files.loading import Upload
from auctions.hosting.setup import attachments
from tests.support.pictures import OWNER, from_a_phone, upload
from tests.support.world import DEADLINE, Caller, field_of, text_of

light = pytest.mark.thorough_only("postgresql")


def places(world):
    listed = world.owner.api("GET", f"{world.path}/files")["items"]
    return [(file["lot"], file["name"]) for file in listed]


def send(world, files, **fields):
    sent = [("files", pair) for pair in files]
    data = {"csrf": world.owner.csrf, **fields}
    return world.owner.client.post(f"{world.path}/files", data=data, files=sent)


def edit_lots(world, names, remove=()):
    seen = field_of(world.owner.get(f"{world.path}/lots"), "seen")
    rows = dict.fromkeys(("description", "supply", "reserve"), [""] * len(names))
    rows |= {"was": [*names], "name": [*names.values()], "remove": [*remove]}
    assert world.owner.post(f"{world.path}/lots", seen=seen, **rows).status_code == 303


def test_a_file_comes_back_whole_is_copied_with_its_auction_and_goes_with_it(world):
    sizes = 1, attachments.PART_BYTES, 4 * attachments.PART_BYTES + 1
    contents = [random.Random(size).randbytes(size) for size in sizes]
    for content in contents:
        upload(world, "plan.bin", content, lot="A")
    first, world.path = (
        world.path,
        f"/auctions/{world.owner.api('POST', f'{world.path}/copy')['id']}",
    )
    world.owner.api("DELETE", first)
    listed = world.owner.api("GET", f"{world.path}/files")["items"]
    assert [file["name"] for file in listed] == ["plan.bin", "plan (2).bin", "plan (3).bin"]
    for file, content in zip(listed, contents, strict=True):
        assert world.owner.get(f"/api/v1{world.path}/files/{file['id']}").content == content
    world.owner.api("DELETE", world.path)
    assert not [file for file in listed if file["id"] in world.dump()]


@light
def test_nothing_uploaded_is_served_as_active_content(opened):
    script = b"<svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>"
    names = ["a.svg", "a.html", "a.jpg", "a.pdf", 'é"; x=<b>\r\nSet-Cookie: a.js']
    files = [upload(opened, name, script + name.encode()) for name in names]
    files.append(upload(opened, "polyglot.html", from_a_phone() + script))
    readers = [
        (opened.ann, f"/bid/{opened.ann.id}/files"),
        (opened.ann, f"/api/v1/bidders/{opened.ann.id}/files"),
        (opened.owner, f"{opened.path}/files/content"),
        (opened.owner, f"/api/v1{opened.path}/files"),
    ]
    for file in files:
        for (caller, path), query in zip(readers * 2, [""] * 4 + ["?thumbnail=1"] * 4, strict=True):
            served = caller.get(f"{path}/{file['id']}{query}")
            assert served.headers["x-content-type-options"] == "nosniff"
            assert served.headers["content-security-policy"].endswith("; sandbox")
            if file is files[-1]:
                assert served.headers["content-type"] == "image/jpeg"
                assert script not in served.content
                assert OWNER not in served.content
                continue
            how, plain, encoded = served.headers["content-disposition"].split("; ")
            assert (how, served.headers["content-type"]) == (
                "attachment",
                "application/octet-stream",
            )
            assert (plain.count('"'), unquote(encoded.split("''")[1])) == (2, file["name"])
    assert "<b>" not in opened.ann.get(f"/bid/{opened.ann.id}/lots").text


@light
def test_a_file_is_not_for_a_drafts_bidders_nor_for_another_auction(world):
    file, ann = upload(world, "plan.pdf", b"%PDF"), world.ann
    for path in ("files", f"files/{file['id']}"):
        ann.api("GET", f"/bidders/{ann.id}/{path}", expect=409)
    world.new_auction([{"name": "A"}])
    world.open()
    world.ann.api("GET", f"/bidders/{world.ann.id}/files/{file['id']}", expect=404)
    for method in ("GET", "DELETE"):
        world.owner.api(method, f"{world.path}/files/{file['id']}", expect=404)


@light
def test_files_follow_their_lots_and_none_is_lost_with_one(world):
    for lot in "ABC":
        upload(world, f"{lot.lower()}.txt", lot.encode(), lot=lot)
    edit_lots(world, {"A": "B", "B": "A"})
    assert places(world) == [("B", "a.txt"), ("A", "b.txt"), ("C", "c.txt")]
    edit_lots(world, {"B": "C", "C": "C"}, remove=["C"])
    assert places(world) == [("C", "a.txt"), ("A", "b.txt"), ("C (removed)", "c.txt")]

    world.owner.api("PUT", f"{world.path}/lots", {"lots": [{"name": "A"}]})
    assert "2 files without a lot" in text_of(world.owner.get(f"{world.path}/files"))
    world.owner.api("PUT", f"{world.path}/lots", {"lots": [{"name": "A"}, {"name": "C"}]})
    refusal = world.owner.api("POST", f"{world.path}/open", expect=409)["error"]["message"]
    assert "move or remove 1 file whose lot is gone" in refusal
    stray = world.owner.api("GET", f"{world.path}/files")["items"][-1]["id"]
    world.owner.post(f"{world.path}/files/change", ticked=stray, action="move", to="A")
    assert places(world) == [("A", "c.txt"), ("C", "a.txt"), ("A", "b.txt")]
    world.open()


@light
def test_several_files_find_their_lots_by_name_or_none_is_added(world):
    world.new_auction([{"name": name} for name in ("Lot 1", "Lot 12", "Lot 1-2", "A+", "A-")])
    good = [("lot_12 front.pdf", b"1"), ("LOT 1.pdf", b"2"), ("Lot 1-2 (3).pdf", b"3")]
    refused = send(world, [*good, ("Lot 123.pdf", b"4"), ("a.pdf", b"5")], lot=" by name")
    assert '"Lot 123.pdf": by its name, it fits no lot' in text_of(refused)
    assert 'it fits "A+" and "A-"' in text_of(refused)
    assert (refused.status_code, places(world)) == (422, [])
    for _ in "twice":
        send(world, good, lot=" by name")
    assert [lot for lot, _ in places(world)] == ["Lot 12", "Lot 1", "Lot 1-2"]


@light
@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_IN_ONE_PLACE", "MOST_BYTES_IN_ALL"])
def test_an_auction_holds_only_so_much(world, monkeypatch, limit):
    monkeypatch.setattr(attachments, limit, 2)
    assert send(world, [("a", b"a"), ("b", b"b")]).status_code == 303
    assert "at most" in upload(world, "c", b"c", expect=422)["error"]["problems"][0]["cause"]
    assert len(places(world)) == 2


@light
def test_a_photo_is_decoded_outside_any_transaction(world, monkeypatch):
    connections, read = [], photos.read_photo

    def watched(*given):
        connections.append(world.host.database.engine.pool.checkedout())
        return read(*given)

    monkeypatch.setattr(photos, "read_photo", watched)
    upload(world, "a.jpg", from_a_phone())
    send(world, [("b.png", from_a_phone("PNG"))])
    assert connections == [0, 0]


def test_the_files_are_signed_and_change_only_by_amendment_until_the_close(world):
    plan = upload(world, "plan.pdf", b"first", lot="A")
    world.open()
    world.ann.submit({"A": 9})
    world.bob.submit({"B": 9})
    for _ in range(2):
        send(world, [("front.jpg", from_a_phone()), ("deed.pdf", b"deed")], lot="A", note="Found.")
    world.owner.api("DELETE", f"{world.path}/files/{plan['id']}")
    told = [notice["text"] for notice in world.owner.api("GET", world.path)["notices"]]
    assert [text.split(".")[0] for text in told] == ["Amendment 2", "Amendment 1"]
    assert "front.jpg, deed.pdf were added. Found." in told[1]

    world.now, before = DEADLINE, places(world)
    kept = world.ann.api("GET", f"/bidders/{world.ann.id}/files")["items"]
    upload(world, "late.pdf", b"late", expect=409)
    world.owner.api("DELETE", f"{world.path}/files/{kept[0]['id']}", expect=409)
    world.owner.api("POST", f"{world.path}/files/{kept[0]['id']}/move", {"lot": "B"}, expect=409)
    world.owner.api("PUT", f"{world.path}/lots/0/details", {"details": {"a": "b"}}, expect=409)
    assert places(world) == before
    world.work()
    record = json.dumps(world.owner.api("GET", f"{world.path}/record"))
    given = [world.ann.get(f"/bid/{world.ann.id}/files/{file['id']}").content for file in kept]
    assert all(hashlib.sha256(content).hexdigest() in record for content in [b"first", *given])
    assert lotwise.audit(Upload("record.json", record.encode())).to_dict()["verdict"] == "sound"


@light
def test_a_lots_columns_are_edited_searched_and_amended(world):
    world.owner.post(f"{world.path}/lots/import", pasted="lot,reserve,Soil,Owner\nB,1,loam,Smith")
    world.owner.post(f"{world.path}/files/columns/remove", heading="Owner")
    page = f"{world.path}/files/lots/0"
    seen = field_of(world.owner.get(page), "was")
    for headings, cause in (["", "x"], "needs a heading"), (["x", " x"], "is there twice"):
        refused = world.owner.post(page, was=seen, heading=headings, text=["<clay>", "9"])
        assert (refused.status_code, cause in refused.text) == (422, True)
        assert "&lt;clay&gt;</textarea>" in refused.text
    assert world.owner.post(page, was=seen, heading="Soil", text="<clay>").status_code == 303
    assert world.owner.post(page, was=seen, heading="Soil", text="sand").status_code == 409

    world.open()
    lots = f"/bid/{world.ann.id}/lots"
    found = world.ann.get(f"{lots}?search=LOAM")
    assert ("1 lot found" in found.text, f'href="{lots}/1"' in found.text) == (True, True)
    assert "Smith" not in found.text
    assert "&lt;clay&gt;" in world.ann.get(f"{lots}/0").text
    world.owner.api("PUT", f"{world.path}/lots/0/details", {"details": {"Soil": "peat"}})
    shown = text_of(world.ann.get(f"{lots}/0"))
    assert ('"Soil" went from "<clay>" to "peat"' in shown, "Soilpeat" in shown) == (True, True)
    assert [world.ann.get(f"{lots}/{n}").status_code for n in (-1, 2, 3)] == [404, 200, 404]


@light
def test_new_reserves_leave_a_lots_columns_alone(world):
    lot = {"name": "A", "details": {"Soil": "loam", "Area": " 9 ha", "Blank": ""}}
    world.owner.api("PUT", f"{world.path}/lots", {"lots": [lot]})
    world.owner.post(f"{world.path}/lots/import", pasted="lot,reserve\nA,7")
    edit_lots(world, {"A": "Z"})
    (kept,) = world.owner.api("GET", f"{world.path}/lots")["items"]
    assert (kept["name"], [*kept["details"].items()]) == ("Z", [("Soil", "loam"), ("Area", "9 ha")])


@light
@pytest.mark.parametrize(
    ("headings", "text", "cause"),
    [
        ([f"c{n}" for n in range(41)], "x", "the limit is 40"),
        (["h" * 101], "x", "longer than 100 characters"),
        (["Soil"], "x" * 2001, "longer than 2,000 characters"),
    ],
    ids=range(3),
)
def test_columns_beyond_their_limits_are_refused(world, headings, text, cause):
    pasted = f"lot,reserve,{','.join(headings)}\nD,1{f',{text}' * len(headings)}"
    refused = world.owner.post(f"{world.path}/lots/import", pasted=pasted)
    assert (refused.status_code, cause in refused.text) == (422, True)


@light
def test_a_withdrawn_lot_says_so_and_a_practice_auction_has_a_catalogue(opened):
    opened.owner.api("POST", f"{opened.path}/amendments", {"withdrawn": ["B"]})
    lots = f"/bid/{opened.ann.id}/lots"
    marked = [opened.ann.get(lots + n).text.count(">Withdrawn<") for n in ("", "/0", "/1")]
    assert marked == [1, 0, 1]
    key = opened.stranger.api("POST", "/practice")
    visitor, seat = Caller(opened, key["token"]), f"/bid/{key['bidder_id']}"
    assert "Corner" in visitor.get(f"{seat}/lots/0").text
    assert visitor.post(f"{seat}/questions", question="Why?").status_code == 409
