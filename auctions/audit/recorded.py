"""A record's bids as a book again, for the questions that do need a solver."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from auctions.audit.verifier.case import Case
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Winner
from mechanisms.model.rules import LARGEST_BUNDLE, MOST_WINS, Rules

_MOST_UNITS = 2**30


def book_of(case: Case) -> tuple[BidBook, Rules]:
    """The counted bids, under their pseudonyms. They must have been found to obey the rules."""
    rules = case.opening["rules"]
    lots = tuple(
        Lot(
            lot["name"],
            min(lot["supply"], _MOST_UNITS),
            Decimal(lot["reserve"]),
            category=lot.get("category", ""),
            cap=min(lot["cap"], _MOST_UNITS) if "cap" in lot else None,
        )
        for lot in case.opening["lots"]
    )
    bids = tuple(
        Bid(sheet["bidder"], tuple(bid["lots"]), Decimal(bid["amount"]), "", bid.get("group", ""))
        for sheet in case.record["sheets"]
        for bid in sheet["bids"]
    )
    book = BidBook(lots, bids, (), Unit(rules["decimals"]), rules.get("procurement", False))
    return book, Rules(
        min(rules["max_bundle"], LARGEST_BUNDLE),
        min(rules["max_wins"], MOST_WINS),
        min(rules.get("max_units", 1), LARGEST_BUNDLE),
        rules.get("or_groups", False),
        min(Decimal(rules["scale"]), Decimal(LARGEST_BUNDLE + 1)) if "scale" in rules else None,
    )


def winners_of(case: Case) -> list[Winner]:
    """The winners, as the record declares them."""
    return [
        Winner(
            w["bidder"],
            tuple(w["lots"]),
            Decimal(w["bid"]),
            Decimal(w["price"]),
            w.get("group", ""),
        )
        for w in case.record["result"]["winners"]
    ]


def gains(winners: Iterable[Winner], book: BidBook) -> Counter[str]:
    """How many units each winner keeps at their prices."""
    found: Counter[str] = Counter()
    for w in winners:
        found[w.bidder] += book.sign * (book.unit.count(w.bid) - book.unit.count(w.price))
    return found
