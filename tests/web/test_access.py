"""Every route in the application's own table, tried as every kind of caller."""

import io
import json
import logging
import re
import zipfile
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from itertools import product
from unittest.mock import patch

import pytest

from auctions.hosting.access import keys
from auctions.hosting.bidding import live
from auctions.hosting.setup import lots
from auctions.simulation.results import Simulation
from auctions.simulation.rows import Measure
from mechanisms.formats.sealed import Sealed
from solvers.model.errors import SolverError
from tests.support import ascending, scenarios, tenders_hosted
from tests.support.access.rule import (
    ACCOUNTS,
    ANN,
    ANYONE,
    API,
    AUDITOR,
    ORGANISERS,
    OWNER,
    OWNER_ALONE,
    A,
    B,
    Rule,
)
from tests.support.bad_bodies import routes
from tests.support.paths import ROOT, STORED
from tests.support.teams import cheap_passwords, join_team
from tests.support.world import PASSWORD, TERMS, Caller, World
from web.http.throttle import Throttle

SECRET = "7341.59"
TEAM = ACCOUNTS - {"rival"}
LOGIN = {"email": "owner@example.org", "password": PASSWORD}
NEWCOMER = {"email": "new@example.org", "password": PASSWORD}
RULES_FORM = TERMS | {"currency": "EUR", "time_zone": "UTC", "max_wins": 1, "mechanism": "vcg"}
LATER = {"deadline": "2031-01-01T12:00"}
RECORD = (STORED / "record-1-vcg.json").read_bytes()
REVIEW = {
    "bids": b"bidder,lots,amount\na,A,2",
    "winners": b"bidder,lots,price\na,A,1",
    "max_wins": 1,
}
UNDER_OTHER_RULES = {
    "shared": ("cleared", {"record_access": "bidders"}),
    "public": ("cleared", {"record_access": "public"}),
    "waiting": (
        "clearing",
        {"record_access": "public", "draw_source": "typed", "draw_note": "DAX"},
    ),
}
TENDERS = {
    "tender draft": tenders_hosted.draft,
    "tender opened": tenders_hosted.opened,
    "tender quoted": tenders_hosted.quoted,
    "tender closed": lambda world: tenders_hosted.close(tenders_hosted.quoted(world)),
    "tender under_review": tenders_hosted.under_review,
    "tender second_round": tenders_hosted.second_round,
    "tender approved": lambda world: scenarios.approve(tenders_hosted.under_review(world)),
}
ASCENDING = {f"ascending {at}": partial(ascending.sale, stage=at) for at in ascending.STAGES}
OTHER_FORMATS = TENDERS | ASCENDING
RULES = {
    "GET /": Rule(ANYONE),
    "GET /health": Rule(ANYONE),
    "GET /static": Rule(ANYONE),
    "POST /practice": Rule(ANYONE),
    "GET /sign-in": Rule(ANYONE),
    "POST /sign-in": Rule(ANYONE, sent=LOGIN),
    "POST /sign-out": Rule(ANYONE),
    "GET /join": Rule({"stranger"}, needs="joining"),
    "POST /join": Rule({"stranger"}, sent=NEWCOMER, needs="joining"),
    "GET /account": Rule(ACCOUNTS),
    "POST /account/password": Rule(ACCOUNTS, sent={"current_password": PASSWORD, **LOGIN}),
    "POST /account/tokens": Rule(ACCOUNTS, sent={"label": "script"}),
    "POST /account/tokens/{key_id}/revoke": Rule(OWNER_ALONE),
    "POST /account/colleagues": Rule(ORGANISERS),
    "POST /auctions": Rule(ORGANISERS, sent={"template": "blank"}),
    f"GET {A}": Rule(OWNER),
    f"GET {A}/rules": Rule(OWNER, "draft"),
    f"POST {A}/rules": Rule(OWNER, "draft", RULES_FORM),
    f"GET {A}/lots": Rule(OWNER),
    f"POST {A}/lots": Rule(OWNER, "draft"),
    f"POST {A}/lots/import": Rule(OWNER, "draft", {"pasted": "D"}),
    f"GET {A}/invitations.csv": Rule(OWNER),
    f"GET {A}/bidders": Rule(OWNER),
    f"POST {A}/bidders": Rule(OWNER, sent={"bidders": "di"}),
    f"GET {A}/bidders/{{bidder_id}}": Rule(OWNER),
    f"GET {A}/bidders/{{bidder_id}}/qr.svg": Rule(OWNER, "cleared"),
    f"POST {A}/bidders/{{bidder_id}}/remove": Rule(OWNER, "draft"),
    f"POST {A}/delete": Rule(OWNER_ALONE, "cleared"),
    f"GET {A}/result.{{kind}}": Rule(OWNER, "cleared"),
    f"GET {B}": Rule(ANN),
    f"GET {B}/lots": Rule(ANN),
    f"GET {B}/template.{{kind}}": Rule(ANN),
    f"GET {B}/enter": Rule(ANN, needs="key"),
    f"GET {B}/invitation": Rule(ANN, "cleared", needs="invitation"),
    f"POST {B}/invitation": Rule(ANN, "cleared", needs="invitation"),
    f"POST {B}/add": Rule(ANN, sent={"version": 1, "lot": "C", "bid": "1"}),
    f"POST {B}/revise": Rule(ANN, sent={"version": 1, "bundle": '["C"]', "was": "", "amount": "2"}),
    f"POST {B}/withdraw": Rule(ANN, sent={"version": 1}),
    f"POST {B}/preview": Rule(ANN, sent={"file": b"lots,amount\nA,9"}),
    f"POST {B}/confirm": Rule(ANN, sent={"version": 1, "offers": '[[["A"], "9"]]'}),
    f"POST {B}/practice/close": Rule(ANN, "practice"),
    f"GET {B}/practice/result": Rule(ANN, "practice"),
    f"POST {B}/word": Rule(ANN, sent={"version": 1, "word": "plum"}),
    f"GET {B}/receipt.json": Rule(ANN),
    f"GET {B}/record.json": Rule(ANN, "shared"),
    f"GET {B}/audit": Rule(ANN, "shared"),
    f"GET {A}/rules.json": Rule(OWNER),
    f"GET {A}/record.json": Rule(OWNER, "cleared"),
    f"GET {A}/audit": Rule(OWNER, "cleared"),
    f"GET {A}/what-if": Rule(OWNER, "cleared"),
    f"GET {API}{A}/result/what-if": Rule(OWNER, "cleared"),
    "GET /audit": Rule(ANYONE),
    "POST /audit": Rule(ANYONE, sent={"record": RECORD, "receipt": b"", "key": "", "bidder": ""}),
    "GET /solve": Rule(ANYONE),
    "GET /simulate": Rule(ANYONE),
    "POST /simulate": Rule(ANYONE, sent={"scenario": "not TOML", "auction": ""}),
    "GET /simulate/{run_id}": Rule(ANYONE),
    "POST /simulate/{run_id}/cancel": Rule(ANYONE),
    "GET /simulate/{run_id}/results.{kind}": Rule(ANYONE),
    "POST /solve": Rule(ANYONE, sent={"pasted": "owner,uses,weight\na,A,1", "solver": "greedy"}),
    "GET /review": Rule(ANYONE),
    "POST /review": Rule(ANYONE, sent=REVIEW),
    f"GET {API}/key": Rule(ANYONE),
    f"GET {API}/record-schema": Rule(ANYONE),
    f"GET {API}/records/{{auction_id}}": Rule(ANYONE, "public"),
    f"GET {API}{A}/announcement": Rule(OWNER),
    f"GET {API}{A}/record": Rule(OWNER, "cleared"),
    f"GET {API}/bidders/{{bidder_id}}/receipt": Rule(ANN),
    f"GET {API}/bidders/{{bidder_id}}/record": Rule(ANN, "shared"),
    f"GET {API}/docs": Rule(ANYONE),
    f"GET {API}/openapi.json": Rule(ANYONE),
    f"GET {API}/mechanisms": Rule(ANYONE),
    f"GET {API}/templates": Rule(ANYONE),
    f"POST {API}/practice": Rule(ANYONE),
    f"POST {API}/tokens": Rule(ANYONE, sent=LOGIN),
    f"DELETE {API}/tokens/current": Rule(ACCOUNTS),
    f"POST {API}/organisers": Rule({"stranger"}, sent=NEWCOMER, needs="joining"),
    f"POST {API}/organisers/invitations": Rule(ORGANISERS),
    f"GET {API}/auctions": Rule(ORGANISERS),
    f"POST {API}/auctions": Rule(ORGANISERS, sent=TERMS),
    f"POST {API}/auctions/from-template": Rule(ORGANISERS, sent={"template": "blank"}),
    f"GET {API}{A}": Rule(OWNER),
    f"PUT {API}{A}": Rule(OWNER, "draft", TERMS),
    f"DELETE {API}{A}": Rule(OWNER_ALONE, "cleared"),
    f"GET {API}{A}/lots": Rule(OWNER),
    f"PUT {API}{A}/lots": Rule(OWNER, "draft", {"lots": []}),
    f"GET {API}{A}/bidders": Rule(OWNER),
    f"POST {API}{A}/bidders": Rule(OWNER, sent={"bidders": [{"name": "di"}]}),
    f"DELETE {API}{A}/bidders/{{bidder_id}}": Rule(OWNER, "draft"),
    f"GET {API}{A}/result/winners": Rule(OWNER, "cleared"),
    f"GET {API}{A}/result/entries": Rule(OWNER, "cleared"),
    f"GET {API}{A}/result/export": Rule(OWNER, "cleared"),
    f"GET {API}/bidders/{{bidder_id}}": Rule(ANN),
    f"GET {API}/bidders/{{bidder_id}}/lots": Rule(ANN),
    f"GET {API}/bidders/{{bidder_id}}/sheet": Rule(ANN),
    f"PUT {API}/bidders/{{bidder_id}}/sheet": Rule(ANN, sent={"version": 1, "bids": []}),
    f"GET {API}/bidders/{{bidder_id}}/result": Rule(ANN, "cleared"),
    f"POST {API}/bidders/{{bidder_id}}/accept": Rule(ANN, "cleared", needs="invitation"),
    f"POST {API}/bidders/{{bidder_id}}/practice/close": Rule(ANN, "practice"),
}
for prefix in ("", API):
    RULES |= {
        f"POST {prefix}{A}/open": Rule(OWNER, "draft"),
        f"POST {prefix}{A}/extend": Rule(OWNER, sent=LATER),
        f"POST {prefix}{A}/cancel": Rule(OWNER, sent={"reason": "rain"}),
        f"POST {prefix}{A}/close": Rule(OWNER),
        f"POST {prefix}{A}/stop": Rule(OWNER, "clearing"),
        f"POST {prefix}{A}/retry": Rule(OWNER, "failed"),
        f"POST {prefix}{A}/public-value": Rule(OWNER, "waiting", {"value": "7"}),
        f"POST {prefix}{A}/copy": Rule(OWNER),
        f"POST {prefix}{A}/email": Rule(OWNER),
        f"POST {prefix}{A}/bidders/{{bidder_id}}/revoke": Rule(OWNER),
        f"POST {prefix}{A}/bidders/{{bidder_id}}/reissue": Rule(OWNER),
        f"GET {prefix}{A}/result": Rule(OWNER, "cleared"),
    }
for area in sorted((ROOT / "tests/support/access").glob("*.py")):
    RULES |= getattr(import_module(f"tests.support.access.{area.stem}"), "RULES", {})

ROUTES = [route for route in routes() if route in RULES]


def finish_a_simulation(world):
    (run := world.host.settings.data / "simulations" / ("0" * 32)).mkdir(parents=True)
    (run / "scenario.toml").touch()
    result = Simulation("", (Measure({}, "vcg", "revenue", "", 1, 0, 2, 2, ""),), ()).to_dict()
    (run / "end.json").write_text(json.dumps({"result": result}))


def reach(world, name):
    def fail(*_, **__):
        raise SolverError("The solver gave up.")

    stage, terms = UNDER_OTHER_RULES.get(name, (name, {}))
    world.populate().owner.api("PUT", world.path, TERMS | terms)
    if name in OTHER_FORMATS:
        OTHER_FORMATS[name](world)
    world.colleague, world.observer, world.auditor = (
        join_team(world, role) for role in ("co-organiser", "observer", "auditor")
    )
    with world.host.database.transaction(write=True) as transaction:
        world.joining = keys.issue(transaction, "join")
    if name in OTHER_FORMATS:
        return
    if stage != "draft":
        world.open()
        world.ann.submit({"AB": SECRET})
    if stage in ("clearing", "failed", "cleared"):
        world.owner.api("POST", f"{world.path}/close")
    if stage in ("failed", "cleared") or terms:
        with patch.object(Sealed, "clear", fail) if stage == "failed" else nullcontext():
            world.work()
    if stage == "cancelled":
        world.owner.api("POST", f"{world.path}/cancel", {})
    if stage == "practice":
        key = world.stranger.api("POST", "/practice")
        world.ann = Caller(world, key["token"], key["bidder_id"])
    else:
        assert world.state == stage


def remembered(world):
    """A function that puts the world back as it is now."""
    put_back, people = world.checkpoint(), dict(vars(world))

    def restore():
        put_back()
        world.begin()
        vars(world).update(people)
        lots._frozen_book.cache_clear()  # It counts on an auction never going back in time.
        live._kept.cache_clear()

    return restore


@pytest.fixture(scope="module")
def at_stage(tmp_path_factory, module_database):
    """Each stage is reached once, and then put back for each route."""
    # No bidder has an address, so the mail server is never called.
    folder, stages = tmp_path_factory.mktemp("data"), {}
    with cheap_passwords(), World(folder, smtp_host="127.0.0.1", **module_database) as world:
        finish_a_simulation(world)
        empty = remembered(world)

        def at(name):
            stages.get(name, empty)()
            if name not in stages:
                reach(world, name)
                stages[name] = remembered(world)
            return world

        yield at


def prepared(world, route, rule):
    """A function that sends the route's request as a given role."""
    method, template = route.split()
    further = (rule.given(world) if rule.given else None) or {}
    secrets = {
        "key": world.ann.secret,
        "invitation": world.host.sign("invitation", f"{world.ann.id}:1"),
        "joining": world.joining,
    } | further
    with world.host.as_organiser(world.owner.secret, world.path.split("/")[-1]) as access:
        parts = {
            "auction_id": access.auction.id,
            "bidder_id": world.ann.id,
            "key_id": keys.find(access, world.owner.secret).id,
            "kind": "csv" if "simulate" in template else "xlsx",
            "run_id": "0" * 32,
        } | further
        seen = lots.fingerprint(lots.lots_of(access))
    path = template.replace("/static", "/static/base.css").format(**parts)
    blanks = {f"{{{name}}}": part for name, part in further.items()}
    usual = {n: blanks.get(v, v) if isinstance(v, str) else v for n, v in (rule.sent or {}).items()}

    def send(role, /, **changes):
        caller, sent = getattr(world, role), usual | changes
        if rule.needs:
            secret = secrets[rule.needs] if role in rule.allowed else caller.secret or "guess"
            sent["key" if rule.needs == "key" else "token"] = secret
        if method == "GET":
            return caller.client.get(path, params=sent)
        if path.startswith(API):
            return caller.client.request(method, path, json=sent or None)
        return caller.post(path, **{"seen": seen} | sent)

    return send


def was_let_in(response):
    return response.status_code < 400 and "/sign-in" not in response.headers.get("location", "")


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert sorted(RULES) == routes()


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.thorough_only("postgresql")
def test_only_the_right_callers_get_in_and_the_rest_change_nothing(route, at_stage):
    rule = RULES[route]
    world = at_stage(rule.stage)
    send = prepared(world, route, rule)
    before = world.dump()
    for role in sorted(ANYONE - rule.allowed):
        response = send(role)
        assert not was_let_in(response), role
        # Only the team is ever told that a thing exists, and is not for them.
        assert response.status_code in (303, 401, 404, *[403] * (role in TEAM)), role
    if route.startswith("POST") and API not in route:
        assert {send(role, csrf="forged").status_code for role in rule.allowed} == {403}
    assert world.dump() == before
    takes_turns = not route.startswith("GET") and rule.allowed != ANYONE and len(rule.allowed) > 1
    restore = remembered(world) if takes_turns else None
    for turn, role in enumerate(sorted(rule.allowed)):
        if turn and restore:
            restore()
        response = send(role)
        assert was_let_in(response), (role, response.text)
        assert "default-src 'none'" in response.headers["content-security-policy"]
        assert response.headers["referrer-policy"] == "no-referrer"


def readable(response):
    if not response.content.startswith(b"PK"):
        return response.text
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        return "".join(archive.read(name).decode() for name in archive.namelist())


OTHER_STAGES = ["clearing", "failed", "cancelled", *UNDER_OTHER_RULES]


@pytest.mark.parametrize(
    ("stage", "tried"),
    [
        *product(["open", "cleared"], ["everyone"]),
        *product(OTHER_STAGES, ["admitted", "everyone again"]),
    ],
)
@pytest.mark.thorough_only("postgresql", "again")
def test_no_bid_shows_before_the_result_and_afterwards_only_as_the_rules_say(
    stage, tried, at_stage, caplog
):
    """Most requests are refused whatever the stage, so two stages try those for the rest."""
    caplog.set_level(logging.INFO, "lotwise")
    world, saw_it = at_stage(stage), set()
    insiders = ANN | OWNER | AUDITOR
    readers = {"cleared": insiders, "shared": insiders | {"bob"}, "public": ANYONE}.get(stage, ANN)
    invitation = world.host.sign("invitation", f"{world.ann.id}:1")
    for route in (route for route in ROUTES if route.startswith("GET")):
        is_sealed = " " not in RULES[route].stage  # Another format's things cannot be put here.
        if not is_sealed and re.search(r"{(?!auction_id|bidder_id|kind)", route):
            continue
        send = prepared(world, route, RULES[route] if is_sealed else Rule(ANYONE))
        roles = RULES[route].allowed if tried == "admitted" else ANYONE
        for role in sorted(roles - saw_it):
            response = send(role)
            assert response.status_code < 500, (route, role)
            text = readable(response)
            assert invitation not in text or role in OWNER | ANN, (route, role)
            if SECRET in text.replace(",", ""):
                assert role in readers, (route, role)
                saw_it.add(role)
    if SECRET in world.bob.get(f"/bid/{world.bob.id}/record.json").text:
        saw_it.add("bob")
    assert saw_it == readers
    assert "GET /bid/" in caplog.text
    assert not re.search(f"{SECRET}|token=|key=|{world.ann.secret}", caplog.text)


def test_an_organiser_cannot_read_bids_through_the_invitation_or_a_new_one(opened):
    (invited,) = opened.invite("cy")
    cy = opened.accept(invited)
    cy.submit({"A": SECRET}, word="plum", **{"Idempotency-Key": "k"})
    assert opened.stranger.get(invited["link"]).status_code == 409
    opened.owner.api("POST", f"/bidders/{cy.id}/accept", {"token": invited["token"]}, expect=409)

    snoop = opened.accept(opened.owner.api("POST", f"{opened.path}/bidders/{cy.id}/reissue"))
    cy.api("GET", f"/bidders/{cy.id}/sheet", expect=401)
    assert (snoop.sheet["sealed"], snoop.sheet["bids"]) == (True, [])
    assert (snoop.sheet["word"], snoop.sheet["receipt"]["sheet"]) == ("", None)
    assert snoop.post(f"/bid/{cy.id}/word", version=1, word="w").status_code == 409
    for path in ("", "/template.csv", "/receipt.json"):
        assert SECRET not in snoop.get(f"/bid/{cy.id}{path}").text.replace(",", "")
    guesses = [
        snoop.submit({"A": guess}, version=0, expect=409, **{"Idempotency-Key": "k"})
        for guess in (SECRET, "8")
    ]
    assert guesses[0] == guesses[1]
    snoop.post(f"/bid/{cy.id}/add", version=1, lot="B", bid="1")
    assert snoop.bids == {"B": "1.00"}


def test_a_real_bidder_cannot_use_the_practice_routes(opened):
    assert opened.ann.post(f"/bid/{opened.ann.id}/practice/close").status_code == 404
    opened.finish()
    assert opened.ann.get(f"/bid/{opened.ann.id}/practice/result").status_code == 404


def test_organisers_are_blind_to_each_other(world):
    assert world.rival.api("GET", "/auctions")["total"] == 0
    own = world.rival.api("POST", "/auctions", TERMS)["id"]
    world.rival.api("POST", f"/auctions/{own}/bidders/{world.ann.id}/reissue", expect=404)
    assert world.path not in world.rival.get("/").text


NONSENSE = [
    "",
    "\x00",
    "-1",
    "9" * 5000,
    "1e999",
    "NaN",
    "[[",
    '["\\ud800"]',
    "[[1,2]]",
    "²",
    "9999-12-31T23:59",
]


@pytest.mark.parametrize("route", [r for r in ROUTES if RULES[r].sent and API not in r])
def test_nonsense_in_any_field_of_a_form_is_never_a_server_error(route, at_stage):
    rule = RULES[route]
    world = at_stage(rule.stage)
    send = prepared(world, route, rule)
    role = min(rule.allowed & OWNER_ALONE or rule.allowed)
    for name, value in product(rule.sent, NONSENSE):
        world.app.state.throttle = Throttle()
        is_file = isinstance(rule.sent[name], bytes)
        response = send(role, **{name: value.encode() if is_file else value})
        assert response.status_code < 500, (name, value)
