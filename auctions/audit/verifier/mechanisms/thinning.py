"""Thinning in a `tight-lottery`: what arithmetic alone can say of whether it was needed.

The search ends by giving each bid every slice of tickets that is still free for it. So a bid keeps
at least the slices that its rivals could not have filled, even with all that they wanted.
"""

import math
from collections import Counter
from fractions import Fraction

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.mechanisms.lottery import STEP, alpha_of, scale_of
from auctions.audit.verifier.result import most_won
from auctions.records import format as fmt

_SLICE = Fraction(1, 128)
"""The most by which whole slices round up a bid's odds."""


def needed(case: Case, lottery: fmt.Lottery) -> str:
    """Nobody is thinned. Otherwise it fails, or takes the search itself to settle."""
    served, scale = served_of(case, lottery), scale_of(case)
    if not (thinned := [bidder for bidder, share in served.items() if share < 1]):
        return "Nobody was thinned."
    optima, least, plain = case.optima, _least_served(case), scale / alpha_of(case)
    worth = Counter[str]()
    for number, share in optima.shares.items():
        worth[case.book.bid(number).bidder] += case.book.bid(number).weight * share
    if set(served.values()) == {plain}:
        if sum(worth[b] * (least[b] - plain) for b in least) > 0:
            raise FalseClaimError("The plain lottery was used, though the search does better.")
    else:
        for bidder in thinned:
            if served[bidder] % STEP or served[bidder] < least.get(bidder, 1):
                raise FalseClaimError(
                    f"{bidder} had {percent(served[bidder])} of their odds, which the search never "
                    f"gives. Their rivals leave room for {percent(least.get(bidder, Fraction(1)))}."
                )
    raise NotCheckableError(
        f"Only running the search again can show that it thins {count(len(thinned), 'bidder')}.",
        case.book.amount(_withheld(case, set(thinned))),
    )


def served_of(case: Case, lottery: fmt.Lottery) -> dict[str, Fraction]:
    """The factor of each bidder who has a share, or whom the lottery lists."""
    sharing = (case.book.bid(number).bidder for number, n in case.optima.shares.items() if n)
    listed = {bidder: Fraction(share) for bidder, share in lottery.get("served", {}).items()}
    return dict.fromkeys(sharing, Fraction(1)) | listed


def percent(share: Fraction) -> str:
    """A factor, rounded down."""
    return f"{math.floor(share / STEP) / 10_000:g}%"


def _withheld(case: Case, thinned: set[str]) -> int:
    """The most that the thinned bidders could have won on one ticket."""
    bids = (case.book.bid(number) for number, share in case.optima.shares.items() if share)
    return most_won(case.book, (bid for bid in bids if bid.bidder in thinned))


def _least_served(case: Case) -> dict[str, Fraction]:
    book, over = case.book, case.optima.one * scale_of(case)
    wanted = [(book.bid(number), n / over) for number, n in case.optima.shares.items() if n]
    rivals = Counter(holder for bid, _ in wanted for holder in bid.holders)
    loads = dict.fromkeys(rivals, Fraction(0))
    for bid, odds in wanted:
        for holder in bid.holders:
            loads[holder] += odds + _SLICE
    least: dict[str, Fraction] = {}
    for bid, odds in wanted:
        contested = [holder for holder in bid.holders if rivals[holder] > book.capacity(holder)]
        blocked = sum((loads[h] - odds - _SLICE) / book.capacity(h) for h in contested)
        # The margin is for the search's floating point, and for rounding down to whole steps.
        room = max((1 - blocked) / odds - 2 * STEP, Fraction(0)) if contested else Fraction(1)
        least[bid.bidder] = min(least.get(bid.bidder, Fraction(1)), room)
    return least
