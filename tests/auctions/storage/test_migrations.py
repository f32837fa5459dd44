"""Databases as earlier versions left them must open whole."""

import sqlite3
from contextlib import closing, contextmanager

import pytest

from auctions.hosting.server.backups import back_up, restore
from auctions.hosting.server.settings import Settings
from tests.support.forgery import audited, statuses
from tests.support.paths import STORED
from tests.support.world import PASSWORD, Caller, World, text_of

DUMPS = sorted(STORED.glob("database-*.sql"))


@contextmanager
def stored_auction(folder, dump, title, **database):
    with closing(sqlite3.connect(folder / "lotwise.db")) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    (folder / "secret.key").write_text("stored")
    if database:  # It moves to PostgreSQL by way of a backup.
        back_up(Settings(data=folder), folder / "backup.zip")
        restore(Settings(data=folder, **database), folder / "backup.zip")
    with World(folder, **database) as world:
        login = {"email": "owner@example.org", "password": PASSWORD}
        world.owner = owner = Caller(world, Caller(world).api("POST", "/tokens", login)["token"])
        (auction,) = (a for a in owner.api("GET", "/auctions")["items"] if a["title"] == title)
        world.path = f"/auctions/{auction['id']}"
        first = owner.api("GET", f"{world.path}/bidders")["items"][0]
        world.ann = Caller(world, f"ann-in-{title}", first["id"])
        yield world


@pytest.mark.parametrize("dump", DUMPS, ids=lambda path: path.stem)
@pytest.mark.parametrize("title", ["Finished", "Running"])
def test_a_stored_auction_keeps_its_people_bids_and_result(tmp_path, database, dump, title):
    with stored_auction(tmp_path, dump, title, **database) as world:
        owner, ann, path = world.owner, world.ann, world.path
        assert ann.bids == {"A": "20.50", "B": "1.00"}
        assert owner.api("GET", f"{path}/lots")["items"][0]["description"] == "Près de l'entrée"
        if title == "Running":
            world.finish()
        # Ann pays Bob's losing bid.
        assert "You won, and owe €12.00" in text_of(ann.get(f"/bid/{ann.id}"))
        assert "ann,A,20.50,12.00" in owner.get(f"{path}/result.csv").text


@pytest.mark.parametrize("dump", DUMPS[1:], ids=lambda path: path.stem)
@pytest.mark.parametrize("title", ["Finished", "Running", "Waiting"])
def test_a_stored_log_ends_in_a_record_that_bears_out_its_receipts(tmp_path, database, dump, title):
    with stored_auction(tmp_path, dump, title, **database) as world:
        receipt = world.ann.sheet["receipt"]
        if title == "Running":
            world.finish()
        if title == "Waiting":
            world.owner.api("POST", f"{world.path}/public-value", {"value": "7"})
            world.work()
        audit = audited(world.ann.api("GET", f"/bidders/{world.ann.id}/record"), receipt)
        assert audit.sound
        assert {"receipt", "signer", "prices"} <= statuses(audit, "passed")


def test_an_auction_from_before_records_takes_bids_and_reveals_none(tmp_path):
    with stored_auction(tmp_path, DUMPS[0], "Running") as world:
        assert world.ann.submit({"A": 30})["receipt"] is None
        assert "receipt" not in world.ann.get(f"/bid/{world.ann.id}").text
        world.finish()
        assert "cannot be audited" in world.ann.get(f"/bid/{world.ann.id}").text
        world.ann.api("GET", f"/bidders/{world.ann.id}/record", expect=404)
