"""Databases as earlier versions left them must open whole."""

import sqlite3
from contextlib import closing, contextmanager
from datetime import timedelta
from decimal import Decimal

import pytest
from babel.core import get_global
from sqlalchemy import JSON, column, select, table

from auctions.hosting.server.backups import back_up, restore
from auctions.hosting.server.settings import Settings
from auctions.storage import copying
from auctions.storage.database import Database
from lotwise import InputError
from tests.support.ascending import bid, state
from tests.support.forgery import audited, statuses
from tests.support.paths import STORED
from tests.support.scenarios import approve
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
@pytest.mark.thorough_only("postgresql-Finished")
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
@pytest.mark.thorough_only("postgresql")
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


@pytest.mark.parametrize("dump", [DUMPS[0], DUMPS[-1]], ids=lambda path: path.stem)
def test_an_upgrade_of_babel_moves_no_stored_amount(tmp_path, monkeypatch, dump):
    monkeypatch.setitem(get_global("currency_fractions"), "EUR", (0, 0, 0, 0))
    with stored_auction(tmp_path, dump, "Running") as world:
        world.finish()
        (winner,) = world.owner.api("GET", f"{world.path}/result/winners")["items"]
        assert (Decimal(winner["bid"]), Decimal(winner["price"])) == (Decimal("20.50"), 12)


def test_an_open_auction_keeps_the_decimals_that_it_signed(world, monkeypatch):
    world.new_auction([{"name": "A"}], mechanism="vcg")
    world.open()
    world.ann.submit({"A": "10.25"})
    monkeypatch.setitem(get_global("currency_fractions"), "EUR", (0, 0, 0, 0))
    world.bob.submit({"A": "10.75"})
    world.finish()
    assert "You won, and owe €10.25" in text_of(world.bob.get(f"/bid/{world.bob.id}"))
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound


def test_an_auction_from_before_records_takes_bids_and_reveals_none(tmp_path):
    with stored_auction(tmp_path, DUMPS[0], "Running") as world:
        assert world.ann.submit({"A": 30})["receipt"] is None
        assert "receipt" not in world.ann.get(f"/bid/{world.ann.id}").text
        world.finish()
        assert "cannot be audited" in world.ann.get(f"/bid/{world.ann.id}").text
        world.ann.api("GET", f"/bidders/{world.ann.id}/record", expect=404)


RICHER = {
    "Tight": {"mechanism": "tight-lottery", "scale": 1.125, "max_bundle": 7, "procurement": True},
    "Grouped": {"mechanism": "core", "max_bundle": 5, "max_wins": 3, "max_units": 2},
}
RICHER["Grouped"]["or_groups"] = True
PLAIN = {"max_wins": 1, "max_units": 1, "or_groups": False, "procurement": False, "scale": None}


@pytest.mark.parametrize("schema", ["0004", "0005"])
def test_every_rule_survives_an_upgrade_in_place(tmp_path, database, schema):
    with closing(sqlite3.connect(tmp_path / "lotwise.db")) as connection:
        connection.executescript((STORED / f"rules-{schema}.sql").read_text(encoding="utf-8"))
    (tmp_path / "secret.key").write_text("stored")
    if database:
        places = tmp_path / "lotwise.db", Settings(**database).database
        with closing(Database(places[0])) as saved, closing(Database(places[1])) as old:
            old.migrate(schema)
            with saved.transaction() as source, old.transaction(write=True) as target:
                rows = source.session.connection()
                copying.copy_rows(rows, target.session.connection(), copying.tables_of(rows))
    with World(tmp_path, **database) as world:
        owner = Caller(world, "stored-token")
        auctions = {a["title"]: a for a in owner.api("GET", "/auctions")["items"]}
        for title, rules in RICHER.items():
            assert auctions[title].items() >= (PLAIN | rules).items()
            world.owner, world.path = owner, f"/auctions/{auctions[title]['id']}"
            world.finish()
            record = owner.api("GET", f"{world.path}/record")
            assert len(record["sheets"]) == 2
            assert audited(record).sound


def test_a_sqlite_that_cannot_migrate_is_refused_before_anything_is_touched(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InputError, match=r"needs 3\.35"):
        World(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_rule_from_a_newer_release_is_never_ignored(opened):
    auctions = table("auctions", column("rules", JSON))
    with opened.host.database.transaction(write=True) as transaction:
        stored = transaction.session.scalar(select(auctions.c.rules))
        assert stored == {"max_bundle": 2, "max_wins": 1, "mechanism": "lottery"}
        transaction.session.execute(auctions.update().values(rules=stored | {"rounds": 3}))
    (problem,) = opened.ann.submit({"A": 9}, version=0, expect=422)["error"]["problems"]
    assert 'a newer Lotwise stored the rule "rounds"' in problem["cause"]


def test_a_sheet_that_was_stored_as_changes_is_counted_whole(tmp_path, database):
    with stored_auction(tmp_path, STORED / "database-0009.sql", "Edited", **database) as world:
        assert world.ann.bids == {f"L{n}": "10.00" for n in range(60)} | {"L7": "12.50"}
        receipt = world.ann.sheet["receipt"]
        world.finish()
        audit = audited(world.owner.api("GET", f"{world.path}/record"), receipt)
        assert {"sheets", "receipt", "links"} <= statuses(audit, "passed")


def test_an_upgraded_auction_keeps_its_invitations_rule_and_its_pseudonyms(tmp_path):
    with stored_auction(tmp_path, STORED / "database-0004.sql", "Running") as world:
        assert world.owner.api("GET", world.path)["reusable_invitations"] is True
        receipt = world.accept(*world.invite("cy")).submit({"A": 6})["receipt"]
        assert receipt["sheet"]["bidder"] == "bidder-3"


def test_a_stored_deal_keeps_its_files_people_answers_and_invoice(tmp_path, database):
    with stored_auction(tmp_path, STORED / "database-0013.sql", "Dealt", **database) as world:
        owner, path = world.owner, world.path
        (file,), (question,), (request,), (limit,) = (
            owner.api("GET", f"{path}/{part}")["items"]
            for part in ("files", "questions", "requests", "limits")
        )
        assert owner.get(f"/api/v1{path}/files/{file['id']}").content == b"A plan."
        assert (question["state"], request["name"], limit["at_most"]) == ("answered", "cy", "2")
        assert owner.api("GET", f"{path}/team")["members"][0]["role"] == "auditor"
        # Two reserves of 5, and the 13 that Bob loses under the cap; then 10% and 20%.
        (invoice,) = world.ann.api("GET", f"/bidders/{world.ann.id}/letter")["invoices"]
        assert (invoice["number"], invoice["statement"]["sums"]["total"]) == ("INV-00001", "30.36")
        assert audited(owner.api("GET", f"{path}/record"), world.ann.sheet["receipt"]).sound


def test_a_stored_tender_is_awarded_again_after_its_decline(tmp_path, database):
    with stored_auction(tmp_path, STORED / "tender-0017.sql", "Tendered", **database) as world:
        owner, path = world.owner, world.path
        world.now += timedelta(hours=2)
        assert owner.api("GET", f"{path}/queries")["items"][0]["answer"] == "confirmed"
        assert owner.api("GET", f"{path}/lots")["items"][0]["baseline"] == "117.31"
        assert audited(owner.api("GET", f"{path}/approvals/1/record")).sound
        approve(world, "Few")
        # Alpha alone is left: 1,000.00, 1,060.60 and 606.26, each less 1%.
        assert owner.api("GET", f"{path}/award")["cost"] == "2640.19"
        receipt = world.ann.api("GET", f"/bidders/{world.ann.id}/receipt")
        assert audited(owner.api("GET", f"{path}/record"), receipt).sound


def test_a_stored_live_auction_resumes_where_it_was_paused(tmp_path, database):
    with stored_auction(tmp_path, STORED / "ascending-0020.sql", "Paused", **database) as world:
        owner, ann, path = world.owner, world.ann, world.path
        world.now += timedelta(days=3)
        # Bob's 900 is void, which leaves Ann's 30 and the 10 that the clerk entered for him.
        assert (state(world)["total"], state(world)["increment"]) == ("40.00", "2.00")
        assert bid(ann, "AB", 30, **{"Idempotency-Key": "first"})["number"] == 1
        assert ann.api("GET", f"/bidders/{ann.id}/outbid-email")["enabled"]
        assert len(owner.api("GET", f"{path}/map")["drawing"]["spots"]) == 3
        assert owner.api("POST", f"{path}/resume")["seconds_left"] == 23 * 3600
        assert bid(ann, "C", 12)["leads"]
        world.finish()
        assert ann.api("GET", f"/bidders/{ann.id}/result")["owes"] == "42.00"
        receipt = ann.api("GET", f"/bidders/{ann.id}/receipt")
        assert audited(owner.api("GET", f"{path}/record"), receipt).sound
