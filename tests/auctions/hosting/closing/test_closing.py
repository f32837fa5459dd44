from datetime import timedelta

import pytest

import lotwise
from auctions.hosting.closing import jobs
from mechanisms.formats.sealed import Sealed
from tests.support.closings import TRIANGLE, triangle
from tests.support.servers import wait_for
from tests.support.world import Caller, text_of

CLEAR = Sealed.clear


@pytest.fixture
def seeds(monkeypatch):
    """The seed of each clearing that is started."""
    used = []

    def run(closed, context):
        used.append(context.draw.__self__.auction.seed)
        return CLEAR(closed, context)

    monkeypatch.setattr(Sealed, "clear", run)
    return used


def test_the_deadline_closes_the_auction_and_the_result_is_the_librarys(world):
    assert not triangle(world).owner.get(f"{world.path}/result.csv").is_success
    assert "Working out the result" in world.ann.get(f"/bid/{world.ann.id}").text
    assert [world.work(), world.work()] == [True, False]
    result = world.owner.api("GET", f"{world.path}/result")
    rows = [(name, [*lots], bid) for name, bids in TRIANGLE.items() for lots, bid in bids.items()]
    expected = lotwise.clear(rows, seed=result["seed"]).to_dict()
    assert world.owner.api("GET", f"{world.path}/result/winners")["items"] == expected["winners"]
    assert result["lottery"]["drawn"] == expected["lottery"]["drawn"]


def test_a_second_worker_waits_for_the_lease_and_the_first_can_then_write_nothing(world, seeds):
    host = triangle(world).host
    stalled = jobs.claim_job(host)
    assert jobs.claim_job(host) is None
    world.now += jobs.LEASE
    assert world.work()
    before = world.dump()
    jobs.run_job(stalled, 600)
    assert (world.state, world.dump(), len(seeds)) == ("cleared", before, 1)


def test_a_crash_after_the_draw_resumes_without_drawing_again(world, seeds, monkeypatch):
    def power_cut(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(jobs, "bid_statuses", power_cut)
        triangle(world).work()
    assert world.state == "clearing"
    world.now += jobs.LEASE
    assert world.work()
    assert (world.state, len(seeds)) == ("cleared", 1)


def test_a_failure_shows_its_cause_and_a_retry_keeps_the_randomness(world, seeds):
    triangle(world, mechanism="vcg").work(time_limit=1e-9)
    assert world.state == "failed"
    assert "did not finish" in world.owner.get(f"{world.path}/result").text
    assert "the result is delayed" in world.ann.get(f"/bid/{world.ann.id}").text
    assert world.ann.api("GET", f"/bidders/{world.ann.id}")["auction"]["error"] is None
    world.owner.post(f"{world.path}/retry")
    world.work()
    assert world.owner.api("GET", f"{world.path}/result")["revenue"] == "17.00"
    assert seeds == [seeds[0]] * 2


def test_an_unexpected_failure_never_quotes_a_bid(world, monkeypatch, caplog):
    def broken(closed, context):
        raise ValueError(closed.book.bids)

    monkeypatch.setattr(Sealed, "clear", broken)
    triangle(world).work()
    error = world.owner.api("GET", world.path)["error"]
    assert "unexpected fault" in error
    assert "18.01" not in error + caplog.text


def test_a_job_that_keeps_killing_its_worker_is_given_up(world):
    triangle(world)
    for _ in range(jobs.MOST_ATTEMPTS):
        assert jobs.claim_job(world.host)
        world.now += jobs.LEASE
    assert not world.work()
    assert world.state == "failed"


def test_progress_is_visible_while_the_work_runs(world, monkeypatch):
    def slow(closed, context):
        context.progress("Working out prices", 3, 8)
        wait_for(lambda: "(3 of 8)" in world.owner.get(f"{world.path}/result").text, 30)
        return CLEAR(closed, context)

    monkeypatch.setattr(Sealed, "clear", slow)
    triangle(world).work()
    assert world.state == "cleared"


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
def test_an_auction_with_no_bids_has_an_empty_result(world, mechanism):
    world.new_auction([{"name": "A"}], mechanism=mechanism)
    world.open()
    world.finish()
    assert "there were no bids" in world.owner.get(f"{world.path}/result").text
    assert "You had no bid in" in world.ann.get(f"/bid/{world.ann.id}").text


def test_prices_are_whole_in_a_currency_without_cents(world):
    world.new_auction([{"name": "A"}, {"name": "B"}], currency="JPY", max_bundle=1, max_wins=2)
    world.open()
    world.ann.submit({"A": 1000, "B": 333})
    world.bob.submit({"A": 101})
    world.finish()
    result = world.ann.api("GET", f"/bidders/{world.ann.id}/result")
    assert (result["owes"], [bid["price"] for bid in result["bids"]]) == ("101", ["76", "25"])
    assert "You won, and owe ¥101" in text_of(world.ann.get(f"/bid/{world.ann.id}"))


def test_practice_auctions_are_tidied_away_and_real_ones_kept(world):
    key = world.stranger.api("POST", "/practice")
    world.now += timedelta(days=2)
    jobs.tidy_up(world.host.database)
    Caller(world, key["token"]).api("GET", f"/bidders/{key['bidder_id']}", expect=401)
    assert "simulated" not in world.dump()
    assert world.state == "draft"
