"""Honest records pass under every mechanism and rule, and a host who cheats is caught."""

from decimal import Decimal

import pytest

import lotwise
from benchmarks.market import awkward_market, benchmark_market, rich_market
from mechanisms import registry
from mechanisms.exact import core
from mechanisms.exact.coalitions import Coalition
from tests.mechanisms.exact.test_core import crowded
from tests.mechanisms.lotteries.test_tight_lottery import plane
from tests.support.forgery import (
    audited,
    covered,
    detail,
    failed,
    rechained,
    recorded,
    signed,
    statuses,
)

MECHANISMS = registry.mechanisms()
LLG = [("a", "A", 12), ("b", "B", 6), ("global", "A+B", 10)]


def repriced(record, *changes):
    for winner, change in zip(record["result"]["winners"], changes, strict=False):
        winner["price"] = str(Decimal(winner["price"]) + Decimal(change))
    return covered(record)


@pytest.mark.parametrize("name", MECHANISMS)
def test_honest_records_pass_in_full_once_solved_again(name):
    markets = [rich_market(seed, MECHANISMS[name].takes) for seed in range(50)]
    markets += [*(awkward_market(seed, 15) for seed in range(30)), *map(crowded, range(10))]
    for book, rules in markets:
        record, receipts = recorded(book, mechanism=name, seed=1, **rules)
        audit = audited(record, receipts[min(receipts)], solve_again=True)
        assert not [claim for claim in audit.claims if claim.status == "failed"]
        assert statuses(audit, "not_checkable") <= {"deadline", "foresight"}


@pytest.mark.parametrize("name", MECHANISMS)
@pytest.mark.parametrize("change", ["0.02", "-0.02"])
def test_a_price_that_is_two_cents_off_is_caught(name, change):
    record, _ = recorded([*LLG, ("c", "A", 1), ("d", "B", 1)], mechanism=name, seed=1)
    assert "prices" in failed(repriced(record, change))


@pytest.mark.parametrize("name", ["core", "core-nearest-bid"])
def test_core_prices_are_proved_and_may_not_be_shared_another_way(name):
    record, _ = recorded(LLG, mechanism=name)
    assert {"optimum", "core", "prices"} <= statuses(audited(record, proof_only=True), "passed")
    assert failed(repriced(record, "0.5", "-0.5")) == {"prices"}


def test_vcg_prices_passed_off_as_core_are_caught_by_solving_again(monkeypatch):
    with monkeypatch.context() as host:
        host.setattr(core, "strongest_coalition", lambda *_: Coalition((), 0, proved=True))
        host.setattr(core.CorePrices, "_can_meet", lambda *_: False)
        record, _ = recorded(LLG, mechanism="core")
    assert {"core", "prices"} <= statuses(audited(record, proof_only=True), "not_checkable")
    assert failed(record, solve_again=True) == {"core", "prices"}


def test_a_greedy_order_that_favours_someone_is_caught():
    record, _ = recorded(LLG, mechanism="greedy")
    record["proof"]["order"].reverse()
    assert failed(covered(record)) == {"optimum"}


def test_the_audit_states_each_certificate_as_the_mechanism_did():
    options = {"mechanism": "tight-lottery", "scale": "1.2", "seed": 1}
    for book in (plane(3), benchmark_market(300, smallest_bundle=2)):
        held = lotwise.clear(book, **options).certificates
        record, receipts = recorded(book, **options)
        audit = audited(record)
        assert {b: audit.certificates[receipts[b]["sheet"]["bidder"]] for b in held} == held
    record, receipts = recorded(plane(3), **options)
    thinned = next(
        b for b, c in lotwise.clear(plane(3), **options).certificates.items() if c.max_gain
    )
    assert "(you) had" in detail(audited(record, receipts[thinned]), "certificates")


@pytest.mark.parametrize("claimed", ["1", "2", "1/1000"])
def test_a_false_share_of_the_odds_is_caught(claimed):
    record, _ = recorded(plane(3), mechanism="tight-lottery", scale="1.2", seed=1)
    served = record["lottery"]["served"]
    served[next(bidder for bidder in served if served[bidder] != "1")] = claimed
    assert "odds" in failed(covered(record))


@pytest.mark.parametrize("rule", ["max_units", "or_groups"])
def test_bids_that_the_signed_rules_do_not_allow_are_caught(rule):
    bids = [{"bidder": "a", "lots": "A+A", "amount": 3, "group": "g"}]
    record, _ = recorded(bids, lots=[("A", 2)], or_groups=True, mechanism="vcg")
    del record["log"][0]["rules"][rule]
    assert failed(signed(rechained(record))) == {"rules"}


def test_awards_beyond_a_cap_are_caught():
    record, _ = recorded([("a", "A", 1), ("b", "B", 1)], mechanism="pay-as-bid")
    for lot in record["log"][0]["lots"]:
        lot.update(category="north", cap=1)
    assert "feasible" in failed(covered(record))
