import pytest

from auctions.hosting.setup.jobs import JOBS
from tests.support.forgery import audited
from tests.support.world import TERMS, Caller, text_of

pytestmark = pytest.mark.thorough_only("postgresql")


def rehearse(world, **sent):
    return world.owner.api("POST", f"{world.path}/rehearsal", sent)


def join(world, **sent):
    key = world.owner.api("POST", f"{world.path}/rehearsal/bidder", sent)
    return Caller(world, key["token"], key["bidder_id"])


def close(world, player):
    player.api("POST", f"/bidders/{player.id}/practice/close")
    world.work()
    assert "You had no bid in" in text_of(player.get(f"/bid/{player.id}"))
    return text_of(player.get(f"/bid/{player.id}/practice/result"))


@pytest.mark.parametrize("job", JOBS)
def test_a_rehearsal_shows_the_result_that_those_bids_really_get(world, job):
    draft = world.owner.api("POST", "/auctions/from-template", {"template": job})
    world.path = f"/auctions/{draft['id']}"
    shown = rehearse(world, bidders=4, sample=3)
    page = text_of(world.owner.get(f"{world.path}/rehearsal?bidders=4&sample=3"))
    revenue = f"€{float(shown['revenue']):,.2f}"
    assert shown["winners"]
    assert revenue in page
    real = close(world, join(world, bidders=4, sample=3))
    assert f"{len(shown['bids'])} bids from 4 bidders" in real
    assert revenue in real or job == "large-scale"


def test_a_rehearsal_leaves_no_trace_and_replaces_the_last(world):
    world.owner.post(f"{world.path}/terms", terms="Pay within a week.")
    world.owner.api("PUT", world.path, TERMS | {"record_access": "public", "draw_source": "drand"})
    before = world.dump().splitlines()
    assert rehearse(world, sample=1) == rehearse(world, sample=1) != rehearse(world, sample=2)
    assert world.dump().splitlines() == before
    first, second = join(world), join(world)
    first.api("GET", f"/bidders/{first.id}", expect=401)
    assert "Pay within a week." in text_of(second.get(f"/bid/{second.id}"))
    close(world, second)
    assert audited(second.api("GET", f"/bidders/{second.id}/record")).sound
    copy = second.api("GET", f"/bidders/{second.id}")["auction"]["id"]
    world.stranger.api("GET", f"/records/{copy}", expect=404)
    assert set(before) <= set(world.dump().splitlines())
    assert world.owner.api("GET", "/auctions")["total"] == 1
    assert world.owner.api("GET", f"{world.path}/bidders")["total"] == 2
    world.owner.api("DELETE", world.path)
    assert copy not in world.dump()


def test_simulated_bids_are_few_and_keep_to_the_rules(world):
    lots = [
        {"name": f"L{n}", "supply": 10**6, "category": f"band {n % 2}", "cap": 9}
        for n in range(300)
    ]
    rules = {"mechanism": "greedy", "max_bundle": 10_000, "max_units": 10_000, "max_bids": 4}
    world.new_auction(lots, currency="JPY", **rules)
    bids = rehearse(world, bidders=30)["bids"]
    assert 90 <= len(bids) <= 120
    assert max(len(bid["lots"]) for bid in bids) <= 300
    assert {lot for bid in bids for lot in bid["lots"]} <= {f"L{n}" for n in range(50)}
    assert all(len({int(lot[1:]) % 2 for lot in bid["lots"]}) == 1 for bid in bids)
    refused = world.owner.get(f"{world.path}/rehearsal?bidders=31")
    assert (refused.status_code, "from 1 to 30" in text_of(refused)) == (422, True)


def test_only_a_draft_with_lots_is_rehearsed(world):
    world.open()
    world.owner.api("POST", f"{world.path}/rehearsal/bidder", {"bidders": 2}, expect=409)
    world.new_auction([])
    world.owner.api("POST", f"{world.path}/rehearsal", {"bidders": 2}, expect=409)
    assert "Add at least one lot" in text_of(world.owner.get(f"{world.path}/rehearsal"))


def test_a_simulated_bidder_stands_in_for_one_whom_a_limit_names(world):
    world.new_auction([{"name": "A"}], mechanism="pay-as-bid")
    winners = [rehearse(world, bidders=2, sample=n)["winners"][0]["bidder"] for n in range(1, 7)]
    sample = winners.index("Simulated bidder 1") + 1
    barred = {"rule": "Not bob", "measure": "lots", "bidders": "bob", "at_most": "0"}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": [barred]})
    assert rehearse(world, bidders=2, sample=sample)["winners"][0]["bidder"] == "Simulated bidder 2"
    assert "1 bid from 1 bidder" in close(world, join(world, bidders=2, sample=sample))
