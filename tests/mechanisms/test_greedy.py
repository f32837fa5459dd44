from dataclasses import replace
from decimal import Decimal

import lotwise
from benchmarks.market import rich_market


def wins(book, bid, rules):
    bids = (*(other for other in book.bids if other.bidder != bid.bidder), bid)
    winners = lotwise.clear(replace(book, bids=bids), mechanism="greedy", **rules).winners
    return next((winner for winner in winners if winner.bidder == bid.bidder), None)


def test_a_single_minded_winner_pays_the_worst_bid_that_still_wins():
    cent = Decimal("0.01")
    for seed in range(25):
        book, rules = rich_market(seed, {"caps", "max_units", "procurement"})
        book = replace(
            book, bids=tuple(replace(b, bidder=f"b{n}") for n, b in enumerate(book.bids))
        )
        for winner in lotwise.clear(book, mechanism="greedy", **rules).winners:
            (bid,) = (bid for bid in book.bids if bid.bidder == winner.bidder)
            better, worse = (winner.price + way * book.sign * cent for way in (1, -1))
            assert wins(book, replace(bid, amount=better), rules).price == winner.price
            assert worse < 0 or not wins(book, replace(bid, amount=worse), rules)


def test_bids_rank_by_amount_over_the_root_of_their_size():
    bids = [("large", "A+B+C+D", 21), ("a", "A", 10), ("b", "B", 9)]
    assert [(w.bidder, w.price) for w in lotwise.clear(bids, mechanism="greedy").winners] == [
        ("large", 20)
    ]


def test_a_bidder_with_two_bids_can_gain_by_hiding_one():
    bids = [("ann", "A", 10), ("ann", "B", 9), ("bob", "A", 8)]
    honest, hiding = (lotwise.clear(b, mechanism="greedy").winners[0] for b in (bids, bids[1:]))
    assert (honest.bid - honest.price, hiding.bid - hiding.price) == (2, 9)
