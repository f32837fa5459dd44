"""Claims about the `lottery` mechanism: its LP, its odds and its prices."""

from collections import defaultdict
from fractions import Fraction

from auctions.records import format as fmt
from auctions.verifier.case import Case
from auctions.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.verifier.optima import TOLERANCE
from auctions.verifier.result import check_price_range, proved_best, proved_prices
from auctions.verifier.tickets import holders_of

ODDS_TOLERANCE = Fraction(1, 10**8)
"""How far `α` times a bid's odds may be from its share, which whole tickets cannot always hit."""


def optimum(case: Case, lottery: fmt.Lottery, draw: fmt.Draw) -> str:
    """The shares shown reach the ceiling that the lot prices prove."""
    best, money = case.checked_optima.best, case.book.money
    if not best.meet:
        raise FalseClaimError(
            f"The solution shown is worth {money(best.reached)}, which falls short of the bound "
            f"that the record proves, {money(best.ceiling)}."
        )
    if bid := case.optima.undeserved():
        raise FalseClaimError(f"A share goes to {case.book.describe(bid)}, which is outbid.")
    # A share that displaces a better bid costs a unit or more for each whole share.
    for number in holders_of(draw["ticket"], lottery):
        if 0 < Fraction(case.optima.shares.get(number, 0), case.optima.one) <= best.gap:
            raise NotCheckableError(
                f"The share of {case.book.describe(case.book.bid(number))} is too slight to be "
                "told from rounding. A win at such odds is itself a reason for doubt."
            )
    return proved_best(case)


def odds(case: Case, lottery: fmt.Lottery) -> str:
    """Each bid holds `x / α` of the tickets, where `α` is the rules' largest bundle."""
    optima, book = case.optima, case.book
    alpha = book.rules["max_bundle"]
    if optima.proof["alpha"] != str(alpha):
        raise FalseClaimError(
            f"The lottery used α = {optima.proof['alpha']}, but the rules' largest bundle makes it "
            f"{alpha}."
        )
    held = _odds(lottery)
    for number in sorted(held.keys() | optima.shares.keys(), key=int):
        bid, right = book.bid(number), Fraction(optima.shares.get(number, 0), optima.one * alpha)
        error = abs(held.get(number, 0) - right) * alpha
        if error > (ODDS_TOLERANCE if right else 0):
            raise FalseClaimError(
                f"The odds of {book.describe(bid)} are {float(held.get(number, 0)):.9g}, and "
                f"should be {float(right):.9g}."
            )
    return f"α is {alpha}. Shares go to {count(len(held), 'bid')}; no other has a ticket."


def prices(case: Case, lottery: fmt.Lottery) -> str:
    """A winner keeps the part `(W − W₋ᵢ) / wᵢ` of their bid's weight, and pays the rest."""
    best, book, doubtful = case.optima.best, case.book, None
    check_price_range(case)
    if not best.meet:
        raise NotCheckableError("Prices follow from the LP's optimum, which was not proved.")
    values: defaultdict[str, Fraction] = defaultdict(Fraction)
    for number, chance in _odds(lottery).items():
        bid = book.bid(number)
        values[bid.bidder] += bid.weight * chance * book.rules["max_bundle"]
    for bid, price in case.winners:
        if not (without := case.optima.without(bid.bidder)).meet:
            raise FalseClaimError(f"The solution shown without {bid.bidder} is not proved optimal.")
        if not bid.weight:
            continue  # The range has shown that its price is its reserve.
        if values[bid.bidder] <= 0:
            raise NotCheckableError(f"{bid.bidder} won without holding a ticket.")
        leverage = bid.weight / values[bid.bidder]
        kept = (best.ceiling - without.ceiling) * leverage
        right = bid.amount - min(max(kept, Fraction(0)), Fraction(bid.weight))
        # Within the tolerance of half a unit, a price may have been rounded either way.
        if abs(price - right) > Fraction(1, 2) + TOLERANCE * (1 + 2 * leverage):
            raise FalseClaimError(
                f"The price for {book.describe(bid)} is {book.money(price)}, and should be "
                f"{book.money(right)}."
            )
        if abs(price - right) + max(best.gap, without.gap) * leverage >= 1:
            doubtful = bid
    if doubtful:
        raise NotCheckableError(
            f"The odds of {book.describe(doubtful)} were so slight that the proof does not settle "
            "its price. A win at such odds is itself a reason for doubt."
        )
    return proved_prices(case)


def _odds(lottery: fmt.Lottery) -> dict[str, Fraction]:
    return {
        number: Fraction(sum(end - start for start, end in ranges), lottery["tickets"])
        for number, ranges in lottery["holdings"].items()
    }
