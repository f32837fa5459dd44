"""The search's own parts: the tree for large tenders, floats' near misses, starts and ties."""

import math
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import count

import pytest

from benchmarks.tender_market import freight
from benchmarks.tender_textbook import textbook
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Quote
from mechanisms.model.tender_result import TiedLot
from mechanisms.tenders import conflicts, search
from mechanisms.tenders.search import Search, Solved, solve
from solvers.exact import mixed
from tests.support.random_tenders import random_tender, rule, tender_of
from tests.support.tender_oracle import Oracle


def luck(supplier, lot):
    return random.Random(f"{supplier} {lot}").random()


def check_the_tree(seed):
    tender, gap = random_tender(seed), (0, 0, 0.1)[seed % 3]
    best = Oracle(tender).best(tender.limits)
    start = solve(tender, tender.limits[1:], Search(gap=1)).best
    found = solve(tender, tender.limits, Search(gap=gap), start.choice if start else None)
    if best is None:
        assert found.status == "infeasible"
    else:
        assert found.status == "optimal" or (gap and found.status == "within_gap")
        assert found.bound <= best <= found.best.score
        assert found.best.score - found.bound <= gap * abs(found.best.score)


def check_ties(seed):
    tender = random_tender(seed)
    oracle = Oracle(tender)
    if not (level := oracle.best_awards(tender.limits)):
        return
    fewest = min(sum(award.unbought.values()) for award in level)
    level = [award.units for award in level if sum(award.unbought.values()) == fewest]
    level.sort(key=lambda units: sum(luck(*key) * n for key, n in units.items()))
    found = solve(tender, tender.limits, Search(luck=luck))
    assert oracle.find(found.best.awards).units == level[0]
    assert found.all_ties
    moved = {lot for _, lot in dict(level[0].items() ^ level[-1].items())}
    assert {tie.lot for tie in found.ties} == moved


@pytest.mark.parametrize(("huge", "seeds"), [(mixed.HUGE, range(120)), (0, range(200, 260))])
def test_the_tree_bounds_and_finds_what_brute_force_does(huge, seeds, monkeypatch):
    monkeypatch.setattr(mixed, "SMALL", 0)
    monkeypatch.setattr(mixed, "HUGE", huge)
    for seed in seeds:
        check_the_tree(seed)


@pytest.mark.parametrize(("seed", "huge"), [(1, mixed.HUGE), (2, 0)])
def test_a_freight_tender_costs_what_the_textbook_model_finds(seed, huge, monkeypatch):
    monkeypatch.setattr(mixed, "SMALL", 0)
    monkeypatch.setattr(mixed, "HUGE", huge)
    tender = freight(60, 30, seed, winners=12)
    cost, bound = textbook(tender)
    found = solve(tender, tender.limits, Search(gap=1e-4))
    assert found.bound <= cost + 0.01
    assert bound - 0.01 <= found.best.score <= cost * (1 + 1e-4)


def test_under_a_tight_cap_the_guessed_winners_alone_give_an_award(monkeypatch):
    monkeypatch.setattr(mixed, "_MOST_NODES", 0)
    monkeypatch.setattr(mixed.SwitchSearch, "finish", lambda *_, **__: -math.inf)
    tender = freight(200, 60, winners=12)
    found = solve(tender, tender.limits[:2], Search(gap=1e-4))
    assert (found.status, found.best.unbought, found.best.broken) == ("stopped", {}, [])


def test_ties_fall_by_the_stated_rule_and_are_all_reported():
    for seed in range(100, 170):
        check_ties(seed)


def test_on_a_large_tender_equal_quotes_fall_by_luck(monkeypatch):
    monkeypatch.setattr(search, "LARGE", 0)
    tender = tender_of("AB", {"Ann": {"A": 5, "B": 1}, "Bob": {"A": 5, "B": 2}, "Cy": {"A": 6}})
    for lucky, other in (("Ann", "Bob"), ("Bob", "Ann")):
        found = solve(tender, (), Search(luck=lambda name, _, lucky=lucky: float(name != lucky)))
        assert [award.supplier for award in found.best.awards] == [lucky, "Ann"]
        assert (found.ties, found.all_ties) == ((TiedLot("A", (lucky,), (other,)),), False)


@pytest.mark.parametrize("digits", [4, 7, 9, 11])
@pytest.mark.parametrize("over", ["0.01", "0"])
def test_a_cap_on_spend_holds_to_the_cent_at_any_size(digits, over):
    price = Decimal(10**digits)
    quotes = {"Ann": {"A": price, "B": price}, "Bob": {"A": price + 5, "B": price + 7}}
    tender = tender_of("AB", quotes, rule("Cap", "spend", "Ann", most=2 * price - Decimal(over)))
    found = solve(tender, tender.limits, Search(luck=luck))
    assert found.best.cost == 2 * price + (5 if Decimal(over) else 0)
    assert found.bound <= found.best.score
    assert found.status == ("optimal" if digits < 11 else "within_gap")


def test_a_cent_decides_beside_a_prohibitive_price():
    quotes = {"Ann": {"A": "10.01", "B": "999999999"}, "Bob": {"A": "10.00", "B": "7"}}
    tender = tender_of("AB", quotes | {"Cy": {"A": "10.02", "B": "6.99"}})
    found = solve(tender, (), Search())
    assert (found.status, found.best.cost) == ("optimal", Decimal("16.99"))


def test_a_start_that_the_offers_no_longer_allow_is_not_taken():
    tender = tender_of([Lot("A", 3)], {"Bob": {"A": 9}}, Quote("Ann", "A", Decimal(1), 1))
    found = solve(tender, (), Search(gap=1), {tender.quote["Ann", "A"]: 3})
    assert found.best.cost >= 19


@pytest.mark.parametrize("is_large", [False, True])
def test_with_no_time_nothing_is_called_optimal_or_infeasible(is_large, monkeypatch):
    monkeypatch.setattr(mixed, "SMALL", 0 if is_large else mixed.SMALL)
    tender = tender_of("AB", {"Ann": {"A": 1, "B": 5}, "Bob": {"A": 5, "B": 1}})
    no_time = Search(seconds_left=lambda: 0, luck=luck)
    assert solve(tender, (), no_time).status == "stopped"
    dear = dict.fromkeys((tender.quote["Ann", "B"], tender.quote["Bob", "A"]), 1)
    found = solve(tender, (), no_time, dear)
    assert (found.status, found.best.cost, found.bound) == ("stopped", 10, Fraction(0))


@pytest.mark.parametrize("small", [0, 10**6])
def test_a_clock_that_raises_ends_the_search(small, monkeypatch):
    monkeypatch.setattr(mixed, "SMALL", small)
    rng, calls = random.Random(1), count()
    lots = [Lot(f"L{n}") for n in range(30)]
    quotes = {name: {lot.name: rng.randint(900, 999) for lot in lots} for name in "ABCDEF"}
    tender = replace(tender_of(lots, quotes), limits=(rule("Even", "spend", "each", most="17%"),))

    def clock():
        if next(calls) > (1 if small else 5):
            raise KeyboardInterrupt
        return 60

    with pytest.raises(KeyboardInterrupt):
        solve(tender, tender.limits, Search(seconds_left=clock))


def test_a_check_that_takes_too_long_keeps_its_rule_and_the_others_still_go(monkeypatch):
    limits = [rule(name, "units", name, most=0) for name in ("Ann", "Bob", "Cy", "Di")]
    tender = tender_of("AB", {"Ann": {"A": 1}, "Bob": {"B": 1}, "Cy": {"B": 2}, "Di": {"B": 3}})

    def stopping_without_ann(tender, limits, search):
        has_ann = any(limit.rule == "Ann" for limit in limits)
        return solve(tender, limits, search) if has_ann else Solved("stopped")

    monkeypatch.setattr(conflicts, "solve", stopping_without_ann)
    found = conflicts.Infeasible(tender, limits, Search()).conflict()
    assert found == conflicts.Conflict(("Ann",), "infeasible")
