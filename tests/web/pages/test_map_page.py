"""An organiser sets up a land sale and its map, in Chromium."""

import pytest

from tests.support.people import SETTINGS, Person
from tests.support.pictures import quarters, saved
from tests.support.servers import Server


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.thorough_only(*SETTINGS)
def test_a_seller_draws_a_map_then_pins_a_picture_and_opens(browser, setting, tmp_path, examples):
    with Server(tmp_path) as server:
        server.join()
        seller = Person(browser, setting, f"{server.url}/sign-in")
        page = seller.page
        seller.sign_in()
        seller.sees("A live auction on a map", "70-front")
        seller.press("Sell land")
        seller.type("Paste your tracts", "\n".join(f"Tract {n}, 40, 90000" for n in range(1, 10)))
        seller.sees("now €5,000.00", "71-rules")
        seller.press("Save and continue")
        seller.sees("at least €1,000.00 above", "72-overview")
        overview = page.url
        seller.press("map", "link")
        seller.sees("No map yet", "73-tiles")
        page.get_by_label("GeoJSON").set_input_files(examples / "land-sale/tracts.geojson")
        seller.press("Draw the map")
        seller.sees("as tiles beside it: Tract 9", "74-map")

        (picture := tmp_path / "plan.jpg").write_bytes(saved(quarters((1600, 800))))
        page.get_by_label("A plan or an aerial photo").set_input_files(picture)
        seller.press("Use this picture")
        if setting == "keyboard":
            seller.type("Tract 1, % across", "25")
            seller.type("Tract 1, % down", "50")
            seller.press("Save the pins")
        else:
            with page.expect_navigation():
                page.get_by_alt_text("Place it here").click(position={"x": 200, "y": 200})
        seller.sees("Tract 1 (move its pin)", "75-pins")
        place = [page.get_by_label(f"Tract 1, % {way}").input_value() for way in ("across", "down")]
        assert list(map(float, place)) == pytest.approx([25, 50], abs=0.3)
        page.goto(overview)
        seller.press("Open bidding")
        seller.sees("Bidding is open")
