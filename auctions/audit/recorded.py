"""A record's bids as a book again, for the questions that do need a solver."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from auctions.audit.verifier.ascending.case import AscendingCase
from auctions.audit.verifier.case import Case
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.money import Unit
from mechanisms.model.outcome import Winner
from mechanisms.model.rule_kinds import Count, Factor
from mechanisms.model.rules import RULES, Rules

_MOST_UNITS = 2**30


def book_of(case: Case | AscendingCase) -> tuple[BidBook, Rules]:
    """The counted bids, under their pseudonyms. They must have been found to obey the rules."""
    case = case.final if isinstance(case, AscendingCase) else case
    rules = _rules(case.opening["rules"])
    lots = tuple(
        Lot(
            lot["name"],
            min(lot["supply"], _MOST_UNITS),
            Decimal(lot["reserve"]),
            category=lot.get("category", ""),
            cap=min(lot["cap"], _MOST_UNITS) if "cap" in lot else None,
        )
        for lot in case.lots
    )
    bids = tuple(
        Bid(sheet["bidder"], tuple(bid["lots"]), Decimal(bid["amount"]), "", bid.get("group", ""))
        for sheet in case.record["sheets"]
        for bid in sheet["bids"]
    )
    unit = Unit(case.opening["rules"]["decimals"])
    book = BidBook(lots, bids, (), unit, rules.procurement)
    if rules.procurement and case.record["version"] == 1:
        # There an ask of nothing could not win, like one above its ceiling.
        bids = tuple(
            b if b.amount else replace(b, amount=unit.amount(book.reserve_units(b.lots) + 1))
            for b in bids
        )
    return replace(book, bids=bids), rules


def _rules(stated: Mapping[str, Any]) -> Rules:
    """A record may state a limit that is wider than any that Lotwise takes. It never lifts the
    time limit of whoever reads it."""
    stated = {name: value for name, value in stated.items() if name != "at_time_limit"}
    kinds = {name: rule.kind for name, rule in RULES.items() if name in stated}
    limited = {n: kind.most for n, kind in kinds.items() if isinstance(kind, Count | Factor)}
    return Rules.from_dict(
        {**stated, **{n: most for n, most in limited.items() if Decimal(stated[n]) > most}}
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
