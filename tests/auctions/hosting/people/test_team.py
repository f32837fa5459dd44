"""Who gets into a team, and what they then see. Each route's roles are in `test_access.py`."""

import pytest

from auctions.hosting.people import team
from tests.support.forgery import audited
from tests.support.teams import cheap_passwords, invite_member, join_team
from tests.support.world import PASSWORD, TERMS, Caller, text_of
from web.http.context import SESSION_COOKIE

pytestmark = pytest.mark.thorough_only("postgresql")


@pytest.fixture(scope="module", autouse=True)
def _cheap_passwords():
    with cheap_passwords():
        yield


def watch(world):
    return world.path.replace("auctions", "watch")


def test_inviting_and_the_invitation_look_the_same_with_an_account_or_none(world):
    def seen(name):
        invited = invite_member(world, "observer", name)
        short = {"token": invited["token"], "password": "short"}
        pages = (
            world.owner.get(f"{world.path}/team"),
            world.stranger.get(invited["link"]),
            world.stranger.post(invited["path"], **short),
        )
        world.owner.api("DELETE", f"{world.path}/team/{invited['id']}")
        return [(page.status_code, text_of(page).replace(name, "")) for page in pages]

    assert seen("rival") == seen("nobody")


def test_an_invitation_works_once_and_never_replaces_a_password(world):
    invited = invite_member(world, "observer", "rival")

    def accept(password):
        return world.stranger.post(invited["path"], token=invited["token"], password=password)

    assert accept("not the rival's password").status_code == 401
    rival = Caller(world, accept(PASSWORD).cookies[SESSION_COOKIE])
    assert rival.api("GET", watch(world))["role"] == "observer"
    assert accept(PASSWORD).status_code == 404
    rival.api("POST", "/auctions", TERMS)
    assert watch(world) in rival.get("/").text


@pytest.mark.parametrize("way", ["team", "joining link"])
def test_no_link_is_a_way_round_the_limit_on_guessing(world, way):
    join_team(world, "observer", "guest")
    world.new_auction([{"name": "A"}])
    invited = invite_member(world, "auditor", "guest")
    if way == "joining link":
        invited = world.owner.api("POST", "/organisers/invitations") | {"path": "/join"}
    guess = {"token": invited["token"], "email": "guest@example.org", "password": "a wrong guess"}
    statuses = [world.stranger.post(invited["path"], **guess).status_code for _ in range(11)]
    assert statuses == [401] * 10 + [429]


def test_one_who_is_signed_in_takes_the_place_unless_they_are_in_the_team(world):
    invited = invite_member(world, "co-organiser")
    sent = {"token": invited["token"], "action": "signed-in"}
    assert world.owner.post(invited["path"], **sent).status_code == 409
    assert world.stranger.post(invited["path"], **sent).status_code == 401
    world.rival.api("POST", f"{invited['path']}/accept", {"token": invited["token"]})
    (member,) = world.rival.api("GET", f"{world.path}/team")["members"]
    assert member["email"] == "rival@example.org"
    again = invite_member(world, "auditor")
    world.rival.api("POST", f"{again['path']}/accept", {"token": again["token"]}, expect=409)


def test_a_co_organiser_is_shown_no_link_to_the_team(world):
    colleague, invited = join_team(world, "co-organiser"), invite_member(world, "auditor")
    for path in (f"{world.path}/team", f"/api/v1{world.path}/team"):
        assert invited["token"] in world.owner.get(path).text
        assert invited["token"] not in colleague.get(path).text


@pytest.mark.parametrize("way", ["co-organiser", "joining link"])
def test_a_guest_starts_no_auction_until_an_organiser_means_them_to(world, way):
    guest = join_team(world, "auditor", "ada")
    guest.api("POST", "/auctions", TERMS, expect=403)
    assert guest.get("/").headers["location"] == "/watch"
    if way == "co-organiser":
        world.new_auction([{"name": "A"}])
        join_team(world, "co-organiser", "ada")
    else:
        token = world.owner.api("POST", "/organisers/invitations")["token"]
        world.stranger.post("/join", token=token, email="ada@example.org", password=PASSWORD)
    guest.api("POST", "/auctions", TERMS)


@pytest.mark.parametrize("role", ["co-organiser", "observer", "auditor"])
def test_a_place_is_for_one_auction_and_ends_at_once(world, role):
    member, unaccepted = join_team(world, role), invite_member(world, role, "late")
    path = world.path if role == "co-organiser" else watch(world)
    listed, _, own_id = path.rpartition("/")
    other = world.owner.api("POST", f"{world.path}/copy")["id"]
    member.api("GET", f"{listed}/{other}", expect=404)
    world.owner.api("DELETE", f"/auctions/{other}/team/{member.id}", expect=404)
    assert world.stranger.get(unaccepted["link"].replace(own_id, other)).status_code == 404
    assert member.api("GET", listed)["total"] == 1
    for place in (member.id, unaccepted["id"]):
        world.owner.api("DELETE", f"{world.path}/team/{place}")
    member.api("GET", path, expect=404)
    assert member.api("GET", listed)["total"] == 0
    assert world.stranger.get(unaccepted["link"]).status_code == 404


def test_a_copy_is_its_makers_and_handing_over_swaps_the_two(world):
    colleague, observer = join_team(world, "co-organiser"), join_team(world, "observer")
    copy = f"/auctions/{colleague.api('POST', f'{world.path}/copy')['id']}"
    world.owner.api("GET", copy, expect=404)
    for unfit in (observer.id, invite_member(world, "co-organiser", "late")["id"]):
        world.owner.api("POST", f"{world.path}/team/{unfit}/hand-over", expect=422)
    world.owner.api("POST", f"{world.path}/team/{colleague.id}/hand-over")
    assert world.owner.api("GET", f"{world.path}/team")["owner"] == "co-organiser@example.org"
    world.owner.api("DELETE", world.path, expect=403)
    colleague.api("DELETE", world.path)


def test_an_observer_gets_the_price_and_an_auditor_the_bids(world):
    world.new_auction([{"name": "A"}], names=("ann", "bob", "cy"), mechanism="vcg")
    observer, auditor = join_team(world, "observer"), join_team(world, "auditor")
    world.open()
    bids = ("911.11", "522.22", "133.33")
    for bidder, amount in zip(world.bidders, bids, strict=True):
        bidder.submit({"A": amount})
    standing = observer.api("GET", watch(world))
    assert (standing["have_bid"], standing["invited"]) == (3, 3)
    for sealed in ("winners", "record", "pseudonyms"):
        auditor.api("GET", f"{watch(world)}/{sealed}", expect=409)
    world.finish()

    winners = observer.api("GET", f"{watch(world)}/winners")["items"]
    assert winners == [{"bidder": "ann", "lots": ["A"], "price": "522.22"}]
    assert [bid in observer.get(watch(world)).text for bid in bids] == [False, True, False]
    record = auditor.api("GET", f"{watch(world)}/record")
    assert audited(record).sound
    assert all(bid in str(record) for bid in bids)
    names = auditor.api("GET", f"{watch(world)}/pseudonyms").values()
    assert sorted(names) == ["ann", "bob", "cy"]


def test_bidders_see_who_audits_and_are_told_of_each_change_after_opening(world):
    early = join_team(world, "auditor", "Early")
    world.open()
    join_team(world, "observer")
    assert "AuditorEarly." in text_of(world.ann.get(f"/bid/{world.ann.id}/lots")).replace(" ", "")
    invite_member(world, "auditor", "Late")
    world.owner.api("DELETE", f"{world.path}/team/{early.id}")
    auction = world.ann.api("GET", f"/bidders/{world.ann.id}")["auction"]
    assert auction["auditors"] == ["Late"]
    assert [notice["text"] for notice in auction["notices"]] == [
        "Early is no longer an auditor.",
        "Late was named as an auditor, who can read all bids after the result.",
    ]


def test_a_refused_invitation_names_the_cause_and_keeps_what_was_typed(world, monkeypatch):
    page = world.owner.post(f"{world.path}/team", role="x", name="Ada", email="Owner@example.org")
    assert page.status_code == 422
    for said in ("is in the team already", "choose one of", 'value="Ada"'):
        assert said in page.text
    monkeypatch.setattr(team, "MOST_MEMBERS", 1)
    invite_member(world, "observer")
    sent = {"role": "observer", "name": "Ada", "email": "ada@example.org"}
    world.owner.api("POST", f"{world.path}/team", sent, expect=422)


def test_a_co_organiser_sees_who_is_disqualified_and_why(opened):
    colleague = join_team(opened, "co-organiser")
    opened.owner.api(
        "POST", f"{opened.path}/bidders/{opened.ann.id}/disqualify", {"reason": "Late"}
    )
    listed = colleague.api("GET", f"{opened.path}/bidders")["items"]
    assert [bidder["disqualified"] for bidder in listed] == ["Late", None]
    page = text_of(colleague.get(f"{opened.path}/bidders"))
    assert ("Disqualified" in page, "None of their bids count: Late" in page) == (True, True)
