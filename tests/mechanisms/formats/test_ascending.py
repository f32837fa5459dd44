import random
from decimal import Decimal

import pytest

from mechanisms.formats.ascending import Ascending
from mechanisms.model.ascending_settings import AscendingSettings
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.context import Context
from mechanisms.model.money import Unit
from tests.support.ascending_oracle import Oracle

CONTEXT = Context(draw=lambda _: 0, seconds_left=lambda: 60)


def start(reserves, procurement=False, **settings):
    lots = tuple(Lot(name, reserve=Decimal(reserve)) for name, reserve in reserves.items())
    book = BidBook(lots, (), currency_unit=Unit(0), procurement=procurement)
    return Ascending.of(book, AscendingSettings(**settings))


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


@pytest.mark.parametrize("idle", [0, 30], ids=["table", "search"])
@pytest.mark.parametrize("procurement", [False, True])
@pytest.mark.parametrize("alternatives", [False, True])
def test_levels_refusals_and_leaders_equal_brute_force(alternatives, procurement, idle):
    for seed in range(12):
        auction, oracle = play(seed, alternatives, procurement, idle)
        again = Ascending.of(auction.book, auction.settings, auction.bids, voided=auction.voided)
        assert again.leaders == oracle.leaders()
        won = {(w.bidder, frozenset(w.lots), w.price) for w in auction.clear(CONTEXT).winners}
        assert won == {oracle.bids[number] for number in oracle.leaders()}
