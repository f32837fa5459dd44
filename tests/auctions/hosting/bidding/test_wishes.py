from collections import Counter
from decimal import Decimal
from itertools import combinations, product
from types import SimpleNamespace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from auctions.hosting.bidding import checking, revising
from auctions.hosting.bidding.sheets import Line, Standing
from auctions.hosting.bidding.wishes import Choice, Wish, expand
from mechanisms.formats.sealed import Sealed
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.errors import InputError
from mechanisms.model.money import Currency, Unit
from mechanisms.model.rules import Rules

FIVE = [{"name": name} for name in "ABCDE"]
ANY_TWO = {"choices": [{"lot": lot} for lot in "ABCDE"], "at_least": 2, "at_most": 2}
amounts = st.integers(1, 12).map(Decimal)
pytestmark = pytest.mark.thorough_only("postgresql")


def revision_of(lots, rules, sheet):
    """One with no database behind it."""
    paid_in, zero = Currency("EUR", Unit(2)), Decimal(0)
    auction = SimpleNamespace(format="sealed", rules=rules, paid_in=paid_in, premium=zero, tax=zero)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checking, "format_of", lambda _: Sealed(rules, BidBook(tuple(lots), ())))
        patch.setattr(revising.sheets, "standing", lambda _: Standing(offers=sheet))
        return revising.Revision(SimpleNamespace(auction=auction, bidder=SimpleNamespace(name="a")))


@st.composite
def wishes(draw, most_units):
    units = draw(st.lists(st.integers(1, most_units), min_size=1, max_size=3))
    choices = [Choice(lot, draw(amounts), n) for lot, n in zip("ABC", units, strict=False)]
    lots = [Lot(c.lot, c.units + draw(st.integers(0, 1)), draw(amounts) // 3) for c in choices]
    base, fewest = draw(st.sampled_from([(), ("D",)])), draw(st.integers(0, sum(units)))
    most = draw(st.none() | st.integers(max(fewest, 1), sum(units)))
    wish = Wish(
        choices, fewest, most, base, draw(amounts) if base else None, draw(st.none() | amounts)
    )
    largest = len(base) + max(fewest, most or 1) + draw(st.integers(0, 3))
    return wish, [*lots, Lot("D", draw(st.integers(1, 2)))], largest


@given(wishes(most_units=3))
def test_a_wish_stands_for_the_bids_that_brute_force_finds_and_tells_of_the_rest(drawn):
    wish, lots, largest = drawn
    expected, too_large, too_low, lowered = {}, False, False, {}
    for counts in product(*(range(choice.units + 1) for choice in wish.choices)):
        taken = [c for c, n in zip(wish.choices, counts, strict=True) for _ in range(n)]
        bundle = (*(choice.lot for choice in taken), *wish.base)
        whole = (wish.amount or 0) + sum(choice.price for choice in taken)
        amount = min(whole, wish.budget or whole)
        if not bundle or not wish.at_least <= len(taken) <= (wish.at_most or 99):
            continue
        if len(bundle) > largest:
            too_large = True
        elif amount < sum(lot.reserve * bundle.count(lot.name) for lot in lots):
            too_low = True
        else:
            expected[Line(bundle)] = amount
            lowered |= {Line(bundle): whole} if amount < whole else {}
    checker = revision_of(lots, Rules(max_bundle=largest, max_units=3), {}).checker
    if not expected:
        with pytest.raises(InputError, match="no bundle is left"):
            expand(wish, checker)
        return
    found = expand(wish, checker)
    assert (found.offers, found.lowered) == (expected, lowered)
    told = [word in " ".join(found.notes) for word in ("larger", "reserve", "lowers")]
    assert told == [too_large, too_low, bool(lowered)]


@given(
    wishes(most_units=2),
    st.integers(1, 3),
    st.sampled_from(["none", "groups", "separate"]),
    st.dictionaries(st.tuples(st.sampled_from("AD"), st.sampled_from(["", "g"])), amounts),
)
@example(
    (Wish([Choice("B", Decimal(3))], budget=Decimal(5)), [*map(Lot, "ABD")], 1),
    1,
    "separate",
    {("A", ""): Decimal(1), ("D", ""): Decimal(2)},
)
def test_no_bids_that_can_win_together_come_to_more_than_is_said(drawn, wins, grouping, earlier):
    wish, lots, largest = drawn
    or_groups, separate = grouping != "none", grouping == "separate"
    rules = Rules(largest, wins, 2, or_groups=or_groups, separate_bids=separate)
    sheet = {Line((lot,), group * or_groups): n for (lot, group), n in earlier.items()}
    lots = [Lot(lot.name, lot.supply) for lot in lots]
    revision = revision_of(lots, rules, sheet)
    proposal = revision.propose(expand(wish, revision.checker))
    bids, supply = sheet | proposal.offers, Counter({lot.name: lot.supply for lot in lots})

    def fits(won):
        groups = Counter(line.group or (line.lots if separate else "") for line in won)
        return max(groups.values()) <= wins and Counter(sum((w.lots for w in won), ())) <= supply

    level = [{line} for line in bids]
    while level:
        for won in level:
            owed = sum(bids[line] for line in won)
            assert owed <= proposal.most_owed
            assert not proposal.budget_holds or owed <= wish.budget
            assert len(won & proposal.offers.keys()) <= proposal.together
        grown = {frozenset({*won, line}) for won in level for line in bids if line not in won}
        level = [*filter(fits, grown)]


def send(world, wish, route="", expect=None, **headers):
    wish = wish if route else {"version": world.ann.sheet["version"]} | wish
    answer = world.ann.api(
        "POST", f"/bidders/{world.ann.id}/wishes{route}", wish, expect, **headers
    )
    return answer["error"]["problems"][0] if expect == 422 else answer


def opened_with(world, lots=FIVE, **terms):
    world.new_auction(lots, **{"mechanism": "pay-as-bid"} | terms)
    world.open()


def test_any_two_of_five_become_ten_ordinary_bids_once(world):
    opened_with(world)
    shown = send(world, ANY_TWO | {"budget": 500}, "/preview")
    assert (shown["most_owed"], shown["budget_holds"], world.ann.bids) == ("500.00", True, {})
    first, again = (send(world, ANY_TWO | {"budget": 500, "version": 0}) for _ in "12")
    assert first == again
    assert (first["sheet"]["version"], first["sheet"]["bids"]) == (1, shown["bids"])
    assert world.ann.bids == {f"{a}+{b}": "500.00" for a, b in combinations("ABCDE", 2)}
    send(world, ANY_TWO | {"budget": 400, "version": 0}, expect=409)


@pytest.mark.parametrize(
    ("terms", "owes"),
    [({}, 500), ({"or_groups": True, "separate_bids": True}, 500), ({"max_wins": 2}, 1000)],
)
def test_what_is_said_of_a_budget_is_what_the_clearing_then_does(world, terms, owes):
    opened_with(world, **terms)
    wish = ANY_TWO | {"budget": 500}
    if owes > 500:
        assert "cannot bound what you owe" in send(world, wish, expect=422)["cause"]
    saved = send(world, wish | {"beyond_budget": owes > 500})
    assert (saved["budget_holds"], saved["most_owed"]) == (owes == 500, f"{owes}.00")
    world.finish()
    assert world.ann.api("GET", f"/bidders/{world.ann.id}/result")["owes"] == f"{owes}.00"


def test_a_wish_that_is_stated_again_meets_its_earlier_bids_and_another_gets_its_own_group(world):
    opened_with(world, or_groups=True, separate_bids=True)
    send(world, ANY_TWO | {"budget": 500})
    assert send(world, ANY_TWO | {"budget": 600}, expect=422)["place"] == "earlier"
    other = send(world, {"choices": ANY_TWO["choices"][:2], "at_most": 1, "budget": 9}, "/preview")
    assert [bid["group"] for bid in other["bids"]] == ["2", "2"]
    assert (other["budget_holds"], other["most_owed"]) == (False, "509.00")


@pytest.mark.parametrize(("earlier", "stands"), [("keep", "7.00"), ("replace", "500.00")])
def test_an_earlier_bid_is_replaced_only_when_asked(world, earlier, stands):
    opened_with(world)
    world.ann.submit({"AB": 7})
    assert "already bid on A + B" in send(world, ANY_TWO | {"budget": 500}, expect=422)["cause"]
    send(world, ANY_TWO | {"budget": 500, "earlier": earlier})
    assert (len(world.ann.bids), world.ann.bids["A+B"]) == (10, stands)


def test_a_supplier_has_no_budget_and_asks_above_the_ceiling_are_named(world):
    lots = [{"name": name, "reserve": 10 * n} for n, name in enumerate("ABCDE", 1)]
    opened_with(world, lots, procurement=True)
    assert send(world, ANY_TWO | {"budget": 50}, expect=422)["place"] == "budget"
    saved = send(world, ANY_TWO | {"amount": 50})
    assert saved["notes"] == ["Left out A + B, A + C: a bid above the ceiling cannot win."]
    assert (len(world.ann.bids), saved["most_owed"]) == (8, None)


def test_what_cannot_be_bid_is_refused_with_its_cause_and_nothing_is_cut_short(world):
    names = [f"L{n}" for n in range(200)]
    lots = [*FIVE, *({"name": name} for name in names), {"name": "U", "supply": 10_000}]
    opened_with(world, lots, max_bundle=10_000, max_units=9_000, max_bids=9)
    many, one = [{"lot": name} for name in names], {"lot": "A", "price": 1}
    for wish, cause in [
        ({"choices": many, "at_least": 9, "amount": 9}, "more than 2,000 bundles"),
        ({"choices": [{"lot": "U", "units": 9_000, "price": 1}]}, "more than 50,000 units"),
        ({"choices": [{"lot": "U", "units": 9_001, "price": 1}]}, "can take 9,000"),
        (ANY_TWO | {"amount": 9}, "10 bids, and the rules allow 9"),
        (ANY_TWO | {"amount": 9, "at_least": 6, "at_most": 6}, "6 cannot be chosen from 5"),
        (ANY_TWO | {"amount": 9, "at_most": 1}, "2 or more"),
        (ANY_TWO | {"amount": 9, "group": "g"}, "no OR-groups"),
        (ANY_TWO | {"amount": "0.001"}, "finer than EUR"),
        (ANY_TWO, "give one amount"),
        ({"choices": [one, {"lot": "B"}]}, 'No price: "B"'),
        ({"choices": [one, one]}, "twice"),
        ({"choices": [one], "base": ["B"]}, "a price for the base"),
        ({"choices": [one], "base": ["A"], "amount": 1}, 'can take 1 of "A"'),
        ({"choices": [one], "base": ["B"], "amount": 10**15}, "above 10^15"),
        ({"choices": [{"lot": "Z", "price": 1}]}, "not in the auction"),
    ]:
        assert cause in send(world, wish, expect=422)["cause"]
    assert world.ann.sheet["version"] == 0


def test_bundles_that_a_limit_bars_are_named_and_so_are_charges_beyond_the_budget(world):
    world.new_auction(FIVE, mechanism="pay-as-bid")
    limit = {"measure": "units", "bidders": "each", "lots": ["A", "B", "C"], "at_most": "1"}
    world.owner.api("PUT", f"{world.path}/limits", {"limits": [limit]})
    world.owner.api("PUT", f"{world.path}/payment", {"premium": "12.5"})
    world.open()
    barred, charged = send(world, ANY_TWO | {"budget": 500})["notes"]
    assert barred.startswith("Left out A + B, A + C, B + C: this bid could never win.")
    assert (len(world.ann.bids), "premium of 12.5%" in charged) == (7, True)


def test_bids_that_are_sealed_from_a_new_link_are_replaced_only_when_asked(world):
    opened_with(world)
    world.ann.submit({"A": 7})
    reissue = f"{world.path}/bidders/{world.ann.id}/reissue"
    world.ann = world.accept(world.owner.api("POST", reissue))
    assert "replaces them all" in send(world, ANY_TWO | {"budget": 9}, expect=422)["cause"]
    assert send(world, ANY_TWO | {"budget": 9, "earlier": "replace"})["most_owed"] == "9.00"
