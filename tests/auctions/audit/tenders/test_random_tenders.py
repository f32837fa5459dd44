"""The audit against brute force, on tenders with every kind of offer and rule."""

import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.audit.tenders.program import Program
from auctions.audit.verifier.verify import verify
from solvers.exact.mixed import cheapest
from tests.support.forgery import audited, statuses
from tests.support.random_tenders import random_tender
from tests.support.tender_oracle import Oracle
from tests.support.tender_records import declared, documents, solved

seeds = st.integers(0, 10**6)


def record_of(tender, candidate):
    return declared(tender, [(*line[:3], line[4]) for line in candidate.lines])


@given(seeds)
def test_an_honest_award_is_sound_and_any_other_is_sound_only_if_it_is_as_good(seed):
    tender = random_tender(seed, kept=False)
    oracle, limits, rng = Oracle(tender), tender.limits, random.Random(seed)
    if (best := oracle.best(limits)) is not None:
        assert audited(documents(tender, solved(tender))[0]).sound
    allowed = sorted(oracle.allowed(limits), key=lambda award: oracle.score(award, limits))
    next_best = [award for award in allowed if oracle.score(award, limits) > best][:1]
    for award in (*next_best, rng.choice(oracle.candidates)):
        found = statuses(audited(record_of(tender, award)), "failed")
        if oracle.broken(award, limits):
            assert "feasible" in found
        else:
            assert found == ({"optimum"} if oracle.score(award, limits) > best else set())


@given(seeds)
def test_the_audits_score_floor_and_program_agree_with_brute_force(seed):
    tender = random_tender(seed)
    oracle, limits = Oracle(tender), tender.limits
    if allowed := oracle.allowed(limits):
        award = random.Random(seed).choice(allowed)
        (approved,) = verify(record_of(tender, award))[1].approved
        assert approved.scored.score == oracle.score(award, limits)
        assert approved.floor <= oracle.best(limits)
        found = cheapest(Program(approved.scored).mixed, lambda: math.inf)
        assert found.bound == pytest.approx(float(oracle.best(limits)), abs=1e-6)
