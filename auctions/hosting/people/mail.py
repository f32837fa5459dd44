"""Sending invitations by e-mail."""

import smtplib
import ssl
from collections.abc import Callable
from contextlib import suppress
from email.message import EmailMessage
from email.utils import formatdate, make_msgid

from sqlalchemy import update

from auctions.files.findings import Findings
from auctions.hosting.access.host import Host
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.people.invitations import awaited
from auctions.hosting.server.settings import Settings
from auctions.hosting.setup.terms import local_time
from auctions.storage.tables import Bidder

_TIMEOUT_SECONDS = 20


def email_invitations(
    host: Host, secret: str | None, auction_id: str, link: Callable[[Bidder], str]
) -> int:
    """Send each unsent invitation that has an address, and return how many went.

    No transaction is held while the mail server talks. Each invitation is marked as it goes, so
    trying again after a failure sends only the rest.
    """
    with host.as_organiser(secret, auction_id) as access:
        bidders = [bidder for bidder in awaited(access) if bidder.email and not bidder.emailed_at]
    if not host.settings.smtp_host:
        raise WrongStateError("This server has no mail server set. Copy the links instead.")
    findings, sent = Findings(), 0
    if not bidders:
        return sent
    try:
        with _connect(host.settings) as server:
            for bidder in bidders:
                try:
                    server.send_message(_message(bidder, link(bidder), host.settings))
                except (smtplib.SMTPRecipientsRefused, smtplib.SMTPNotSupportedError):
                    findings.problem(bidder.email, "the mail server refused this address.")
                    continue
                sent += 1
                same = (Bidder.id == bidder.id) & (Bidder.invitation == bidder.invitation)
                with host.database.transaction(write=True) as mark:
                    mark.session.execute(update(Bidder).where(same).values(emailed_at=mark.now))
    except OSError as error:
        findings.problem("mail server", f"sending stopped after {sent} of {len(bidders)}: {error}.")
    findings.raise_problems()
    return sent


def _connect(settings: Settings) -> smtplib.SMTP:
    address, context = (str(settings.smtp_host), settings.smtp_port), ssl.create_default_context()
    if settings.smtp_security == "tls":
        server: smtplib.SMTP = smtplib.SMTP_SSL(*address, timeout=_TIMEOUT_SECONDS, context=context)
    else:
        server = smtplib.SMTP(*address, timeout=_TIMEOUT_SECONDS)
    try:
        if settings.smtp_security == "starttls":
            server.starttls(context=context)
        if settings.smtp_user:
            server.login(settings.smtp_user, settings.smtp_password.get_secret_value())
    except OSError:
        with suppress(OSError):
            server.close()
        raise
    return server


def _message(bidder: Bidder, link: str, settings: Settings) -> EmailMessage:
    auction, message = bidder.auction, EmailMessage()
    message["From"], message["To"] = settings.smtp_from, bidder.email
    message["Subject"] = f"Invitation to bid: {auction.title}"
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="lotwise")
    message.set_content(
        f"{bidder.name},\n\nYou are invited to bid in {auction.title}. Bidding closes on "
        f"{local_time(auction.deadline, auction.time_zone)}.\n\n{link}\n\n"
        "The link is yours alone and can be accepted once. You need no account.\n"
    )
    return message
