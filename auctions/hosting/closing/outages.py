"""Giving an ascending auction back the time in which no web process could store a bid.

While one runs, some web process writes the time each second. So one death among several leaves no
gap, and a database that takes no writes does. The time is written only once any gap has been made
good, and an auction ends only once a time past its end has been written. Practice is left out.
"""

import time
from datetime import datetime, timedelta

from sqlalchemy import select

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.bidding import clock
from auctions.hosting.server.logs import LOG
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction
from auctions.storage.tables.ascending import Uptime

LONGEST_GAP = timedelta(seconds=5)
_EVERY = timedelta(seconds=1)
_POLL_SECONDS = 0.1
_MOST_TRIES = 4
_SCOPE = "uptime"
_RUNNING = select(Auction.id, Auction.running_since, Auction.deadline).where(
    Auction.state == "open",
    Auction.format == "ascending",
    Auction.paused_at.is_(None),
    Auction.organiser_id.is_not(None),
)


def start(host: Host) -> None:
    """Before a web process serves. Unless another shows that it is alive, there was an outage."""
    began, until = host.database.now(), time.monotonic() + LONGEST_GAP.total_seconds()
    while time.monotonic() < until:
        with host.database.transaction() as transaction:
            if _gaps(transaction, None) or not _gaps(transaction, began):
                break
        time.sleep(_POLL_SECONDS)
    _write_time(host, began)


def keep_up(host: Host, cut_off: datetime | None = None) -> None:
    """If this process was `cut_off` from the database, a gap since then counts however short."""
    with host.database.transaction() as transaction:
        ends = [end for _, _, end in transaction.session.execute(_RUNNING)]
        now, last = transaction.now, _last(transaction) if ends else None
    if ends and (cut_off or not last or now - last >= _EVERY or any(last < e <= now for e in ends)):
        _write_time(host, cut_off)


def was_up_until(access: OrganiserAccess, end: datetime) -> bool:
    """Whether no outage before then is still to be made good."""
    last = _last(access) if access.auction.organiser_id else None
    return last is None or end <= last


def _write_time(host: Host, cut_off: datetime | None) -> None:
    """Putting back very many auctions may itself take as long as a gap, so the tries are few."""
    for tries_left in reversed(range(_MOST_TRIES)):
        with host.database.transaction(write=True, scope=_SCOPE) as transaction:
            if not (gaps := _gaps(transaction, cut_off)) or not tries_left:
                transaction.session.merge(Uptime(id=1, until=transaction.now))
                return
        for auction_id in gaps:
            with host.database.transaction(write=True, scope=auction_id) as transaction:
                if since := _gaps(transaction, cut_off).get(auction_id):
                    auction = transaction.session.get_one(Auction, auction_id)
                    access = OrganiserAccess(transaction.session, transaction.now, auction)
                    clock.put_back(access, since)
                    LOG.warning("After an outage, the close of %s was put back.", auction_id)
        cut_off = None


def _gaps(transaction: Transaction, cut_off: datetime | None) -> dict[str, datetime]:
    """Since when, for each running auction that has had an outage."""
    last, limit = _last(transaction), transaction.now - LONGEST_GAP
    running = transaction.session.execute(_RUNNING)
    since = {key: max(started, last or started) for key, started, _ in running if started}
    return {key: then for key, then in since.items() if then < max(limit, cut_off or limit)}


def _last(transaction: Transaction) -> datetime | None:
    return transaction.session.scalar(select(Uptime.until))
