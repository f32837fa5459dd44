import hashlib
import json
import re

import pytest
import rfc8785

from tests.support.pictures import quarters, saved, upload
from tests.support.world import field_of, text_of

pytestmark = pytest.mark.thorough_only("postgresql")
TRACTS = [f"Tract {n}" for n in range(1, 9)]


@pytest.fixture
def sale(world):
    made = world.owner.api(
        "POST", "/auctions/from-template", {"template": "land", "format": "ascending"}
    )
    world.path = f"/auctions/{made['id']}"
    world.ann = world.accept(*world.invite("ann"))
    return world


def geojson(*properties):
    places = ({"type": "Point", "coordinates": [10 + n / 100, 50]} for n in range(len(properties)))
    features = [
        {"properties": own, "geometry": at} for own, at in zip(properties, places, strict=True)
    ]
    return json.dumps({"features": features}).encode()


def put(sale, content, expect=200, **query):
    response = sale.owner.client.put(f"/api/v1{sale.path}/map", content=content, params=query)
    assert response.status_code == expect, response.text
    return response.json()


def places(sale):
    drawing = sale.owner.api("GET", f"{sale.path}/map")["drawing"]
    return {spot["lot"]: (spot["x"], spot["y"]) for spot in drawing["spots"]}


def test_shapes_follow_their_lots_through_a_swap_a_removal_and_a_copy(sale):
    before, seen = places(sale), field_of(sale.owner.get(f"{sale.path}/lots"), "seen")
    rows = {"was": TRACTS[:4], "name": ["Tract 2", "Tract 1", "Tract 4", "Tract 4"]}
    blanks = dict.fromkeys(("description", "supply", "reserve"), [""] * 4)
    sale.owner.post(f"{sale.path}/lots", seen=seen, remove="Tract 4", **rows, **blanks)
    moved = {
        "Tract 1": before["Tract 2"],
        "Tract 2": before["Tract 1"],
        "Tract 4": before.pop("Tract 3"),
    }
    assert places(sale) == before | moved
    sale.path = f"/auctions/{sale.owner.api('POST', f'{sale.path}/copy')['id']}"
    assert places(sale) == before | moved


def test_the_sample_map_goes_with_the_sample_lots_but_ones_own_stays(sale):
    assert "still the sample map" in text_of(sale.owner.get(sale.path))
    own = {"lots": [{"name": "Tract 1"}, {"name": "Tract 2"}]}
    sale.owner.api("PUT", f"{sale.path}/lots", own)
    assert sale.owner.api("GET", f"{sale.path}/map")["drawing"] is None
    assert put(sale, geojson({"lot": 1}, {"lot": 3}))["tiles"] == ["Tract 2"]
    sale.owner.api("PUT", f"{sale.path}/lots", {"lots": [*own["lots"], {"name": "Tract 3"}]})
    assert list(places(sale)) == ["Tract 1"]
    assert put(sale, b"")["tiles"] == ["Tract 2"]
    assert 'as tiles beside it: "Tract 2"' in text_of(sale.owner.get(sale.path))


def test_a_guess_that_could_be_wrong_is_told_until_it_is_confirmed(sale):
    both = geojson({"fid": 1, "tract": 2}, {"fid": 2, "tract": 1})
    sale.owner.post(f"{sale.path}/map", file=both)
    for page in ("", "/map"):
        assert 'By "fid" they would lie elsewhere' in text_of(sale.owner.get(sale.path + page))
    sale.owner.post(f"{sale.path}/map", by="fid")
    assert "elsewhere" not in text_of(sale.owner.get(sale.path))
    assert places(sale)["Tract 1"] < places(sale)["Tract 2"]
    sale.open()
    put(sale, both, expect=422)


def test_bidders_get_the_signed_map_once_open_and_a_change_is_an_amendment(sale):
    def seen():
        shown = sale.ann.api("GET", f"/bidders/{sale.ann.id}/map")
        assert "Old MacDonald" not in str(shown) + sale.ann.get(f"/bid/{sale.ann.id}/lots").text
        digest = hashlib.sha256(rfc8785.dumps(shown["drawing"])).hexdigest()
        return [{"name": f"map-{digest[:6]}", "lot": None, "sha256": digest}]

    sale.ann.api("GET", f"/bidders/{sale.ann.id}/map", expect=409)
    sale.open()
    first = seen()
    for _ in range(2):
        put(sale, geojson({"lot": 1, "owner": "Old MacDonald"}), note="Surveyed again.")
    opening, amendment = sale.owner.api("GET", f"{sale.path}/announcement")["entries"]
    assert opening["hosting"]["documents"] == amendment["removed"] == first
    assert amendment["added"] == seen() != first
    sale.owner.api("POST", f"{sale.path}/cancel", {})
    sale.owner.api("DELETE", f"{sale.path}/map", expect=409)


def test_pins_are_clicked_typed_and_taken_away(sale):
    def use(content, expect=200):
        sent = {"file_id": upload(sale, "plan", content)["id"]}
        return sale.owner.api("PUT", f"{sale.path}/map/picture", sent, expect)

    use(b"%PDF", expect=422)
    picture = saved(quarters((200, 100)))
    assert use(picture)["tiles"] == TRACTS
    click = {"pin": "Tract 1", "width": 800, "height": 400, "at.x": 200, "at.y": 300}
    sale.owner.post(f"{sale.path}/map/pins", **click)
    assert (
        sale.owner.post(f"{sale.path}/map/pins", **click | {"at.x": 0, "at.y": 0}).status_code
        == 422
    )
    rows = {"lot": TRACTS[1:3], "across": ["50", "12,5 %"]}
    refused = sale.owner.post(f"{sale.path}/map/pins", **rows, down=["101", "10"])
    assert '"101" is not a number from 0 to 100' in text_of(refused)
    assert 'value="12,5 %"' in refused.text
    sale.owner.post(f"{sale.path}/map/pins", **rows, down=["100", "10"])
    sale.owner.api(
        "POST", f"{sale.path}/map/pins", {"pins": {"Tract 2": None, "Tract 4": [90, 20]}}
    )
    assert places(sale) == {"Tract 1": (250, 375), "Tract 3": (125, 50), "Tract 4": (900, 100)}

    sale.path = f"/auctions/{sale.owner.api('POST', f'{sale.path}/copy')['id']}"
    shown = re.search(r'<image href="([^"]+)"', sale.owner.get(f"{sale.path}/map").text)[1]
    assert sale.owner.get(shown).headers["content-type"] == "image/jpeg"
    sale.owner.api("DELETE", shown.replace("/content", ""))
    assert sale.owner.api("GET", f"{sale.path}/map")["tiles"] == TRACTS
    assert use(picture)["tiles"] == [TRACTS[1], *TRACTS[4:]]


def test_a_sealed_auction_has_no_map(world):
    assert world.owner.get(f"{world.path}/map").status_code == 404
    put(world, geojson({"lot": "A"}), expect=404)
    world.owner.api("DELETE", f"{world.path}/map", expect=404)
