from tests.support.world import text_of


def test_a_preview_begins_with_how_the_sheet_was_read(opened):
    sheet = b"Parcel,Bid,Status\nA & B,9,active\nC,8,withdrawn\n"
    page = text_of(opened.ann.post(f"/bid/{opened.ann.id}/preview", file=sheet))
    start = page.index('Read 1 bid on 2 lots (column "Parcel"). This is a sale')
    assert start < page.index('1 row ruled out by "Status"') < page.index("not saved yet")


def test_imported_lots_are_shown_with_how_they_were_read(world):
    table = b"Tract,Acres,Reserve per acre,Withdrawn\nT1,40,5,\nT2,60,5,yes\n"
    link = world.owner.post(f"{world.path}/lots/import", file=table, replace="on").headers[
        "location"
    ]
    assert 'Read 1 lot for sale, named in "Tract"' in text_of(world.owner.get(link))
    lots = world.owner.api("GET", f"{world.path}/lots")["items"]
    assert [(lot["name"], lot["reserve"]) for lot in lots] == [("T1", "200.00")]
    assert "Field" not in world.owner.get(link.replace("Tract", "Field")).text


def test_a_trailing_full_stop_makes_no_new_lot_or_bidder(world):
    assert "too like it" in world.owner.post(f"{world.path}/lots/import", pasted="A.").text
    body = {"bidders": [{"name": "Ann."}]}
    refused = world.owner.api("POST", f"{world.path}/bidders", body, expect=422)
    assert refused["error"]["problems"][0]["cause"] == 'there is already a bidder named "ann".'


def test_a_rate_times_a_volume_is_not_rounded_unseen(opened):
    preview = opened.ann.post(
        f"/bid/{opened.ann.id}/preview", file=b"lot,volume,unit price\nA,1.5,9.99"
    )
    assert '"14.985" is finer than EUR' in text_of(preview)
