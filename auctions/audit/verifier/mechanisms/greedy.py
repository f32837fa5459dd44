"""Claims about the `greedy` mechanism, which the audit simply carries out again."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from auctions.audit.verifier.book import Bid, Book
from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, NotCheckableError, count
from auctions.audit.verifier.result import check_price_range

_Loads = Counter[int | str]


def allocation(case: Case) -> str:
    """The record's order is by weight over the root of size, and the winners are all that fit."""
    book, order = case.book, _order(case)
    taken = {id(bid) for _, bid in _taken(book, order, Counter())}
    declared = {id(bid) for bid, _ in case.winners}
    for bid in order:
        if (id(bid) in taken) != (id(bid) in declared):
            fault = "fits, and did not win" if id(bid) in taken else "won, and does not fit"
            raise FalseClaimError(f"In the greedy order, {book.describe(bid)} {fault}.")
    return f"Of {count(len(order), 'bid')} in order, each won exactly if it still fitted."


def prices(case: Case) -> str:
    """A winner's net price is the least that ranks level with the first bid to block theirs."""
    book, paid = case.book, {id(bid): price for bid, price in case.winners}
    check_price_range(case)
    try:
        order = _order(case)
    except FalseClaimError:
        raise NotCheckableError("Prices follow from the order, which is wrong.") from None
    loads, first_wins = _Loads(), dict[str, tuple[int, _Loads]]()
    for place, bid in _taken(book, order, loads):
        start, before = first_wins.setdefault(bid.bidder, (place, loads - Counter(bid.holders)))
        others, without = (b for b in order[start:] if b.bidder != bid.bidder), before.copy()
        rival = next(
            (b for _, b in _taken(book, others, without) if not _fits(book, bid, without)), None
        )
        if book.rules["max_wins"] == 1:
            del first_wins[bid.bidder]
        net = bid.weight - book.gain(bid, paid.get(id(bid), bid.amount))
        needed = rival.weight**2 * len(bid.lots) if rival else 0
        size = len(rival.lots) if rival else 1
        is_enough = net**2 * size >= needed or net == bid.weight
        if id(bid) in paid and not (is_enough and (net == 0 or (net - 1) ** 2 * size < needed)):
            raise FalseClaimError(
                f"The price for {book.describe(bid)} is {book.money(paid[id(bid)])}, which is not "
                "the worst bid that would still have won."
            )
    return f"{count(len(paid), 'price')}, each the worst bid that would still have won."


def _order(case: Case) -> list[Bid]:
    book, numbers = case.book, case.checked_optima.proof.get("order", [])
    if sorted(numbers) != [number for number, bid in enumerate(book.bids) if bid.can_win]:
        raise FalseClaimError("The greedy order does not hold each bid that can win, once.")
    order = [book.bids[number] for number in numbers]
    for first, second in pairwise(order):
        if first.weight**2 * len(second.lots) < second.weight**2 * len(first.lots):
            raise FalseClaimError(f"In the greedy order, {book.describe(second)} comes too late.")
    return order


def _taken(
    book: Book, order: Sequence[Bid] | Iterator[Bid], loads: _Loads
) -> Iterator[tuple[int, Bid]]:
    for place, bid in enumerate(order):
        if _fits(book, bid, loads):
            loads.update(bid.holders)
            yield place, bid


def _fits(book: Book, bid: Bid, loads: _Loads) -> bool:
    holders = bid.holders
    return all(loads.get(h, 0) + holders.count(h) <= book.capacity(h) for h in holders)
