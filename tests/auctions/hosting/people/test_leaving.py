import pytest

from auctions.hosting.people import accounts
from tests.support.forgery import audited
from tests.support.teams import cheap_passwords, invite_member, join_team
from tests.support.world import PASSWORD, Caller, text_of
from web.http.context import SESSION_COOKIE

DELETE, CONFIRMED = "/organisers/current/delete", {"password": PASSWORD}


@pytest.fixture(scope="module", autouse=True)
def _cheap_passwords():
    with cheap_passwords():
        yield


def test_an_account_goes_with_its_keys_and_all_of_its_auctions(opened):
    opened.ann.submit({"A": "9"})
    opened.finish()
    join_team(opened, "observer")
    login = {"email": "owner@example.org", **CONFIRMED}
    session = Caller(opened, opened.stranger.post("/sign-in", **login).cookies[SESSION_COOKIE])
    assert "Erased with it" in text_of(session.get("/account/delete"))
    assert opened.path in session.get("/account/delete").text
    assert session.post("/account/delete", password="not this one").status_code == 422
    assert "is deleted" in text_of(session.post("/account/delete", **CONFIRMED))
    for caller in (session, opened.owner):
        caller.api("GET", "/auctions", expect=401)
    opened.stranger.api("POST", "/tokens", login, expect=401)
    for trace in ("owner@example.org", opened.path.split("/")[-1], opened.ann.id):
        assert trace not in opened.dump()
    opened.rival.api("GET", "/auctions")


def test_a_running_auction_stands_in_the_way_until_someone_can_take_it_over(opened):
    opened.ann.submit({"A": "9"})
    join_team(opened, "auditor")
    invite_member(opened, "co-organiser", "unaccepted")
    before = opened.dump()
    assert "Sale" in opened.owner.api("POST", DELETE, CONFIRMED, expect=409)["error"]["message"]
    assert "Not while bidders are waiting" in text_of(opened.owner.get("/account/delete"))
    assert opened.dump() == before

    first = join_team(opened, "co-organiser", "first")
    opened.now += opened.now.resolution
    second = join_team(opened, "co-organiser", "second")
    heirs = opened.owner.api("GET", "/organisers/current")["would_hand_over"]
    assert list(heirs.values()) == ["first@example.org"]
    opened.owner.api("POST", DELETE, CONFIRMED)
    team = second.api("GET", f"{opened.path}/team")
    assert team["owner"] == "first@example.org"
    assert {member["name"] for member in team["members"]} == {"The auditor", "unaccepted", "second"}
    opened.owner = first
    opened.finish()
    assert audited(first.api("GET", f"{opened.path}/record"), opened.ann.sheet["receipt"]).sound


def test_an_auditor_who_leaves_takes_only_their_place_and_bidders_are_told(world):
    auditor = join_team(world, "auditor", "Ada")
    world.open()
    auditor.api("POST", DELETE, CONFIRMED)
    assert world.owner.api("GET", f"{world.path}/team")["members"] == []
    assert "Ada is no longer an auditor." in text_of(world.ann.get(f"/bid/{world.ann.id}"))


@pytest.mark.thorough_only("postgresql")
def test_the_last_organiser_is_warned_and_the_next_start_prints_a_link(world):
    guest = join_team(world, "observer")
    assert "last organiser" not in world.owner.get("/account/delete").text
    world.rival.api("POST", DELETE, CONFIRMED)
    assert "last organiser" in world.owner.get("/account/delete").text
    assert "last organiser" not in guest.get("/account/delete").text
    assert accounts.first_run_token(world.host) is None
    world.owner.api("POST", DELETE, CONFIRMED)
    assert accounts.first_run_token(world.host)
    assert guest.api("GET", "/organisers/current")["guest"]


@pytest.mark.thorough_only("postgresql")
def test_a_stolen_session_cannot_guess_the_password_here(world):
    guesses = [world.owner.post("/account/delete", password="a guess") for _ in range(11)]
    assert [guess.status_code for guess in guesses] == [422] * 10 + [429]
