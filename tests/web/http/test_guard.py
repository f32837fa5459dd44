"""What a request may cost before its sender is known, and the methods that browsers use."""

import mimetypes
import re
import socket
from functools import partial
from urllib.parse import urlsplit

import pytest
from starlette.requests import Request

from auctions.files.bids import catalogue
from tests.support import ascending, tenders_hosted
from tests.support.bad_bodies import OPEN_PAGES, bad_bodies, routes
from tests.support.world import Caller
from web.app import create_app
from web.http import errors
from web.http.admission import SMALL_BYTES

pytestmark = pytest.mark.thorough_only("postgresql")
AS_JSON = {"Content-Type": "application/json"}


def path_of(route, world):
    path = route.split()[1].replace("{auction_id}", world.path.split("/")[-1])
    return re.sub(r"{\w+}", "0", path.replace("{bidder_id}", world.ann.id))


def test_no_route_parses_a_large_body_for_a_sender_who_may_not_use_it(opened, monkeypatch):
    parsed = []
    for name in ("json", "form"):
        monkeypatch.setattr(Request, name, lambda request, **_: parsed.append(request.url.path))
    bodies = bad_bodies(2_200_000)
    for route in routes():
        method, path = route.split()[0], path_of(route, opened)
        if path in OPEN_PAGES:
            continue
        callers = [opened.stranger, Caller(opened, "guess"), opened.bob]
        callers += [opened.rival] * ("{auction_id}" in route or "{bidder_id}" in route)
        kind, body = bodies["empty bids" if "/api/" in path else "fields"]
        for caller in callers[: 1 if method == "GET" else None]:
            answer = caller.client.request(
                method, path, content=body, headers={"Content-Type": kind}
            )
            assert method == "GET" or answer.status_code in (401, 404, 413), route
            assert not parsed


def test_a_small_bad_body_tells_a_stranger_only_that_they_are_one(opened):
    sheet = f"/api/v1/bidders/{opened.ann.id}/sheet"
    for caller in (opened.stranger, opened.bob):
        for body in ("{", '{"bids": 1}'):
            assert caller.client.put(sheet, content=body, headers=AS_JSON).status_code == 401


def test_a_form_from_an_ended_session_still_shows_what_was_typed(opened):
    typed = "x" * (SMALL_BYTES - 100)
    answer = opened.stranger.post(f"{opened.path}/bidders", bidders=typed)
    assert (answer.status_code, typed in answer.text) == (401, True)


@pytest.mark.parametrize(
    ("body", "first"),
    [
        ({"bids": [{}] * 10_000}, "bids.0.lots"),
        ({"bids": [{}] * 10_001}, "bids"),
        (
            {"bids": [{"lots": ["A"], "amount": 9}] * 777 + [{"lots": [0] * 50}] * 9000},
            "bids.777.lots.0",
        ),
        ({"bids": []} | dict.fromkeys(map(str, range(10_000))), "0"),
        ({"bids": [{"lots": [f"Z{n}"], "amount": 9} for n in range(10_000)]}, "bids.0"),
    ],
)
def test_the_errors_of_a_long_body_are_few_and_well_placed(opened, body, first, monkeypatch):
    collected, describe = [], errors._describe

    def counting(error):
        collected.extend(getattr(error, "errors", list)())
        return describe(error)

    monkeypatch.setattr(errors, "_describe", counting)
    sheet = f"/bidders/{opened.ann.id}/sheet"
    problems = opened.ann.api("PUT", sheet, {"version": 0} | body, expect=422)["error"]["problems"]
    assert problems[0]["place"] == first
    assert len(problems) <= 100
    assert len(collected) <= 200


def test_every_list_that_can_be_sent_has_a_most(world):
    api = world.app.openapi()
    bodies = [o.get("requestBody") for path in api["paths"].values() for o in path.values()]
    waiting, lists = re.findall(r"schemas/(\w+)", str(bodies)), []
    while waiting:
        schema = api["components"]["schemas"][waiting.pop()]
        waiting += re.findall(r"schemas/(\w+)", str(schema))
        lists += [p for p in schema.get("properties", {}).values() if p.get("type") == "array"]
    assert len(lists) >= 4
    assert all("maxItems" in found for found in lists)


@pytest.mark.parametrize("lots", [3, 5000])
def test_a_sheet_full_of_typos_gets_only_a_few_suggestions(world, monkeypatch, lots):
    world.new_auction([{"name": f"Lane {n}"} for n in range(lots)])
    world.open()
    asked, suggest = [], catalogue.suggest
    monkeypatch.setattr(catalogue, "suggest", lambda *given: asked.append(1) or suggest(*given))
    typos = {(f"Lame {n}",): 9 for n in range(2, 500)}
    problems = world.ann.submit(typos, expect=422)["error"]["problems"]
    assert problems[0]["cause"].endswith('Did you mean "Lane 2"?')
    assert len(asked) <= min(100, 50_000 / lots)


@pytest.mark.parametrize(
    "request_",
    [
        b"GET / HTTP/1.1\r\nHost: x" + b"\r\na:b" * 14_000 + b"\r\n\r\n",
        b"POST /sign-in HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n"
        + b"1\r\na\r\n" * 2001
        + b"0\r\n\r\n",
    ],
    ids=["long head", "crumbs"],
)
def test_what_is_costly_even_to_read_is_cut_off(public_server, request_):
    with socket.create_connection(("127.0.0.1", urlsplit(public_server.url).port)) as connection:
        connection.sendall(request_)
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


def test_head_answers_as_get_does_but_with_no_body(public_server):
    for path in ("/", "/health", "/api/v1/key", "/static/base.css", "/account", "/nowhere"):
        head, get = (
            public_server.client.request(m, public_server.url + path) for m in ("HEAD", "GET")
        )
        assert (head.status_code, head.content) == (get.status_code, b"")
        assert head.headers["content-length"] == get.headers["content-length"]


NEEDS_MORE = "/api/|/join|/ask|/invitation|{run_id}|POST /team/|/letters/{"
"""The routes with no page, or whose page needs a token, a run or a result."""


def test_the_address_of_any_form_leads_to_a_page_when_it_is_loaded_again(opened):
    refused = opened.ann.post(f"/bid/{opened.ann.id}/revise?page=2", version=7)
    assert refused.status_code == 409
    assert opened.ann.get(refused.url).headers["location"] == f"/bid/{opened.ann.id}?page=2"
    left = [r for r in routes() if r.startswith("POST") and not re.search(NEEDS_MORE, r)]
    live_sale = partial(ascending.sale, stage="bid")
    for other_format in (lambda world: world, tenders_hosted.under_review, live_sale):
        other_format(opened)
        before, statuses = opened.dump(), {}
        for route in left:
            caller = opened.ann if "/bid/" in route else opened.owner
            answer = caller.get(re.sub("/(scenarios|bids)/0", r"/\1/1", path_of(route, opened)))
            while answer.is_redirect:
                answer = caller.get(answer.headers["location"])
            statuses[route] = answer.status_code
        assert opened.dump() == before
        assert not {route: code for route, code in statuses.items() if code not in (200, 404)}
        left = [route for route in left if statuses[route] == 404]
    assert not left


def test_scripts_keep_their_type_whatever_the_system_says(world):
    mimetypes.add_type("text/plain", ".js")
    create_app(world.host)
    script = world.stranger.get("/static/enhance.js")
    assert script.headers["content-type"].startswith("text/javascript")
