"""An invitation, written as an e-mail that any mail server can carry."""

import email.policy
import email.utils
from datetime import datetime
from email.header import Header
from email.message import EmailMessage

from auctions.files.tables.names import tidy
from auctions.hosting.access.host import Host
from auctions.hosting.access.stages import stage
from auctions.hosting.people.smtp import Envelope, ascii_domain
from auctions.hosting.setup.terms import local_time
from auctions.storage.tables import Bidder


def invitation_link(host: Host, base_url: str, bidder: Bidder) -> str:
    """The link that an organiser hands to a bidder."""
    return f"{base_url}/bid/{bidder.id}/invitation?token={host.invitation_token(bidder)}"


def compose(host: Host, base_url: str, bidder: Bidder, now: datetime) -> Envelope:
    """All of it is ASCII, except what an address has before its @.

    The headers are written here because `EmailMessage` decodes whatever looks like an encoded word
    in a title or an address, line breaks included.
    """
    name, address = email.utils.parseaddr(tidy(host.settings.smtp_from))
    sender, recipient = _with_ascii_domain(address), _with_ascii_domain(bidder.email)
    # It is the same at each try, so that a mailbox can tell a repeat.
    identifier = host.sign("message", f"{bidder.id}:{bidder.invitation}")
    headers = {
        "From": f"{_display_name(name)} <{sender}>" if name else sender,
        "To": recipient,
        "Subject": _encoded(f"Invitation to bid: {tidy(bidder.auction.title)}"),
        "Date": email.utils.format_datetime(now),
        "Message-ID": f"<{identifier}@{sender.rpartition('@')[2]}>",
    }
    head = "".join(f"{header}: {value}\r\n" for header, value in headers.items())
    body = EmailMessage(email.policy.SMTP)
    text = _text(bidder, invitation_link(host, base_url, bidder), now)
    body.set_content(text, cte="quoted-printable")
    return Envelope(sender, recipient, head.encode() + body.as_bytes())


def _text(bidder: Bidder, link: str, now: datetime) -> str:
    auction, closing = bidder.auction, "has closed"
    if stage(auction, now) in ("draft", "open"):
        closing = f"closes on {local_time(auction.deadline, auction.time_zone)}"
    return (
        f"{bidder.name},\n\nYou are invited to bid in {auction.title}. Bidding {closing}.\n\n"
        f"{link}\n\nThe link is yours alone and can be accepted once. You need no account.\n"
    )


def _with_ascii_domain(address: str) -> str:
    local_part, at, domain = address.rpartition("@")
    return local_part + at + ascii_domain(domain)


def _display_name(name: str) -> str:
    return f'"{email.utils.quote(name)}"' if name.isascii() else _encoded(name)


def _encoded(text: str) -> str:
    charset = "us-ascii" if text.isascii() and "=?" not in text else "utf-8"
    return Header(text, charset, header_name="Subject").encode(linesep="\r\n")
