"""Queueing the notices that bidders are e-mailed: of opening, the deadline, changes and the result.

They are derived from what is stored anyway, so nothing has to ask for them, and a crash loses none.
An occasion's `Mailing` is added in the auction's turn, so that only one server queues it.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, delete, func, insert, select

from auctions.hosting.access.host import Host
from auctions.hosting.access.stages import stage
from auctions.hosting.people import outbid, tender_mail
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, LogEntry, Message, Notice
from auctions.storage.tables.outbox import FOR_THE_BUYER, Mailing, MailStart, MutedAuction, Occasion
from auctions.storage.tables.team import Member

_EARLIEST_REMINDER = timedelta(days=1)
_LOOK_BACK = timedelta(days=90)
"""It keeps a look cheap on a server with years of auctions."""
_TENDERS_LAST = timedelta(days=730)
"""The same, for how long after its last deadline a tender may still be approved or declined."""
_SCOPE = "mail"
_ROUTINE = re.compile(r"The auction was (paused|resumed)|The increment went|Bid \d+, of ")
"""The announcements that an ascending auction has by the dozen, for those who are watching."""
_IN_THIS_ROUND = func.coalesce(Mailing.number, 1) == Auction.round


def queue_due(host: Host) -> None:
    """Put all that is new in the outbox. If nothing is, this only reads."""
    with host.database.transaction() as transaction:
        since = transaction.session.scalar(select(MailStart.at))
        auctions = dict.fromkeys(d.auction_id for d in _due(transaction, since)) if since else {}
    if since is None:
        with host.database.transaction(write=True, scope=_SCOPE) as turn:
            if not turn.session.scalar(select(MailStart.at)):
                turn.insert(MailStart, at=turn.now)
        return
    for auction_id in auctions:
        with host.database.transaction(write=True, scope=auction_id) as turn:
            catch_up(turn, auction_id)


def catch_up(turn: Transaction, auction_id: str) -> None:
    """Queue what is new in the auction whose turn this is."""
    if since := turn.session.scalar(select(MailStart.at)):
        for due in list(_due(turn, since, Auction.id == auction_id)):
            queue(turn, due, since)


def pause(host: Host) -> None:
    """There is no mail server. What happens until there is one again is never e-mailed."""
    with host.database.transaction(write=True, scope=_SCOPE) as turn:
        turn.session.execute(delete(MailStart))


def is_wanted(turn: Transaction, mailing: Mailing, bidder: Bidder) -> bool:
    """Whether it is still true, and still this bidder's business."""
    auction = bidder.auction
    if bidder.revoked or not bidder.email:
        return False
    if auction.is_tender:
        return tender_mail.is_wanted(turn, mailing, bidder)
    if mailing.occasion in ("notice", "result"):
        return True
    can_bid = stage(auction, turn.now) == "open" and bidder.disqualified is None
    if mailing.occasion == "outbid":
        return can_bid and mailing.supplier_id == bidder.id and outbid.is_wanted(turn, bidder)
    if auction.is_ascending and mailing.occasion == "reminder":
        return can_bid and reminder_time(turn, auction) <= turn.now
    return can_bid and mailing.deadline in (None, auction.deadline)


def buyers_of(turn: Transaction, auction: Auction) -> list[int]:
    """The accounts of its owner and its co-organisers."""
    team = select(Member.organiser_id).filter_by(auction_id=auction.id, role="co-organiser")
    return [n for n in (auction.organiser_id, *turn.session.scalars(team)) if n is not None]


def reminder_time(transaction: Transaction, auction: Auction) -> datetime:
    """A day before the deadline, or when a quarter is left of the time since that was set."""
    set_at = _logged(transaction, auction, "opening", "round", "extension") or auction.created_at
    return auction.deadline - min(_EARLIEST_REMINDER, (auction.deadline - set_at) / 4)


def _due(turn: Transaction, since: datetime, *among: ColumnElement[bool]) -> Iterator[Mailing]:
    """One auction's come in the order in which they happened."""
    session, recent = turn.session, max(since, turn.now - _LOOK_BACK)
    real = select(Auction).where(Auction.organiser_id.is_not(None), *among)
    running = real.where(Auction.state == "open", Auction.deadline > turn.now)
    for auction in session.scalars(running.where(_lacks("opening"))).all():
        yield Mailing(auction_id=auction.id, occasion="opening")
    notices = real.with_only_columns(Auction.id, Notice.id).join_from(Auction, Notice)
    notices = notices.where(Notice.at >= recent)
    untold = ~select(Mailing.id).where(Mailing.notice_id == Notice.id).exists()
    for auction_id, notice_id in sorted(session.execute(notices.where(untold))):
        yield Mailing(auction_id=auction_id, occasion="notice", notice_id=notice_id)
    tenders = real.with_only_columns(Auction.id).where(Auction.format == "tender")
    tenders = tenders.where(Auction.deadline >= turn.now - _TENDERS_LAST, Auction.state != "draft")
    if session.scalar(tenders.limit(1)):
        yield from tender_mail.due(turn, tenders, recent)
    near = Auction.deadline <= turn.now + _EARLIEST_REMINDER
    unreminded = _lacks("reminder", Mailing.deadline == Auction.deadline, _IN_THIS_ROUND)
    for auction in session.scalars(running.where(near, unreminded)).all():
        if reminder_time(turn, auction) <= turn.now and not _needs_no_reminder(turn, auction):
            about = {"deadline": auction.deadline, "number": auction.round}
            yield Mailing(auction_id=auction.id, occasion="reminder", **about)
    # The state is tested here, or the database would go through every finished auction by it.
    closed = real.where(Auction.closed_at >= recent, Auction.format != "tender", _lacks("result"))
    for auction in session.scalars(closed).all():
        if auction.state == "cleared":
            yield Mailing(auction_id=auction.id, occasion="result")


def _needs_no_reminder(turn: Transaction, auction: Auction) -> bool:
    """An ascending auction's end moves with each late bid, and only an extension earns another."""
    if not auction.is_ascending:
        return False
    set_at = _logged(turn, auction, "opening", "extension") or auction.created_at
    sent = select(Mailing.id).filter_by(auction_id=auction.id, occasion="reminder")
    return bool(auction.paused_at or turn.session.scalar(sent.where(Mailing.queued_at > set_at)))


def _lacks(occasion: Occasion, *further: ColumnElement[bool]) -> ColumnElement[bool]:
    own = Mailing.auction_id == Auction.id, Mailing.occasion == occasion
    return ~select(Mailing.id).where(*own, *further).exists()


def queue(turn: Transaction, mailing: Mailing, since: datetime) -> None:
    """An occasion that is passed over has a mailing too, so that it is not sent later."""
    session, auction = turn.session, turn.session.get_one(Auction, mailing.auction_id)
    mailing.queued_at = turn.now
    session.add(mailing)
    session.flush()
    if session.get(MutedAuction, auction.id):
        return
    if auction.is_ascending and mailing.notice and _ROUTINE.match(mailing.notice.text):
        return
    if (
        mailing.occasion in ("opening", "round", "shortlist")
        and (_logged(turn, auction, "opening", "round") or auction.created_at) < since
    ):
        return
    bidders = session.scalars(select(Bidder).where(Bidder.auction_id == auction.id)).all()
    buyers = buyers_of(turn, auction) if mailing.occasion in FOR_THE_BUYER else []
    whom: list[dict[str, object]] = [{"organiser_id": account} for account in buyers]
    whom += [{"bidder_id": b.id} for b in bidders if is_wanted(turn, mailing, b)]
    alike = {"mailing_id": mailing.id, "base_url": auction.base_url, "state": "waiting"}
    times = {"queued_at": turn.now, "next_try": turn.now}
    if whom:
        session.execute(insert(Message), [to | alike | times for to in whom])


def _logged(transaction: Transaction, auction: Auction, *kinds: str) -> datetime | None:
    """When the latest such entry was made. Its time alone is read, since an opening is large."""
    own = LogEntry.auction_id == auction.id, LogEntry.kind.in_(kinds)
    latest = select(LogEntry.entry["at"].as_string()).where(*own).order_by(LogEntry.position.desc())
    at = transaction.session.scalar(latest.limit(1))
    return datetime.fromisoformat(at) if at else None
