"""Claims about the two lotteries: their LP, their odds and their prices."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from auctions.audit.verifier.book import Bid
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.optima import TOLERANCE
from auctions.audit.verifier.result import check_price_range, proved_best, proved_prices
from auctions.audit.verifier.tickets import holders_of
from auctions.records import format as fmt

STEP = Fraction(1, 10**6)
"""The search thins by whole numbers of these."""
_NOISE = Fraction(1, 10**10)
"""How far tickets, which are dealt in floating point, may be from a share. No price gains by it."""
_TICKET = Fraction(1, 2**52)
"""The odds of one ticket, at most, before a lottery is put in lowest terms."""
_IDLE = Fraction(1, 10**8)
"""More than rounding all the shares of one lot can leave over."""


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
    if max(case.optima.unfilled().values(), default=0) > _IDLE:
        raise FalseClaimError("The solution shown leaves idle what any optimum would use in full.")
    # A share that displaces a better bid costs a unit or more for each whole share.
    for number in holders_of(draw["ticket"], lottery):
        if 0 < Fraction(case.optima.shares.get(number, 0), case.optima.one) <= best.gap:
            raise NotCheckableError(
                f"The share of {case.book.describe(case.book.bid(number))} is too slight to be "
                "told from rounding. A win at such odds is itself a reason for doubt.",
                case.book.amount(case.book.bid(number).weight),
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
        right = share * (factor := served.get(bid.bidder, Fraction(1))) / scale
        if abs(held.get(number, 0) - right) > (
            _noise(factor, scale) * factor / scale if right else 0
        ):
            raise FalseClaimError(
                f"The odds of {book.describe(bid)} are {float(held.get(number, 0)):.12g}, and "
                f"should be {float(right):.12g}."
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
    return Fraction(rules["max_bundle"] + any("cap" in lot for lot in case.lots))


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


def _noise(served: Fraction, scale: Fraction) -> Fraction:
    """How far a share that is read back from its tickets may be off."""
    return _NOISE + _TICKET * scale / max(served, STEP)


def prices(case: Case, lottery: fmt.Lottery) -> str:
    """A winner keeps the part `(W − W₋ᵢ) / wᵢ` of their bid's weight, and pays the rest."""
    best, book, doubts = case.optima.best, case.book, dict[Bid, Fraction]()
    check_price_range(case)
    if not best.meet:
        raise NotCheckableError("Prices follow from the LP's optimum, which was not proved.")
    values = _values(case, lottery)
    for bid, price in case.winners:
        if not (without := case.optima.without(bid.bidder)).meet:
            raise FalseClaimError(f"The solution shown without {bid.bidder} is not proved optimal.")
        if not bid.weight:
            continue  # The range has shown that its price is its reserve.
        if not (value := values[bid.bidder]).shown:
            raise NotCheckableError(f"{bid.bidder} won without a share.")
        leverage = bid.weight / value.shown
        kept = (best.ceiling - without.ceiling) * leverage
        kept = min(max(kept, Fraction(0)), Fraction(bid.weight))
        off = abs(price - (right := book.price(bid, kept)))
        # Within the tolerance of half a unit, a price may have been rounded either way.
        rounding = Fraction(1, 2) + TOLERANCE * (1 + 2 * leverage)
        if off > rounding + kept * value.off_in_tickets / value.shown:
            raise FalseClaimError(
                f"The price for {book.describe(bid)} is {book.money(price)}, and should be "
                f"{book.money(right)}."
            )
        unproved = max(best.gap, without.gap) * leverage + kept * value.unproved / value.shown
        doubts[bid] = min(off + unproved, Fraction(bid.weight))
    if doubts and doubts[worst := max(doubts, key=doubts.__getitem__)] >= 1:
        raise NotCheckableError(
            f"The share of {book.describe(worst)} is too slight, or too roughly worked out, to "
            "settle its price to the unit.",
            book.amount(math.ceil(doubts[worst])),
        )
    return proved_prices(case)


@dataclass
class _Value:
    """A bidder's `wᵢ` by the shares `shown`, and how far from that it could be."""

    shown: Fraction = Fraction(0)
    off_in_tickets: Fraction = Fraction(0)
    """By the tickets, which earlier clearings priced from. It excuses no error of a whole unit."""
    unproved: Fraction = Fraction(0)
    """At the exact optimum."""


def _values(case: Case, lottery: fmt.Lottery) -> dict[str, _Value]:
    optima, values = case.optima, defaultdict[str, _Value](_Value)
    held, served, scale, play = (
        odds_of(lottery),
        _served(case, lottery),
        scale_of(case),
        _play(case),
    )
    for number, written in optima.shares.items():
        bid, share = case.book.bid(number), Fraction(written, optima.one)
        value, factor = values[bid.bidder], served.get(bid.bidder) or Fraction(1)
        off = abs(held.get(number, 0) * scale / factor - share)
        value.shown += bid.weight * share
        value.off_in_tickets += bid.weight * min(off, _noise(factor, scale))
        value.unproved += bid.weight * play.get(number, 0)
    return values


def _play(case: Case) -> dict[str, Fraction]:
    """How far each fractional share could move: what lies idle among the shares linked to it."""
    optima = case.optima
    bids = {n: case.book.bid(n) for n, share in optima.shares.items() if 0 < share < optima.one}
    users, idle, play = defaultdict[int | str, list[str]](list), optima.unfilled(), {}
    for number, bid in bids.items():
        for holder in bid.holders:
            users[holder].append(number)
    for holder in sorted(idle, key=idle.__getitem__, reverse=True):
        waiting = users.pop(holder, [])
        while waiting:
            if (number := waiting.pop()) not in play:
                play[number] = idle[holder]
                waiting += [n for linked in bids[number].holders for n in users.pop(linked, [])]
    return play


def odds_of(lottery: fmt.Lottery) -> dict[str, Fraction]:
    """The odds of each bid that holds a ticket, by its number."""
    return {
        number: Fraction(sum(end - start for start, end in ranges), lottery["tickets"])
        for number, ranges in lottery["holdings"].items()
    }
