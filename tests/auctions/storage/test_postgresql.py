"""PostgreSQL's locks, settings and silences, on a real server."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import make_url, text

from auctions.hosting.access.host import Host
from auctions.storage import postgresql_connection
from auctions.storage.database import Database, DatabaseFailedError
from tests.support.servers import wait_for
from tests.support.world import DEADLINE, World

pytestmark = pytest.mark.parametrize("database_kind", ["postgresql"])


def ask(store, query, **options):
    with store.transaction(**options) as transaction:
        return transaction.session.scalar(text(query))


def test_a_writer_holds_up_its_own_auction_and_no_other(opened):
    held, ann = opened.path.split("/")[-1], opened.ann
    opened.new_auction([{"name": "A"}])
    other = Host(opened.host.settings)
    waiters = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    with closing(other.database), ThreadPoolExecutor(1) as pool:
        with other.database.transaction(write=True, scope=held):
            saving = pool.submit(ann.submit, {"A": 9})
            wait_for(lambda: ask(other.database, waiters))
            opened.open()
            opened.bob.submit({"A": 9})
            opened.finish()
            assert not saving.done()
        assert saving.result()["version"] == 1


@pytest.mark.parametrize("style", ["German", "SQL, DMY", "Postgres, MDY"])
def test_a_databases_own_style_of_dates_changes_nothing(tmp_path, postgres, database, style):
    name = database["database_url"].rpartition("/")[2]
    postgres.execute(f"ALTER DATABASE {name} SET DateStyle = '{style}'")
    postgres.execute(f"ALTER DATABASE {name} SET TimeZone = 'Asia/Kathmandu'")
    with World(tmp_path, **database) as world:
        deadline = world.populate().owner.api("GET", world.path)["deadline"]
        assert datetime.fromisoformat(deadline) == DEADLINE


@pytest.fixture
def impatient(postgres, database_kind, monkeypatch):
    monkeypatch.setattr("auctions.storage.database._WAIT_SECONDS", 0.3)
    monkeypatch.setattr(postgresql_connection, "MARGIN_SECONDS", 1)
    with closing(Database(make_url(postgres.url("postgres") + "?keepalives_count=7"))) as store:
        yield store


@contextmanager
def frozen(backend):
    """Its kernel still answers, so no keepalive fails."""
    os.kill(backend, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(backend, signal.SIGCONT)


def test_a_connection_that_falls_silent_is_given_up_and_replaced(impatient, monkeypatch):
    backend = "SELECT pg_backend_pid()"
    with (
        pytest.raises(DatabaseFailedError, match="cannot be reached") as failure,
        impatient.transaction(write=True) as transaction,
        frozen(transaction.session.scalar(text(backend))),
    ):
        transaction.session.execute(text("SELECT 1"))
    assert "no answer in" in failure.value.detail
    monkeypatch.setattr(postgresql_connection, "_TRUSTED_SECONDS", 0)
    with frozen(idle := ask(impatient, backend)):
        assert ask(impatient, backend) != idle


def test_a_connection_that_the_server_has_just_ended_fails_no_request(impatient, postgres):
    ended = ask(impatient, "SELECT pg_backend_pid()")
    postgres.execute(f"SELECT pg_terminate_backend({ended}, 60000)")
    assert ask(impatient, "SELECT pg_backend_pid()") != ended


def test_a_slow_statement_is_ended_unless_it_is_a_migrations_or_a_backups(impatient):
    with pytest.raises(DatabaseFailedError, match="too busy"):
        ask(impatient, "SELECT pg_sleep(5)")
    assert ask(impatient, "SELECT 1 FROM pg_sleep(1.4)", patient=True) == 1


def test_keepalives_are_set_and_the_address_may_change_them(impatient):
    with impatient.engine.connect() as connection:
        used = connection.connection.driver_connection.info.get_parameters()
    assert (used["keepalives_idle"], used["keepalives_count"]) == ("10", "7")


def test_stamps_follow_the_databases_clock_and_are_never_early(impatient):
    begin, ahead = impatient._begin, timedelta(hours=3)
    impatient._begin = lambda *given: begin(*given) + ahead
    ask(impatient, "SELECT 1")
    true = datetime.now(UTC) + ahead
    assert true <= impatient.now() < true + timedelta(minutes=1)
