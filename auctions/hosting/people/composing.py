"""Invitations and notices, written as e-mail that any mail server can carry.

None holds an amount or a bidder's private link.
"""

import email.policy
import email.utils
import textwrap
from dataclasses import dataclass
from datetime import datetime
from email.header import Header
from email.message import EmailMessage

from auctions.files.tables.names import tidy
from auctions.hosting.access.host import Host
from auctions.hosting.access.stages import stage
from auctions.hosting.people import outbid, tender_mail
from auctions.hosting.people.invitations import can_accept
from auctions.hosting.people.smtp import Envelope, ascii_domain
from auctions.hosting.setup.ascending import settings_of
from auctions.hosting.setup.terms import local_time
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, BidderResult, Message, Organiser
from auctions.storage.tables.outbox import Mailing

_SUBJECT_LENGTH = 70


def invitation_link(host: Host, base_url: str, bidder: Bidder) -> str:
    """The link that an organiser hands to a bidder."""
    return f"{base_url}/bid/{bidder.id}/invitation?token={host.invitation_token(bidder)}"


@dataclass(frozen=True)
class Written:
    """A message's words. Its `identifier` is the same at each try, so that a mailbox can tell a
    repeat."""

    to: str
    subject: str
    text: str
    identifier: str


def write(host: Host, turn: Transaction, message: Message, bidder: Bidder | None) -> Written:
    """As things stand. A message with no bidder is for an organiser."""
    mailing, now = message.mailing, turn.now
    base_url = (host.settings.base_url or message.base_url).rstrip("/")
    if bidder is None:
        return _to_buyer(host, turn, message, base_url)
    if mailing:
        subject, news = _news(turn, mailing, bidder)
        way_in = _way_in(host, base_url, bidder, now, tender_mail.PAGES.get(mailing.occasion, ""))
        text, which = f"{news}\n\n{way_in}", f"mailing {mailing.id}"
    else:
        to_do = "tender" if bidder.auction.is_tender else "bid"
        subject, which = f"Invitation to {to_do}: {bidder.auction.title}", str(bidder.invitation)
        text = _invitation(bidder, invitation_link(host, message.base_url, bidder), now)
    identifier = host.sign("message", f"{bidder.id}:{which}")
    return Written(bidder.email, subject, f"{bidder.name},\n\n{text}", identifier)


def compose(host: Host, written: Written, now: datetime) -> Envelope:
    """All of it is ASCII, except what an address has before its @.

    The headers are written here because `EmailMessage` decodes whatever looks like an encoded word
    in a title or an address, line breaks included.
    """
    name, address = email.utils.parseaddr(tidy(host.settings.smtp_from))
    sender, recipient = _with_ascii_domain(address), _with_ascii_domain(written.to)
    headers = {
        "From": f"{_display_name(name)} <{sender}>" if name else sender,
        "To": recipient,
        "Subject": _encoded(tidy(written.subject)),
        "Date": email.utils.format_datetime(now),
        "Message-ID": f"<{written.identifier}@{sender.rpartition('@')[2]}>",
        "Auto-Submitted": "auto-generated",
    }
    head = "".join(f"{header}: {value}\r\n" for header, value in headers.items())
    body = EmailMessage(email.policy.SMTP)
    body.set_content(f"{written.text}\n", cte="quoted-printable")
    return Envelope(sender, recipient, head.encode() + body.as_bytes())


def _to_buyer(host: Host, turn: Transaction, message: Message, base_url: str) -> Written:
    mailing = turn.session.get_one(Mailing, message.mailing_id)
    auction = turn.session.get_one(Auction, mailing.auction_id)
    buyer = turn.session.get_one(Organiser, message.organiser_id)
    subject, text = tender_mail.for_buyer(turn, mailing, auction)
    if base_url:
        text += f"\n\n{base_url}/auctions/{auction.id}{tender_mail.PAGES[mailing.occasion]}"
    identifier = host.sign("message", f"{auction.id}:organiser {buyer.id}:mailing {mailing.id}")
    return Written(buyer.email, subject, text, identifier)


def _invitation(bidder: Bidder, link: str, now: datetime) -> str:
    auction = bidder.auction
    to_do = "make an offer" if auction.is_tender else "bid"
    return (
        f"You are invited to {to_do} in {auction.title}. {_closing(auction, now)}\n\n"
        f"{link}\n\nThe link is yours alone and can be accepted once. You need no account."
    )


def _news(turn: Transaction, mailing: Mailing, bidder: Bidder) -> tuple[str, str]:
    """A subject and a text."""
    auction, title, now = bidder.auction, bidder.auction.title, turn.now
    if notice := mailing.notice:
        start = textwrap.shorten(notice.text, _SUBJECT_LENGTH, placeholder=" ...")
        whom = "suppliers" if auction.is_tender else "bidders"
        heading = (
            f"A notice to all {whom} in {title}, of {local_time(notice.at, auction.time_zone)}:"
        )
        return f"{title}: {start}", f"{heading}\n\n{notice.text}\n\n{_closing(auction, now)}"
    if auction.is_tender:
        return tender_mail.for_supplier(turn, mailing, bidder)
    if mailing.occasion == "outbid":
        subject, text = outbid.written(turn, bidder)
        return subject, f"{text}\n\n{_closing(auction, now)}"
    if mailing.occasion == "opening":
        return f"Bidding is open: {title}", f"{title} is open for bids. {_closing(auction, now)}"
    if mailing.occasion == "reminder":
        more = "bid again" if auction.is_ascending else "change it"
        own = "You have no bid in. You can bid"
        own = f"You have a bid in, and can {more}" if bidder.has_bid else own
        text = f"The deadline of {title} is near. {_closing(auction, now)}\n\n{own} until then."
        return f"Bidding closes soon: {title}", text
    result = turn.session.get(BidderResult, bidder.id)
    if bidder.disqualified is not None:
        own = "You were disqualified, so no bid of yours counted. Your letter gives the reason."
    elif result and any(bid["fate"] == "won" for bid in result.document["bids"]):
        own = "You won. Your notice of award says what, and at which price."
    else:
        own = "You did not win." if bidder.has_bid else "You had no bid in."
    return f"The result: {title}", f"The result of {title} is final. {own}"


def _closing(auction: Auction, now: datetime) -> str:
    if auction.is_tender:
        return tender_mail.closing(auction, now)
    if auction.state == "open" and auction.paused_at:
        return "Bidding is paused."
    if stage(auction, now) in ("draft", "open"):
        is_soft = auction.is_ascending and settings_of(auction).soft_close
        later = ", or later if bids keep coming" if is_soft else ""
        return f"Bidding closes on {local_time(auction.deadline, auction.time_zone)}{later}."
    return "There will be no result." if auction.state == "cancelled" else "Bidding has closed."


def _way_in(host: Host, base_url: str, bidder: Bidder, now: datetime, path: str) -> str:
    """An invitation is repeated only to an address that its organiser chose to send it to."""
    if bidder.accepted_at:
        page = f"{base_url}/bid/{bidder.id}{path}\n\n" if base_url else ""
        return (
            f"{page}Open your page in the browser that you accepted with, or by your private link."
        )
    if not can_accept(bidder):
        return "You need do nothing."
    if bidder.emailed_at and base_url and stage(bidder.auction, now) == "open":
        link = invitation_link(host, base_url, bidder)
        return (
            f"{link}\n\nThis is your invitation again. It is yours alone, and can be accepted once."
        )
    whom = "buyer" if bidder.auction.is_tender else "organiser"
    return f"Your invitation leads to your page. If you do not have it, ask the {whom}."


def _with_ascii_domain(address: str) -> str:
    local_part, at, domain = address.rpartition("@")
    return local_part + at + ascii_domain(domain)


def _display_name(name: str) -> str:
    return f'"{email.utils.quote(name)}"' if name.isascii() else _encoded(name)


def _encoded(text: str) -> str:
    charset = "us-ascii" if text.isascii() and "=?" not in text else "utf-8"
    return Header(text, charset, header_name="Subject").encode(linesep="\r\n")
