"""What an organiser does to a whole auction, from creating it to deleting it."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from sqlalchemy import delete, select

from auctions.hosting import fields as typed
from auctions.hosting import keys, ledger, public_value
from auctions.hosting.house import Account, Desk, Seat
from auctions.hosting.lots import check_lots, empty_book, lots_of, set_lots
from auctions.hosting.paging import Page, Window, page_from
from auctions.hosting.refusals import WrongStateError
from auctions.hosting.stages import require
from auctions.hosting.starters import STARTERS
from auctions.hosting.terms import Terms, local_time, read_deadline, time_zones
from auctions.records.canonical import timestamp
from auctions.records.format import Access
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, Job, Notice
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


def open_bidding(desk: Desk) -> None:
    """Freeze the rules and the lots, and fix the randomness before any bid exists."""
    require(desk.auction, "open bidding", "draft")
    if missing := obstacles(desk):
        raise WrongStateError(f"The auction cannot open yet. {' '.join(missing)}")
    desk.auction.state, desk.auction.seed = "open", secrets.token_hex(32)
    ledger.start(desk, desk.auction.seed)


def extend(desk: Desk, deadline: str) -> None:
    """Move the deadline later, while it has not passed, and tell everyone."""
    auction = desk.auction
    require(auction, "extend the deadline", "open", now=desk.now)
    new = typed.read_one("deadline", lambda t: read_deadline(t, auction.time_zone), deadline)
    was = local_time(auction.deadline, auction.time_zone)
    if new <= auction.deadline:
        raise InputError.at("deadline", f"it must be later than the present one, {was}.")
    auction.deadline = new
    ledger.append(desk, desk.now, kind="extension", deadline=timestamp(new))
    _announce(
        desk, f"The deadline was extended from {was} to {local_time(new, auction.time_zone)}."
    )


def cancel(desk: Desk, reason: str) -> None:
    """End an auction with no result. Its bids stay sealed for good."""
    if not public_value.wait_of(desk):  # A source that has gone for good must not hold it up.
        require(desk.auction, "cancel", "open", "failed", now=desk.now)
    why = typed.read_one("reason", typed.prose, reason)
    desk.auction.state = "cancelled"
    _announce(desk, f"The organiser cancelled the auction. {why}".strip())


def close(desk: Desk) -> None:
    """Stop the bidding, and queue the clearing in the same transaction."""
    auction = desk.auction
    require(auction, "close bidding", "open")
    if desk.now < auction.deadline:
        _announce(desk, "The organiser closed the bidding before the deadline.")
    auction.state, auction.closed_at = "clearing", min(desk.now, auction.deadline)
    ledger.append(desk, auction.closed_at, kind="closing")
    desk.session.add(Job(auction_id=auction.id))


def retry(desk: Desk) -> None:
    """Queue a failed clearing again. The seed stays, so this is no second draw."""
    require(desk.auction, "retry the clearing", "failed")
    job = desk.session.get_one(Job, desk.auction.id)
    job.error, job.attempts, job.retries = None, 0, job.retries + 1
    job.stage, job.done, job.total = "Waiting to start", 0, 1
    desk.auction.state = "clearing"


def remove(desk: Desk) -> None:
    """Delete an auction with its lots, bidders, bids and result. A running one must end first."""
    require(desk.auction, "delete it now", "draft", "failed", "cleared", "cancelled")
    desk.session.execute(delete(Auction).where(Auction.id == desk.auction.id))


def notices(place: Desk | Seat) -> Sequence[Notice]:
    """What everyone has been told, newest first."""
    own = select(Notice).where(Notice.auction_id == place.auction.id)
    return place.session.scalars(own.order_by(Notice.id.desc())).all()


def job_of(place: Desk | Seat) -> Job | None:
    """The clearing's progress, once bidding has closed."""
    return place.session.get(Job, place.auction.id)


def _announce(desk: Desk, text: str) -> None:
    desk.session.add(Notice(auction_id=desk.auction.id, at=desk.now, text=text))


def _in_a_week(now: datetime, time_zone: str) -> datetime:
    day = now.astimezone(ZoneInfo(time_zone)) + timedelta(days=7)
    return day.replace(hour=17, minute=0, second=0, microsecond=0)
