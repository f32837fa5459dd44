"""The parts of an ascending auction's record. A function for an entry gives what it says."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from auctions.records import ascending_format, writing
from auctions.records import format as fmt
from auctions.records.canonical import timestamp
from auctions.records.proofs import ProofWriter
from auctions.records.signing import Signer
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook, Lot
from mechanisms.model.context import Context
from mechanisms.model.money import Unit
from mechanisms.model.rules import Rules

Json = dict[str, Any]


def opening(
    book: BidBook,
    hosting: fmt.Hosting | None,
    *,
    increment: Decimal,
    alternatives: bool,
    soft_close: int = 0,
    shares: bool = False,
) -> Json:
    """It takes only the lots, the unit and the direction from the book."""
    rules = ascending_format.Rules(
        mechanism="ascending",
        decimals=book.unit.decimals,
        procurement=book.procurement,
        alternatives=alternatives,
        increment=_text(increment, book.unit),
        soft_close=soft_close,
        shares=shares,
    )
    lots = writing.signed_lots(book, with_details=hosting is not None)
    unseeded = hosting and {name: value for name, value in hosting.items() if name != "ties"}
    return {"kind": "opening", "rules": rules, "lots": lots, "hosting": unseeded}


def bid(
    number: int,
    paddle: int,
    lots: Iterable[str],
    amount: Decimal,
    unit: Unit,
    *,
    by_clerk: bool = False,
) -> Json:
    """Accepted bids are numbered from 1."""
    offer = writing.bid(lots, _text(amount, unit), "")
    entry = {"kind": "bid", "number": number, "bidder": writing.pseudonym(paddle), **offer}
    return entry | {"by": "clerk"} if by_clerk else entry


def void(number: int, reason: str) -> Json:
    """The bid of this number no longer counts."""
    return {"kind": "void", "number": number, "reason": reason}


def pause() -> Json:
    """The bidding and the clock stop."""
    return {"kind": "pause"}


def resumption(deadline: datetime) -> Json:
    """They go on, until this end."""
    return {"kind": "resumption", "deadline": timestamp(deadline)}


def increment(amount: Decimal, unit: Unit) -> Json:
    """The increment from now on."""
    return {"kind": "increment", "increment": _text(amount, unit)}


def outage(since: datetime, deadline: datetime) -> Json:
    """No bid could be taken `since` then, and this is the new end."""
    return {"kind": "outage", "since": timestamp(since), "deadline": timestamp(deadline)}


def record(
    signer: Signer,
    log: Sequence[Mapping[str, Any]],
    leaders: Collection[int],
    seconds_left: Callable[[], float],
) -> Json:
    """The signed record of a closed log, in which the bids of these numbers lead.

    It searches once more for the proof, which is weaker if the time runs out.
    """
    stated, counted = log[0]["rules"], _counted(log)
    lots = tuple(Lot(lot["name"], lot["supply"], Decimal(lot["reserve"])) for lot in log[0]["lots"])
    bids = {n: Bid(e["bidder"], tuple(e["lots"]), Decimal(e["amount"])) for n, e in counted.items()}
    book = BidBook(lots, tuple(bids.values()), (), Unit(stated["decimals"]), stated["procurement"])
    won = [bids[number] for number in sorted(leaders)]
    total = _text(book.unit.total(b.amount for b in won), book.unit)
    result = fmt.Result(
        winners=[
            fmt.Winner(bidder=e["bidder"], lots=e["lots"], bid=e["amount"], price=e["amount"])
            for e in map(counted.__getitem__, sorted(leaders))
        ],
        revenue=total,
        bid_total=total,
        welfare=f"{book.unit.amount(sum(book.net_units(b.lots, b.amount) for b in won)):f}",
        optimal=True,
    )
    proof = _proof(book, stated["alternatives"], seconds_left)
    content = {"log": list(log), "proof": proof, "result": result}
    return signer.sign({"format": fmt.RECORD, "version": ascending_format.VERSION, **content})


def _counted(log: Sequence[Mapping[str, Any]]) -> dict[int, Mapping[str, Any]]:
    """Each bidder's last standing bid on each bundle, by number and in that order."""
    voided = {entry["number"] for entry in log if entry["kind"] == "void"}
    last = {
        (entry["bidder"], frozenset(entry["lots"])): entry
        for entry in log
        if entry["kind"] == "bid" and entry["number"] not in voided
    }
    return {entry["number"]: entry for entry in sorted(last.values(), key=lambda e: e["number"])}


def _proof(
    book: BidBook, alternatives: bool, seconds_left: Callable[[], float]
) -> ascending_format.Proof:
    """A ceiling holds whichever of the best sets leads."""
    most = len(book.lots)
    rules = Rules(
        mechanism="pay-as-bid",
        max_bundle=most,
        max_wins=1 if alternatives else most,
        procurement=book.procurement,
    )
    context = Context(draw=lambda _: 0, seconds_left=seconds_left, proof=True)
    found = registry.find(rules.mechanism).run(book, rules, context).proof
    assert found is not None
    keys, names = [b.key for b in book.bids], {name: name for name in book.bidders}
    proof = ProofWriter(book, rules, keys, names).written(found)
    return ascending_format.Proof(
        price_digits=proof["price_digits"],
        prices=proof["optimum"]["prices"],
        trees=proof.get("trees", []),
    )


def _text(amount: Decimal, unit: Unit) -> str:
    return f"{unit.total([amount]):f}"
