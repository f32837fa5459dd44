"""Files may be far larger than any other body, but only from one who may store them."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from auctions.hosting.access.refusals import BusyError
from tests.support.pictures import from_a_phone, upload
from web.http.admission import SMALL_BYTES

pytestmark = pytest.mark.thorough_only("postgresql")
PART, MULTIPART = bytes(50_000), "multipart/form-data; boundary=x"


def endless(world, caller, path, content_type):
    """The status of a request whose body never ends, and how much of that was read."""
    headers = dict(caller.client.headers)
    headers["content-type"] = content_type
    scope = {"type": "http", "method": "POST", "path": path, "query_string": b""}
    scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
    taken, sent = [], []

    async def receive():
        taken.append(len(PART))
        return {"type": "http.request", "body": PART, "more_body": True}

    async def send(message):
        sent.append(message)

    with ThreadPoolExecutor() as threads:  # A browser test may have left a loop in this thread.
        threads.submit(
            asyncio.run, world.app(scope | {"server": ("x", 80)}, receive, send)
        ).result()
    return sent[0]["status"], sum(taken) - len(PART)


def test_a_large_upload_is_not_even_read_from_one_who_may_not_store_it(opened):
    for caller in (opened.stranger, opened.ann, opened.rival):
        for prefix in ("", "/api/v1"):
            status, read = endless(opened, caller, f"{prefix}{opened.path}/files", MULTIPART)
            assert (status in (401, 404), read <= SMALL_BYTES) == (True, True)


@pytest.mark.parametrize(
    ("path", "content_type", "most"),
    [
        ("{}/files", MULTIPART, 100_500_000),
        ("/api/v1{}/files", "application/pdf", 25_000_000),
        ("{}/files", "application/x-www-form-urlencoded", 5_000_000),
        ("{}/files/change", MULTIPART, 5_000_000),
    ],
)
def test_reading_stops_at_the_stated_limit(world, path, content_type, most):
    assert endless(world, world.owner, path.format(world.path), content_type) == (413, most)


def test_a_busy_server_takes_documents_and_asks_for_photos_again(world, monkeypatch):
    def busy(_):
        raise BusyError("Run the `lotwise` command.")

    monkeypatch.setattr(world.app.state.jobs, "run", busy)
    upload(world, "plan.pdf", b"%PDF")
    assert "photos again" in upload(world, "a.jpg", from_a_phone(), expect=503)["error"]["message"]
