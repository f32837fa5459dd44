from itertools import count

from auctions.clearing.tenders import wording
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios
from mechanisms.model.tender import KEPT
from mechanisms.model.tender_result import Remedy, ScenarioResult
from mechanisms.tenders import conflicts
from mechanisms.tenders.conflicts import Conflict, Infeasible
from mechanisms.tenders.search import Search, Solved, solve
from tests.support.random_tenders import rule, tender_of
from tests.support.tender_oracle import Oracle

QUOTES = {"Ann": {"A": 1, "B": 1}, "Bob": {"A": 2, "C": 2}, "Cy": {"A": 3}}
NOBODY_FOR_A = [rule(f"1 Not {s}", "units", s, "A", most=0) for s in QUOTES]
TWO_CONFLICTS = tender_of(
    "ABC",
    QUOTES,
    *NOBODY_FOR_A,
    rule("0 Both", "lots", "Bob", least=2),
    rule("2 Harmless", "winners", most=3),
)
"""Three rules leave A to nobody, and one of them also conflicts with "0 Both"."""


def result_of(tender):
    return next(run_scenarios(tender, (), Effort()))


def test_a_conflict_says_which_lots_go_short_and_how_far_a_bound_must_move():
    result = result_of(tender_of("ABC", QUOTES, rule("One carrier", "winners", most=1)))
    assert (result.status, result.conflict) == ("infeasible", ("One carrier",))
    assert result.short_lots == ("C",)
    assert result.remedies == (Remedy("One carrier", "at_most", "1", "2", True, True),)
    assert wording.conflict(result) == [
        'No award meets "One carrier".',
        "It can be met by leaving C uncovered, in whole or in part.",
        'With "One carrier" at “at most 2” in place of 1, the scenario has an award.',
    ]


def test_a_share_moves_to_the_nearest_whole_percent():
    result = result_of(tender_of("ABC", QUOTES, rule("Spread", "spend", "each", most="30%")))
    # Ann's B for 1, Bob's C for 2 and Cy's A for 3 are the most even: 3 of 6.
    assert [remedy.to for remedy in result.remedies] == ["50%"]


def test_of_two_conflicts_the_smaller_is_named_whatever_the_rules_are_called():
    for name in ("0 Both", "9 Both"):
        tender = tender_of("ABC", QUOTES, *NOBODY_FOR_A, rule(name, "lots", "Bob", least=2))
        result = result_of(tender)
        assert (result.conflict, result.conflict_proved) == (("1 Not Bob", name), "smallest")
        assert [remedy.is_enough for remedy in result.remedies] == [True, False]


def test_an_earlier_award_can_be_part_of_a_conflict():
    tender = tender_of("ABC", QUOTES, rule("Two", "winners", most=2), kept={("Cy", "A"): 1})
    assert result_of(tender).conflict == ("Two", KEPT)


def test_a_search_that_is_cut_short_claims_only_what_it_proved():
    oracle, limits, claims = Oracle(TWO_CONFLICTS), TWO_CONFLICTS.limits, set()
    for looks in count():
        clock = count(looks * 60, -60)
        search = Search(seconds_left=lambda clock=clock: next(clock))
        found = Infeasible(TWO_CONFLICTS, limits, search).conflict()
        rules = set(found.rules)
        claims.add(found.proved)
        assert not oracle.can_hold(limits, rules)
        if found.proved != "infeasible":
            assert all(oracle.can_hold(limits, rules - {rule}) for rule in rules)
        if found.proved == "smallest":
            break
    assert len(rules) == 2
    assert "infeasible" in claims
    cut = ScenarioResult(
        name="", status="infeasible", conflict=("a", "b"), conflict_proved="infeasible"
    )
    assert "Without any one" not in wording.proof(cut)


def test_a_remedy_whose_last_check_ran_out_of_time_is_not_called_the_nearest(monkeypatch):
    def solve_but_two(tender, limits, search):
        is_hard = any(limit.cap == 2 for limit in limits)
        return Solved("stopped") if is_hard else solve(tender, limits, search)

    monkeypatch.setattr(conflicts, "solve", solve_but_two)
    result = result_of(tender_of("ABC", QUOTES, rule("One", "winners", most=1)))
    assert result.remedies == (Remedy("One", "at_most", "1", "3", True, False),)
    assert wording.proof(result).endswith("A smaller change may do.")


def test_without_the_steps_to_show_it_a_conflict_is_not_called_the_smallest(monkeypatch):
    monkeypatch.setattr(conflicts, "_MOST_STEPS", 0)
    tender = tender_of("ABC", QUOTES, *NOBODY_FOR_A)
    found = Infeasible(tender, tender.limits, Search()).conflict()
    assert found == Conflict(tuple(limit.rule for limit in NOBODY_FOR_A), "irreducible")
    assert "no fewer" not in wording.proof(result_of(tender))
