"""What a tender's bound, status and coverage come to."""

from dataclasses import replace
from decimal import Decimal

import pytest

import lotwise
from auctions.audit.tenders import solving_again
from auctions.audit.verifier.verify import verify
from benchmarks.tender_market import freight
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Discount, Package, Quote
from solvers.lp.highs import Cheapest
from tests.support.forgery import audited, detail, failed, statuses
from tests.support.random_tenders import rule, tender_of
from tests.support.tender_records import declared, documents, resealed, solved

PRICES = {"Ann": {"A": 10, "B": 25}, "Bob": {"A": 17, "B": 20}}
PLAIN = tender_of("AB", PRICES)
ONE = tender_of("AB", PRICES, rule("One carrier", "winners", most=1))
TO_ANN, TO_BOB = ([(name, "A", 1), (name, "B", 1)] for name in PRICES)
"""They cost 35 and 37. Split, the lots would cost 30."""


def test_plain_quotes_are_proved_with_no_solver():
    lots = [Lot("A", 5), Lot("B", 2, Decimal(18)), Lot("C")]
    tender = tender_of(lots, PRICES, Quote("Cy", "A", Decimal("7.125"), 3))
    audit = audited(documents(tender)[0], proof_only=True)
    assert audit.sound
    assert (audit.tender.cost, audit.tender.score) == (Decimal("41.38"), Decimal("77.38"))


def test_without_a_solver_the_doubt_is_the_distance_to_the_lowest_prices():
    audit = audited(declared(ONE, TO_ANN), proof_only=True)
    assert (audit.conclusion, audit.off_by) == ("not_established", 5)
    assert audited(declared(ONE, TO_ANN)).sound


@pytest.mark.parametrize(
    ("status", "bound", "verdict"),
    [
        ("optimal", 37, "unsound"),
        ("optimal", 35, "unsound"),
        ("within_gap", "35.01", "unsound"),
        ("within_gap", 38, "unsound"),
        ("stopped", 36, "unsound"),
        ("within_gap", 35, "not_established"),
        ("within_gap", 0, "not_established"),
        ("stopped", 30, "not_established"),
    ],
)
def test_no_bound_makes_a_dearer_award_sound(status, bound, verdict):
    audit = audited(declared(ONE, TO_BOB, status, bound))
    assert (audit.conclusion, audit.off_by) == (verdict, None if verdict == "unsound" else 2)


@pytest.mark.parametrize("status", ["within_gap", "stopped"])
def test_the_best_award_is_sound_under_a_weak_bound_once_it_is_solved_again(status):
    assert audited(declared(ONE, TO_ANN, status, 0)).sound


@pytest.mark.parametrize(("extra", "verdict"), [("0.05", "sound"), ("0.5", "not_established")])
def test_a_large_tender_may_be_a_ten_thousandth_from_the_best_and_no_more(extra, verdict):
    rivals = {f"S{n}": {"A": 1000 + n * Decimal(extra)} for n in range(2001)}
    audit = audited(declared(tender_of("A", rivals), [("S1", "A", 1)], "within_gap", 900))
    assert audit.conclusion == verdict
    assert f"more than {Decimal(extra):.2f} below" in detail(audit, "optimum")


def test_a_search_that_proves_nothing_or_breaks_the_rules_establishes_nothing(monkeypatch):
    def careless(mixed, *_, **__):
        return Cheapest([1.0 * (cost in (10, 20)) for cost in mixed.costs], 30)

    monkeypatch.setattr(solving_again, "cheapest", careless)
    audit = audited(declared(ONE, TO_ANN))
    assert (audit.conclusion, audit.off_by) == ("not_established", 5)


def test_an_absurd_quote_does_not_blur_the_search():
    tender = ONE.with_offers([*ONE.offers, Quote("Cy", "A", Decimal(10**25))])
    assert failed(declared(tender, TO_BOB)) == {"optimum"}


def test_a_lot_may_not_be_left_where_a_quote_or_packages_would_cover_it():
    assert "coverage" in failed(declared(PLAIN, TO_ANN[:1]))
    bundles = {"Ann": ("A", "B"), "Bob": ("B", "C", "D"), "Cy": ("C", "E")}
    tender = tender_of("ABCDE", {}, *(Package(s, lots, Decimal(9)) for s, lots in bundles.items()))

    def awarding(*names):
        return declared(tender, [(s, lot, 1, bundles[s]) for s in names for lot in bundles[s]])

    assert failed(awarding("Bob")) == {"coverage"}
    assert audited(awarding("Ann", "Cy")).sound
    assert "coverage" in statuses(audited(awarding("Ann", "Cy"), proof_only=True), "not_checkable")


def test_a_discount_that_is_reached_must_be_taken():
    tender = tender_of("AB", PRICES, Discount("Ann", (), 2, Decimal(20)))
    record = declared(tender, TO_ANN)
    assert audited(record).sound
    for line, cost in zip(record["awards"][0]["lines"], ("10.00", "25.00"), strict=True):
        del line["discount"]
        line["cost"] = cost
    record["awards"][0]["cost"] = "35.00"
    assert failed(resealed(record)) == {"prices"}


def test_a_files_record_says_that_its_rules_may_have_come_last_and_names_nobody():
    limits = (
        rule("Mind annie", "winners", most=2),
        rule("Favour her", "spend", "Ann", adjust=-10),
        rule("Small ones", "winners", "size=tiny", least=1),
        rule("Lanes of Oldco", "lots", lots="incumbent=Oldco", least=1),
        rule("Few", "winners", most=2),
    )
    lots = [Lot("A", baseline=Decimal("77.77"), private=(("incumbent", "Oldco"),)), Lot("B")]
    tender = tender_of(lots, PRICES, *limits, supplier_details={"Bob": (("size", "tiny"),)})
    record, receipts = documents(tender)
    assert not [w for w in ("Ann", "annie", "Bob", "tiny", "Oldco", "77.77") if w in str(record)]
    audit = audited(record, receipts["Ann"])
    assert audit.sound
    assert audit.verdict.endswith("The award rests on 5 rules that were not signed beforehand.")
    assert "cannot show that its 5 rules" in audit.caveats[0]
    assert '"Few"' in audit.caveats[0]
    assert audit.tender.standing.finding == "You won 1 unit of 1 lot, for 10.00."


def test_a_freight_tender_with_its_rules_is_sound_and_not_under_fewer():
    tender = freight(60, 30, 1, 12)
    result = solved(tender)
    assert audited(documents(tender, result)[0]).sound
    assert "optimum" in failed(documents(replace(tender, limits=()), result)[0])


def test_a_review_of_a_tender_points_to_the_audit(examples, save):
    with pytest.raises(lotwise.InputError, match="reads as a tender"):
        lotwise.review(examples / "freight-tender.xlsx", save("bidder,lots,price\n"))


def test_any_supplier_can_be_looked_up_and_no_stranger():
    record, receipts = documents(ONE)
    bob = receipts["Bob"]["sheet"]["bidder"]
    standing = audited(record, receipts["Ann"], bidder=bob).tender.standing
    assert standing.finding.startswith(f"{bob} won nothing, and had the lowest quote on 1 of 2")
    assert [(q.lot, q.price, q.lowest) for q in standing.quotes] == [("A", 17, 10), ("B", 20, 20)]
    with pytest.raises(lotwise.InputError, match="has no bid in this record"):
        audited(record, bidder="3")


def test_a_record_that_asks_for_too_much_work_is_not_established(monkeypatch):
    record = declared(ONE, TO_ANN)
    claims, _ = verify(record, seconds_left=lambda: 0)
    assert "time limit" in next(claim.detail for claim in claims if claim.name == "winners")
    monkeypatch.setattr("auctions.audit.verifier.tenders.case._LARGEST", 10)
    audit = audited(record)
    assert (audit.conclusion, audit.off_by) == ("not_established", 35)
