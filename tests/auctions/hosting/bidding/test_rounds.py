"""A hosted tender, from one round to the next."""

from datetime import timedelta

import pytest

from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import offers
from auctions.hosting.closing import jobs, sealing
from tests.support import tenders_hosted as hosted
from tests.support.forgery import audited
from tests.support.scenarios import approve, scenario
from tests.support.tenders_hosted import PRICES, offer
from tests.support.world import DEADLINE, field_of, text_of

NEXT = {"deadline": "2031-01-01T12:00"}
only_sqlite = pytest.mark.thorough_only("postgresql")


def feedback(supplier):
    return supplier.api("GET", f"/bidders/{supplier.id}/feedback")


def amend(world, expect=None, **sent):
    return world.owner.api("POST", f"{world.path}/amendments", sent, expect)


def disqualify(world, supplier, expect=None):
    path = f"{world.path}/bidders/{supplier.id}/disqualify"
    return world.owner.api("POST", path, {"reason": "No licence."}, expect)


def figures(world, number, what, *names):
    listed = world.owner.api("GET", f"{world.path}/rounds/{number}/{what}")["items"]
    return [tuple(row[name] for name in ("name", *names)) for row in listed]


def test_three_rounds_with_all_that_can_happen_between_them_give_a_sound_record(world):
    limits = [{"measure": "units", "bidders": "Alpha", "lots": "incumbent=Oldco", "at_most": "12"}]
    hosted.under_review(world, may_raise=False, limits=limits)
    (invited,) = world.invite("Delta")
    delta = world.accept(invited)
    hosted.open_next(world, [world.ann, world.bob, delta], feedback="rank")
    assert feedback(world.ann)["lots"] == {"Lyon": 1, "Milan": 2, "Oslo": 1}
    assert (feedback(world.cat)["shortlisted"], feedback(world.cat)["lots"]) == (False, {})
    offer(world.cat, {"Lyon": "1"}, expect=409)
    world.cat.api("POST", f"/bidders/{world.cat.id}/questions", {"question": "Why?"}, 409)
    dearer = PRICES["Alpha"] | {"Oslo": "400"}
    assert "303.13" in str(offer(world.ann, dearer, expect=422))
    amend(world, lots=[{"name": "Oslo", "supply": 3}, {"name": "Rome", "baseline": "77.77"}])
    offer(world.ann, dearer | {"Lyon": "90"})
    offer(world.ann, dearer | {"Lyon": "95"})
    offer(delta, {"Lyon": "50", "Rome": "60"})
    world.owner.api("POST", f"{world.path}/extend", {"deadline": "2030-02-01T12:00"})
    hosted.close(world).work()
    amend(world, 409, note="Too late.")
    assert scenario(world)["result"]["cost"] == "2630.79"
    disqualify(world, delta)
    world.work()
    assert scenario(world)["result"]["cost"] == "3020.79"
    world.bob = world.accept(
        world.owner.api("POST", f"{world.path}/bidders/{world.bob.id}/reissue")
    )
    hosted.open_next(world, feedback="light", green="5", amber="7.6")
    assert feedback(world.bob)["lots"] == {"Lyon": "amber", "Milan": "green", "Oslo": "green"}
    offer(world.ann, dearer | {"Lyon": "95", "Oslo": "401"}, expect=422)
    world.now += timedelta(days=2)
    approve(world)
    record = world.owner.api("GET", f"{world.path}/record")
    assert [entry["kind"] for entry in record["log"]].count("link") == 1
    for supplier in (world.ann, world.cat):
        receipt = supplier.api("GET", f"/bidders/{supplier.id}/receipt")
        assert len({entry["bidder"] for entry in receipt["entries"] if "bidder" in entry}) == 1
        assert audited(record, receipt).to_dict()["verdict"] == "sound"
    hosted.open_next(world, expect=409)


def test_a_save_lands_only_in_the_round_in_which_it_arrived(world, monkeypatch):
    monkeypatch.setattr(sealing, "_AWAIT_SECONDS", 0)

    def withdraw(supplier, arrived):
        with world.host.as_bidder(supplier.secret, supplier.id, write=True, at=arrived) as access:
            offers.submit(access, (), access.bidder.version)

    hosted.quoted(world)
    in_time, world.now = world.now, world.now + timedelta(minutes=1)
    hosted.close(world)
    assert "being sealed" in text_of(world.owner.get(f"{world.path}/rounds"))
    hosted.open_next(world, expect=409)
    disqualify(world, world.ann, 409)
    withdraw(world.cat, in_time)
    world.work()
    between = world.now
    hosted.open_next(world)
    for arrived in (in_time, between):
        with pytest.raises(WrongStateError, match="sent before round 2 opened"):
            withdraw(world.ann, arrived)
    withdraw(world.bob, world.now)
    quotes = [figures(world, number, "suppliers", "quotes") for number in (1, 2)]
    assert [[count for _, count in row] for row in quotes] == [[3, 3, 0], [3, 0, 0]]


@only_sqlite
@pytest.mark.parametrize("step", ["rounds", "cancel"])
def test_a_worker_that_was_overtaken_changes_nothing(world, step):
    lease = jobs.claim_job(hosted.close(hosted.quoted(world)).host)
    state = world.owner.api("POST", f"{world.path}/{step}", NEXT if step == "rounds" else {})[
        "state"
    ]
    jobs.run_job(lease, 60)
    assert world.state == state == {"rounds": "open", "cancel": "cancelled"}[step]


@only_sqlite
def test_the_buyer_sees_only_counts_until_the_round_is_sealed(world):
    prices = {"Alpha": {"Lyon": ("110", 4), "Milan": "200"}, "Bravo": {"Lyon": ("100", 3)}}
    hosted.quoted(world, prices)
    compared = "quotes", "lowest_on", "alone_on", "above_lowest"
    assert figures(world, 1, "suppliers", *compared)[0] == ("Alpha", 2, None, None, None)
    world.owner.api("GET", f"{world.path}/rounds/1/lots", expect=409)
    world.owner.api("GET", f"{world.path}/rounds/2/suppliers", expect=404)
    assert "€" not in text_of(world.owner.get(f"{world.path}/rounds"))
    hosted.open_next(hosted.close(world))
    offer(world.bob, {"Lyon": "1.23", "Oslo": "4.56"})
    assert figures(world, 1, "suppliers", *compared) == [
        ("Alpha", 2, 1, 1, "5.0"),
        ("Bravo", 1, 1, 0, "0.0"),
    ]
    assert figures(world, 1, "lots", "offered", "suppliers", "lowest") == [
        ("Oslo", 0, 0, None),
        ("Lyon", 7, 2, "100.00"),
        ("Milan", 5, 1, "200.00"),
    ]
    assert figures(world, 2, "suppliers", "has_saved") == [("Alpha", False), ("Bravo", True)]
    world.owner.api("POST", f"{world.path}/cancel", {})
    for number in (1, 2):
        assert "1.23" not in text_of(world.owner.get(f"{world.path}/rounds?number={number}"))


@only_sqlite
def test_a_shortlist_that_leaves_gaps_opens_only_once_the_buyer_insists_on_that_one(world):
    floor = {"rule": "Keep", "measure": "units", "bidders": "Alpha", "at_least": "1"}
    path = f"{hosted.close(hosted.quoted(world, limits=[floor])).path}/rounds"
    warned = world.owner.post(path, **NEXT, shortlist=world.cat.id, feedback="rank")
    assert 'leaves 1 lot with no offer: "Oslo"' in text_of(warned)
    assert 'leaves out "Alpha", to whom the fixed rule "Keep"' in text_of(warned)
    assert field_of(warned, "deadline") == NEXT["deadline"]
    world.owner.api("POST", path, NEXT | {"shortlist": [world.cat.id]}, 422)
    insisting = NEXT | {"despite_gaps": field_of(warned, "despite_gaps"), "number": "2"}
    assert world.owner.post(path, **insisting, shortlist=world.bob.id).status_code == 422
    assert world.owner.post(path, **insisting, shortlist=world.cat.id).status_code == 303
    world.now += timedelta(seconds=1)
    hosted.close(world)
    assert world.owner.post(path, **insisting, shortlist=world.cat.id).status_code == 409


@only_sqlite
def test_each_fault_of_a_new_round_is_named_at_once(world):
    path = f"{hosted.close(hosted.quoted(world)).path}/rounds"
    world.now = DEADLINE
    sent = {
        "deadline": DEADLINE.isoformat(),
        "feedback": "light",
        "green": "11",
        "shortlist": ["x"],
    }
    problems = world.owner.api("POST", path, sent, 422)["error"]["problems"]
    assert [problem["place"] for problem in problems] == ["deadline", "amber", "shortlist"]
    world.owner.api("POST", path, NEXT | {"shortlist": []}, 422)
    assert len(world.owner.api("GET", path)["items"]) == 1


@only_sqlite
def test_a_question_can_be_answered_between_rounds(world):
    hosted.quoted(world)
    asked = world.ann.api("POST", f"/bidders/{world.ann.id}/questions", {"question": "Tolls?"})
    hosted.close(world)
    world.owner.api("POST", f"{world.path}/questions/{asked['id']}/answer", {"answer": "Included."})
    assert "Included." in str(world.bob.api("GET", f"/bidders/{world.bob.id}/answers"))


@only_sqlite
def test_a_sealed_auction_has_no_rounds(world):
    world.owner.api("GET", f"{world.path}/rounds", expect=404)
    world.owner.api("POST", f"{world.path}/rounds", NEXT, 404)
    world.ann.api("GET", f"/bidders/{world.ann.id}/feedback", expect=404)
    assert world.owner.get(f"{world.path}/rounds").status_code == 404


@only_sqlite
def test_the_shortlists_form_says_who_wins_in_the_scenarios(world):
    page = text_of(hosted.under_review(world).owner.get(f"{world.path}/rounds"))
    assert "Bravo Wins in 1 of 1 solved scenario" in page
    assert "Charlie Wins in 0 of 1" in page
