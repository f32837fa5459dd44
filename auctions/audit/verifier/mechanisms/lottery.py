"""Claims about the two lotteries: their LP, their odds and their prices."""

from collections import defaultdict
from fractions import Fraction

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.optima import TOLERANCE
from auctions.audit.verifier.result import check_price_range, proved_best, proved_prices
from auctions.audit.verifier.tickets import holders_of
from auctions.records import format as fmt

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
    """Each bid holds `x / α` of the tickets. A tight lottery has `σ`, and bidders' factors."""
    optima, book, scale = case.optima, case.book, scale_of(case)
    if optima.proof["alpha"] != str(scale):
        raise FalseClaimError(
            f"The lottery used α = {optima.proof['alpha']}, but the rules make it {scale}."
        )
    held, served = odds_of(lottery), _served(case, lottery)
    for number in sorted(held.keys() | optima.shares.keys(), key=int):
        bid, share = book.bid(number), Fraction(optima.shares.get(number, 0), optima.one)
        right = share * served.get(bid.bidder, 1) / scale
        if abs(held.get(number, 0) - right) * scale > (ODDS_TOLERANCE if right else 0):
            raise FalseClaimError(
                f"The odds of {book.describe(bid)} are {float(held.get(number, 0)):.9g}, and "
                f"should be {float(right):.9g}."
            )
    name = "α" if case.mechanism == "lottery" else "The scale"
    return (
        f"{name} is {float(scale):g}. Shares go to {count(len(held), 'bid')}; no other "
        f"has a ticket."
    )


def alpha_of(case: Case) -> Fraction:
    """The largest bundle, and one more if any lots are capped."""
    rules = case.opening["rules"]
    if rules.get("max_units", 1) > 1 or rules.get("or_groups"):
        raise FalseClaimError("A lottery cannot be run with several units of a lot, or OR-groups.")
    return Fraction(rules["max_bundle"] + any("cap" in lot for lot in case.opening["lots"]))


def scale_of(case: Case) -> Fraction:
    """What the rules divide the LP's shares by."""
    if case.mechanism == "lottery":
        return alpha_of(case)
    if "scale" not in (rules := case.opening["rules"]):
        raise FalseClaimError("The rules of this tight lottery name no scale.")
    return min(Fraction(rules["scale"]), alpha_of(case))


def _served(case: Case, lottery: fmt.Lottery) -> dict[str, Fraction]:
    served = {bidder: Fraction(share) for bidder, share in lottery.get("served", {}).items()}
    if served and case.mechanism == "lottery":
        raise FalseClaimError("This lottery thins some bidders' odds, which it may not.")
    if any(share > 1 for share in served.values()):
        raise FalseClaimError("A bidder is given more than their full odds.")
    return served


def prices(case: Case, lottery: fmt.Lottery) -> str:
    """A winner keeps the part `(W − W₋ᵢ) / wᵢ` of their bid's weight, and pays the rest."""
    best, book, doubtful = case.optima.best, case.book, None
    check_price_range(case)
    if not best.meet:
        raise NotCheckableError("Prices follow from the LP's optimum, which was not proved.")
    values: defaultdict[str, Fraction] = defaultdict(Fraction)
    served, scale = _served(case, lottery), scale_of(case)
    for number, chance in odds_of(lottery).items():
        bid = book.bid(number)
        values[bid.bidder] += bid.weight * chance * scale / (served.get(bid.bidder) or 1)
    for bid, price in case.winners:
        if not (without := case.optima.without(bid.bidder)).meet:
            raise FalseClaimError(f"The solution shown without {bid.bidder} is not proved optimal.")
        if not bid.weight:
            continue  # The range has shown that its price is its reserve.
        if values[bid.bidder] <= 0:
            raise NotCheckableError(f"{bid.bidder} won without holding a ticket.")
        leverage = bid.weight / values[bid.bidder]
        kept = (best.ceiling - without.ceiling) * leverage
        right = book.price(bid, min(max(kept, Fraction(0)), Fraction(bid.weight)))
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


def odds_of(lottery: fmt.Lottery) -> dict[str, Fraction]:
    """The odds of each bid that holds a ticket, by its number."""
    return {
        number: Fraction(sum(end - start for start, end in ranges), lottery["tickets"])
        for number, ranges in lottery["holdings"].items()
    }
