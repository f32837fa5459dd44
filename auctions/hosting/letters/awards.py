"""A tender's approved award as each supplier is told it."""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import select

from auctions.clearing.tenders import wording
from auctions.files.export import Rows, as_xlsx
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import require_tender
from auctions.hosting.letters import invoices
from auctions.hosting.letters.letters import LINES, Item, Letter, Line, own_letter, revisions_of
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


def own_award(access: BidderAccess) -> Letter | None:
    """Their letter, once they have one."""
    require_tender(access.auction)
    return own_letter(access) if has_letter(access) else None


def own_workbook(access: BidderAccess) -> bytes:
    """A row for each lot that a supplier won. A package's price is on the first of its rows."""
    if not (letter := own_award(access)) or not (statement := letter.statement):
        raise NotFoundError("You have no award, and so no workbook of it.")
    auction, sums = access.auction, statement.sums
    headings = "lot", "description", "quantity", "unit price", "discount %", "package", "price"
    rows: Rows = [headings]
    for line in statement.lines:
        is_package = line.unit_price is None
        unit_price = None if line.unit_price is None else float(line.unit_price)
        package = " + ".join(item.lot for item in line.items) if is_package else None
        terms = unit_price, float(line.discount) or None, package
        rows += [
            (item.lot, item.description, item.units, *terms, None if n else line.price)
            for n, item in enumerate(line.items)
        ]
    about: Rows = [
        ("figure", "value"),
        ("tender", auction.title),
        ("supplier", letter.addressee.name),
        ("date", str(letter.written)),
        ("order", letter.invoice.number if letter.invoice else None),
        ("currency", auction.currency),
        ("sum of the prices", sums.price),
        ("tax", sums.tax),
        ("total", sums.total),
    ]
    return as_xlsx({"Award": rows, "Summary": about}, auction.decimals)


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
