"""An organiser's say over the notices that are e-mailed, and their view of how those went."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Select, delete, func, select, update

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import stage
from auctions.hosting.people.mailings import catch_up, reminder_time
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Bidder, Delivery, Message, Organiser
from auctions.storage.tables.outbox import Mailing, MutedAuction, Occasion


@dataclass(frozen=True)
class Sending:
    """One occasion's messages. `text` is a notice's own."""

    occasion: Occasion
    text: str
    queued_at: datetime
    sent: int = 0
    waiting: int = 0
    failed: int = 0


@dataclass(frozen=True)
class Notifying:
    """Whether notices go, to how many bidders, and those so far, newest first."""

    enabled: bool
    recipients: int
    without_address: int
    uninvited: int
    """The recipients who have neither accepted their invitation nor been e-mailed it."""
    reminder_at: datetime | None
    mailings: list[Sending]


@dataclass(frozen=True)
class Delivered:
    """How one notice to one bidder stands. `note` is why the last try failed. One to a
    tender's buyer has an empty `bidder_id`."""

    bidder_id: str
    bidder: str
    email: str
    occasion: Occasion
    queued_at: datetime
    state: Delivery
    note: str


def overview(access: OrganiserAccess) -> Notifying:
    """It takes a few queries, however many bidders there are."""
    auction, has_address = access.auction, Bidder.email != ""
    is_uninvited = has_address & Bidder.accepted_at.is_(None) & Bidder.emailed_at.is_(None)
    count = func.count()
    counts = select(
        count.filter(has_address), count.filter(~has_address), count.filter(is_uninvited)
    )
    recipients, without_address, uninvited = access.session.execute(
        counts.where(Bidder.auction_id == auction.id, ~Bidder.revoked)
    ).one()
    enabled = not access.session.get(MutedAuction, auction.id)
    reminder = None
    if enabled and stage(auction, access.now) == "open":
        reminder = at if (at := reminder_time(access, auction)) > access.now else None
    return Notifying(enabled, recipients, without_address, uninvited, reminder, _sendings(access))


def deliveries(access: OrganiserAccess, window: Window, *, troubled: bool) -> Page[Delivered]:
    """A page of the messages, newest first: all, or those whose last try failed."""
    query = select(Message).where(Message.mailing_id.in_(_own(access)))
    query = query.where(Message.note != "") if troubled else query
    page = page_from(access.session, query.order_by(Message.id.desc()), window)
    whose = select(Bidder).where(Bidder.id.in_({message.bidder_id for message in page.items}))
    bidders = {b.id: (b.id, b.name, b.email) for b in access.session.scalars(whose)}

    def addressee(message: Message) -> tuple[str, str, str]:
        if message.bidder_id:
            return bidders[message.bidder_id]
        return "", "The buyer", access.session.get_one(Organiser, message.organiser_id).email

    items = [
        Delivered(*addressee(m), m.mailing.occasion, m.queued_at, m.state, m.note)
        for m in page.items
        if m.mailing
    ]
    return Page(items, page.total, page.offset, page.limit)


def switch(access: OrganiserAccess, enabled: bool) -> None:
    """While it is off, what is waiting is dropped, and what happens is passed over for good."""
    catch_up(access, access.auction.id)
    if enabled:
        access.session.execute(delete(MutedAuction).filter_by(auction_id=access.auction.id))
    else:
        access.session.merge(MutedAuction(auction_id=access.auction.id))


def retry(access: OrganiserAccess) -> None:
    """Make each notice whose last try failed due again. One that is claimed has no note."""
    troubled = update(Message).where(Message.mailing_id.in_(_own(access)), Message.note != "")
    times = {"queued_at": access.now, "next_try": access.now}
    access.session.execute(troubled.values(state="waiting", attempts=0, note="", **times))


def _own(access: OrganiserAccess) -> Select[int]:
    return select(Mailing.id).where(Mailing.auction_id == access.auction.id)


def _sendings(access: OrganiserAccess) -> list[Sending]:
    """All messages to those who were outbid count as one, at the time of the latest."""
    own = select(Mailing).where(Mailing.auction_id == access.auction.id).order_by(Mailing.id.desc())
    is_outbid = Mailing.occasion == "outbid"
    counts: defaultdict[int, Counter[str]] = defaultdict(Counter)
    states = select(Mailing.id, is_outbid, Message.state, func.count()).join_from(Message, Mailing)
    states = states.where(Mailing.auction_id == access.auction.id)
    latest = access.session.scalar(own.with_only_columns(Mailing.id).where(is_outbid).limit(1)) or 0
    for mailing_id, merged, state, count in access.session.execute(
        states.group_by(Mailing.id, Message.state)
    ):
        counts[latest if merged else mailing_id][state] += count
    return [
        Sending(m.occasion, m.notice.text if m.notice else "", m.queued_at, **counts[m.id])
        for m in access.session.scalars(own.where(~is_outbid | (Mailing.id == latest)))
    ]
