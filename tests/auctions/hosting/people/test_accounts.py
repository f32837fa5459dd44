import socket
from contextlib import closing
from datetime import timedelta
from itertools import islice

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from pwdlib import PasswordHash
from sqlalchemy import text, update
from typer.testing import CliRunner

from auctions.hosting.access.host import Host
from auctions.hosting.people import accounts
from auctions.hosting.server.settings import Settings
from auctions.storage.tables import Base, Organiser
from lotwise import InputError
from lotwise.cli import app
from tests.support.world import PASSWORD, Caller, World
from web.http.context import SESSION_COOKIE

LOGIN = {"email": "Owner@Example.org", "password": PASSWORD}


def test_only_the_latest_first_run_link_works_and_only_once(tmp_path, database):
    with World(tmp_path, **database) as world:
        stale, token = (accounts.first_run_token(world.host) for _ in "12")
        visitor = Caller(world)
        assert visitor.post("/join", token=stale, **LOGIN).status_code == 404
        assert (
            visitor.post("/join", token=token, email="a@b.org", password="short").status_code == 422
        )
        assert [visitor.post("/join", token=token, **LOGIN).status_code for _ in "12"] == [303, 404]
        assert accounts.first_run_token(world.host) is None


def test_the_database_holds_no_password_token_or_link(world):
    session = world.stranger.post("/sign-in", **LOGIN).cookies[SESSION_COOKIE]
    (invited,) = world.invite("cy")
    stored = world.dump()
    assert "$argon2id$" in stored
    for secret in (PASSWORD, session, world.owner.secret, world.ann.secret, invited["token"]):
        assert secret not in stored


def test_a_session_ends_on_signing_out_and_after_two_weeks(world):
    first, second = (
        Caller(world, world.stranger.post("/sign-in", **LOGIN).cookies[SESSION_COOKIE])
        for _ in "12"
    )
    first.post("/sign-out")
    assert (first.get("/account").status_code, second.get("/account").status_code) == (303, 200)
    world.now += timedelta(days=14)
    refused = second.post(f"{world.path}/bidders", bidders="a long list of names")
    assert refused.status_code == 401
    assert "a long list of names" in refused.text


@pytest.mark.parametrize(
    ("wanted", "given"),
    [("/account", "/account"), ("//example.org", "/"), ("/\\example.org", "/"), ("http://x", "/")],
)
def test_signing_in_leads_only_to_this_site(world, wanted, given):
    assert world.stranger.post("/sign-in", next=wanted, **LOGIN).headers["location"] == given


def test_a_form_sent_from_another_site_is_refused_even_with_its_token(world):
    world.owner.client.headers["Sec-Fetch-Site"] = "same-site"
    assert world.owner.post(f"{world.path}/open").status_code == 403


def test_the_api_ignores_cookies(world):
    del world.owner.client.headers["Authorization"]
    world.owner.api("GET", "/auctions", expect=401)


def test_guessing_one_password_is_stopped_and_others_at_that_address_are_not(world):
    guesses = [world.stranger.post("/sign-in", **LOGIN | {"password": "no"}) for _ in range(11)]
    assert [guess.status_code for guess in guesses] == [401] * 10 + [429]
    assert guesses[-1].headers["retry-after"]
    world.stranger.api("POST", "/tokens", LOGIN, expect=429)
    world.stranger.api("POST", "/tokens", LOGIN | {"email": "rival@example.org"})
    with closing((command := Host(world.host.settings)).database):
        accounts.set_password(command, LOGIN["email"], "another long one")
    world.stranger.api("POST", "/tokens", LOGIN | {"password": "another long one"})


@pytest.mark.thorough_only("postgresql")
def test_an_older_hash_works_and_then_costs_what_an_unknown_address_does(world):
    older = PasswordHash.recommended().hash(LOGIN["password"])
    with world.host.database.transaction(write=True) as transaction:
        transaction.session.execute(update(Organiser).values(password_hash=older))
    for _ in range(2):
        world.stranger.api("POST", "/tokens", LOGIN)
    assert world.dump().count(accounts._DECOY.rsplit("$", 2)[0]) == 1


@pytest.mark.thorough_only("postgresql")
def test_a_class_behind_one_address_is_not_limited_and_one_flooder_is(world):
    world.new_auction([{"name": "A"}], names=[f"student {n}" for n in range(100)])
    world.open()
    for student in world.bidders:
        student.submit({"A": 1}, 0)
        student.submit({"A": 2}, 1)
    path, client = f"/api/v1/bidders/{world.ann.id}/sheet", world.ann.client
    assert 429 in (client.put(path, json={}).status_code for _ in range(250))
    world.bob.submit({"A": 3})


def test_a_password_is_reset_from_the_command_line(world, database):
    def reset(email, folder=world.host.settings.data):
        command = ["reset-password", email, "--data", str(folder)]
        runner = CliRunner(env={"LOTWISE_DATABASE_URL": database.get("database_url")})
        return runner.invoke(app, command, input="another long one\n" * 2)

    assert "no organiser here" in reset("nobody@example.org").stderr
    assert "no database here" in reset("owner@example.org", world.host.settings.data / "x").stderr
    assert reset("owner@example.org").exit_code == 0
    world.owner.api("GET", "/auctions", expect=401)
    world.stranger.api("POST", "/tokens", LOGIN, expect=401)
    world.stranger.api("POST", "/tokens", LOGIN | {"password": "another long one"})


def test_settings_come_from_the_environment_and_flags_win():
    environment = {"LOTWISE_PORT": "81", "LOTWISE_HOST": "::1", "LOTWISE_SMTP_HOST": ""}
    settings = Settings.load(environment, port=82, host=None)
    assert (settings.port, settings.host, settings.smtp_host) == (82, "::1", None)
    with pytest.raises(InputError, match="LOTWISE_WORKERS"):
        Settings.load({"LOTWISE_WORKERS": "many"})


def test_a_busy_port_is_a_clear_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        command = ["serve", f"--port={busy.getsockname()[1]}", f"--data={tmp_path}"]
        result = CliRunner().invoke(app, command)
    assert (result.exit_code, "--port" in result.stderr) == (2, True)


def test_behind_https_links_use_the_public_address_and_cookies_are_secure(tmp_path):
    with World(tmp_path, base_url="https://bids.example.org/") as world:
        assert world.populate().invite("cy")[0]["link"].startswith("https://bids.example.org/bid/")
        assert "Secure" in world.stranger.post("/sign-in", **LOGIN).headers["set-cookie"]


def test_the_migrations_build_exactly_the_tables_and_a_newer_database_is_refused(world, database):
    with world.host.database.transaction(write=True) as transaction:
        connection = transaction.session.connection()
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
        asked = {"sqlite": "PRAGMA synchronous", "postgresql": "SHOW synchronous_commit"}
        assert connection.scalar(text(asked[connection.dialect.name])) in (3, "on")
        connection.execute(text("UPDATE alembic_version SET version_num = 'future'"))
    with pytest.raises(InputError, match="a newer Lotwise"):
        world.host.database.migrate()


def test_searching_is_not_a_change_and_no_other_form_can_claim_to_be_a_search(opened):
    def statuses(action):
        path = f"/bid/{opened.ann.id}/{action}"
        return (opened.ann.post(path, action="search").status_code for _ in range(250))

    assert set(islice(statuses("add"), 125)) == {200}
    assert 429 in statuses("withdraw")
