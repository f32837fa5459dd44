import re
from collections import Counter
from functools import cache

import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from tests.support import ascending, tenders_hosted
from web.http.throttle import Throttle


def test_every_kind_of_failure_has_the_one_shape(opened, monkeypatch):
    client, sheet = opened.ann.client, f"/api/v1/bidders/{opened.ann.id}/sheet"
    as_json = {"Content-Type": "application/json"}
    failures = [
        client.get("/api/v1/nowhere"),
        client.patch(sheet),
        client.get("/api/v1/auctions"),
        client.put(sheet, content="{", headers=as_json),
        client.put(sheet, content="[" * 100_000, headers=as_json),
        client.put(sheet, json={"version": 0, "bid": []}),
        client.put(sheet, json={"version": 7, "bids": []}),
        client.put(sheet, content=b" " * 5_000_001, headers=as_json),
    ]
    monkeypatch.setattr(opened.host, "as_bidder", None)
    failures.append(client.get(sheet))
    assert [failure.status_code for failure in failures] == [
        404,
        405,
        401,
        422,
        400,
        422,
        409,
        413,
        500,
    ]
    assert all(
        set(failure.json()["error"]) == {"code", "message", "problems"} for failure in failures
    )


def test_lists_come_in_pages(world):
    page = world.owner.api("GET", f"{world.path}/lots?offset=1&limit=1")
    assert ([lot["name"] for lot in page["items"]], page["total"]) == (["B"], 3)
    assert world.owner.api("GET", f"{world.path}/bidders?offset=5")["items"] == []


@cache
def generated_cases(app):
    """Good and bad requests for every operation. Making them takes longer than sending them."""
    made, budget = [], settings(max_examples=settings.default.max_examples // 14)

    def keep(case):
        made.append(case)

    for found in schemathesis.openapi.from_asgi("/api/v1/openapi.json", app).get_all_operations():
        cases = st.one_of([found.ok().as_strategy(generation_mode=mode) for mode in GenerationMode])
        budget(given(cases)(keep))()
    return made


@pytest.mark.parametrize("stage", ["draft", "open", "cleared", "tender", "ascending"])
@pytest.mark.thorough_only("sqlite-open", "postgresql-draft", "postgresql-cleared", "tender")
@pytest.mark.thorough_only("ascending")
def test_schemathesis_finds_no_server_error(world, stage):
    """Each request gets real identifiers and a real token, so that it reaches past the door."""
    if stage == "tender":
        tenders_hosted.second_round(world)
    elif stage == "ascending":
        ascending.sale(world, "bid")
    elif stage != "draft":
        world.open()
        world.ann.submit({"AB": 9})
    if stage == "cleared":
        world.finish()
    statuses, put_back = Counter(), world.checkpoint()
    real = {"auction_id": world.path.split("/")[-1], "bidder_id": world.ann.id}

    for case in generated_cases(world.app):
        world.app.state.throttle = Throttle()
        case.path_parameters = {
            name: real.get(name, "0") for name in re.findall(r"{(\w+)}", case.path)
        }
        caller = world.ann if case.path.startswith("/api/v1/bidders") else world.owner
        response = case.call_and_validate(
            headers={"Authorization": f"Bearer {caller.secret}"},
            checks=[not_a_server_error, response_schema_conformance],
        )
        statuses[response.status_code] += 1
        if case.method != "GET" and response.status_code < 400:
            put_back()
    assert {200, 201, 409, 422} <= set(statuses)
