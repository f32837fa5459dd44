"""An organiser's auctions: creating a draft, changing its terms, copying and deleting."""

from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import delete, select

from auctions.hosting.access import keys
from auctions.hosting.access.host import Account, Desk
from auctions.hosting.access.stages import require
from auctions.hosting.setup.lots import check_lots, empty_book, lots_of, set_lots
from auctions.hosting.setup.templates import STARTERS
from auctions.hosting.setup.terms import Terms, time_zones
from auctions.records.format import Access
from auctions.storage.database import Transaction
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Auction, Bidder
from mechanisms import registry
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError


def auctions_of(account: Account, window: Window) -> Page[Auction]:
    """An organiser's own auctions, newest first."""
    own = select(Auction).where(Auction.organiser_id == account.organiser.id)
    return page_from(account.session, own.order_by(Auction.created_at.desc(), Auction.id), window)


def create(
    transaction: Transaction, organiser_id: int | None, terms: Terms, lots: Sequence[Lot] = ()
) -> Desk:
    """A new draft."""
    auction = Auction(
        id=keys.new_id(),
        organiser_id=organiser_id,
        state="draft",
        created_at=transaction.now,
        **asdict(terms),
    )
    transaction.session.add(auction)
    transaction.session.flush()
    desk = Desk(transaction.session, transaction.now, auction)
    set_lots(desk, lots)
    return desk


def create_from(account: Account, template: str, time_zone: str, record_access: Access) -> Desk:
    """A new draft from a template, closing in a week."""
    if template not in STARTERS:
        raise InputError.at("template", f"choose one of {', '.join(STARTERS)}.")
    starter, time_zone = STARTERS[template], time_zone if time_zone in time_zones() else "UTC"
    terms = Terms(
        title=starter.title,
        description=starter.description,
        deadline=_in_a_week(account.now, time_zone),
        time_zone=time_zone,
        max_bundle=starter.max_bundle,
        record_access=record_access,
    )
    return create(account, account.organiser.id, terms, starter.lots)


def copy(desk: Desk) -> Desk:
    """A new draft with the same rules, lots and bidders; with new links, and no bids."""
    old = desk.auction
    terms = replace(
        terms_of(old),
        title=f"Copy of {old.title}"[:200],
        deadline=_in_a_week(desk.now, old.time_zone),
    )
    new = create(desk, old.organiser_id, terms, lots_of(desk))
    invited = select(Bidder.name, Bidder.email).where(Bidder.auction_id == old.id, ~Bidder.revoked)
    desk.session.add_all(
        Bidder(id=keys.new_id(), auction_id=new.auction.id, name=name, email=email)
        for name, email in desk.session.execute(invited).all()
    )
    return new


def terms_of(auction: Auction) -> Terms:
    """An auction's terms as they stand."""
    return Terms(**{field.name: getattr(auction, field.name) for field in fields(Terms)})


def set_terms(desk: Desk, terms: Terms) -> None:
    """Change a draft's title and rules."""
    require(desk.auction, "change the rules", "draft")
    check_lots(lots_of(desk), terms.currency)
    for name, value in asdict(terms).items():
        setattr(desk.auction, name, value)


def obstacles(desk: Desk) -> list[str]:
    """What must still be done before a draft can open."""
    book, mechanism = empty_book(desk), registry.find(desk.auction.mechanism)
    found = [] if book.lots else ["Add at least one lot."]
    if book.procurement and not all(lot.reserve for lot in book.lots):
        found.append("Give every lot a ceiling.")
    found += [refusal.cause for refusal in mechanism.refusals(desk.auction.rules.in_use(book))]
    return found + (["Move the deadline into the future."] * (desk.auction.deadline <= desk.now))


def remove(desk: Desk) -> None:
    """Delete an auction with its lots, bidders, bids and result. A running one must end first."""
    require(desk.auction, "delete it now", "draft", "failed", "cleared", "cancelled")
    desk.session.execute(delete(Auction).where(Auction.id == desk.auction.id))


def _in_a_week(now: datetime, time_zone: str) -> datetime:
    day = now.astimezone(ZoneInfo(time_zone)) + timedelta(days=7)
    return day.replace(hour=17, minute=0, second=0, microsecond=0)
