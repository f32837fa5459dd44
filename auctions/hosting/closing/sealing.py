"""Sealing an auction's log, once every web process has stored the bids that reached it in time.

Each web process keeps a row that says until when it has settled its bids. It writes that only while
an auction waits, or while it is being called. One that misses `MOST_MISSED` calls has died, and its
bids in flight with it: none was acknowledged. A call is itself a write, so a database that takes
no writes for a while counts against nobody.

An ascending auction stays open until then, since any of those bids may extend it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from sqlalchemy import delete, select, update

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.access.stages import end_of
from auctions.hosting.bidding import auction_log, rounds
from auctions.hosting.closing import ending, outages
from auctions.hosting.server.logs import LOG, frames
from auctions.hosting.server.stamps import LONG_AGO
from auctions.storage.database import DatabaseFailedError, Transaction
from auctions.storage.tables import Auction, WebProcess

MOST_MISSED = 10
BETWEEN_CALLS = timedelta(seconds=1)
_POLL_SECONDS = 0.25
_AWAIT_SECONDS = 2
_SCOPE = "web processes"


def close_due(host: Host, *, is_web: bool = False) -> None:
    """Close the auctions that are due, and seal each log for which no bid is on its way."""
    with host.database.transaction() as transaction:
        ends, session = _ends(transaction), transaction.session
        missed = dict(session.execute(select(WebProcess.id, WebProcess.missed)).all())
    if not ends and not any(missed.values()) and (host.id in missed or not is_web):
        return
    settled = host.stamps.settled_until()
    with host.database.transaction(write=True, scope=_SCOPE) as transaction:
        if is_web:
            _answer(transaction, host.id, settled)
        others = _call_others(transaction, host.id, max(ends.values(), default=None))
    for auction_id in ends:
        _close(host, auction_id, min([settled, *others]))


def await_seal(host: Host, auction_id: str) -> None:
    """Give an auction that was just closed a moment to be sealed. Otherwise that follows later."""
    until = time.monotonic() + _AWAIT_SECONDS
    with suppress(DatabaseFailedError):  # The close itself is stored.
        while time.monotonic() < until:
            close_due(host)
            with host.database.transaction() as transaction:
                if auction_id not in _ends(transaction):
                    return
            time.sleep(_POLL_SECONDS / 2)


@contextmanager
def taking_bids(host: Host) -> Iterator[None]:
    """Have every closing wait for this process. The others are called, to find any that died."""
    with host.database.transaction(write=True, scope=_SCOPE) as transaction:
        transaction.session.execute(
            update(WebProcess).where(WebProcess.missed == 0).values(missed=1)
        )
        _answer(transaction, host.id, LONG_AGO)
    with host.database.transaction():
        pass  # This sets the clock by the database's.
    outages.start(host)
    stopping = threading.Event()

    def watch() -> None:
        cut_off = None
        while not stopping.wait(_POLL_SECONDS):
            try:
                outages.keep_up(host, cut_off)
                cut_off = None
                close_due(host, is_web=True)
            except DatabaseFailedError:
                cut_off = cut_off or host.database.now()  # Requests and workers report it.
            except Exception as error:
                LOG.error("Closing failed:\n%s", frames(error))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopping.set()
        watcher.join()
        with (
            suppress(DatabaseFailedError),
            host.database.transaction(write=True, scope=_SCOPE) as transaction,
        ):
            transaction.session.execute(delete(WebProcess).where(WebProcess.id == host.id))


def _ends(transaction: Transaction) -> dict[str, datetime]:
    """When the bidding ended, for each auction whose log is still open."""
    due = (Auction.state == "open") & (Auction.deadline <= transaction.now)
    due &= Auction.paused_at.is_(None)
    ended = select(Auction.id, Auction.closed_at, Auction.deadline).where(
        due | Auction.awaits_bids.is_(True)
    )
    return {key: closed or deadline for key, closed, deadline in transaction.session.execute(ended)}


def _answer(transaction: Transaction, own: str, settled: datetime) -> None:
    row = WebProcess(id=own, settled_until=settled, missed=0, called_at=transaction.now)
    transaction.session.merge(row)


def _call_others(transaction: Transaction, own: str, end: datetime | None) -> list[datetime]:
    """Call those that are behind, forget those that are dead, and say how far the rest are."""
    settled = []
    for other in transaction.session.scalars(select(WebProcess).where(WebProcess.id != own)):
        is_wanted = other.missed or (end is not None and other.settled_until < end)
        if is_wanted and abs(transaction.now - other.called_at) >= BETWEEN_CALLS:
            other.missed, other.called_at = other.missed + 1, transaction.now
        if other.missed > MOST_MISSED:
            LOG.warning("A web process no longer answers, so closing does not wait for it.")
            transaction.session.delete(other)
        else:
            settled.append(other.settled_until)
    return settled


def _is_over(access: OrganiserAccess, settled: datetime) -> bool:
    end = end_of(access.auction)
    if access.auction.is_ascending:
        return end <= min(access.now, settled) and outages.was_up_until(access, end)
    return end <= access.now


def _close(host: Host, auction_id: str, settled: datetime) -> None:
    with host.database.transaction(write=True, scope=auction_id) as transaction:
        if (auction := transaction.session.get(Auction, auction_id)) is None:
            return
        access = OrganiserAccess(transaction.session, transaction.now, auction)
        if auction.state == "open" and _is_over(access, settled):
            ending.close(access)
        if auction.awaits_bids and auction.closed_at and auction.closed_at <= settled:
            closing = auction_log.append(access, auction.closed_at, kind="closing")
            auction.awaits_bids = False
            if closing and auction.is_tender:
                rounds.mark_sealed(access, closing["index"])
