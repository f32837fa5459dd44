import re
from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.clearing.draw import TenderLuck
from auctions.clearing.tenders import wording
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Discount, Package, Quote
from mechanisms.model.tender_result import ScenarioResult
from tests.support.random_tenders import rule, tender_of

QUOTES = {"Ann": {"A": 100, "B": 100}, "Bob": {"A": 90, "B": 130}}
KEPT_OUT = (
    "As cheap or cheaper on A, but giving them A {}. "
    "The best award that includes them comes to {} more."
)


def only_loser(tender):
    (result,) = run_scenarios(tender, (), Effort(luck=TenderLuck("1")))
    (loser,) = result.losers
    return loser


@pytest.mark.parametrize(
    ("cause", "against", "extra"),
    [
        (rule("One", "winners", most=1), 'goes against "One"', "20.00"),
        (rule("One", "winners", most=1, penalty=14), 'goes against "One"', "4.00"),
        (rule("Risky", "spend", "Bob", adjust=20), 'goes against "Risky"', "8.00"),
        (Package("Ann", ("A", "B"), Decimal(185)), "would break up a winning package", "5.00"),
        (
            Discount("Ann", (), 2, Decimal(6)),
            "would lose more in a winner's discount than it saves",
            "2.00",
        ),
    ],
)
def test_the_cheapest_on_a_lot_is_told_what_kept_them_out(cause, against, extra):
    loser = only_loser(tender_of("AB", QUOTES, cause))
    assert wording.why_lost(loser) == KEPT_OUT.format(against, extra)


def test_a_rule_is_named_though_the_cheapest_lot_is_in_a_package():
    quotes = {"Ann": {"C": 100}, "Bob": {"A": 1, "C": 99}}
    package = Package("Ann", ("A", "B"), Decimal(200))
    loser = only_loser(tender_of("ABC", quotes, package, rule("One", "winners", most=1)))
    assert (loser.cheapest, loser.lots, loser.rules) == (("A", "C"), ("C",), ("One",))


def test_a_dearer_supplier_is_measured_where_they_came_closest():
    tender = tender_of([Lot("A", 10), Lot("B")], QUOTES | {"Bob": {"A": 104, "B": 130}})
    assert wording.why_lost(only_loser(tender)) == (
        "Dearer on every lot offered. Closest on A, by 4.00%. "
        "The best award that includes them comes to 4.00 more."
    )


def test_a_supplier_whom_no_award_can_include_is_said_to_be_barred():
    loser = only_loser(tender_of("AB", QUOTES, rule("Ban", "units", "Bob", most=0)))
    assert (loser.rules, loser.is_barred, loser.extra) == (("Ban",), True, None)
    empty = only_loser(tender_of("A", {"Ann": {"A": 1}}, Quote("Bob", "A", Decimal(1), 0)))
    assert empty.reason == "no_capacity"


def test_a_regret_does_not_tell_a_tie_from_a_dearer_offer():
    tied, dearer = (tender_of("A", {"Ann": {"A": 90}, "Bob": {"A": ask}}) for ask in (90, 95))
    assert (only_loser(tied).reason, only_loser(dearer).reason) == ("tie", "dearer")
    assert wording.regret(tied, only_loser(tied)) == wording.regret(dearer, only_loser(dearer))


def test_a_regret_quotes_only_announced_rules_and_names_no_rival_or_private_column():
    lots = [Lot(name, private=(("incumbent", "Ann"),)) for name in "AB"]
    rules = {
        rule("Keep Ann", "units", "Ann", least=2): "One particular supplier gets at least 2 units.",
        rule("Keep Ann", "units", "group=Ann", least=2): "One particular supplier gets at least 2",
        rule("Keep Ann", "winners", "", "incumbent=Ann", most=1): "did not include your offers.",
    }
    for limit, told in rules.items():
        tender = tender_of(lots, QUOTES, limit, supplier_details={"Ann": (("group", "Ann"),)})
        loser = only_loser(tender)
        assert loser.rules == ("Keep Ann",)
        assert told in (announced := wording.regret(tender, loser, [limit]))
        assert not re.search("Ann|incumbent|100", announced)
        by_a_package = replace(loser, reason="package", rules=())
        assert wording.regret(tender, loser) == wording.regret(tender, by_a_package)


def test_only_an_optimum_is_called_the_best_and_a_gap_is_never_rounded_down():
    figures = {"cost": Decimal("1000.00"), "score": Decimal("1000.00"), "bound": Decimal("987.66")}
    for status in ("within_gap", "stopped"):
        said = wording.proof(ScenarioResult(name="", status=status, **figures))
        assert "less than 987.66, so this one is within 12.34 (1.3%) of the best" in said
        assert ("time ran out" in said) == (status == "stopped")
        costs = wording.about_rule_costs(ScenarioResult(name="", status=status, **figures))
        assert "Up to 12.34 of it may be this award's own gap." in costs


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        (rule("", "winners", most=3), "At most 3 suppliers win."),
        (rule("", "winners", "", "each", most=1), "At most 1 supplier wins each lot."),
        (rule("", "winners", least=2, most=2), "Exactly 2 suppliers win."),
        (rule("", "spend", "each", most=5000), "No supplier gets more than 5,000 EUR of spend."),
        (rule("", "lots", "each", least=1), "Each supplier gets at least 1 lot."),
        (rule("", "units", "acme", most=0), "acme gets nothing."),
        (rule("", "lots", "X+Y", most=4), "X and Y together get at most 4 lots."),
        (
            rule("", "units", "Alpha", "region=North", least="50%"),
            "Alpha gets at least 50% of the units of the lots whose region is North.",
        ),
        (
            rule("", "winners", "size=small", least=2, penalty=500),
            "Among the suppliers whose size is small, at least 2 suppliers win. "
            "This may be missed, at a penalty of 500 EUR for each supplier short.",
        ),
        (
            rule("", "spend", "Alpha", "L1", adjust=-5),
            "Offers from Alpha on L1 are ranked as 5% cheaper, and paid as bid.",
        ),
    ],
)
def test_a_rule_reads_as_a_buyer_would_say_it(limit, said):
    assert limit.tender_sentence("EUR") == said
