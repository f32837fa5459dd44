"""Sending the stored messages, and trying again later where that may help.

A waiting message with a note is between tries. One without is due, or a sender has claimed it.
No transaction is held while the mail server talks.
"""

import smtplib
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta

from sqlalchemy import Select, func, select

from auctions.hosting.access.host import Host
from auctions.hosting.people import mailings, smtp
from auctions.hosting.people.composing import compose, write
from auctions.hosting.people.invitations import can_accept
from auctions.hosting.server.logs import LOG, frames
from auctions.storage.database import DatabaseFailedError, Transaction
from auctions.storage.tables import Auction, Bidder, Message
from auctions.storage.tables.outbox import Mailing, MutedAuction

_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=1), timedelta(hours=1)
_GIVE_UP = timedelta(days=4)
_CLAIM = timedelta(minutes=10)
"""It outlasts `smtp.MESSAGE_SECONDS`, and the tries to record how the message went."""
_RECORD_PAUSES = (0.1, 1, 5, 15, 60)
_POLL_SECONDS = 5.0
_EXIT_SECONDS = 5.0
_AT_ONCE = 500
_AUCTION = func.coalesce(Bidder.auction_id, Mailing.auction_id)
Recheck = Callable[[Transaction, Bidder], None]
"""Brings what a bidder is to be told up to date, in the turn in which their message is claimed."""


@contextmanager
def sending(
    host: Host, *queuers: Callable[[Host], None], recheck: Recheck | None = None
) -> Iterator[None]:
    """Queue notices and send messages as they fall due, in a thread, until this is left.
    `queuers` add the messages that need to know more than the tables tell."""
    if not host.settings.smtp_host:
        with _logging_errors():
            mailings.pause(host)
        yield
        return
    stopping = threading.Event()

    def keep_sending() -> None:
        while not stopping.is_set():
            for queue_due in (mailings.queue_due, *queuers):
                with _logging_errors():
                    queue_due(host)
            send_due(host, stopping, recheck=recheck)
            stopping.wait(_POLL_SECONDS)

    thread = threading.Thread(target=keep_sending, name="outbox", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(_EXIT_SECONDS)


def send_due(
    host: Host,
    stopping: threading.Event,
    auction_id: str | None = None,
    recheck: Recheck | None = None,
) -> None:
    """Try each due message once: one auction's invitations, or else all that there are."""
    with _logging_errors():
        due = deque(_due(host, auction_id))
        while due and not stopping.is_set():
            try:
                with smtp.connected(host.settings) as server:
                    while due and not stopping.is_set():
                        if not _send(host, server, *due.popleft(), recheck):
                            break
            except smtp.NotSentError as error:
                LOG.warning("No e-mail can be sent: %s", error)
                _fail_all(host, due, error)
                return


@contextmanager
def _logging_errors() -> Iterator[None]:
    """A thread has nobody to raise them to."""
    try:
        yield
    except DatabaseFailedError as error:
        LOG.error("%s (%s)", error, error.detail)
    except Exception as error:
        LOG.error("Sending e-mail failed:\n%s", frames(error))


def with_bidders() -> Select[Message]:
    """Every message, joined to the bidder whom it is for, unless it is for an organiser."""
    return select(Message).outerjoin(Bidder, Bidder.id == Message.bidder_id)


def is_wanted(turn: Transaction, message: Message, bidder: Bidder | None) -> bool:
    """An invitation is, while its link works and has not reached the bidder some other way."""
    if bidder is None:
        auction = turn.session.get_one(Auction, message.mailing and message.mailing.auction_id)
        return message.organiser_id in mailings.buyers_of(turn, auction)
    if message.mailing:
        return mailings.is_wanted(turn, message.mailing, bidder)
    return (
        message.invitation == bidder.invitation
        and can_accept(bidder)
        and (bidder.accepted_at is None or bidder.accepted_at < message.queued_at)
    )


def _due(host: Host, auction_id: str | None) -> list[tuple[str, int]]:
    """Each one's auction and id, the longest overdue first."""
    with host.database.transaction() as transaction:
        query = _due_at(transaction.now).with_only_columns(_AUCTION, Message.id)
        if auction_id:
            query = query.where(Bidder.auction_id == auction_id, Message.mailing_id.is_(None))
        rows = transaction.session.execute(query.order_by(Message.next_try, Message.id))
        return [(auction, message_id) for auction, message_id in rows]


def _due_at(now: datetime) -> Select[Message]:
    every = with_bidders().outerjoin(Mailing, Mailing.id == Message.mailing_id)
    return every.where(Message.state == "waiting", Message.next_try <= now)


def _still_due(
    turn: Transaction, auction_id: str, ids: Sequence[int], recheck: Recheck | None = None
) -> Iterator[tuple[Message, Bidder | None]]:
    """Those that no other sender has taken. Any that is no longer wanted is dropped."""
    query = _due_at(turn.now).where(_AUCTION.in_([auction_id]), Message.id.in_(ids))
    is_muted = turn.session.get(MutedAuction, auction_id)
    for message in turn.session.scalars(query).all():
        bidder = _bidder(turn, message)
        if recheck and bidder:
            recheck(turn, bidder)
        if is_wanted(turn, message, bidder) and not (is_muted and message.mailing):
            yield message, bidder
        else:
            turn.session.delete(message)


def _bidder(turn: Transaction, message: Message) -> Bidder | None:
    return turn.session.get(Bidder, message.bidder_id) if message.bidder_id else None


def _send(
    host: Host, server: smtplib.SMTP, auction_id: str, message_id: int, recheck: Recheck | None
) -> bool:
    """Claim a message, send it and record that. Returns whether the connection can take more."""
    with host.database.transaction(write=True, scope=auction_id) as turn:
        if not (found := next(_still_due(turn, auction_id, [message_id], recheck), None)):
            return True
        message, bidder = found
        message.next_try, message.note = turn.now + _CLAIM, ""
        written = write(host, turn, message, bidder)
    failure = None
    try:
        smtp.send(server, compose(host, written, turn.now))
    except smtp.NotSentError as error:
        failure = error
    for pause in _RECORD_PAUSES:  # A message that went unrecorded would go again.
        try:
            _record(host, auction_id, message, failure)
            break
        except DatabaseFailedError as error:
            LOG.error("%s (%s)", error, error.detail)
            time.sleep(pause)
    return failure is None


def _record(
    host: Host, auction_id: str, claimed: Message, failure: smtp.NotSentError | None
) -> None:
    same = (
        Message.bidder_id == claimed.bidder_id,
        Message.organiser_id == claimed.organiser_id,
        Message.invitation == claimed.invitation,
        Message.mailing_id == claimed.mailing_id,
    )
    with host.database.transaction(write=True, scope=auction_id) as turn:
        if not (message := turn.session.scalar(select(Message).where(*same))):
            return
        bidder = _bidder(turn, message)
        if failure is None:
            message.state, message.note, message.attempts = "sent", "", claimed.attempts + 1
            if bidder and bidder.invitation == message.invitation:
                bidder.emailed_at = turn.now
        elif message.state == "waiting" and message.next_try == claimed.next_try:
            _fail(message, failure, turn.now)


def _fail_all(host: Host, due: deque[tuple[str, int]], failure: smtp.NotSentError) -> None:
    """A server that takes no connection is asked once, and not once for each message."""
    by_auction = defaultdict(list)
    for auction_id, message_id in due:
        by_auction[auction_id].append(message_id)
    for auction_id, ids in by_auction.items():
        for start in range(0, len(ids), _AT_ONCE):  # Bids wait for each turn.
            with host.database.transaction(write=True, scope=auction_id) as turn:
                for message, _ in _still_due(turn, auction_id, ids[start : start + _AT_ONCE]):
                    _fail(message, failure, turn.now)


def _fail(message: Message, failure: smtp.NotSentError, now: datetime) -> None:
    wait = min(_FIRST_WAIT * 2 ** min(message.attempts, 20), _LONGEST_WAIT)
    message.attempts, message.note = message.attempts + 1, str(failure)
    if failure.permanent:
        message.state = "failed"
    elif now - message.queued_at >= _GIVE_UP:
        message.state = "failed"
        message.note = f"Lotwise gave up after {_GIVE_UP.days} days. At the last try, {failure}"
    else:
        message.next_try = now + wait
