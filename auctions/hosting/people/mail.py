"""E-mailing an auction's invitations, and telling its organiser how each has gone."""

import threading
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.people import outbox, smtp
from auctions.hosting.people.invitations import awaited
from auctions.storage.tables import Bidder, Delivery, Message
from mechanisms.model.errors import InputError, Problem

_REQUEST_SECONDS = 15.0
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Emailed:
    """How many messages went, and how many the outbox still holds."""

    sent: int
    waiting: int


@dataclass(frozen=True)
class Status:
    """How the e-mail with a bidder's present invitation stands."""

    state: Delivery
    note: str = ""
    next_try: datetime | None = None
    """Only between tries."""


def email_invitations(host: Host, secret: str | None, auction_id: str, base_url: str) -> Emailed:
    """Queue each unsent invitation that has an address, and send what a short wait allows.

    Those that were refused for good are raised, once the others have had their turn.
    """
    with host.as_organiser(secret, auction_id, write=True) as access:
        if not host.settings.smtp_host:
            raise WrongStateError("This server has no mail server set. Copy the links instead.")
        queued = _queue(access, base_url)
    if not queued:
        return Emailed(0, 0)
    _send_for_a_while(host, auction_id)
    with host.as_organiser(secret, auction_id) as access:
        bidders = access.session.scalars(select(Bidder).where(Bidder.id.in_(queued))).all()
        found = statuses(access, bidders)
    ended = [(bidder.email, found[bidder.id]) for bidder in bidders if bidder.id in found]
    problems = {
        Problem("mail server" if status.note.endswith(smtp.CHECK_SETTINGS) else to, status.note)
        for to, status in ended
        if status.state == "failed"
    }
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: (problem.place, problem.cause)))
    counts = Counter(status.state for _, status in ended)
    return Emailed(counts["sent"], counts["waiting"])


def statuses(access: OrganiserAccess, bidders: Sequence[Bidder]) -> dict[str, Status]:
    """By id, for those of these bidders who have an e-mail. It takes one query."""
    messages = _present_messages(access, bidders)
    return {b.id: status for b in bidders if (status := _status(access, messages.get(b.id), b))}


def _status(access: OrganiserAccess, message: Message | None, bidder: Bidder) -> Status | None:
    if bidder.emailed_at:  # It has no message if it went before there was an outbox.
        return Status("sent")
    if message is None or not outbox.is_wanted(access, message, bidder):
        return None
    is_between_tries = message.state == "waiting" and message.note
    return Status(message.state, message.note, message.next_try if is_between_tries else None)


def _present_messages(access: OrganiserAccess, bidders: Sequence[Bidder]) -> dict[str, Message]:
    query = outbox.with_bidders().where(Bidder.id.in_([bidder.id for bidder in bidders]))
    found = access.session.scalars(query.where(Message.invitation == Bidder.invitation))
    return {message.bidder_id: message for message in found if message.bidder_id}


def _queue(access: OrganiserAccess, base_url: str) -> list[str]:
    """Returns the bidders' ids. A message that a sender may have claimed is left as it is."""
    bidders = [bidder for bidder in awaited(access) if bidder.email and not bidder.emailed_at]
    messages = _present_messages(access, bidders)
    for bidder in bidders:
        if not (message := messages.get(bidder.id)):
            message = Message(bidder_id=bidder.id, invitation=bidder.invitation)
            access.session.add(message)
        elif not message.note:
            continue
        message.state, message.attempts, message.note = "waiting", 0, ""
        message.base_url, message.queued_at, message.next_try = base_url, access.now, access.now
    return [bidder.id for bidder in bidders]


def _send_for_a_while(host: Host, auction_id: str) -> None:
    """A thread sends, so that a slow server neither holds the request nor is cut off in the middle
    of a message. Other senders may take some of the messages, and are waited for too."""
    end, stopping = time.monotonic() + _REQUEST_SECONDS, threading.Event()
    sender = threading.Thread(
        target=outbox.send_due, args=(host, stopping, auction_id), name="outbox", daemon=True
    )
    sender.start()
    sender.join(_REQUEST_SECONDS)
    stopping.set()
    while time.monotonic() < end and _has_untried(host, auction_id):
        time.sleep(_POLL_SECONDS)


def _has_untried(host: Host, auction_id: str) -> bool:
    untried = Bidder.auction_id == auction_id, Message.state == "waiting", Message.note == ""
    with host.database.transaction() as transaction:
        query = outbox.with_bidders().where(*untried, Message.mailing_id.is_(None)).limit(1)
        return transaction.session.execute(query).first() is not None
