"""An organiser's auctions: creating a draft, changing its terms, copying and deleting."""

import hashlib
from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import delete, select

from auctions.files import examples
from auctions.files.findings import Findings
from auctions.files.loading import Upload
from auctions.files.maps.matching import read_map
from auctions.hosting.access import keys
from auctions.hosting.access.host import AccountAccess, OrganiserAccess, require_owner, run_by
from auctions.hosting.access.stages import require
from auctions.hosting.setup import (
    ascending,
    attachments,
    limits,
    map_rows,
    measures,
    payment,
    zones,
)
from auctions.hosting.setup.fields import currency_today
from auctions.hosting.setup.jobs import JOBS
from auctions.hosting.setup.lots import check_lots, empty_book, lots_of, set_lots
from auctions.hosting.setup.templates import LAND_MAP, TEMPLATES, TENDERS, as_ascending, as_tender
from auctions.hosting.setup.terms import SUGGESTED_RULES, Terms, time_zones
from auctions.records.format import Access
from auctions.storage.database import Transaction
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Auction, Bidder
from mechanisms import registry
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.tender_settings import TenderSettings


def auctions_of(account: AccountAccess, window: Window) -> Page[Auction]:
    """The auctions that an organiser owns or helps to run, newest first."""
    own = select(Auction).where(run_by(account))
    return page_from(account.session, own.order_by(Auction.created_at.desc(), Auction.id), window)


def create(
    transaction: Transaction,
    organiser_id: int | None,
    terms: Terms,
    lots: Sequence[Lot] = (),
    new_id: str = "",
) -> OrganiserAccess:
    """A new draft."""
    auction = Auction(
        id=new_id or keys.new_id(),
        organiser_id=organiser_id,
        state="draft",
        created_at=transaction.now,
        decimals=currency_today(terms.currency).unit.decimals,
        **vars(terms),
    )
    transaction.session.add(auction)
    transaction.session.flush()
    access = OrganiserAccess(transaction.session, transaction.now, auction)
    set_lots(access, lots)
    return access


def create_from(
    account: AccountAccess,
    template: str,
    time_zone: str,
    record_access: Access | None = None,
    *,
    format: str = "sealed",
    **rules: Any,
) -> OrganiserAccess:
    """A new draft from a template, closing in a week, with these `rules` if it is sealed."""
    is_tender = format == "tender"
    if template not in TEMPLATES:
        raise InputError.at("template", f"choose one of {', '.join(TEMPLATES)}.")
    if is_tender and template not in TENDERS:
        raise InputError.at("template", f"for a tender, choose {' or '.join(TENDERS)}.")
    chosen = as_tender(template) if is_tender else TEMPLATES[template]
    chosen = as_ascending(template) if format == "ascending" else chosen
    time_zone = time_zone if time_zone in time_zones() else "UTC"
    terms = Terms(
        title=chosen.title,
        description=chosen.description,
        deadline=in_a_week(account.now, time_zone),
        time_zone=time_zone,
        rules=chosen.allows if is_tender else replace(chosen.rules, **rules),
        record_access=record_access or JOBS[chosen.job].record_access,
        job=chosen.job,
    )
    if is_tender:
        terms = replace(terms, format="tender", settings=vars(TenderSettings()))
    if format == "ascending":
        typed = {"measure": measures.likeliest(chosen.lots)}
        settings = ascending.read_settings(typed, currency_today(terms.currency), Findings())
        own = ascending.rules_for(settings, chosen.allows.procurement)
        terms = replace(terms, format=format, settings=settings, rules=own)
        terms = replace(terms, record_access=record_access or "bidders")
    access = create(account, account.organiser.id, terms, chosen.lots)
    if format == "ascending" and template == "land":
        add_sample_map(access)
    return access


def add_sample_map(access: OrganiserAccess) -> None:
    """Give a draft that has the land sale's tracts their map."""
    file = Upload(LAND_MAP, (examples.folder() / LAND_MAP).read_bytes())
    drawing, reading = read_map(file, [lot.name for lot in lots_of(access)])
    map_rows.store(access, drawing, replace(reading, is_sample=True), file.data)


def start(account: AccountAccess, choice: str, time_zone: str) -> OrganiserAccess:
    """A new draft as the pages offer it: a template, and perhaps a format other than its usual."""
    template, _, asked = choice.partition(" ")
    usual = "tender" if template in TENDERS else "ascending" if template == "land" else "sealed"
    return create_from(account, template, time_zone, format=asked or usual, **SUGGESTED_RULES)


def copy(access: OrganiserAccess) -> OrganiserAccess:
    """A new draft with the same rules, lots and bidders; with new links, and no bids."""
    old = access.auction
    terms = replace(
        terms_of(old),
        title=f"Copy of {old.title}"[:200],
        deadline=in_a_week(access.now, old.time_zone),
    )
    new = duplicate(access, access.co_organiser_id or old.organiser_id, terms)
    is_welcome = ~Bidder.revoked & Bidder.disqualified.is_(None)
    invited = select(Bidder).where(Bidder.auction_id == old.id, is_welcome)
    access.session.add_all(
        Bidder(id=keys.new_id(), auction=new.auction, name=b.name, email=b.email, details=b.details)
        for b in access.session.scalars(invited).all()
    )
    return new


def duplicate(
    access: OrganiserAccess, organiser_id: int | None, terms: Terms, new_id: str = ""
) -> OrganiserAccess:
    """A new draft under these terms, with all else that this auction's bidders see."""
    new = create(access, organiser_id, terms, _offered(access), new_id)
    for name in ("conditions", "premium", "tax", "tax_on"):
        setattr(new.auction, name, getattr(access.auction, name))
    attachments.copy_all(access, new)
    map_rows.copy(access, new)
    payment.copy_all(access, new)
    return new


def rehearsal_id(auction_id: str) -> str:
    """That of the one practice auction in which a draft is rehearsed."""
    return hashlib.sha256(f"rehearsal of {auction_id}".encode()).hexdigest()[:16]


def terms_of(auction: Auction) -> Terms:
    """An auction's terms as they stand."""
    return Terms(**{field.name: getattr(auction, field.name) for field in fields(Terms)})


def set_terms(access: OrganiserAccess, terms: Terms) -> None:
    """Change a draft's title and rules."""
    require(access.auction, "change the rules", "draft")
    if terms.format != access.auction.format:
        raise InputError.at("format", "it cannot be changed. Start a new draft in the other one.")
    currency = currency_today(terms.currency)
    terms = replace(terms, rules=replace(terms.rules, limits=access.auction.rules.limits))
    check_lots(lots_of(access), access.auction, currency, terms.rules.words)
    access.auction.decimals = currency.unit.decimals
    for name, value in vars(terms).items():
        setattr(access.auction, name, value)
    if access.auction.is_ascending:
        ascending.follow_lots(access.auction, [], lots_of(access))


def obstacles(access: OrganiserAccess) -> list[str]:
    """What must still be done before a draft can open."""
    is_late = access.auction.deadline <= access.now
    found = obstacles_to_bids(access) + attachments.obstacles(access)
    return found + ["Move the deadline into the future."] * is_late


def obstacles_to_bids(access: OrganiserAccess) -> list[str]:
    """What is wrong with a draft's lots and rules."""
    book, mechanism = empty_book(access), registry.find(access.auction.rules.mechanism)
    found = [] if book.lots else ["Add at least one lot."]
    if access.auction.is_tender:
        return found + limits.obstacles(access)
    if access.auction.is_ascending:
        return [*found, *ascending.obstacles(access.auction, book)]
    if book.procurement and not all(lot.reserve for lot in book.lots):
        found.append("Give every lot a ceiling.")
    found += [refusal.cause for refusal in mechanism.refusals(access.auction.rules.in_use(book))]
    return found + limits.obstacles(access)


def remove(access: OrganiserAccess) -> None:
    """Delete an auction with its lots, bidders, bids and result. A running one must end first."""
    require_owner(access, "delete it")
    require(access.auction, "delete it now", "draft", "failed", "cleared", "cancelled")
    both = access.auction.id, rehearsal_id(access.auction.id)
    access.session.execute(delete(Auction).where(Auction.id.in_(both)))


def _offered(access: OrganiserAccess) -> list[Lot]:
    """Without those that an amendment has withdrawn."""
    return [lot for lot in lots_of(access) if lot.supply]


def in_a_week(now: datetime, time_zone: str) -> datetime:
    """The usual deadline."""
    day = now.astimezone(zones.zone(time_zone)) + timedelta(days=7)
    return day.replace(hour=17, minute=0, second=0, microsecond=0)
