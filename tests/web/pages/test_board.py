import re

import pytest

from tests.support.ascending import bid, sale
from tests.support.pictures import quarters, saved, upload
from tests.support.streams import board
from tests.support.teams import cheap_passwords, join_team
from tests.support.world import text_of

pytestmark = pytest.mark.thorough_only("postgresql")
ACRES = [{"name": f"Tract {n}", "details": {"Acres": "40"}} for n in range(1, 7)]


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ("draft", "Not open yet"),
        ("bid", "Time left 1 d 0:00:00 Leading total €40 3 of 3 lots · increment €1"),
        ("paused", "Paused at 1 d 0:00:00"),
        ("clearing", "Bidding Closed"),
        ("cleared", "Finished Final total €40"),
        ("cancelled", "Nothing is awarded."),
    ],
)
def test_a_public_board_shows_each_stage_under_paddles_alone(world, stage, words):
    sale(world, stage, names=("Annika", "Bobbie"), currency="EUR", public_board=True)
    assert words in text_of(world.stranger.get(board(world)))
    for path in ("", "/ticker", "/events?once=1"):
        response = world.stranger.get(board(world) + path).raise_for_status()
        assert "Annika" not in response.text
        assert ("#1" in response.text) == (stage != "draft")
        assert ("frame-ancestors 'self'" in str(response.headers)) == (path == "/ticker")


def test_amounts_show_by_the_measure_and_runs_of_lots_are_shortened(world):
    sale(world, lots=ACRES, currency="USD", measure="Acres")
    bid(world.ann, [f"Tract {n}" for n in (1, 2, 3, 5)], "800000")
    shown = text_of(world.bob.get(f"/bid/{world.bob.id}/board"))
    assert "Paddle #1 Tract 1–3, 5 $800,000 $5,000 per acre" in shown
    own = text_of(world.ann.get(f"/bid/{world.ann.id}/ticker"))
    assert "You lead on Tract 1–3, 5, at $800,000." in own


def test_typed_text_stays_text_in_an_event(world):
    sale(world, "bid")
    world.owner.api("POST", f"{world.path}/bids/1/void", {"reason": "<b>slip</b>"})
    events = world.owner.get(f"{board(world)}/events?once=1").text
    assert "&lt;b&gt;slip" in events
    assert "<b>slip" not in events


def test_a_public_board_serves_no_other_file_and_a_sealed_auction_has_none(world):
    for path in ("", "/ticker", "/events"):
        assert world.owner.get(board(world) + path).status_code == 404
    sale(world, "draft", public_board=True)
    photo = upload(world, "deed.jpg", saved(quarters()))
    world.open()
    assert world.stranger.get(f"{board(world)}/files/{photo['id']}").status_code == 404


def test_an_auditor_follows_the_bidding_and_then_has_the_audit(world):
    with cheap_passwords():
        auditor = join_team(sale(world, "bid"), "auditor")
    here = world.path.replace("auctions", "watch")
    assert "Leading bids Paddle #1 A, B" in text_of(auditor.get(here))
    assert auditor.get(f"{here}/lots").status_code == 200
    world.finish()
    assert "ann A plus B" in text_of(auditor.get(here))
    assert auditor.get(f"{here}/audit").status_code == 200


def test_a_static_file_may_be_kept_only_under_the_address_of_its_content(world):
    address = re.search(r'/static/base.css[^"]*', world.stranger.get("/").text)[0]
    assert "immutable" in world.stranger.get(address).headers["cache-control"]
    assert world.stranger.get(f"{address}0").headers["cache-control"] == "no-cache"
