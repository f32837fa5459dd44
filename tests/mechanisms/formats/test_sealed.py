from decimal import Decimal

import pytest

from lotwise import Bid, BidBook, Context, Lot, Rules
from mechanisms.formats.sealed import Sealed

OPENED = Sealed(Rules(max_bundle=1, mechanism="vcg"), BidBook((Lot("A"), Lot("B")), ()))
BIDS = [Bid("ann", ("A",), Decimal(9)), Bid("bob", ("A",), Decimal(4))]
CONTEXT = Context(draw=None, seconds_left=lambda: 60)


def test_a_refusal_names_each_part_of_the_bid_that_is_at_fault():
    bad = Bid("ann", ("A", "B"), Decimal(9), group="mine")
    assert [problem.place for problem in OPENED.refusals(bad)] == ["lots", "group"]
    assert OPENED.refusals(BIDS[0]) == []


def test_its_one_round_goes_to_the_mechanism_and_nothing_follows():
    with pytest.raises(RuntimeError, match="not over"):
        OPENED.clear(CONTEXT)
    closed = OPENED.after_round(BIDS)
    assert [(w.bidder, w.price) for w in closed.clear(CONTEXT).winners] == [("ann", 4)]
    assert closed.refusals(BIDS[0])
    with pytest.raises(RuntimeError, match="is over"):
        closed.after_round(BIDS)
    assert OPENED.book.bids == ()
