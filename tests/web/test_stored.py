"""Databases as earlier versions left them must open whole."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.web.world import PASSWORD, Caller, World, text_of


@pytest.mark.parametrize(
    "dump", sorted(Path(__file__).with_name("stored").glob("*.sql")), ids=lambda p: p.stem
)
@pytest.mark.parametrize("title", ["Finished", "Running"])
def test_a_stored_auction_keeps_its_people_bids_and_result(tmp_path, dump, title):
    with closing(sqlite3.connect(tmp_path / "lotwise.db")) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    with World(tmp_path) as world:
        login = {"email": "owner@example.org", "password": PASSWORD}
        world.owner = owner = Caller(world, Caller(world).api("POST", "/tokens", login)["token"])
        (auction,) = (a for a in owner.api("GET", "/auctions")["items"] if a["title"] == title)
        world.path = path = f"/auctions/{auction['id']}"
        ann = Caller(
            world, f"ann-in-{title}", owner.api("GET", f"{path}/bidders")["items"][0]["id"]
        )
        assert ann.bids == {"A": "20.50", "B": "1.00"}
        assert owner.api("GET", f"{path}/lots")["items"][0]["description"] == "Près de l'entrée"
        if title == "Running":
            world.finish()
        # Ann pays Bob's losing bid.
        assert "You won, and owe €12.00" in text_of(ann.get(f"/bid/{ann.id}"))
        assert "ann,A,20.50,12.00" in owner.get(f"{path}/result.csv").text
