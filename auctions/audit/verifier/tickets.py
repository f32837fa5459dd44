"""Claims about any lottery: all its tickets are feasible, and the drawn one names the winners."""

from collections import defaultdict
from itertools import pairwise

from auctions.audit.verifier.case import Case
from auctions.audit.verifier.claims import FalseClaimError, count
from auctions.records import format as fmt


def feasible(case: Case, lottery: fmt.Lottery) -> str:
    """A sweep along the tickets, for each lot and each bidder."""
    book = case.book
    steps: defaultdict[int | str, list[tuple[int, int]]] = defaultdict(list)
    for number, ranges in lottery["holdings"].items():
        bid, cuts = book.bid(number), [cut for piece in ranges for cut in piece]
        if not cuts or cuts[-1] > lottery["tickets"] or any(a >= b for a, b in pairwise(cuts)):
            raise FalseClaimError(f"The tickets of {book.describe(bid)} are not valid ranges.")
        for holder in bid.holders:
            steps[holder] += [(cut, -1 if at % 2 else 1) for at, cut in enumerate(cuts)]
    for holder, changes in steps.items():
        load = 0
        for ticket, change in sorted(changes):  # A range ends before the next one starts.
            if (load := load + change) > book.capacity(holder):
                raise FalseClaimError(f"On ticket {ticket:,}, {book.over_capacity(holder)}.")
    tickets = count(lottery["tickets"], "ticket")
    limits = " No bid that a limit bars holds one." * bool(book.limits.all)
    return (
        f"Across {tickets}, no lot is {case.words.oversold} and no bidder wins too often.{limits}"
    )


def holders_of(ticket: int, lottery: fmt.Lottery) -> list[str]:
    """The numbers of the bids that hold a ticket."""
    return [
        number
        for number, ranges in lottery["holdings"].items()
        if any(start <= ticket < end for start, end in ranges)
    ]


def winners(case: Case, lottery: fmt.Lottery, draw: fmt.Draw) -> str:
    """The winners are the bids that hold the ticket, and no others."""
    book, ticket, declared = case.book, draw["ticket"], case.checked_winners.keys()
    holders = set(map(int, holders_of(ticket, lottery)))
    for number in sorted(declared - holders):
        bid = book.describe(book.bids[number])
        raise FalseClaimError(f"A winner is {bid}, which does not hold ticket {ticket:,}.")
    for number in sorted(holders - declared):
        bid = book.describe(book.bid(str(number)))
        raise FalseClaimError(f"Ticket {ticket:,} is held by {bid}, which is not a winner.")
    return f"Ticket {ticket:,} is held by {count(len(holders), 'bid')}, exactly as declared."
