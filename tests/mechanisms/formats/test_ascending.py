import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal

import pytest

from mechanisms.formats.ascending import Ascending
from mechanisms.model.ascending_settings import AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.context import Context
from mechanisms.model.errors import InputError
from mechanisms.model.money import Unit
from solvers.exact import growing
from solvers.model.errors import SolverError
from tests.support.ascending_oracle import Oracle

CONTEXT = Context(draw=lambda _: 0, seconds_left=lambda: 60)


def start(reserves, procurement=False, **settings):
    lots = tuple(Lot(name, reserve=Decimal(reserve)) for name, reserve in reserves.items())
    book = BidBook(lots, (), currency_unit=Unit(0), procurement=procurement)
    return Ascending.of(book, AscendingSettings(**settings))


def placing(auction, *bids):
    for bidder, lots, amount in bids:
        auction = auction.place(Bid(bidder, tuple(lots), Decimal(amount)))
    return auction


def causes(auction, lots, amount, bidder="new"):
    return [str(p) for p in auction.refusals(Bid(bidder, tuple(lots), Decimal(amount)))]


def play(seed, alternatives, procurement, idle):
    """Amounts are small, so ties abound. Idle lots come first, and put the rest beyond a table."""
    rng = random.Random(seed)
    names = "ABCDEF"[: rng.randint(2, 6)]
    reserves = {n: rng.randint(3, 6) if procurement else rng.choice([0, 0, 2]) for n in names}
    oracle = Oracle(reserves, 1, alternatives, procurement)
    padded = {f"idle {n}": 1 for n in range(idle)} | reserves
    auction, sign = start(padded, procurement, alternatives=alternatives), 1 - 2 * procurement
    for _ in range(22):
        bidder, lots = (
            rng.choice("pqrs"),
            tuple(rng.sample(names, rng.randint(1, 2 + (len(names) > 2)))),
        )
        levels, least = auction.levels(bidder, lots), oracle.least(bidder, lots)
        assert (levels.dead, levels.winning) == (
            oracle.dead(bidder, lots),
            oracle.winning(bidder, lots),
        )
        assert levels.least == (least if least >= 0 else None)
        if levels.to_lead is None:
            assert not oracle.would_lead(bidder, lots, 0)
        else:
            assert oracle.would_lead(bidder, lots, levels.to_lead)
            assert not oracle.would_lead(bidder, lots, levels.to_lead - sign)
        bid = Bid(bidder, lots, Decimal(least + sign * rng.choice([-1, 0, 0, 0, 1, 2])))
        is_accepted = oracle.place(bidder, lots, int(bid.amount))
        assert is_accepted == (not auction.refusals(bid))
        auction = auction.place(bid) if is_accepted else auction
        if oracle.bids and rng.random() < 0.15:
            oracle.void(number := rng.choice(list(oracle.bids)))
            auction = auction.void(number)
        if rng.random() < 0.1:
            oracle.increment = rng.randint(1, 2)
            auction = auction.with_increment(Decimal(oracle.increment))
        assert auction.leaders == oracle.leaders()
    return auction, oracle


def check_share(auction, oracle, number):
    (bidder, lots, amount), sign = oracle.bids[number], auction.book.sign
    if (share := auction.share(number)) is None:
        assert oracle.dead(bidder, lots) != amount or oracle.procurement
        return
    assert share.shortfall == sign * (oracle.winning(bidder, lots) - amount)
    assert number in share.group
    assert set(share.group).isdisjoint(oracle.leaders())
    assert sign * (share.amount - amount) * len(share.group) > share.shortfall
    assert not causes(auction, lots, share.amount, bidder)


@pytest.mark.parametrize("idle", [0, 30], ids=["table", "search"])
@pytest.mark.parametrize("procurement", [False, True])
@pytest.mark.parametrize("alternatives", [False, True])
def test_levels_refusals_and_leaders_equal_brute_force(
    alternatives, procurement, idle, monkeypatch
):
    monkeypatch.setattr(growing, "_OWN_TABLE", 0)
    for seed in range(10):
        auction, oracle = play(seed, alternatives, procurement, idle)
        again = Ascending.of(auction.book, auction.settings, auction.bids, voided=auction.voided)
        assert again.leaders == oracle.leaders()
        for number in set(oracle.bids) - set(oracle.leaders()):
            check_share(auction, oracle, number)
        won = {(w.bidder, frozenset(w.lots), w.price) for w in auction.clear(CONTEXT).winners}
        assert won == {oracle.bids[number] for number in oracle.leaders()}


PETRAKIS = (
    ("a", "AB", 16),
    ("b", "AB", 22),
    ("c", "BC", 24),
    ("d", "AC", 20),
    ("e", "B", 7),
    ("f", "C", 8),
)
FREE = dict.fromkeys("ABC", 0)


def test_the_levels_of_petrakis_ziegler_and_bichler():
    auction = placing(start(FREE), *PETRAKIS)
    levels = [auction.levels("new", lots) for lots in ("AB", "BC", "AC", "B", "C")]
    assert [own.dead for own in levels] == [22, 24, 20, 7, 8]
    assert [own.winning for own in levels] == [22, 30, 23, 10, 8]
    assert auction.shown_to("new") == {"A": 2, "B": 2, "C": 6}


def test_the_second_of_two_equal_bids_is_told_the_level():
    auction = placing(start(FREE, increment=Decimal(500)), ("p", "AB", 9000))
    assert causes(auction, "BA", 9000) == [
        "amount: 9,000 is too low. The least allowed on these lots is 9,500: the bidding stands "
        "at 9,000, and the increment is 500."
    ]


def test_a_refusal_names_its_cause():
    sale, purchase = start({"North": 0, "B": 5}), start({"A": 9}, procurement=True)
    for said, expected in [
        (causes(sale, "B", 4), "is 5: the reserves come to 5"),
        (causes(sale, ["North"], 0), "must be above 0"),
        (causes(sale, "B", "5.5"), "a multiple of 1"),
        (causes(sale, ["Nort"], 5), 'Did you mean "North"'),
        (causes(sale, "BB", 50), "only one of"),
        (causes(sale, "", 5), "at least one lot"),
        (causes(sale.after_round(), "B", 5), "over"),
        (causes(purchase, "A", 10), "too high. The most allowed on these lots is 9: the ceilings"),
        (causes(placing(purchase, ("p", "A", 0)), "A", 0), "no lower ask is possible"),
    ]:
        assert expected in said[0]


def test_a_losing_group_leads_once_each_member_bids_their_share():
    auction = placing(
        start(FREE), ("big", "AB", 100), ("p", "A", 30), ("q", "B", 50), ("r", "C", 5)
    )
    shares = [auction.share(number) for number in (2, 3)]
    assert [(s.group, s.shortfall, s.amount) for s in shares] == [
        ((2, 3), 20, 41),
        ((2, 3), 20, 61),
    ]
    assert placing(auction, ("p", "A", 41), ("q", "B", 61)).leaders == (4, 5, 6)
    assert auction.share(1) is None


@pytest.mark.parametrize(
    ("lots", "procurement", "increment", "cause"),
    [
        ([Lot("A", supply=2)], False, 1, "has 2 units"),
        ([Lot("A", category="x", cap=1)], False, 1, "has a cap"),
        ([Lot("A")], True, 1, "has no ceiling"),
        ([Lot(str(n)) for n in range(201)], False, 1, "200 at most"),
        ([Lot("A")], False, 0, "0.01 or a multiple"),
        ([Lot("A")], False, "0.015", "0.01 or a multiple"),
    ],
)
def test_what_the_levels_would_be_wrong_under_is_refused(lots, procurement, increment, cause):
    book = BidBook(tuple(lots), (), procurement=procurement)
    with pytest.raises(InputError, match=cause):
        Ascending.of(book, AscendingSettings(increment=Decimal(increment)))


def test_a_bid_is_voided_only_once():
    auction = placing(start(FREE), *PETRAKIS).void(2)
    for number in (0, 2, 7):
        with pytest.raises(InputError, match="no standing bid"):
            auction.void(number)


def test_amounts_beyond_machine_integers_stay_exact():
    huge = 10**20
    auction = placing(start(FREE), ("p", "A", 5), ("q", "AB", huge + 5), ("r", "B", huge))
    assert (auction.leaders, auction.levels("s", "B").to_lead) == ((2,), huge + 1)


def test_stored_leaders_that_are_not_the_best_get_no_proof():
    auction, proving = placing(start(FREE), *PETRAKIS), replace(CONTEXT, proof=True)
    assert auction.clear(proving).proof.searches
    with pytest.raises(SolverError, match="not a best"):
        Ascending.of(auction.book, auction.settings, auction.bids, leaders=[3]).clear(proving)


def test_readers_of_a_machine_see_nothing_of_later_bids():
    auction = placing(start(FREE), *PETRAKIS)

    def ask(amount):
        later = placing(auction, ("p", "B", amount))
        return later.total, auction.levels("q", "BC").winning

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(11, 60))) == [(20 + n, 30) for n in range(11, 60)]
