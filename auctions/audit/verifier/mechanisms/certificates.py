"""The `tight-lottery`'s certificates: the most that a lie could have gained each bidder."""

import math
from fractions import Fraction

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, count
from auctions.audit.verifier.mechanisms.lottery import alpha_of, scale_of
from auctions.audit.verifier.mechanisms.thinning import served_of
from auctions.audit.verifier.optima import TOLERANCE
from auctions.records import format as fmt

_LISTED = 8


def certificates(case: Case, lottery: fmt.Lottery) -> dict[str, tuple[Fraction, int]]:
    """For each bidder: the share `sᵢ` of their odds, and `(1 − sᵢ)(W − W₋ᵢ)/σ` in units."""
    optima, found = case.optima, {}
    for bidder in case.book.owners:
        served, gain = Fraction(lottery.get("served", {}).get(bidder, 1)), Fraction(0)
        if served < 1:
            if not (without := optima.without(bidder)).meet:
                raise FalseClaimError(f"The solution shown without {bidder} is not proved optimal.")
            gain = (1 - served) * (optima.best.ceiling - without.reached) / scale_of(case)
        found[bidder] = served, max(0, math.ceil(gain - 2 * TOLERANCE))
    return found


def stated(case: Case, lottery: fmt.Lottery, you: str | None) -> str:
    """The lottery is worth no less than the paper's, and each thinned bidder has a proved bound."""
    book, found = case.book, certificates(case, lottery)
    optima, served = case.optima, served_of(case, lottery)
    shares = ((book.bid(number), share) for number, share in optima.shares.items() if share)
    worth = sum(bid.weight * share * served[bid.bidder] for bid, share in shares)
    expected, paper = worth / scale_of(case) / optima.one, optima.best.reached / alpha_of(case)
    if expected < paper - 1:
        raise FalseClaimError(
            f"On average it is worth {book.money(expected)}, less than the {book.money(paper)} of "
            "the plain lottery, which should then have been used."
        )
    thinned = sorted((b for b in found if found[b][0] < 1), key=lambda b: (b != you, -found[b][1]))
    said = [
        f"{bidder}{' (you)' * (bidder == you)} had {math.floor(1000 * found[bidder][0]) / 10}% of "
        f"their odds, and a lie could have gained them at most {book.money(found[bidder][1])}."
        for bidder in thinned[:_LISTED]
    ]
    if thinned[_LISTED:]:
        most = book.money(max(found[bidder][1] for bidder in thinned[_LISTED:]))
        said.append(f"For {len(thinned) - _LISTED:,} more, it is at most {most}.")
    if full := len(found) - len(thinned):
        whose = " That includes you." if you in found and you not in thinned else ""
        said.append(
            f"Served in full, so that no lie could have gained: {count(full, 'bidder')}.{whose}"
        )
    return " ".join(said) or "There were no bids."
