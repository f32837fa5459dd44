"""Crashes, a full disk, a lost database, and servers side by side."""

import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event, text

from auctions.hosting.access.host import Host
from auctions.hosting.closing import drawing, jobs
from auctions.hosting.server.settings import Settings
from mechanisms.model.errors import InputError
from tests.support.crashes import LOTS, Ordeal, assert_borne_out, random_bids
from tests.support.postgres import Postgres
from tests.support.servers import Server
from tests.support.world import World, text_of


@pytest.mark.thorough_only("postgresql")
def test_a_killed_server_loses_no_bid_and_draws_once(tmp_path, database):
    counts = Ordeal(tmp_path, **database).run(kills=2)
    assert counts["sound auctions"] == 2


@pytest.mark.thorough_only("sqlite")
def test_two_servers_keep_one_log_and_take_each_version_once(tmp_path, database):
    with Server(tmp_path, **database) as one, Server(tmp_path, "other.log", **database) as other:
        owner = other.join()
        path, seats = one.open_auction(owner, LOTS, 4)

        def race(job):
            server, (seat, key), version, seed = job
            bids = random_bids(random.Random(seed), count=3)
            return server.request("PUT", f"{seat}/sheet", key, version=version, bids=bids)

        receipts = []
        with ThreadPoolExecutor(16) as threads:
            for version in range(8):
                pairs = [(server, seat) for seat in seats for server in (one, other, one, other)]
                jobs = [(*pair, version, 100 * version + n) for n, pair in enumerate(pairs)]
                answers = list(threads.map(race, jobs))
                assert sorted(a.status_code for a in answers) == [200] * 4 + [409] * 12
                receipts += [a.json()["receipt"] for a in answers if a.is_success]
        other.call("POST", f"{path}/close", owner)
        assert_borne_out(one.record(owner, path), receipts)


def test_a_server_with_another_key_is_refused_unless_the_key_is_given_up(world, database):
    settings = world.host.settings
    for damage in (settings.key_path.unlink, lambda: settings.key_path.write_text("another")):
        damage()
        with pytest.raises(InputError, match=r"secret\.key: .* LOTWISE_NEW_KEY"):
            Host(settings)
    for given_up in (True, False):
        with World(settings.data, new_key=given_up, **database) as later:
            assert later.host.signer.key != world.host.signer.key


@pytest.mark.usefixtures("database")
@pytest.mark.parametrize("database_kind", ["sqlite"])
def test_a_full_disk_refuses_a_bid_clearly_and_loses_none(opened):
    def no_more_pages(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")

    engine, ann, receipts = opened.host.database.engine, opened.ann, []
    event.listen(engine, "checkout", no_more_pages)
    for version in range(100):
        body = {"version": version, "bids": [{"lots": ["A"], "amount": 10 + version}]}
        answer = ann.client.put(f"/api/v1/bidders/{ann.id}/sheet", json=body)
        if not answer.is_success:
            break
        receipts.append(answer.json()["receipt"])
    assert answer.status_code == 503
    assert "run out of disk space. Nothing was changed" in answer.json()["error"]["message"]
    page = ann.post(f"/bid/{ann.id}/add", version=version, lot="B", bid="7341")
    assert "run out of disk space" in text_of(page)
    assert "7341" in page.text
    assert ann.sheet["version"] == version
    assert "run out of disk space" in text_of(ill := opened.stranger.get("/health"))
    assert ill.status_code == 503

    event.remove(engine, "checkout", no_more_pages)
    opened.host.database.close()
    assert opened.stranger.get("/health").status_code == 200
    receipts.append(ann.submit({"A": 500})["receipt"])
    opened.finish()
    assert_borne_out(opened.owner.api("GET", f"{opened.path}/record"), receipts)


def test_health_fails_when_the_data_folders_disk_is_full(world, monkeypatch):
    assert world.stranger.get("/health").json() == {"status": "ok"}
    usage = shutil.disk_usage(world.host.settings.data)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=4096))
    assert world.stranger.get("/health").status_code == 503


@pytest.mark.usefixtures("postgres")
def test_a_database_restart_is_reported_and_loses_neither_a_bid_nor_a_draw(tmp_path, monkeypatch):
    with Postgres() as own, World(tmp_path, database_url=own.new_database()) as world:
        world.populate().open()
        receipts = [world.ann.submit({"AB": 30})["receipt"]]
        own.stop()
        error = world.ann.submit({"AB": 40}, version=1, expect=503)["error"]
        assert error["message"].startswith("The database cannot be reached.")
        assert str(own.port) not in error["message"]
        assert world.stranger.get("/health").status_code == 503
        own.start()
        assert world.ann.bids == {"A+B": "30.00"}
        receipts.append(world.bob.submit({"B": 20})["receipt"])

        def restarting(*_):
            with world.host.database.transaction(write=True) as transaction:
                own.stop()
                own.start()
                transaction.session.connection().exec_driver_sql("SELECT 1")

        world.owner.api("POST", f"{world.path}/close")
        with monkeypatch.context() as patch, pytest.raises(Exception, match="cannot be reached"):  # noqa: PT012
            patch.setattr(drawing, "ticket_from_seed", restarting)
            world.work()
        world.now += jobs.LEASE
        assert world.work()
        assert_borne_out(world.owner.api("GET", f"{world.path}/record"), receipts)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda url: url.replace("lotwise:", "lotwise:x"), "password authentication failed"),
        (lambda url: url + "x", "does not exist"),
        (lambda url: url.replace("postgresql", "mysql"), "write it as postgresql://"),
        (lambda url: url.replace("://", " "), "write it as postgresql://"),
    ],
)
def test_a_wrong_address_is_explained_without_its_password(tmp_path, postgres, change, message):
    with pytest.raises(InputError, match=message) as refusal:
        Host(Settings(data=tmp_path, database_url=change(postgres.url("postgres"))))
    assert postgres.password not in str(refusal.value)


def test_a_database_that_cannot_hold_all_names_is_refused(tmp_path, postgres):
    url = postgres.new_database("ENCODING LATIN1 TEMPLATE template0")
    with pytest.raises(InputError, match="UTF8"):
        Host(Settings(data=tmp_path, database_url=url))


@pytest.mark.parametrize("database_kind", ["postgresql"])
def test_a_reader_keeps_its_snapshot_and_a_writer_takes_none(world):
    def shown(write, setting):
        with world.host.database.transaction(write=write) as transaction:
            return transaction.session.scalar(text(f"SHOW transaction_{setting}"))

    for write, level in [(False, "repeatable read"), (True, "read committed")] * 2:
        assert shown(write, "isolation") == level
        assert shown(write, "read_only") == ("off" if write else "on")


def test_a_nul_matches_nothing(opened):
    assert opened.owner.get("/auctions/a%00b").status_code == 404
    assert opened.ann.post(f"/bid/{opened.ann.id}/withdraw", version=0, request="\0").is_redirect
