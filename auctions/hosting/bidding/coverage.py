"""What a tender's buyer sees of a round: only counts while it is open, and prices once sealed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median

from sqlalchemy import func, select

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError, WrongStateError
from auctions.hosting.bidding import rounds, stored_sheets
from auctions.hosting.setup.tenders import empty_tender
from auctions.storage.tables import Bidder
from mechanisms.model.tender import Discount, Offer, Package, Quote, Tender


@dataclass(frozen=True)
class Participation:
    """One supplier's part in a round. The last three are known only once it is sealed."""

    id: str
    name: str
    has_saved: bool
    quotes: int
    packages: int
    discounts: int
    lowest_on: int | None = None
    alone_on: int | None = None
    above_lowest: Decimal | None = None


@dataclass(frozen=True)
class Coverage:
    """`offered` of a lot's `quantity` are covered, by offers from so many `suppliers`."""

    name: str
    quantity: int
    offered: int
    suppliers: int
    lowest: Decimal | None
    baseline: Decimal | None

    @property
    def is_short(self) -> bool:
        """Whether some of its units cannot be bought from anyone."""
        return self.offered < self.quantity


@dataclass(frozen=True)
class Figures:
    """The suppliers by name, and the lots with the worst covered first."""

    suppliers: Sequence[Participation]
    lots: Sequence[Coverage] | None


def of_round(access: OrganiserAccess, number: int) -> Figures:
    """Of those who were in that round, and have not been disqualified."""
    held = {each.number: each for each in rounds.all_of(access)}
    if number not in held:
        raise NotFoundError("This tender has no such round.")
    begun = (held[number - 1].closing or 0) if number > 1 else 0
    stood = stored_sheets.counted(access.session, access.auction.id, held[number].closing)
    sheets = {supplier.id: sheet for supplier, sheet in stood}
    offers, suppliers = list[Offer](), []
    for supplier in _in_round(access, number):
        sheet = sheets.get(supplier.id)
        own = rounds.offers_in(access, supplier, sheet) if sheet else []
        kinds, has_saved = Counter(map(type, own)), bool(sheet and (sheet.position or 0) > begun)
        counts = kinds[Quote], kinds[Package], kinds[Discount]
        suppliers.append(Participation(supplier.id, supplier.name, has_saved, *counts))
        offers += own
    if held[number].closing is None:
        return Figures(suppliers, None)
    return _with_prices(suppliers, empty_tender(access).with_offers(offers))


def of_lots(access: OrganiserAccess, number: int) -> Sequence[Coverage]:
    """The lots' part of that."""
    if (lots := of_round(access, number).lots) is None:
        raise WrongStateError("You cannot see this round's offers until it has closed.")
    return lots


def units_offered(tender: Tender) -> Counter[str]:
    """How many of each lot's units some offer covers, if each lot is taken alone."""
    units = Counter[str]()
    for quote in tender.quotes:
        units[quote.lot] += tender.size(quote)
    for package in filter(tender.can_win, tender.packages):
        units.update({lot: tender.lot[lot].supply for lot in package.lots})
    return units & Counter({lot.name: lot.supply for lot in tender.lots})


def _with_prices(suppliers: Sequence[Participation], tender: Tender) -> Figures:
    offering, lowest = defaultdict[str, set[str]](set), dict[str, Decimal]()
    quotes = defaultdict[str, list[Quote]](list)
    for quote in filter(tender.can_win, tender.quotes):
        offering[quote.lot].add(quote.supplier)
        quotes[quote.supplier].append(quote)
        lowest[quote.lot] = min(quote.price, lowest.get(quote.lot, quote.price))
    for package in filter(tender.can_win, tender.packages):
        for lot in package.lots:
            offering[lot].add(package.supplier)
    alone = Counter(name for names in offering.values() if len(names) == 1 for name in names)

    def compared(supplier: Participation) -> Participation:
        own = quotes[supplier.name]
        above = [100 * (q.price / lowest[q.lot] - 1) for q in own if lowest[q.lot]]
        return replace(
            supplier,
            lowest_on=sum(quote.price == lowest[quote.lot] for quote in own),
            alone_on=alone[supplier.name],
            above_lowest=round(median(above), 1) if above else None,
        )

    units = units_offered(tender)
    lots = [
        Coverage(name, lot.supply, units[name], len(offering[name]), lowest.get(name), lot.baseline)
        for name, lot in tender.lot.items()
        if lot.supply
    ]
    lots.sort(key=lambda lot: (not lot.is_short, lot.suppliers))
    return Figures([compared(supplier) for supplier in suppliers], lots)


def _in_round(access: OrganiserAccess, number: int) -> Sequence[Bidder]:
    was_in = Bidder.last_round.is_(None) | (Bidder.last_round >= number)
    own = select(Bidder).filter_by(auction_id=access.auction.id, disqualified=None).where(was_in)
    return access.session.scalars(own.order_by(func.lower(Bidder.name), Bidder.id)).all()
