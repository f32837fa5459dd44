"""The search as the mechanisms use it: against brute force under every rule, and with its proof."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain

import pytest

import lotwise
from benchmarks.market import awkward_market, benchmark_market, rich_market
from mechanisms.exact import core, vcg
from mechanisms.model.rules import Rules
from tests.support import oracles
from tests.support.forgery import audited, record_for, statuses
from tests.support.searching import WAYS, out_of_time_at, search_by

RULES = ("procurement", "caps", "max_units", "or_groups")


def books(seeds):
    rich = (rich_market(seed, RULES, most_bids=13) for seed in seeds)
    return chain(rich, (awkward_market(seed, most_bids=12) for seed in seeds))


@pytest.mark.parametrize("way", WAYS)
def test_vcg_equals_brute_force_and_its_record_proves_it(monkeypatch, way):
    search_by(monkeypatch, way)
    trees = 0
    for book, rules in books(range(40)):
        outcome = lotwise.clear(book, mechanism="vcg", proof=True, **rules)
        best = oracles.best_by_coalition(book, rules["max_wins"])
        assert (outcome.optimal, outcome.welfare) == (True, max(best.values()))
        for bidder, gain in oracles.gains_of(outcome).items():
            without = max(value for members, value in best.items() if bidder not in members)
            assert gain == max(best.values()) - without
        assert audited(record_for(outcome), proof_only=way != "highs").sound
        trees += len(outcome.proof.searches)
    assert trees > 10 or way == "highs"


@pytest.mark.parametrize("way", ["tree", "parts", "cuts"])
@pytest.mark.parametrize("mechanism", ["core", "core-nearest-bid"])
def test_no_group_beats_core_prices_and_the_record_proves_it(monkeypatch, mechanism, way):
    search_by(monkeypatch, way)
    for book, rules in books(range(25)):
        outcome = lotwise.clear(book, mechanism=mechanism, proof=True, **rules)
        gains = oracles.gains_of(outcome)
        revenue = Fraction(outcome.welfare) - gains.total()
        for members, value in oracles.best_by_coalition(book, rules["max_wins"]).items():
            assert value - sum(gains[bidder] for bidder in members) <= revenue
        assert audited(record_for(outcome), proof_only=True).sound


@pytest.mark.parametrize("mechanism", ["vcg", "core", "pay-as-bid"])
def test_the_market_of_1000_bids_proves_itself(mechanism):
    outcome = lotwise.clear(benchmark_market(1_000), mechanism=mechanism, proof=True)
    assert outcome.welfare == Decimal("4504.25")  # By HiGHS and by CP-SAT.
    assert audited(record_for(outcome), proof_only=True).sound


def test_amounts_with_a_floats_digits_are_proved_to_the_last():
    plain = benchmark_market(300, smallest_bundle=2)
    bids = [(bid.bidder, bid.lots, Decimal(f"{bid.amount / 7:.20f}")) for bid in plain.bids]
    outcome = lotwise.clear(bids, mechanism="core", proof=True)
    assert audited(record_for(outcome), proof_only=True).sound
    winners = {winner.key for winner in lotwise.clear(plain, mechanism="vcg").winners}
    assert {winner.key for winner in outcome.winners} == winners


@pytest.mark.parametrize("run", [vcg.run, core.nearest_vcg])
def test_a_clearing_cut_short_has_a_true_gap_and_is_never_sound_or_unsound(run):
    book, gaps = benchmark_market(500, smallest_bundle=2), set()
    rules = Rules(3, at_time_limit="accept")
    best = lotwise.clear(book, mechanism="vcg")
    for stage, reports in [("Finding", 1), ("Finding", 5), ("Working", 1), ("Working", 18)]:
        outcome = run(book, rules, out_of_time_at(stage, reports, proof=True))
        assert not outcome.optimal
        assert outcome.welfare <= best.welfare <= outcome.welfare + outcome.gap
        assert outcome.revenue > best.revenue / 4
        audit = audited(
            record_for(replace(outcome, rules=replace(rules, mechanism=outcome.mechanism))),
            proof_only=True,
        )
        assert audit.conclusion == "not_established"
        if "optimum" not in statuses(audit, "passed"):
            (claim,) = (claim for claim in audit.claims if claim.name == "optimum")
            assert best.welfare - outcome.welfare <= claim.off_by <= outcome.gap
        gaps.add(outcome.gap)
    assert len(gaps) == 3


def test_progress_has_the_best_value_and_the_gap_but_no_amount_while_bids_are_sealed():
    book, told = benchmark_market(1_000, smallest_bundle=2), {False: [], True: []}
    for sealed, stages in told.items():
        context = replace(
            out_of_time_at("never"),
            sealed=sealed,
            progress=lambda stage, *_, stages=stages: stages.append(stage),
        )
        vcg.run(book, Rules(3), context)
    assert any(stage.startswith("Finding the best allocation: 4,5") for stage in told[False])
    assert any("gap 0." in stage for stage in told[True])
    assert not any("so far" in stage for stage in told[True])
