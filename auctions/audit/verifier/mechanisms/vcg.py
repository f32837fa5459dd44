"""Claims about the best allocation, and VCG's prices. An integer optimum has a short proof only
where the LP's bound reaches it; elsewhere the audit says so."""

from collections import defaultdict
from fractions import Fraction

from auctions.audit.verifier.book import Bid
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.result import check_price_range, proved_best, proved_prices

OFFER = "Ask the audit to solve again."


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
        f"{money(int(best.ceiling))}. There is no short proof for the gap. {OFFER}"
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
    optima, book = case.optima, case.book
    check_price_range(case)
    unproved = 0
    for bidder, won in by_bidder(case).items():
        value, paid = sum(bid.weight for bid, _ in won), sum(price for _, price in won)
        due = payment(case, bidder, value)
        if paid != (right := sum(bid.amount for bid, _ in won) - book.sign * (value - due)):
            raise FalseClaimError(
                f"{bidder} {case.words.pays} {book.money(paid)}, "
                f"and should {case.words.pay} {book.money(right)}."
            )
        check_spread(case, won, Fraction(due, value or 1))
        unproved += not optima.without(bidder).meet_in_whole_units
    if unproved or not optima.best.meet_in_whole_units:
        raise NotCheckableError(
            "Each price matches a real allocation without that bidder, so none wrongs "
            "its winner if "
            f"the winners are the best. That none favours them has no short proof. {OFFER}"
        )
    return proved_prices(case)


def by_bidder(case: Case) -> dict[str, list[tuple[Bid, int]]]:
    """Each winner's bids, with their prices."""
    found: defaultdict[str, list[tuple[Bid, int]]] = defaultdict(list)
    for bid, price in case.winners:
        found[bid.bidder].append((bid, price))
    return found


def payment(case: Case, bidder: str, value: int) -> int:
    """What the record shows that a winner of this much weight costs the others."""
    others = case.optima.best.reached - value
    return max(int(case.optima.without(bidder).reached - others), 0)


def check_spread(case: Case, won: list[tuple[Bid, int]], rate: Fraction) -> None:
    """A payment is spread in proportion, apart from the odd units that keep its total exact."""
    for bid, price in won:
        if abs(price - (right := case.book.price(bid, bid.weight * (1 - rate)))) >= len(won):
            raise FalseClaimError(
                f"The price for {case.book.describe(bid)} is {case.book.money(price)}, and should "
                f"be {case.book.money(right)}."
            )
