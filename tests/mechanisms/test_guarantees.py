"""How far each stated guarantee holds, and the cases that show where it ends."""

import random
from decimal import Decimal
from itertools import combinations

import pytest

import lotwise
from mechanisms import registry
from mechanisms.wording.vocabulary import PURCHASE, SALE
from tests.support import oracles
from tests.support.forgery import audited, recorded

CEILINGS = {"lots": [("A", 1, 20), ("B", 1, 20)], "procurement": True}


def prices(bids, mechanism, **rules):
    winners = lotwise.clear(bids, mechanism=mechanism, **rules).winners
    return {(winner.bidder, "+".join(winner.lots)): winner.price for winner in winners}


def market(seed, *, procurement, bidders):
    """Lots with reserves or ceilings, and six bids on up to three of them."""
    rng = random.Random(seed)
    reserves = range(10, 21) if procurement else (0, 0, 4)
    lots = [(name, rng.choice([1, 1, 2]), rng.choice(reserves)) for name in "ABCD"]
    bids = {
        (f"b{n % bidders}", tuple(sorted(rng.sample("ABCD", rng.randint(1, 3))))): amount
        for n, amount in enumerate(rng.sample(range(1, 31), 6))
    }
    return [(*key, amount) for key, amount in bids.items()], lots


def single_minded_gain(own, wanted, worth, others, **rules):
    winners = lotwise.clear(own + others, mechanism="greedy", **rules).winners
    won = [winner for winner in winners if winner.bidder == "b0"]
    paid = sum(winner.price for winner in won)
    if rules["procurement"]:
        return paid - worth * bool(won)
    return worth * (set(wanted) <= {lot for winner in won for lot in winner.lots}) - paid


@pytest.mark.parametrize("procurement", [False, True])
def test_greedy_rewards_no_false_amount_and_in_a_sale_no_false_bundle(procurement):
    for seed in range(6):
        (honest, *others), lots = market(seed, procurement=procurement, bidders=6)
        _, wanted, worth = honest
        lies = [[("b0", wanted, amount)] for amount in (1, 8, 16, 99)]
        if not procurement:
            bundles = [bundle for size in (1, 2, 3, 4) for bundle in combinations("ABCD", size)]
            lies += [[("b0", bundle, 99)] for bundle in bundles if set(wanted) < set(bundle)]
            lies.append([("b0", bundle, 99) for bundle in bundles if set(bundle) <= set(wanted)])
        best, *lying = (
            single_minded_gain(own, wanted, worth, others, lots=lots, procurement=procurement)
            for own in ([honest], *lies)
        )
        assert max(lying) <= best


def test_under_greedy_a_single_minded_supplier_is_paid_more_for_delivering_less():
    """The rival saves 18, and a pair ranks level with that by saving 18·√2 = 25.46 of its 40."""
    rival = ("rival", "A", 2)
    honest = prices([("ann", "A+B", 10), rival], "greedy", **CEILINGS)
    assert honest == {("ann", "A+B"): Decimal("14.54")}
    assert prices([("ann", "B", 10), rival], "greedy", **CEILINGS)["ann", "B"] == 20
    assert "single-minded" not in registry.described(PURCHASE)["greedy"].guarantee


def test_under_greedy_a_single_minded_bidder_who_may_win_twice_gains_by_splitting():
    rival = ("rival", "A", 8)
    honest = prices([("ann", "A+B", 12), rival], "greedy", max_wins=2)
    assert honest == {("ann", "A+B"): Decimal("11.32")}
    split = prices([("ann", "A", 12), ("ann", "B", 12), rival], "greedy", max_wins=2)
    assert split == {("ann", "A"): 8, ("ann", "B"): 0}
    assert "one win each" in registry.find("greedy").guarantee


@pytest.mark.parametrize("procurement", [False, True])
def test_greedy_keeps_its_share_of_the_best_weight(procurement):
    for seed in range(30):
        bids, lots = market(seed, procurement=procurement, bidders=3)
        rules = {"lots": lots, "procurement": procurement, "max_wins": 1 + seed % 2}
        outcome = lotwise.clear(bids, mechanism="greedy", **rules)
        best = max(oracles.best_by_coalition(outcome.book, rules["max_wins"]).values())
        assert outcome.welfare * (outcome.rules.max_bundle + 1) >= best


def test_greedys_share_of_the_savings_says_nothing_of_the_cost():
    asks = [("pair", "A+B", 2), ("close", "A+B", 3), ("a", "A", 1), ("b", "B", 500)]
    lots = {"lots": [("A", 1, 1500), ("B", 1, 500)], "procurement": True}
    assert prices(asks, "vcg", **lots) == {("pair", "A+B"): 3}
    assert prices(asks, "greedy", **lots)["b", "B"] == 500


@pytest.mark.parametrize("name", ["core", "core-nearest-bid", "pay-as-bid"])
def test_a_loser_can_offer_more_than_the_seller_gets_but_not_above_the_reserves(name):
    bids, lots = [("ann", "A", 5), ("bob", "A+B", 12)], [("A", 1, 0), ("B", 1, 10)]
    assert prices(bids, name, lots=lots) == {("ann", "A"): 5 if name == "pay-as-bid" else 2}
    assert "above the reserves" in registry.find(name).summary


@pytest.mark.parametrize("name", ["core", "core-nearest-bid"])
@pytest.mark.parametrize(
    ("words", "net"), [(SALE, "above the reserves"), (PURCHASE, "below the ceilings")]
)
def test_the_core_is_stated_net_of_reserves_in_a_comparison_and_in_an_audit(name, words, net):
    lots = [("A", 1, 6)]
    book = lotwise.read_bids([("a", "A", 5), ("b", "A", 7)], lots, procurement=words is PURCHASE)
    assert net in registry.described(words)[name].guarantee
    claims = audited(recorded(book, mechanism=name)[0]).claims
    assert [net in claim.statement for claim in claims if claim.name == "core"] == [True]


def test_a_comparison_of_a_procurement_states_a_procurements_guarantees():
    trials = lotwise.compare([("ann", "A+B", 10), ("rival", "A", 2)], **CEILINGS).mechanisms
    stated = {trial.mechanism: trial.guarantee for trial in trials}
    assert "can gain by offering less" in stated["greedy"]
    assert "below the ceilings" in stated["core"]


def test_core_prices_nearest_the_bids_can_leave_very_unequal_gains():
    paid = prices([("ann", "A", 100), ("bob", "B", 1)], "core-nearest-bid")
    assert paid == {("ann", "A"): 0, ("bob", "B"): 0}


def test_with_caps_a_lottery_of_pairs_keeps_a_third():
    lots = [{"lot": name, "category": "north", "cap": 2} for name in "AB"]
    assert lotwise.clear([("ann", "A+B", 9)], lots=lots).expected_welfare == pytest.approx(3)
