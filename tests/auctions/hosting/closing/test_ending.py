"""The rule for the time limit, and stopping a clearing."""

import io
import math
import re
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

import lotwise
from auctions.hosting.closing import jobs
from mechanisms.formats.sealed import Sealed
from tests.support.closings import triangle
from tests.support.forgery import audited
from tests.support.servers import wait_for
from tests.support.world import START, TERMS, field_of, text_of

CLEAR = Sealed.clear


def cut_short(gap):
    def clear(closed, context):
        return replace(CLEAR(closed, context), optimal=False, gap=gap, warnings=("It is optimal.",))

    return clear


def notices(world):
    seat = world.ann.api("GET", f"/bidders/{world.ann.id}")
    return [notice["text"] for notice in seat["auction"]["notices"]]


def test_the_form_starts_with_rules_that_end_an_auction_and_the_api_with_none(world):
    page = world.owner.post("/auctions", template="market-stalls").headers["location"]
    form = world.owner.get(page)
    assert field_of(form, "max_bids") == "1000"
    assert '<option value="accept" selected>' in form.text
    typed = TERMS | {"currency": "EUR", "time_zone": "UTC", "max_wins": 1, "mechanism": "vcg"}
    refused = world.owner.post(page, **typed, max_bids="10001", at_time_limit="continue")
    assert "a sheet holds at most 10,000 bids" in text_of(refused)
    assert '<option value="continue" selected>' in refused.text
    world.owner.post(page, **typed, max_bids="", at_time_limit="continue")
    saved = world.owner.api("GET", page.removesuffix("/rules"))
    assert (saved["max_bids"], saved["at_time_limit"]) == (None, "continue")
    plain = world.owner.api("POST", "/auctions/from-template", {"template": "market-stalls"})
    assert (plain["max_bids"], plain["at_time_limit"]) == (None, None)


@pytest.mark.parametrize(
    ("mechanism", "rule", "announced"),
    [
        ("vcg", "accept", "more than 10 minutes, the best allocation found by then stands"),
        ("core", "continue", "goes on until the result is proved"),
        ("vcg", None, None),
        ("lottery", "accept", None),
    ],
)
def test_bidders_read_the_rule_before_they_bid(world, mechanism, rule, announced):
    world.owner.api("PUT", world.path, TERMS | {"mechanism": mechanism, "at_time_limit": rule})
    world.open()
    pages = [text_of(world.ann.get(f"/bid/{world.ann.id}{path}")) for path in ("", "/lots")]
    assert all(announced in page if announced else "he search" not in page for page in pages)


@pytest.mark.parametrize(
    ("gap", "said"),
    [
        ("1234.50", "others could be up to 1,234.50 EUR better"),
        ("0.00", "No other winners would be better, but the prices are not proved"),
        (None, "the best result found by then, and it is not proved"),
    ],
)
def test_an_accepted_result_shows_its_gap_and_claims_no_more(world, monkeypatch, gap, said):
    monkeypatch.setattr(Sealed, "clear", cut_short(gap and Decimal(gap)))
    triangle(world, mechanism="core", at_time_limit="accept").work()
    owner, ann, path = world.owner, world.ann, world.path
    for result in (owner.api("GET", f"{path}/result"), ann.api("GET", f"/bidders/{ann.id}/result")):
        assert (result["optimal"], result["gap"]) == (False, gap)
    book = openpyxl.load_workbook(io.BytesIO(owner.get(f"{path}/result.xlsx").content))
    pages = owner.get(path), owner.get(f"{path}/result"), ann.get(f"/bid/{ann.id}")
    for text in (*map(text_of, pages), str([*book["Summary"].values])):
        assert said in text
        assert "guarantee does not hold" in text
        assert not re.search(
            "optimal|truthful|no group of other|prices follow", text, re.IGNORECASE
        )
    record = owner.api("GET", f"{path}/record")
    assert record["log"][0]["rules"]["at_time_limit"] == "accept"
    assert record["result"]["optimal"] is False


def test_the_terminal_gives_an_accepted_results_gap():
    outcome = lotwise.clear([("a", "A", 9)], mechanism="vcg", at_time_limit="accept")
    unproved = replace(outcome, optimal=False, gap=Decimal("0.01"), lp_bound=9.01)
    text = lotwise.describe(unproved, width=200)
    assert "others could be up to 0.01 better" in text
    assert not re.search("optimal|truthful|Provisional|100%", text)


def test_a_search_that_ends_in_time_is_proved_under_either_rule(world):
    for rule, limit in (("accept", 600), ("continue", 1e-9)):
        world.now = START
        triangle(world, mechanism="vcg", at_time_limit=rule).work(limit)
        result = world.owner.api("GET", f"{world.path}/result")
        assert (result["optimal"], result["gap"], result["revenue"]) == (True, None, "17.00")
        assert notices(world) == []


def test_a_comparison_keeps_its_own_time_limit(world, monkeypatch):
    triangle(world, mechanism="vcg", at_time_limit="continue").work()
    limits = set()

    def countdown(seconds):
        limits.add(seconds)
        return lambda: 60

    monkeypatch.setattr("auctions.clearing.comparing.countdown", countdown)
    world.owner.api("GET", f"{world.path}/result/what-if")
    assert max(limits) < math.inf


def test_the_rule_to_continue_never_publishes_what_is_unproved(world, monkeypatch):
    monkeypatch.setattr(Sealed, "clear", cut_short(Decimal(1)))
    triangle(world, mechanism="vcg", at_time_limit="continue").work()
    assert "without a proof" in world.owner.api("GET", world.path)["error"]


@pytest.mark.parametrize(("rule", "limits"), [(None, [600, 1200]), ("accept", [600, 600])])
def test_a_retry_does_not_lengthen_an_announced_search(world, monkeypatch, rule, limits):
    def broken(closed, context):
        raise MemoryError

    given = []
    monkeypatch.setattr("auctions.hosting.closing.drawing.countdown", given.append)
    monkeypatch.setattr(Sealed, "clear", broken)
    triangle(world, mechanism="vcg", at_time_limit=rule).work()
    world.owner.api("POST", f"{world.path}/retry")
    world.work()
    assert given == limits


@pytest.mark.parametrize("callback", ["seconds_left", "progress"])
def test_a_search_shows_its_gap_until_it_is_stopped(world, monkeypatch, callback):
    stage, ended = "Finding the best allocation: gap 1.2%", []

    def search(closed, context):
        context.progress(stage, 0, 1)
        wait_for(lambda: world.owner.api("GET", world.path)["progress"]["stage"] == stage, 30)
        pages = world.owner.get(f"{world.path}/result"), world.ann.get(f"/bid/{world.ann.id}")
        ended.append([(stage in page.text, "Stop the clearing" in page.text) for page in pages])
        world.owner.post(f"{world.path}/stop")
        call = (
            context.seconds_left
            if callback == "seconds_left"
            else lambda: context.progress(stage, 0, 1)
        )
        with pytest.raises(jobs.LeaseLostError) as stopped:
            wait_for(lambda: call() is False, 30)
        ended.append(context.sealed)
        raise stopped.value

    monkeypatch.setattr(Sealed, "clear", search)
    triangle(world, mechanism="vcg", at_time_limit="continue").work()
    assert ended == [[(True, True), (True, False)], True]
    shown = world.owner.api("GET", world.path)
    assert (shown["state"], shown["stopped"]) == ("failed", True)
    assert shown["progress"]["stage"] == "Stopped"
    assert "You stopped the clearing" in world.owner.get(world.path).text
    assert not world.work()


def test_stopping_publishes_nothing_and_starting_again_gives_the_same_result(world, monkeypatch):
    def stopped_at_the_last_moment(closed, context):
        world.owner.api("POST", f"{world.path}/stop")
        return cut_short(Decimal(5))(closed, context)

    with monkeypatch.context() as patch:
        patch.setattr(Sealed, "clear", stopped_at_the_last_moment)
        triangle(world, mechanism="vcg", at_time_limit="accept").work()
    for hidden in ("result", "record"):
        world.owner.api("GET", f"{world.path}/{hidden}", expect=409)
    world.owner.api("POST", f"{world.path}/stop", expect=409)
    assert world.owner.api("POST", f"{world.path}/retry")["stopped"] is False
    world.work()
    assert world.owner.api("GET", f"{world.path}/result")["revenue"] == "17.00"
    assert audited(world.owner.api("GET", f"{world.path}/record")).sound
    assert [text.split()[2] for text in notices(world)] == ["started", "stopped"]


def test_an_auction_that_no_worker_has_reached_can_be_stopped_and_cancelled(world):
    world.owner.api("POST", f"{world.path}/stop", expect=409)
    triangle(world).owner.api("POST", f"{world.path}/stop")
    assert "start the clearing again or cancel" in world.ann.get(f"/bid/{world.ann.id}").text
    world.owner.api("POST", f"{world.path}/cancel", {"reason": "Too tangled."})
    assert (world.work(), world.state) == (False, "cancelled")


@pytest.mark.parametrize(
    ("mechanism", "step"),
    [("lottery", "drawing.ticket_from_seed"), ("vcg", "jobs.bid_statuses")],
)
def test_a_fixed_lottery_or_result_cannot_be_stopped(world, monkeypatch, mechanism, step):
    def power_cut(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(f"auctions.hosting.closing.{step}", power_cut)
    with pytest.raises(KeyboardInterrupt):
        triangle(world, mechanism=mechanism).work()
    refused = world.owner.api("POST", f"{world.path}/stop", expect=409)
    assert "its lottery or its result is fixed" in refused["error"]["message"]
    assert "Stop the clearing" not in world.owner.get(world.path).text
    assert world.state == "clearing"
