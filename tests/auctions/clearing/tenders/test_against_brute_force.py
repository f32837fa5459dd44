"""Every figure and claim of a result, held against a list of all awards."""

import json
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import settings

from auctions.clearing.draw import TenderLuck
from auctions.clearing.tenders import wording
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios
from mechanisms.model.limits import Bound
from mechanisms.model.tender import KEPT
from mechanisms.model.tender_result import ScenarioResult
from tests.support.random_tenders import random_tender, shuffled
from tests.support.tender_oracle import Oracle

LUCK = TenderLuck("a seed")
SEEDS = range(settings().max_examples * 2)
BATCHES = [SEEDS[start::4] for start in range(4)]


def awarded(tender, rule_costs=True):
    (result,) = run_scenarios(tender, (), Effort(luck=LUCK), rule_costs)
    return result


def cents(amount):
    return Decimal(round(Fraction(amount) * 100)).scaleb(-2)


def check(tender, result):
    """Returns the kinds of answer that were checked."""
    oracle, limits = Oracle(tender), tender.limits
    assert ScenarioResult.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    assert wording.proof(result)
    if oracle.best(limits) is None:
        return check_conflict(oracle, limits, result)
    award = oracle.find(result.awards)
    assert result.status == "optimal"
    assert award
    assert not oracle.broken(award, limits)
    assert oracle.score(award, limits) == (best := oracle.best(limits))
    assert result.score == cents(best)
    assert best - abs(best) / 10**13 <= result.bound <= best
    check_money(oracle, award, result)
    check_ties(oracle, limits, award, result)
    rules = {limit.rule for limit in limits}
    assert result.rule_costs == {r: cents(oracle.rule_cost(award, limits, r)) for r in rules}
    assert not result.rule_costs_at_most
    assert {loser.supplier for loser in result.losers} == set(oracle.suppliers) - award.winners
    for loser in result.losers:
        check_loser(oracle, limits, award, loser)
    kinds = {"uncovered": result.uncovered, "breach": result.breaches, "ties": result.ties}
    kinds |= {"a rule's cost": any(result.rule_costs.values())}
    return {kind for kind, is_there in kinds.items() if is_there} | {
        s.reason for s in result.losers
    }


def check_money(oracle, award, result):
    exact = {(supplier, lot): cost for supplier, lot, _, cost, _ in award.lines}
    offers = Counter()
    for line in result.awards:
        assert abs(Fraction(line.cost) - exact[line.supplier, line.lot]) < Fraction(1, 100)
        offers[line.supplier, line.package or (line.lot,)] += line.cost
    for (supplier, lots), cost in offers.items():
        assert cost == cents(sum(exact[supplier, lot] for lot in lots))
    assert result.cost == sum(offers.values())
    left = Counter()
    for uncovered in result.uncovered:
        left[uncovered.lot] += uncovered.quantity
    assert left == award.unbought
    known = [a for a in result.awards if oracle.lots[a.lot].baseline is not None]
    before = cents(sum(oracle.lots[a.lot].baseline * a.quantity for a in known))
    assert result.savings == (before - sum(a.cost for a in known) if known else None)


def check_ties(oracle, limits, award, result):
    def rank(candidate):
        luck = sum(units * LUCK(*key) for key, units in candidate.units.items())
        return sum(candidate.unbought.values()), luck

    tied = oracle.best_awards(limits)
    assert rank(award) == pytest.approx(min(map(rank, tied)))
    assert result.all_ties
    tied = [candidate for candidate in tied if rank(candidate)[0] == rank(award)[0]]
    moved = {lot for c in tied for (_, lot), _ in c.units.items() ^ award.units.items()}
    assert {tie.lot for tie in result.ties} <= moved
    assert bool(result.ties) == bool(moved)


def check_loser(oracle, limits, award, loser):
    best = oracle.best(limits, including=loser.supplier)
    assert loser.is_barred == (best is None)
    assert loser.extra == (None if best is None else cents(best - oracle.best(limits)))
    assert wording.why_lost(loser)
    assert loser.reason != "gap"
    assert loser.reason != "tie" or loser.extra == 0
    assert bool(loser.rules) == (loser.reason == "rule")
    assert set(loser.rules) <= {KEPT, *(limit.rule for limit in limits)}
    assert loser.reason != "package" or any(line[4] for line in award.lines)
    quotes = [q for q in oracle.tender.quotes if q.supplier == loser.supplier and q.capacity != 0]
    if loser.reason == "dearer":
        for quote in quotes:
            lines = (line for line in award.lines if line[1] == quote.lot)
            assert all(quote.price > cost / units for _, _, units, cost, _ in lines)
    if loser.reason == "discount":
        assert any(discount.supplier in award.winners for discount in oracle.tender.discounts)


def check_conflict(oracle, limits, result):
    rules = set(result.conflict)
    assert (result.status, result.cost, result.awards) == ("infeasible", None, ())
    assert not oracle.can_hold(limits, rules)
    assert all(oracle.can_hold(limits, rules - {rule}) for rule in rules)
    assert (result.conflict_proved, len(rules)) == ("smallest", oracle.smallest_conflict(limits))
    for remedy in result.remedies:
        check_remedy(oracle, limits, rules, remedy)
    if short := result.short_lots:
        lots = (
            replace(lot, reserve=Decimal(1)) if lot.name in short else lot
            for lot in oracle.tender.lots
        )
        assert Oracle(replace(oracle.tender, lots=tuple(lots))).can_hold(limits, rules)
    kinds = {f"conflict of {min(len(rules), 2)}": True, "remedy": result.remedies, "short": short}
    return {kind for kind, is_there in kinds.items() if is_there}


def check_remedy(oracle, limits, rules, remedy):
    rules = {KEPT, *(limit.rule for limit in limits)} if remedy.is_enough else rules
    to, was = Bound.from_plain(remedy.to), Bound.from_plain(remedy.was)
    nearer = replace(to, value=to.value + (1 if remedy.end == "at_least" else -1))

    def holds(row, bound):
        moved = [replace(m, **{remedy.end: bound}) if m is row else m for m in limits]
        return oracle.can_hold(moved, rules)

    rows = (m for m in limits if m.rule == remedy.rule and getattr(m, remedy.end) == was)
    assert remedy.is_nearest
    assert any(holds(row, to) and not holds(row, nearer) for row in rows)


@pytest.mark.parametrize("seeds", BATCHES)
def test_results_equal_brute_force(seeds):
    seen = set()
    for seed in seeds:
        tender = random_tender(seed)
        try:
            seen |= check(tender, awarded(tender))
        except AssertionError as error:
            error.add_note(f"The tender is random_tender({seed}).")
            raise
    assert {"uncovered", "dearer", "a rule's cost", "conflict of 1", "remedy"} <= seen


def test_the_order_of_rows_changes_nothing():
    def answers(tender):
        result = awarded(tender, rule_costs=False)
        lines = {(a.supplier, a.lot, a.quantity, a.cost) for a in result.awards}
        losers = {(s.supplier, s.reason, frozenset(s.lots), s.margin) for s in result.losers}
        return result.score, lines, losers, set(result.conflict), set(result.ties)

    for seed in BATCHES[0]:
        assert answers(shuffled(tender := random_tender(seed), seed)) == answers(tender), seed


def test_the_check_fails_a_wrong_result():
    tender = next(t for t in map(random_tender, SEEDS) if any(awarded(t).rule_costs.values()))
    right, cent = awarded(tender), Decimal("0.01")
    for wrong in (
        awarded(replace(tender, limits=())),
        replace(right, bound=right.bound + cent),
        replace(right, cost=right.cost - cent),
        replace(right, rule_costs=dict.fromkeys(right.rule_costs, cent * 0)),
        ScenarioResult(name=right.name, status="infeasible", conflict=tuple(right.rule_costs)),
    ):
        with pytest.raises(AssertionError):
            check(tender, wrong)
