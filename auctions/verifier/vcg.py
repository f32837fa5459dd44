"""Claims about the `vcg` mechanism. An integer optimum has a short proof only where the LP's
bound reaches it; elsewhere the audit says so."""

from collections import defaultdict
from fractions import Fraction

from auctions.verifier.book import Bid
from auctions.verifier.case import Case
from auctions.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.verifier.result import check_price_range, proved_best, proved_prices

_OFFER = "Ask the audit to solve again."


def optimum(case: Case) -> str:
    """No allocation in the record is better, and the LP's bound leaves room for none."""
    optima, money = case.checked_optima, case.book.money
    if optima.one != 1:
        raise FalseClaimError("The solution shown is not made of whole bids.")
    best = optima.best
    for bidder in optima.proof["without"]:
        if (rival := optima.without(bidder).reached) > best.reached:
            raise FalseClaimError(
                f"The allocation is worth {money(best.reached)}, but the record itself shows one "
                f"worth {money(rival)}, without {bidder}."
            )
    if best.meet_in_whole_units:
        return proved_best(case)
    cut_short = "" if case.record["result"]["optimal"] else "A time limit cut the search short. "
    raise NotCheckableError(
        f"{cut_short}It is worth {money(best.reached)}, and none is worth more than "
        f"{money(int(best.ceiling))}. There is no short proof for the gap. {_OFFER}"
    )


def winners(case: Case) -> str:
    """The winners are the allocation that the proof is about."""
    declared, book = case.checked_winners.keys(), case.book
    shown = {int(number) for number, share in case.optima.shares.items() if share}
    for number in sorted(declared ^ shown):
        where = "among the winners" if number in declared else "in the allocation"
        raise FalseClaimError(f"The record has {book.describe(book.bids[number])} only {where}.")
    return f"{count(len(declared), 'real bid')}, exactly as declared."


def prices(case: Case) -> str:
    """A winner pays what the others would have had without them, less what the others have."""
    optima, money = case.optima, case.book.money
    check_price_range(case)
    by_bidder: defaultdict[str, list[tuple[Bid, int]]] = defaultdict(list)
    for bid, price in case.winners:
        by_bidder[bid.bidder].append((bid, price))
    unproved = 0
    for bidder, won in by_bidder.items():
        without, value = optima.without(bidder), sum(bid.weight for bid, _ in won)
        others = optima.best.reached - value
        reserves, paid = sum(bid.amount for bid, _ in won) - value, sum(price for _, price in won)
        payment = max(without.reached - others, Fraction(0))
        if paid != reserves + payment:
            raise FalseClaimError(
                f"{bidder} pays {money(paid)}, and should pay {money(reserves + payment)}."
            )
        _check_spread(case, won, Fraction(payment, value or 1))
        unproved += not without.meet_in_whole_units
    if unproved or not optima.best.meet_in_whole_units:
        raise NotCheckableError(
            "Each price matches a real allocation without that bidder, so none is too high if the "
            f"winners are the best. That none is too low has no short proof. {_OFFER}"
        )
    return proved_prices(case)


def _check_spread(case: Case, won: list[tuple[Bid, int]], rate: Fraction) -> None:
    """A payment is spread in proportion, apart from the odd units that keep its total exact."""
    for bid, price in won:
        if abs(price - (right := bid.amount - bid.weight * (1 - rate))) >= len(won):
            raise FalseClaimError(
                f"The price for {case.book.describe(bid)} is {case.book.money(price)}, and should "
                f"be {case.book.money(right)}."
            )
