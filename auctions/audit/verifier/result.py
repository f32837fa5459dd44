"""Claims about the result that hold under any mechanism."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NoReturn

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from mechanisms.wording.quoting import quote


def real_bids(case: Case) -> str:
    """Each winner made that bid."""
    return f"{count(len(case.checked_winners), 'real bid')}, none {case.words.below_reserve}."


def feasible(case: Case) -> str:
    """The winners fit together."""
    loads = Counter(holder for bid, _ in case.winners for holder in bid.holders)
    for holder, load in loads.items():
        if load > case.book.capacity(holder):
            raise FalseClaimError(f"Among the winners, {case.book.over_capacity(holder)}.")
    case.book.check_limits((bid for bid, _ in case.winners), "Among the winners")
    limits = " Every limit is met." * bool(case.book.limits.all)
    return f"No lot is {case.words.oversold}, and no bidder wins too often.{limits}"


def check_price_range(case: Case) -> None:
    """Nobody pays more than their bid, or less than the reserve."""
    for bid, price in case.winners:
        if not 0 <= (gain := case.book.gain(bid, price)) <= bid.weight:
            words = case.words
            fault = f"{words.above} the bid" if gain < 0 else f"{words.below} the {words.reserve}"
            raise FalseClaimError(
                f"The price for {case.book.describe(bid)} is {case.book.money(price)}, {fault}."
            )


def proved_best(case: Case) -> str:
    """What to say of an optimum that was proved."""
    worth = case.book.money(case.optima.best.reached)
    net = f"{case.words.above} {case.words.reserves}"
    return f"It is worth {worth} {net}, and the record proves that none is worth more."


def proved_prices(case: Case) -> str:
    """What to say of prices that were proved."""
    if not (winners := case.winners):
        return f"Nobody won, so nobody {case.words.pays}."
    return f"{count(len(winners), 'price')}, each from a proved optimum without that bidder."


def unknown_optimum(case: Case) -> NoReturn:
    """For a mechanism that another package added."""
    raise NotCheckableError(f"This audit does not know the mechanism {quote(case.mechanism)}.")


def unknown_prices(case: Case) -> NoReturn:
    """For a mechanism that another package added."""
    check_price_range(case)
    raise NotCheckableError(
        f"Each lies between the {case.words.reserve} and the bid, but this audit does not know the "
        f"mechanism {quote(case.mechanism)}."
    )


def most_won(book: Book, bids: Iterable[Bid]) -> int:
    """What their owners' best among these bids weigh together. No allocation of them is worth
    more, and no price for one has a wider range."""
    weights = defaultdict[str, list[int]](list)
    for bid in bids:
        weights[bid.owner].append(max(bid.weight, 0))
    return sum(sum(sorted(own)[-book.rules["max_wins"] :]) for own in weights.values())


def totals(case: Case) -> str:
    """The three sums in the result."""
    book, result, winners = case.book, case.record["result"], case.winners
    sums = [
        (case.words.revenue, result["revenue"], sum(price for _, price in winners)),
        ("sum of the winning bids", result["bid_total"], sum(bid.amount for bid, _ in winners)),
        ("welfare", result["welfare"], sum(bid.weight for bid, _ in winners)),
    ]
    for what, stated, right in sums:
        if book.units(stated) != right:
            raise FalseClaimError(f"The {what} is given as {stated}, and is {book.money(right)}.")
    return (
        f"The {case.words.revenue} is {book.money(sums[0][2])}, "
        f"from winning bids of {book.money(sums[1][2])}."
    )
