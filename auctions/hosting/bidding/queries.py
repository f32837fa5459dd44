"""Price queries: after a round, the buyer asks suppliers to confirm prices that look wrong.

A supplier learns only which of their own prices are queried: never why, nor in which direction.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from sqlalchemy import select

from auctions.files import limits
from auctions.files.findings import Findings, counted, listing
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.bidding import rounds
from auctions.hosting.bidding.offers import amount_of, lots_in
from auctions.hosting.bidding.outliers import FAR, Outlier, outliers
from auctions.hosting.setup import fields
from auctions.storage.tables import Bidder
from auctions.storage.tables.queries import Answer, Query
from mechanisms.model.bidbook import reading_order
from mechanisms.model.errors import InputError
from mechanisms.model.tender import Package, Quote, Tender
from mechanisms.wording.quoting import quote

MOST_AT_ONCE = 1000
LONGEST_NOTE = 500
_prose = partial(fields.prose, longest=LONGEST_NOTE)
_Key = tuple[str, frozenset[str]]
"""A supplier's name, and the lots of their quote or package."""


class Reply(NamedTuple):
    """A supplier's answer to the query on these lots. `place` is where it was typed."""

    place: str
    round: int
    lots: Sequence[str]
    answer: Answer
    comment: str = ""


def unasked(access: OrganiserAccess, far: Decimal = FAR) -> list[Outlier]:
    """The last sealed round's outliers, but for those queried since, or confirmed as they are."""
    tender, number, latest = (
        rounds.closed_tender(access),
        rounds.last_closed(access),
        _latest(access),
    )

    def is_new(offer: Quote | Package) -> bool:
        if (query := latest.get(_key(offer))) is None:
            return True
        is_confirmed = query.answer == "confirmed" and query.amount == amount_of(offer)
        return query.round != number and not is_confirmed

    return [found for found in outliers(tender, far) if is_new(found.offer)]


def may_ask(access: OrganiserAccess) -> bool:
    """From the sealing of a round until the next one opens, or an award is approved."""
    is_sealed = rounds.last_closed(access) == access.auction.round
    return is_sealed and access.auction.state in ("clearing", "review")


def ask(
    access: OrganiserAccess, number: int, picked: Sequence[tuple[str, Sequence[str]]], note: str
) -> list[Query]:
    """Query offers of round `number`, each given by its supplier's name and its lots. One that has
    been queried in that round is left as it is."""
    if not may_ask(access):
        raise WrongStateError("Prices are queried after a round, until the next or the approval.")
    if number != access.auction.round:
        raise StaleVersionError(f"The offers are now those of round {access.auction.round}.")
    if not picked:
        raise InputError.at("offers", "pick at least one price to query.")
    limits.refuse_beyond(MOST_AT_ONCE, len(picked), "queries at once", "offers")
    findings, standing = Findings(), _standing(rounds.closed_tender(access))
    said = fields.read(findings, "note", _prose, note) or ""
    for n, (name, lots) in enumerate(picked):
        if (name, frozenset(lots)) not in standing:
            on = listing([quote(lot) for lot in lots]) or "no lot"
            findings.problem(f"offers.{n}", f"{quote(name)} has no offer on {on} that counts.")
    findings.raise_problems()
    own = select(Bidder).where(Bidder.auction_id == access.auction.id)
    bidders = {bidder.name: bidder for bidder in access.session.scalars(own)}
    asked = {key: query for key, query in _latest(access).items() if query.round == number}
    keys = dict.fromkeys((name, frozenset(lots)) for name, lots in picked)
    for key in (key for key in keys if key not in asked):
        asked[key] = Query(
            auction_id=access.auction.id,
            bidder=bidders[key[0]],
            round=number,
            lots=list(lots_in(standing[key])),
            amount=amount_of(standing[key]),
            note=said,
            asked_at=access.now,
        )
        access.session.add(asked[key])
    access.session.flush()
    return [asked[key] for key in keys]


def queries_of(access: OrganiserAccess | BidderAccess) -> list[Query]:
    """The latest round's first, and then by lot: the order of asking would show which is worst."""
    require_tender(access.auction)
    own = select(Query).where(Query.auction_id == access.auction.id)
    if isinstance(access, BidderAccess):
        own = own.where(Query.bidder_id == access.bidder.id)
    found = access.session.scalars(own.order_by(Query.id))
    return sorted(found, key=lambda query: (-query.round, [*map(reading_order, query.lots)]))


def may_answer(access: BidderAccess) -> bool:
    """Until the award, for as long as the supplier is in the tender."""
    return access.auction.state in ("open", "clearing", "review") and rounds.counts(access.bidder)


def answer(access: BidderAccess, replies: Sequence[Reply]) -> None:
    """An answer is final, since the buyer acts on it. Giving it again changes nothing."""
    asked = {(query.round, frozenset(query.lots)): query for query in queries_of(access)}
    require(access.auction, "answer a query", "open", "clearing", "review")
    if not may_answer(access):
        raise WrongStateError("You cannot answer a query: your offers no longer count.")
    if not replies:
        raise InputError.at("answers", "choose an answer to at least one query.")
    findings = Findings()
    for place, number, lots, given, typed in replies:
        comment = fields.read(findings, place, _prose, typed)
        if (query := asked.get((number, frozenset(lots)))) is None:
            findings.problem(place, f"no such price of round {number} was queried.")
        elif query.answer and (query.answer, query.comment) != (given, comment):
            findings.problem(place, "you have answered this already, and an answer is final.")
        elif given == "mistake" and comment == "":
            findings.problem(place, "say what went wrong, such as the price that you meant.")
        elif not query.answer:
            query.answer, query.comment, query.answered_at = given, comment or "", access.now
    findings.raise_problems()


def release(access: OrganiserAccess) -> dict[str, list[tuple[str, ...]]]:
    """As the next round opens: by supplier, the lots of each queried offer that was not confirmed.
    In that round it may rise or go, whatever the settings say."""
    number, freed = rounds.last_closed(access), defaultdict[str, list[tuple[str, ...]]](list)
    for query in queries_of(access):
        if query.round == number and query.answer != "confirmed":
            query.released = True
            freed[query.bidder.name].append(tuple(query.lots))
    return dict(freed)


def still_open(access: OrganiserAccess) -> list[Query]:
    """Those whose price is not confirmed, and yet could be awarded as it is."""
    doubted = {key: query for key, query in _latest(access).items() if query.answer != "confirmed"}
    standing = _standing(rounds.closed_tender(access)) if doubted else {}
    return [
        q for key, q in doubted.items() if key in standing and amount_of(standing[key]) == q.amount
    ]


def warning(access: OrganiserAccess) -> str:
    """What to tell a buyer who is about to approve, if anything."""
    doubted = still_open(access)
    waiting, mistakes = ([q for q in doubted if q.answer == kind] for kind in (None, "mistake"))
    said = []
    if waiting:
        said.append(f"Not yet confirmed: {_summed_up(waiting)}.")
    if mistakes:
        said.append(f"Called a mistake, and not corrected: {_summed_up(mistakes)}.")
    return " ".join(said)


def _summed_up(found: Sequence[Query]) -> str:
    names = sorted({query.bidder.name for query in found}, key=reading_order)
    return f"{counted(len(found), 'queried price')} of {listing(names)}"


def _key(offer: Quote | Package) -> _Key:
    return offer.supplier, frozenset(lots_in(offer))


def _standing(tender: Tender) -> dict[_Key, Quote | Package]:
    priced: Iterable[Quote | Package] = (*tender.quotes, *tender.packages)
    return {_key(offer): offer for offer in priced}


def _latest(access: OrganiserAccess) -> dict[_Key, Query]:
    return {(q.bidder.name, frozenset(q.lots)): q for q in reversed(queries_of(access))}
