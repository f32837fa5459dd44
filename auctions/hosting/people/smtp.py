"""Talking to the mail server, and saying what its refusals mean."""

import re
import smtplib
import socket
import ssl
import threading
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import idna

from auctions.hosting.server.settings import Settings
from mechanisms.wording.quoting import quote

CHECK_SETTINGS = "Ask whoever runs Lotwise to check its mail settings."
"""It ends each cause that is no fault of one message or address."""
MESSAGE_SECONDS = 120
"""Generous, since giving up on a server that is still scanning a message delivers it twice."""
_CONNECT_SECONDS = 20
_LONGEST_REPLY = 300


class NotSentError(Exception):
    """Why a message did not go, and whether another try would be in vain."""

    def __init__(self, cause: str, *, permanent: bool) -> None:
        super().__init__(cause)
        self.permanent = permanent


@dataclass(frozen=True)
class Envelope:
    """A message as it travels. Both domains are in ASCII."""

    sender: str
    recipient: str
    content: bytes


def ascii_domain(domain: str) -> str:
    """By IDNA 2008. Python's own codec is IDNA 2003, which would write to fass.de instead.

    >>> ascii_domain("faß.de")
    'xn--fa-hia.de'
    """
    try:
        return domain if domain.isascii() else idna.encode(domain, uts46=True).decode()
    except UnicodeError:
        raise NotSentError(f"{quote(domain)} is not a valid domain.", permanent=True) from None


@contextmanager
def connected(settings: Settings) -> Iterator[smtplib.SMTP]:
    """A connection that is secured and logged in, as the settings ask."""
    address = ascii_domain(str(settings.smtp_host)), settings.smtp_port
    with _explained("the connection"):
        if settings.smtp_security == "tls":
            server: smtplib.SMTP = smtplib.SMTP_SSL(
                *address, timeout=_CONNECT_SECONDS, context=ssl.create_default_context()
            )
        else:
            server = smtplib.SMTP(*address, timeout=_CONNECT_SECONDS)
    try:
        with _explained("the connection"):
            _greet(server)
            if settings.smtp_security == "starttls":
                _require(server.has_extn("starttls"), "STARTTLS")
                server.starttls(context=ssl.create_default_context())
                _greet(server)
        if settings.smtp_user:
            with _explained("the login"):
                _log_in(server, settings.smtp_user, settings.smtp_password.get_secret_value())
        yield server
    finally:
        with suppress(OSError):
            server.quit()
        server.close()


def send(server: smtplib.SMTP, envelope: Envelope) -> None:
    """Hand over one message. After a failure the connection is in no known state."""
    options = []
    if foreign := [a for a in (envelope.sender, envelope.recipient) if not a.isascii()]:
        if not server.has_extn("smtputf8"):
            local_part = quote(foreign[0].rpartition("@")[0])
            cause = (
                "the mail server does not offer SMTPUTF8, which an address needs to have "
                f"{local_part} before its @. Use another address."
            )
            raise NotSentError(cause, permanent=True)
        options = ["SMTPUTF8", "BODY=8BITMIME"]
    with _time_limit(server):
        with _explained("the sender"):
            _expect(server.mail(envelope.sender, options), 250)
        with _explained("this address", cure=""):
            _expect(server.rcpt(envelope.recipient), 250, 251)
        with _explained("this message", cure=""):
            _expect(server.data(envelope.content), 250)


def _greet(server: smtplib.SMTP) -> None:
    """smtplib would answer a passing refusal with HELO too, and then find no extensions."""
    reply = server.ehlo()
    _expect(server.helo() if reply[0] >= 500 else reply, 250)


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    """smtplib encodes a login as ASCII, where RFC 4616 has UTF-8."""
    offered = set(server.esmtp_features.get("auth", "").split())
    if (user + password).isascii() and offered & {"CRAM-MD5", "PLAIN", "LOGIN"}:
        server.login(user, password)
    elif "PLAIN" in offered:
        _expect(server.docmd("AUTH PLAIN", _base64(f"\0{user}\0{password}")), 235)
    else:
        _require("LOGIN" in offered, "AUTH PLAIN or LOGIN")
        _expect(server.docmd("AUTH LOGIN"), 334)
        _expect(server.docmd(_base64(user)), 334)
        _expect(server.docmd(_base64(password)), 235)


def _base64(text: str) -> str:
    """Bytes of the environment that are not UTF-8 go as they came."""
    return b64encode(text.encode(errors="surrogateescape")).decode()


def _require(is_offered: bool, extension: str) -> None:
    if not is_offered:
        cause = f"the mail server does not offer {extension}. {CHECK_SETTINGS}"
        raise NotSentError(cause, permanent=True)


def _expect(reply: tuple[int, bytes], *codes: int) -> None:
    if reply[0] not in codes:
        raise smtplib.SMTPResponseException(*reply)


@contextmanager
def _time_limit(server: smtplib.SMTP) -> Iterator[None]:
    """A socket's own timeout starts again with each byte, so it would not bound a message."""
    line = server.sock
    assert line

    def cut_off() -> None:
        with suppress(OSError):
            socket.socket.shutdown(line, socket.SHUT_RDWR)  # Beneath TLS, which is in use.

    line.settimeout(MESSAGE_SECONDS)
    timer = threading.Timer(MESSAGE_SECONDS, cut_off)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        with suppress(OSError):
            line.settimeout(_CONNECT_SECONDS)


@contextmanager
def _explained(what: str, cure: str = CHECK_SETTINGS) -> Iterator[None]:
    """As RFC 5321 has it, a 5xx reply is permanent, and a lost connection is like a 451."""
    try:
        yield
    except smtplib.SMTPResponseException as error:
        said = f"It said {_quoted(error.smtp_code, error.smtp_error)}."
        if 500 <= error.smtp_code <= 599:
            cause = f"the mail server refused {what}. {said} {cure}".rstrip()
            raise NotSentError(cause, permanent=True) from None
        cause = f"the mail server cannot take {what} for now. {said}"
        raise NotSentError(cause, permanent=False) from None
    except smtplib.SMTPServerDisconnected:
        cause = "the mail server hung up or stopped answering, which is usually temporary."
        raise NotSentError(cause, permanent=False) from None
    except (OSError, UnicodeError) as error:
        detail = str(getattr(error, "strerror", None) or error).rstrip(".")
        cause = f"the mail server cannot be reached for now: {detail}."
        raise NotSentError(cause, permanent=False) from None


def _quoted(code: int, words: bytes | str) -> str:
    """A spam filter may repeat the link that it objects to, and this text is stored."""
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    text = re.sub(r"token=\S+", "token=...", " ".join(text.split()))
    return quote(f"{code} {text}" if code > 0 else text, _LONGEST_REPLY)
