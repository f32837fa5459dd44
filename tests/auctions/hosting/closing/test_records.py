"""A hosted auction's receipts, draw and record, audited from outside."""

import copy
import hashlib
import json
from datetime import timedelta

import pytest

import lotwise
from auctions.hosting.closing import beacon as fetching
from lotwise.terminal.audit import audit_report
from mechanisms.lotteries import lottery
from tests.support.beacon import CHAIN, ROUND_1000_DUE, ROUNDS, beacon
from tests.support.forgery import (
    SECRET,
    as_file,
    audited,
    detail,
    failed,
    hashed,
    rechained,
    signed,
    statuses,
)
from tests.support.paths import STORED
from tests.support.world import DEADLINE, World, text_of
from web.jobs.runner import JobRunner

CLOSE = ROUND_1000_DUE - timedelta(minutes=5, seconds=1)
LOTS = [
    {"name": "A", "reserve": "5", "description": "Près de l'entrée"},
    {"name": "B"},
    {"name": "C"},
]


def run_until_the_close(world, deadline=DEADLINE, **terms):
    """Three bidders, a revision, a word, a withdrawal and an extension."""
    world.now, first = deadline - timedelta(hours=2), deadline - timedelta(hours=1)
    terms = {"deadline": first.isoformat(), "record_access": "bidders"} | terms
    world.new_auction(LOTS, names=("ann", "bob", "cy", "di"), **terms)
    world.open()
    ann, bob, cy, di = world.bidders
    bob.first_receipt = bob.submit({"BC": 9})["receipt"]
    ann.submit({"AB": "23.01", "A": 1}, word="prune")
    di.submit({"C": 99})
    world.owner.api("POST", f"{world.path}/extend", {"deadline": deadline.isoformat()})
    world.now = first + timedelta(minutes=1)
    for bidder, bids in ((bob, {"BC": 17}), (cy, {"AC": 21}), (di, {})):
        bidder.receipt = bidder.submit(bids)["receipt"]
    ann.receipt, world.now = ann.sheet["receipt"], deadline
    assert world.work()
    return world


def record_of(world):
    return world.bob.api("GET", f"/bidders/{world.bob.id}/record")


def waiting_for(world):
    return world.ann.api("GET", f"/bidders/{world.ann.id}")["auction"]["waiting_for"]


def give(world, value, **options):
    return world.owner.api("POST", f"{world.path}/public-value", {"value": value}, **options)


@pytest.fixture
def drand(tmp_path, database, monkeypatch):
    """An auction in August 2023, whose draw waits for round 1000."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with beacon() as server, World(tmp_path, drand_url=server.url, **database) as world:
        world.beacon = server
        yield run_until_the_close(world.populate(), CLOSE, draw_source="drand")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with World(tmp_path_factory.mktemp("finished")) as world:
        run_until_the_close(world.populate(), CLOSE, draw_source="drand")
        give(world, ROUNDS[1000])
        world.work()
        return record_of(world)


def test_every_claim_passes_for_every_bidder_with_drand(drand):
    wait = waiting_for(drand)
    assert (drand.state, wait["round"], wait["unreachable"]) == ("clearing", 1000, False)
    assert (drand.work(), drand.beacon.asked) == (False, [])
    witness = drand.ann.api("GET", f"/bidders/{drand.ann.id}/receipt")
    assert witness["entries"][-1]["lottery_hash"] == wait["lottery_hash"]
    assert wait["lottery_hash"] in drand.ann.get(f"/bid/{drand.ann.id}").text

    drand.now = ROUND_1000_DUE
    assert drand.work()
    assert drand.beacon.asked == [f"/{CHAIN}/public/1000"]
    record, key = record_of(drand), drand.stranger.api("GET", "/key")["key"]
    for receipt in (witness, *(bidder.receipt for bidder in drand.bidders)):
        assert {claim.status for claim in audited(record, receipt, key=key).claims} == {"passed"}

    inputs = {
        "log": hashed("entry", record["log"][-2]),
        "seed": record["draw"]["seed"],
        "words": ["", "prune", "", ""],
        "public": hashlib.sha256(bytes.fromhex(ROUNDS[1000])).hexdigest(),
    }
    result = drand.owner.api("GET", f"{drand.path}/result")
    assert result["seed"] == hashed("draw", inputs)
    assert (result["revenue"], result["lottery"]["drawn"]) == (
        record["result"]["revenue"],
        record["draw"]["ticket"],
    )


@pytest.mark.parametrize("answer", [(404, {}), (200, {"signature": ROUNDS[123]}), (200, "junk")])
def test_without_drand_the_draw_waits_and_only_that_rounds_signature_ends_it(drand, answer):
    drand.beacon.answer = answer
    for tries in (1, 2):
        drand.now = ROUND_1000_DUE + (tries - 1) * fetching.RETRY_AFTER
        assert [drand.work(), drand.work(), len(drand.beacon.asked)] == [False, False, tries]
    assert waiting_for(drand)["unreachable"]
    for page in (drand.owner.get(f"{drand.path}/result"), drand.ann.get(f"/bid/{drand.ann.id}")):
        assert "cannot get round 1000 from drand" in page.text
    for wrong in (ROUNDS[123], "12345", ""):
        give(drand, wrong, expect=422)
    pasted = json.dumps({"randomness": "ab" * 32, "signature": ROUNDS[1000].upper()}, indent=1)
    assert drand.owner.post(f"{drand.path}/public-value", value=pasted).status_code == 303
    give(drand, ROUNDS[1000], expect=409)
    assert drand.work()
    assert "foresight" in statuses(audited(record_of(drand)), "passed")


def test_a_lottery_fixed_after_the_round_keeps_the_round_and_the_audit_says_so(world, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(World, "work", lambda _: True)
        run_until_the_close(world, CLOSE, draw_source="drand")
    world.now += timedelta(days=1)
    world.work()
    give(world, ROUNDS[1000])
    world.work()
    audit = audited(record_of(world))
    assert audit.sound
    assert "could have known the ticket" in detail(audit, "foresight")


def test_the_published_lottery_stands_though_the_solver_would_now_make_another(drand, monkeypatch):
    decompose = lottery.decompose
    monkeypatch.setattr(
        lottery, "decompose", lambda graph, x, alpha: decompose(graph, x * 0, alpha)
    )
    give(drand, ROUNDS[1000])
    drand.work()
    assert failed(record_of(drand)) == set()


@pytest.mark.parametrize("typed", ["18432.1", " 18,432.10 ", "18 432,1"])
def test_a_typed_number_counts_the_same_however_it_is_written(world, typed):
    run_until_the_close(world, draw_source="typed", draw_note="the DAX's next close")
    assert "Give the number" in world.owner.get(f"{world.path}/result").text
    assert "not one number" in world.owner.post(f"{world.path}/public-value", value="4 8 15").text
    give(world, typed)
    world.work()
    record = record_of(world)
    words = [sheet["word"] for sheet in record["sheets"]]
    inputs = {"log": hashed("entry", record["log"][-2]), "seed": record["draw"]["seed"]}
    seed = hashed("draw", inputs | {"words": words, "public": "184321"})
    assert world.owner.api("GET", f"{world.path}/result")["seed"] == seed
    audit = audited(record)
    assert audit.sound
    assert "the DAX's next close" in detail(audit, "foresight")


def test_a_typed_number_needs_its_source_named_and_cannot_come_early(opened):
    terms = {"title": "t", "deadline": "2099-01-01T00:00", "draw_source": "typed"}
    refused = opened.owner.api("POST", "/auctions", terms, expect=422)
    assert refused["error"]["problems"][0]["place"] == "draw_note"
    give(opened, "7", expect=409)


def test_a_draw_whose_source_never_comes_can_be_cancelled(drand):
    drand.owner.api("POST", f"{drand.path}/cancel", {})
    drand.now = ROUND_1000_DUE
    assert (drand.work(), drand.state, drand.beacon.asked) == (False, "cancelled", [])


@pytest.mark.parametrize("mechanism", ["lottery", "vcg"])
def test_without_a_public_value_the_record_is_sound_and_says_what_that_means(world, mechanism):
    record = record_of(run_until_the_close(world, mechanism=mechanism))
    audit = audited(record, world.bob.first_receipt)
    assert audit.sound
    assert "version 2 replaced it" in detail(audit, "receipt")
    assert mechanism == "vcg" or "could have foreseen" in detail(audit, "foresight")
    assert not [
        secret for secret in ("ann", world.ann.id, '"99.00"') if secret in json.dumps(record)
    ]


def test_a_change_after_the_readers_last_receipt_is_the_first_thing_said(world):
    record, bob = record_of(run_until_the_close(world)), world.bob
    audit = audited(record, bob.first_receipt)
    assert "someone else did" in audit.to_dict()["warnings"][0]
    assert audit_report(audit).renderables[0].plain == f"WARNING: {audit.alarm}"
    files = {"record": record, "receipt": bob.first_receipt}
    page = text_of(
        world.stranger.post("/audit", **{n: json.dumps(f).encode() for n, f in files.items()})
    )
    assert page.index("someone else did") < page.index("The record is sound")
    both = [as_file(bob.first_receipt), as_file(bob.receipt)]
    assert not lotwise.audit(as_file(record), receipt=both).warnings


def test_a_hosted_lotterys_thinning_is_repeated_exactly(world):
    record = record_of(
        run_until_the_close(world, mechanism="tight-lottery", max_bundle=2, scale="1")
    )
    assert "thins the same bidders" in detail(audited(record), "thinning")


def test_the_page_solves_again_unless_it_is_told_not_to(world):
    record = (STORED / "forged/vcg-wrong-winner.json").read_bytes()
    assert "The audit failed" in world.stranger.post("/audit", record=record).text
    page = text_of(world.stranger.post("/audit", record=record, proof_only="on"))
    assert "The result is not established" in page
    assert "could be off by up to" in page


def test_an_early_close_an_empty_auction_and_a_clock_that_steps_back_are_sound(opened):
    opened.now += timedelta(hours=1)
    opened.ann.submit({})
    opened.now -= timedelta(minutes=30)
    opened.finish()
    audit = audited(opened.owner.api("GET", f"{opened.path}/record"))
    assert audit.sound
    assert "closed the bidding early" in detail(audit, "deadline")


def test_a_word_keeps_the_bids_and_later_bids_keep_the_word(opened):
    opened.ann.submit({"A": 9})
    opened.ann.post(f"/bid/{opened.ann.id}/word", version=1, word=" <b>plum</b> ")
    opened.ann.post(f"/bid/{opened.ann.id}/add", version=2, lot="B", bid="1")
    assert (opened.ann.bids, opened.ann.sheet["word"]) == (
        {"A": "9.00", "B": "1.00"},
        "<b>plum</b>",
    )
    page = opened.ann.get(f"/bid/{opened.ann.id}").text
    assert "<b>plum" not in page
    assert hashed("entry", opened.ann.sheet["receipt"]["entries"][0])[:12] in page


def test_a_late_bid(finished):
    record = copy.deepcopy(finished)
    last, closing = record["log"][-3:-1]
    last["at"] = closing["at"]
    assert "deadline" in failed(signed(rechained(record)))
    record = copy.deepcopy(finished)
    record["log"][-3:-1] = reversed(record["log"][-3:-1])
    assert {"deadline", "chain"} <= failed(signed(rechained(record)))


def test_a_bid_after_the_first_deadline_is_late_without_its_extension(finished):
    record = copy.deepcopy(finished)
    record["log"] = [entry for entry in record["log"] if entry["kind"] != "extension"]
    audit = audited(signed(rechained(record)))
    assert "A sheet of bidder-1" in detail(audit, "deadline")


@pytest.mark.parametrize(
    "change", [{"public_value": ROUNDS[123]}, {"public_value": None}, {"seed": "another"}]
)
def test_chosen_randomness(finished, change):
    record = copy.deepcopy(finished)
    record["draw"] |= change
    assert failed(signed(rechained(record))) == {"ticket"}


def test_words_in_a_chosen_order(finished):
    record = copy.deepcopy(finished)
    record["sheets"][2:] = reversed(record["sheets"][2:])  # The withdrawn sheet has no bids.
    assert failed(signed(record)) == {"ticket"}


def test_the_audit_page_needs_no_login_and_says_whose_key_signed(world):
    record = record_of(run_until_the_close(world, title="<script>x</script>"))
    world.app.state.jobs = JobRunner()
    files = {
        "record": json.dumps(record).encode(),
        "receipt": json.dumps(world.ann.receipt).encode(),
    }
    page = world.stranger.post("/audit", bidder="me", **files)
    assert "<script>x" not in page.text
    for words in ("The record is sound", "this server's key", "You are bidder-2", "None of the"):
        assert words in text_of(page)
    record["result"]["revenue"] = "1234.00"
    page = world.stranger.post("/audit", record=json.dumps(signed(record, SECRET)).encode())
    for words in ("The audit failed", "not this server's", "The revenue is given as 1234.00"):
        assert words in text_of(page)
    page = world.stranger.post("/audit", record=files["record"][:900], bidder="bidder-77")
    assert (page.status_code, "cut short" in page.text, "bidder-77" in page.text) == (
        422,
        True,
        True,
    )


def test_the_audit_page_takes_a_record_of_ten_megabytes_and_not_of_thirty(world, finished):
    padded = json.dumps(finished).encode() + b" " * 10**7
    assert "The record is sound" in world.stranger.post("/audit", record=padded).text
    assert world.stranger.post("/audit", record=padded * 3).status_code == 413
