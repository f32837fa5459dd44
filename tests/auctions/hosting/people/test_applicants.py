import pytest

from auctions.hosting.people import applicants
from tests.support.teams import ask_to_join, put_up_public_page
from tests.support.world import DEADLINE, field_of, text_of
from web.http.throttle import LIMITS

pytestmark = pytest.mark.thorough_only("postgresql")
ASKING = {"name": "cy", "email": "cy@example.org", "note": "We bake."}


def answer_to(world, asked):
    return world.stranger.api("GET", asked["link"].removeprefix("http://testserver"))


def requests(world):
    listed = world.owner.api("GET", f"{world.path}/requests")["items"]
    return {request["name"]: request["state"] for request in listed}


def test_an_approved_person_gets_to_bid_with_no_mail_and_the_link_is_then_spent(opened):
    asked = ask_to_join(opened)
    assert answer_to(opened, asked) == {"state": "waiting", "bidder_id": None, "invitation": None}
    assert "1 request to join is waiting" in text_of(opened.owner.get(f"{opened.path}/bidders"))
    for _ in "12":
        opened.owner.api("POST", f"{opened.path}/requests/{asked['id']}/approve")
    answer = answer_to(opened, asked)
    opened.accept({"id": answer["bidder_id"], "token": answer["invitation"]}).submit({"A": "9"})
    assert answer_to(opened, asked)["invitation"] is None
    opened.owner.api("POST", f"{opened.path}/requests/{asked['id']}/decline", expect=409)
    opened.owner.api("POST", f"{opened.path}/bidders/{answer['bidder_id']}/reissue")
    assert answer_to(opened, asked)["invitation"] is None


def test_the_page_is_there_only_while_it_is_on_and_bidding_has_not_ended(opened):
    path = opened.path.replace("auctions", "ask")
    unknown = text_of(opened.stranger.get("/ask/0123456789abcdef"))

    def is_up():
        page, posted = opened.stranger.get(path), opened.stranger.post(path, **ASKING)
        assert (page.status_code, posted.status_code) in ((200, 303), (404, 404))
        return text_of(page) != unknown

    assert not is_up()
    asked = ask_to_join(opened)
    assert is_up()
    opened.owner.post(f"{opened.path}/requests", action="off")
    assert not is_up()
    put_up_public_page(opened)
    opened.now = DEADLINE
    assert not is_up()
    assert "not answered in time" in text_of(opened.stranger.get(asked["link"]))
    opened.owner.api("POST", f"{opened.path}/requests/{asked['id']}/approve", expect=409)


def test_asking_reveals_no_bidder_and_a_clash_is_the_organisers_to_settle(world):
    world.new_auction([{"name": "Corner"}], names=("Zebedee", "Yolanda"))
    world.open()
    clash, fresh = ask_to_join(world, "ZEBEDEE"), ask_to_join(world, "XERXES")
    path = put_up_public_page(world)
    for public in (world.stranger.get(path).text, world.stranger.get(f"/api/v1{path}").text):
        assert "Corner" in public
        assert not [name for name in ("zebedee", "yolanda", "xerxes") if name in public.lower()]
    pages = (text_of(world.stranger.get(asked["link"])) for asked in (clash, fresh))
    assert next(pages).replace("ZEBEDEE", "XERXES") == next(pages)

    answer = f"{world.path}/requests/answer"
    refused = world.owner.post(answer, action="approve", request=[clash["id"], fresh["id"]])
    assert (refused.status_code, "already a bidder named" in refused.text) == (422, True)
    assert set(requests(world).values()) == {"waiting"}
    world.owner.post(answer, action="approve", request=clash["id"], name="Zebedee and Sons")
    bidders = world.owner.api("GET", f"{world.path}/bidders")["items"]
    assert ("Zebedee and Sons", "asker@example.org") in [(b["name"], b["email"]) for b in bidders]


def test_only_the_named_requests_of_ones_own_auction_are_answered(world):
    first, second, _ = (ask_to_join(world, name) for name in ("cy", "di", "ed"))
    answer = f"{world.path}/requests/answer"
    world.owner.post(answer, action="decline", request=[first["id"], second["id"]])
    assert "has declined" in text_of(world.stranger.get(first["link"]))
    world.owner.post(answer, action="approve", request=second["id"])
    assert requests(world) == {"cy": "declined", "di": "approved", "ed": "waiting"}
    assert world.stranger.get(first["link"].replace(first["id"], second["id"])).status_code == 404
    world.new_auction([{"name": "A"}])
    world.owner.api("POST", f"{world.path}/requests/{first['id']}/approve", expect=404)


def test_a_double_click_asks_once_and_a_bad_request_keeps_what_was_typed(world):
    path = put_up_public_page(world)
    assert len({world.stranger.post(path, **ASKING).headers["location"] for _ in "12"}) == 1
    refused = world.stranger.post(path, name="di", email="nowhere", note="n" * 1001)
    assert (refused.status_code, field_of(refused, "name")) == (422, "di")
    for said in ("is not an e-mail address", "longer than 1,000", "n" * 1001):
        assert said in refused.text
    assert world.stranger.post(path, **ASKING | {"note": "n" * 64_000}).status_code == 413
    assert requests(world) == {"cy": "waiting"}


def test_requests_are_capped_for_an_auction_and_throttled_for_an_address(world, monkeypatch):
    monkeypatch.setattr(applicants, "MOST_WAITING", 2)
    monkeypatch.setitem(LIMITS, "requests to join from an address", (4, 3600))
    first, _ = ask_to_join(world), ask_to_join(world)
    path = put_up_public_page(world)
    full = world.stranger.post(path, **ASKING)
    assert (full.status_code, "We bake." in full.text) == (409, True)
    world.owner.api("POST", f"{world.path}/requests/{first['id']}/decline")
    world.stranger.api("POST", path, ASKING)
    world.stranger.api("POST", path, ASKING, expect=429)
    assert world.stranger.post(path, **ASKING).status_code == 429


def test_the_page_has_the_lots_columns_and_terms_but_not_whom_a_limit_names(world):
    world.new_auction([{"name": "A"}], names=("Zebedee", "Yolanda"), mechanism="vcg")
    world.owner.api("PUT", f"{world.path}/lots/0/details", {"details": {"Soil": "Loam"}})
    world.owner.api("PUT", f"{world.path}/terms", {"text": "Cash only."})
    limit = {"measure": "units", "bidders": "Zebedee", "lots": "A", "at_most": "1"}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": [limit]})
    world.open()
    path = put_up_public_page(world)
    for public in (world.stranger.get(path).text, world.stranger.get(f"/api/v1{path}").text):
        assert [word in public for word in ("Loam", "Cash only", "Zebedee")] == [True, True, False]
    world.owner.api("DELETE", f"{world.path}/bidders/{world.ann.id}", expect=409)
