import random
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mechanisms.formats.tender import OwnOffers, TenderRounds
from mechanisms.model.bidbook import Lot
from mechanisms.model.tender import Discount, Package, Quote, Tender
from mechanisms.model.tender_settings import Showing, TenderSettings
from tests.support.random_tenders import random_tender
from tests.support.tender_oracle import Oracle

FIRM = TenderSettings(may_raise=False)
LOTS = Tender((Lot("A", 10), Lot("B", 4), Lot("C", 1)))
STOOD = {
    "A": Quote("ann", "A", Decimal(100), 6),
    "B": Quote("ann", "B", Decimal(50)),
    "package": Package("ann", ("B", "C"), Decimal(300)),
    "tier 1": Discount("ann", ("A", "B"), 1, Decimal(2)),
    "tier 2": Discount("ann", ("A", "B"), 2, Decimal(5)),
}


def second_round(offers, settings=FIRM, left_out=(), showing=Showing(), tender=LOTS):  # noqa: B008
    names = {offer.supplier for offer in offers}
    placed = [OwnOffers(name, [o for o in offers if o.supplier == name]) for name in names]
    return TenderRounds(tender, settings).after_round(placed).next_round(left_out, showing)


def refused(rounds, changes):
    """Each change is to one of the offers that stood. `None` withdraws it."""
    kept = {name: changes.get(name, {}) for name in STOOD}
    offers = [replace(STOOD[name], **how) for name, how in kept.items() if how is not None]
    return [(r.place, r.part) for r in rounds.refusals(OwnOffers("ann", offers))]


DISCOUNT = 'the discount on "A" + "B"'
WORSE = [
    ({"A": {"price": Decimal("100.000001")}}, ('lot "A"', "price")),
    ({"A": {"capacity": 5}}, ('lot "A"', "capacity")),
    ({"B": {"capacity": 3}}, ('lot "B"', "capacity")),
    ({"A": None}, ('lot "A"', "")),
    ({"package": {"ask": Decimal(301)}}, ('the package "B" + "C"', "ask")),
    ({"package": {"lots": ("A", "B", "C")}}, ('the package "B" + "C"', "")),
    ({"tier 2": {"percent": Decimal(4)}}, (DISCOUNT, "percent")),
    ({"tier 1": None}, (DISCOUNT, "at_least")),
    ({"tier 1": None, "tier 2": None}, (DISCOUNT, "")),
]


@pytest.mark.parametrize(("changes", "fault"), WORSE)
def test_an_offer_that_stood_gets_worse_only_where_the_settings_allow(changes, fault):
    assert set(refused(second_round(STOOD.values()), changes)) == {fault}
    assert refused(second_round(STOOD.values(), TenderSettings()), changes) == []


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"A": {"price": Decimal(99), "capacity": None}},
        {"B": {"capacity": 4}},
        {"package": {"lots": ("C", "B"), "ask": Decimal(299)}},
        {"tier 1": None, "tier 2": {"at_least": 1}},
    ],
)
def test_the_same_or_better_is_taken(changes):
    assert refused(second_round(STOOD.values()), changes) == []


def test_an_amended_lot_frees_the_offers_on_it_and_no_others():
    rounds = replace(second_round(STOOD.values()), amended=frozenset("C"))
    assert set(rounds.binding("ann")) == set(STOOD.values()) - {STOOD["package"]}
    rounds = replace(rounds, amended=frozenset("A"))
    assert set(rounds.binding("ann")) == {STOOD["B"], STOOD["package"]}
    later = rounds.after_round([]).next_round((), Showing())
    assert set(later.binding("ann")) == set(STOOD.values())


def test_a_lot_that_was_withdrawn_before_the_last_close_frees_no_discount():
    tender = replace(LOTS, lots=(Lot("A", 0), *LOTS.lots[1:]))
    binding = second_round(STOOD.values(), tender=tender).binding("ann")
    assert set(binding) == set(STOOD.values()) - {STOOD["A"]}


def test_a_queried_price_is_released_alone():
    rounds = replace(second_round(STOOD.values()), released=frozenset({("ann", frozenset("B"))}))
    assert set(rounds.binding("ann")) == set(STOOD.values()) - {STOOD["B"]}


@given(st.integers(0, 10**6))
def test_no_sheet_that_is_taken_makes_any_earlier_award_dearer_or_impossible(seed):
    rng, before = random.Random(seed), random_tender(seed, kept=False)
    rounds = second_round(before.offers, tender=before.with_offers(()))
    offers = list(before.offers)
    for _ in range(12 if offers else 0):
        at, step = rng.randrange(len(offers)), rng.choice((-1, 1))
        old = offers[at]
        # A greater capacity also moves the point at which a quote wins in full.
        smaller = {"capacity": max(before.size(old) - 1, 0)} if isinstance(old, Quote) else {}
        numbers = [name for name in ("price", "ask", "percent", "at_least") if hasattr(old, name)]
        changes = [smaller, *({name: max(getattr(old, name) + step, 1)} for name in numbers)]
        new = rng.choice([[], *([replace(old, **change)] for change in changes)])
        tried = [*offers[:at], *new, *offers[at + 1 :]]
        own = OwnOffers(old.supplier, [offer for offer in tried if offer.supplier == old.supplier])
        offers = offers if rounds.refusals(own) or not tried else tried

    def spends(tender):
        return {
            frozenset(x[:3] + x[4:] for x in c.lines): c.spend for c in Oracle(tender).candidates
        }

    now = spends(before.with_offers(offers))
    assert all(now[award] <= spend for award, spend in spends(before).items())


@pytest.mark.parametrize(
    ("offer", "cause"),
    [
        (Quote("ann", "Z", Decimal(1)), 'there is no lot "Z".'),
        (Package("ann", ("C", "B"), Decimal(1)), "it is there twice."),
        (Discount("ann", (), 1, Decimal(96)), 'your discounts on "A" add up to over 100%.'),
    ],
)
def test_no_round_takes_offers_that_make_no_sense(offer, cause):
    found = TenderRounds(LOTS).refusals(OwnOffers("ann", [*STOOD.values(), offer]))
    assert [(refusal.offer, refusal.cause) for refusal in found] == [(offer, cause)]


PRICES = {"a": "100", "b": "100", "c": "102", "d": "102.01", "e": "110", "f": "110.01", "out": "1"}
QUOTES = [Quote(name, "A", Decimal(price)) for name, price in PRICES.items()]
QUOTES += [Quote("a", "B", Decimal(1), 0), Quote("b", "B", Decimal(9))]


@pytest.mark.parametrize(
    ("feedback", "shown"),
    [("rank", [1, 1, 3, 4, 5, 6]), ("light", ["green"] * 3 + ["amber"] * 2 + ["red"])],
)
def test_feedback_is_among_the_quotes_that_can_still_win(feedback, shown):
    rounds = second_round(QUOTES, left_out=["out"], showing=Showing(feedback=feedback))
    expected = {name: {"A": mark} for name, mark in zip("abcdef", shown, strict=True)}
    expected["b"]["B"] = shown[0]
    assert {name: rounds.shown_to(name) for name in PRICES} == expected | {"out": {}}
    assert second_round(QUOTES).shown_to("a") == {}


def test_offers_carry_over_and_those_left_out_stay_out():
    rounds = second_round(QUOTES, TenderSettings(), left_out=["out"])
    assert rounds.refusals(OwnOffers("out", []))
    closed = rounds.after_round([OwnOffers("a", []), OwnOffers("out", QUOTES[6:7])])
    assert closed.tender.suppliers == tuple("bcdef")
    assert closed.refusals(OwnOffers("b", []))
    third = closed.next_round(["b"], Showing())
    assert (third.round, third.left_out) == (3, {"out", "b"})
    with pytest.raises(RuntimeError):
        third.next_round((), Showing())
