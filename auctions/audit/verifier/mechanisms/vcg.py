"""Claims about the best allocation, and VCG's prices. Each optimum lies between an allocation that
the record shows, and a ceiling from its lot prices or its search trees."""

from collections import defaultdict
from fractions import Fraction

from auctions.audit.verifier.book import Bid
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.result import check_price_range, proved_best, proved_prices


def optimum(case: Case) -> str:
    """No allocation in the record is better, and its proof leaves room for none."""
    optima, money = case.checked_optima, case.book.money
    if optima.one != 1:
        raise FalseClaimError("The solution shown is not made of whole bids.")
    is_cut_short = not case.record["result"]["optimal"]
    if is_cut_short and case.opening["rules"].get("at_time_limit") == "continue":
        raise FalseClaimError("The search was cut short, and the rules say that it goes on.")
    best = case.bounds()
    for bidder in optima.proof["without"]:
        if (rival := optima.without(bidder).reached) > best.reached:
            raise FalseClaimError(
                f"The allocation is worth {money(best.reached)}, but the record itself shows one "
                f"worth {money(rival)}, without {bidder}."
            )
    if best.meet_in_whole_units:
        return proved_best(case)
    cut_short = "A time limit cut the search short. " * is_cut_short
    raise NotCheckableError(
        f"{cut_short}It is worth {money(best.reached)}, and none is worth more than "
        f"{money(best.ceiling)}. The record has no proof for the gap.",
        case.book.amount(best.gap),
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
    book = case.book
    check_price_range(case)
    for bidder, won in by_bidder(case).items():
        value, paid = sum(bid.weight for bid, _ in won), sum(price for _, price in won)
        due = payment(case, bidder, value)
        if paid != (right := sum(bid.amount for bid, _ in won) - book.sign * (value - due)):
            raise FalseClaimError(
                f"{bidder} {case.words.pays} {book.money(paid)}, "
                f"and should {case.words.pay} {book.money(right)}."
            )
        check_spread(case, won, Fraction(due, value or 1))
    if doubt := widest_gap(case):
        raise NotCheckableError(
            "Each price matches a real allocation without that bidder, but the record does not "
            "prove that those allocations and its own are the best.",
            book.amount(doubt),
        )
    return proved_prices(case)


def widest_gap(case: Case) -> Fraction:
    """How far the proof leaves any winner's VCG price in doubt."""
    best = case.bounds()
    gaps = [
        min(bounds.ceiling, best.ceiling) - bounds.reached
        for bounds in map(case.bounds, by_bidder(case))
    ]
    return max([best.gap, *gaps])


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
