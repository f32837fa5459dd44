"""A tender's approved award as each supplier is told it, and as the buyer follows it up."""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import select

from auctions.clearing.tenders import wording
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.letters import invoices
from auctions.hosting.letters.letters import LINES, Item, Line, revisions_of
from auctions.storage.tables import Bidder
from auctions.storage.tables.letters import AwardLetter
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import Award, ScenarioResult


def announce(access: OrganiserAccess, tender: Tender, result: ScenarioResult) -> None:
    """Write to each supplier for whom an approval is news, and replace the orders that it changes.

    One whose lines are as before keeps their letter, their answer and their order.
    """
    told, won = revisions_of(access), defaultdict[str, list[Award]](list)
    for award in result.awards:
        won[award.supplier].append(award)
    batch = 1 + max((rows[-1].batch for rows in told.values()), default=0)
    announced = access.auction.rules.limits
    reasons = {n.supplier: wording.regret(tender, n, announced) for n in result.losers}
    everyone = select(Bidder).filter_by(auction_id=access.auction.id, declined=None)
    for supplier in access.session.scalars(everyone).all():
        lines, earlier = _lines(tender, won[supplier.name]), told.get(supplier.id, [])
        if earlier and set(LINES.validate_python(earlier[-1].lines)) == set(lines):
            continue
        if earlier or supplier.has_bid or supplier.disqualified is not None:
            letter = AwardLetter(
                bidder_id=supplier.id,
                revision=len(earlier) + 1,
                batch=batch,
                written_at=access.now,
                wins=bool(lines),
                lines=LINES.dump_python(lines, mode="json"),
                reason="" if lines else _regret(supplier, reasons.get(supplier.name)),
            )
            access.session.add(letter)
    access.session.flush()
    invoices.reissue(access)


def has_letter(access: BidderAccess) -> bool:
    """Whether a supplier has been told of an award or a regret."""
    return bool(revisions_of(access, access.bidder))


def _lines(tender: Tender, awards: Iterable[Award]) -> tuple[Line, ...]:
    """A line for each quote, and then one for each package, whose ask is not shown by lot."""
    lines, packages = [], defaultdict[tuple[str, ...], list[Award]](list)

    def item(award: Award) -> Item:
        return Item(award.lot, award.quantity, tender.lot[award.lot].description)

    for award in awards:
        if award.package:
            packages[award.package].append(award)
        else:
            quote = tender.quote[award.supplier, award.lot]
            lines.append(Line((item(award),), award.cost, quote.price, award.discount))
    for parts in packages.values():
        lines.append(Line(tuple(map(item, parts)), tender.unit.total(p.cost for p in parts)))
    return tuple(lines)


def _regret(supplier: Bidder, reason: str | None) -> str:
    if supplier.last_round is not None:
        return f"You were not on the shortlist after round {supplier.last_round}."
    return reason or "None of your offers could be counted."
