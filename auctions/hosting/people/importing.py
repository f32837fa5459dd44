"""A tender's draft from a buyer's workbook, or pasted lots: the lots, suppliers and rules."""

from dataclasses import dataclass

from sqlalchemy import select

from auctions.files.findings import counted
from auctions.files.loading import Upload
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.names import likeness
from auctions.files.tables.vocabulary import heading_key
from auctions.files.tenders.reader import read_draft, read_pasted_draft
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.people import invitations
from auctions.hosting.setup import details, drafts, fields, limits, lots, pasting, tenders
from auctions.hosting.setup.templates import are_sample_limits, are_samples
from auctions.hosting.setup.terms import Terms
from auctions.storage.tables import Bidder
from mechanisms.model.limits import Details
from mechanisms.model.tender import Tender
from mechanisms.wording.quoting import quote


@dataclass(frozen=True)
class Taken:
    """How a file was read, and what of it the buyer should look at."""

    reading: str
    warnings: tuple[str, ...]


def suppliers_of(access: OrganiserAccess) -> Details:
    """Those whom a file's rules may name, besides its own."""
    require_tender(access.auction)
    require(access.auction, "change the lots", "draft")
    return tenders.empty_tender(access).supplier_details


def read(
    source: Upload | str, currency: str, decimal: DecimalMark | None, suppliers: Details
) -> Tender:
    """It needs no transaction, so a long file holds no lock."""
    if isinstance(source, Upload):
        return read_draft(source, currency, decimal, suppliers)
    pasting.refuse_split_amounts(source)
    return read_pasted_draft(source, currency, decimal, suppliers)


def set_up(
    access: OrganiserAccess, terms: Terms, given: Tender | None, people: str
) -> Taken | None:
    """All of the first form. Its lots take the place of samples, but never of the buyer's own."""
    drafts.set_terms(access, terms)
    if listed := invitations.read_people(people):
        invitations.invite(access, listed)
    return take(access, given, replacing=are_samples(lots.lots_of(access))) if given else None


def take(access: OrganiserAccess, given: Tender, *, replacing: bool) -> Taken:
    """Add what was read. `replacing` is of the lots, and of the rules if it brings any."""
    require_tender(access.auction)
    kept = [] if replacing else lots.lots_of(access)
    wanted = [lot for lot in given.lots if lot.supply]
    # A column is never shown just because one of two lists did not keep it back.
    hidden = details.private_headings([*kept, *wanted])
    shown = details.headings([*kept, *wanted]).keys() - hidden.keys()
    lots.set_lots(access, tenders.with_shown(kept, shown))
    lots.add_lots(access, tenders.with_shown(wanted, shown), replacing=False)
    said = list(given.reading)
    if added := _take_suppliers(access, given.supplier_details):
        said.append(f"Added {counted(added, 'supplier')}. Nobody has been e-mailed.")
    stated = access.auction.rules.limits
    if replacing and (given.limits or are_sample_limits(stated)):
        said += ["The earlier limits were removed."] * bool(stated)
        stated = ()
    limits.store(access, (*stated, *given.limits), "rules")
    if given.limits:
        fixed = counted(len(given.limits), "rule")
        said.append(f"Opening will fix its {fixed}, for suppliers to read. See Limits.")
    warnings = given.warnings
    if given.offers:
        left = f"The offers in the file were not taken ({len(given.offers):,})."
        warnings = f"{left} In a hosted tender, each supplier sends their own.", *warnings
    return Taken(" ".join(said), warnings)


def _take_suppliers(access: OrganiserAccess, listed: Details) -> int:
    """Invite the new ones, and say how many. One who is there keeps the address that they have."""
    own = select(Bidder).where(Bidder.auction_id == access.auction.id)
    known = {likeness(bidder.name): bidder for bidder in access.session.scalars(own)}
    new = [(f"supplier {quote(name)}", name, "") for name in listed if likeness(name) not in known]
    known |= {likeness(b.name): b for b in (invitations.invite(access, new) if new else ())}
    for name, columns in listed.items():
        supplier, place, further = known[likeness(name)], f"supplier {quote(name)}", dict(columns)
        if heading := next(filter(_is_for_email, further), None):
            address = fields.read_one(place, fields.email, further.pop(heading))
            supplier.email = supplier.email or address
        if further:
            tenders.describe(access, supplier, further.items(), place)
    return len(new)


def _is_for_email(heading: str) -> bool:
    return "email" in (key := heading_key(heading)) or key == "mail"
