"""A record's bids as a book again, for the questions that do need a solver."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from auctions.clearing import clear
from auctions.explanation import money
from auctions.verifier.case import Case
from auctions.verifier.claims import Claim
from mechanisms.bidbook import Bid, BidBook, Lot
from mechanisms.money import Unit
from mechanisms.outcome import Winner
from mechanisms.rules import LARGEST_BUNDLE, MOST_WINS, Rules

_MOST_UNITS = 2**40


def book_of(case: Case) -> tuple[BidBook, Rules]:
    """The counted bids, under their pseudonyms. They must have been found to obey the rules."""
    rules = case.opening["rules"]
    lots = tuple(
        Lot(lot["name"], min(lot["supply"], _MOST_UNITS), Decimal(lot["reserve"]))
        for lot in case.opening["lots"]
    )
    bids = tuple(
        Bid(sheet["bidder"], tuple(bid["lots"]), Decimal(bid["amount"]))
        for sheet in case.record["sheets"]
        for bid in sheet["bids"]
    )
    book = BidBook(lots, bids, currency_unit=Unit(rules["decimals"]))
    return book, Rules(min(rules["max_bundle"], LARGEST_BUNDLE), min(rules["max_wins"], MOST_WINS))


def winners_of(case: Case) -> list[Winner]:
    """The winners, as the record declares them."""
    return [
        Winner(w["bidder"], tuple(w["lots"]), Decimal(w["bid"]), Decimal(w["price"]))
        for w in case.record["result"]["winners"]
    ]


def gains(winners: Iterable[Winner], unit: Unit) -> Counter[str]:
    """By how many units each winner's bids exceed their prices."""
    found: Counter[str] = Counter()
    for winner in winners:
        found[winner.bidder] += unit.count(winner.bid) - unit.count(winner.price)
    return found


def solved_again(case: Case, claims: list[Claim], time_limit: float) -> list[Claim]:
    """Settle by search what a sound `vcg` record had no short proof for.

    Ties may fall another way under pseudonyms. The best value, and each bidder's gain, do not.
    """
    doubts = {c.name for c in claims if c.status == "not_checkable"} & {"optimum", "prices"}
    if case.mechanism != "vcg" or not doubts:
        return claims
    book, rules = book_of(case)
    again = clear(
        book,
        mechanism="vcg",
        max_bundle=rules.max_bundle,
        max_wins=rules.max_wins,
        time_limit=time_limit,
    )
    stated = Decimal(case.record["result"]["welfare"])
    theirs, ours = gains(winners_of(case), book.unit), gains(again.winners, book.unit)
    wrong = [bidder for bidder in theirs if theirs[bidder] != ours[bidder]]

    def settled(claim: Claim) -> Claim:
        if claim.name == "optimum" and again.welfare > stated:
            found = f"Solving again found {money(again.welfare)}, against {money(stated)}."
            return replace(claim, status="failed", detail=found)
        if not again.optimal:
            found = f"There is no short proof, and solving again took over {time_limit:g} seconds."
            return replace(claim, detail=found)
        if again.welfare > stated:
            return replace(
                claim, detail="Prices follow from the best allocation, and this is not it."
            )
        if claim.name == "prices" and wrong:
            short = money(book.unit.amount(theirs[wrong[0]] - ours[wrong[0]]))
            found = f"Solving again shows that {wrong[0]} should pay {short} more."
            return replace(claim, status="failed", detail=found)
        found = "There is no short proof, but solving again agrees. This relies on the solver."
        return replace(claim, status="passed", detail=found)

    return [settled(claim) if claim.name in doubts else claim for claim in claims]
