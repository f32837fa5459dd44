"""What the log says when a drand round cannot be fetched."""

import socket
from contextlib import contextmanager
from datetime import timedelta

import pytest

from auctions.hosting.closing import beacon as fetching
from tests.support.beacon import ROUND_1000_DUE, ROUNDS, beacon
from tests.support.postgres import free_port
from tests.support.world import World


@pytest.fixture(scope="module")
def waiting(tmp_path_factory):
    """An auction whose draw waits for round 1000."""
    with World(tmp_path_factory.mktemp("waiting")) as world:
        close = ROUND_1000_DUE - timedelta(minutes=5, seconds=1)
        world.populate().now = close - timedelta(hours=1)
        world.new_auction([{"name": "A"}], deadline=close.isoformat(), draw_source="drand")
        world.open()
        world.ann.submit({"A": 9})
        world.now = close
        assert world.work()
        world.now = ROUND_1000_DUE
        yield world


@pytest.fixture
def logged(waiting, monkeypatch, caplog):
    """Try so many times to fetch the round from a server, and return the new lines of the log."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    waiting.now += timedelta(days=1)

    def fetch(url, tries=1):
        settings = waiting.host.settings.model_copy(update={"drand_url": url})
        monkeypatch.setattr(waiting.host, "settings", settings)
        caplog.clear()
        for _ in range(tries):
            waiting.now += fetching.RETRY_AFTER
            fetching.fetch_due(waiting.host)
        return caplog.messages

    return fetch


@contextmanager
def silent_server():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


def test_each_cause_is_logged_with_the_round_and_the_server_but_not_at_each_try(waiting, logged):
    answers = {
        "HTTP status 503": (503, {}),
        "no valid signature": (200, {"signature": ROUNDS[123]}),
    }
    with beacon() as server:
        for cause, server.answer in answers.items():
            (line,) = logged(server.url, tries=3)
            assert all(part in line for part in ("round 1000", server.url, cause))
        assert len(server.asked) == 6
        waiting.now += timedelta(hours=1)
        assert logged(server.url, tries=3) == [line]


def test_a_refusal_and_a_timeout_are_told_apart(logged, monkeypatch):
    assert "refused" in logged(f"http://127.0.0.1:{free_port()}")[0]
    monkeypatch.setattr(fetching, "_TIMEOUT_SECONDS", 0.05)
    with silent_server() as url:
        assert "timed out" in logged(url)[0]


@pytest.mark.parametrize(
    "url",
    [
        "http://hush:hush@127.0.0.1:9",
        "http://hush:hush@127.0.0.1",
        "http://hush:hush/hush@127.0.0.1",
        "http://127.0.0.1:9/hush?key=hush",
        "http://127.0.0.1:9?key=hush@hush",
    ],
)
def test_no_credential_is_logged(logged, monkeypatch, url):
    with beacon() as proxy:  # It gets every request, so that no name is looked up.
        proxy.answer = 401, "hush"
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setattr("urllib.request._opener", None)
        (line,) = logged(url)
    assert "hush" not in line


def test_nothing_is_logged_when_fetching_is_off(logged):
    assert logged("off", tries=2) == []
