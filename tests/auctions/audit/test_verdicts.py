import copy
from decimal import Decimal

import pytest

import lotwise
from auctions.audit import record as auditing
from auctions.audit import solving_again
from solvers.model.errors import SolverError
from tests.support.forgery import audited, covered, recorded
from tests.support.paths import STORED

TRIANGLE = [("ann", "A+B", 18), ("bob", "B+C", 17), ("cy", "A+C", 16)]


@pytest.fixture
def unproved():
    """A true result, with a proof that leaves a gap: lot prices of 0 bound it by all the bids."""
    record, _ = recorded(TRIANGLE, mechanism="pay-as-bid")
    proof = {key: record["proof"][key] for key in ("alpha", "share_digits", "price_digits")}
    optimum = record["proof"]["optimum"] | {"prices": {}}
    return covered(record | {"proof": proof | {"optimum": optimum, "without": {}}})


def test_what_is_not_proved_is_solved_again_unless_that_is_forbidden(unproved, monkeypatch):
    assert (audited(unproved).conclusion, audited(unproved).off_by) == ("sound", None)
    monkeypatch.delattr(solving_again, "solved_again")
    for options in ({"proof_only": True}, {"time_limit": 1e-9}):
        audit = audited(unproved, **options)
        assert (audit.conclusion, audit.sound) == ("not_established", False)
        assert 51 - 18 <= audit.off_by <= 51
        assert audit.verdict.endswith(f"could be off by up to {audit.off_by}.")


def test_a_solver_that_fails_establishes_nothing(unproved, monkeypatch):
    def failing(*_):
        raise SolverError("it gave up")

    monkeypatch.setattr(solving_again, "solved_again", failing)
    audit = audited(unproved)
    assert (audit.conclusion, "it gave up" in audit.warnings[0]) == ("not_established", True)


def test_the_stages_share_one_time_limit(unproved, monkeypatch):
    now, left = [0.0], []

    def solving(case, claims, seconds):
        left.append(seconds)
        now[0] += 30
        return claims

    def reading(stage, *_):
        now[0] += 10 * stage.startswith("Reading")

    monkeypatch.setattr(auditing, "countdown", lambda seconds: lambda: seconds - now[0])
    monkeypatch.setattr(solving_again, "solved_again", solving)
    monkeypatch.setattr(auditing, "incentives", lambda *given: left.append(given[4]()))
    audited(unproved, bidder="1", time_limit=100, progress=reading)
    assert left == [90, 60]


@pytest.mark.parametrize("wish", [{"solve_again": True}, {"bidder": "1"}])
def test_proof_only_refuses_what_needs_a_solver(unproved, wish):
    with pytest.raises(lotwise.InputError, match="runs no solver"):
        audited(unproved, proof_only=True, **wish)


def test_an_unknown_mechanism_leaves_all_the_bids_in_doubt():
    found = lotwise.audit(STORED / "forged/unknown-mechanism.json").to_dict()
    assert (found["verdict"], found["sound"]) == ("not_established", False)
    assert Decimal(found["off_by"]) == 900 + 1000 + 1


def test_what_no_record_can_show_is_a_caveat_beside_a_sound_verdict():
    record, receipts = recorded(TRIANGLE, seed=1)
    bare, with_receipt = audited(record), audited(record, receipts["ann"])
    assert (bare.sound, with_receipt.sound) == (True, True)
    assert [len(bare.caveats), len(with_receipt.caveats)] == [4, 2]
    assert "No receipt" in bare.caveats[0]
    assert "foreseen" in with_receipt.caveats[0]


def test_a_failed_claim_outweighs_an_open_one(unproved):
    forged = copy.deepcopy(unproved)
    forged["result"]["winners"][0]["price"] = "1.00"
    audit = audited(covered(forged), proof_only=True)
    assert (audit.conclusion, audit.off_by) == ("unsound", None)
