"""A mail server on loopback, which can be told to misbehave."""

import asyncio
import email
import email.policy
import threading
from contextlib import contextmanager

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP

from auctions.hosting.people import smtp
from auctions.hosting.server.settings import Settings
from tests.support.postgres import free_port


class Conversation(SMTP):
    async def smtp_DATA(self, arg):  # noqa: N802
        if reply := await self.event_handler.answer(self, "DATA"):
            return await self.push(reply)
        return await super().smtp_DATA(arg)


class Listener(Controller):
    def factory(self):
        return Conversation(self.handler, **self.SMTP_kwargs)


class MailServer:
    """`replies` has what to do, in turn, at each step: a reply, a function to call, or nothing."""

    def __init__(self, world, monkeypatch, stack):
        self.world, self.monkeypatch, self.stack = world, monkeypatch, stack
        self.port, self.replies, self.received = free_port(), {}, []
        self.configure()

    def configure(self, **changes):
        usual = {"smtp_host": "127.0.0.1", "smtp_port": self.port, "smtp_security": "none"}
        settings = Settings(**self.world.host.settings.model_dump() | usual | changes)
        self.monkeypatch.setattr(self.world.host, "settings", settings)

    def start(self, **options):
        """By default it offers neither 8BITMIME nor SMTPUTF8."""
        options = {"decode_data": True, "enable_SMTPUTF8": False} | options
        listener = Listener(self, "127.0.0.1", self.port, server_hostname="localhost", **options)
        listener.start()
        self.stack.callback(listener.stop)
        return self

    async def answer(self, server, step):
        reply = (self.replies.get(step) or [None]).pop(0)
        if callable(reply):
            await asyncio.to_thread(reply)
            return None
        while reply == "trickle":
            self.monkeypatch.setattr(smtp, "MESSAGE_SECONDS", 30)  # For the messages after it.
            await server.push("250-still here")
            await asyncio.sleep(0.02)
        if reply and reply.startswith("421"):
            await server.push(reply)
        if reply and reply.startswith(("421", "hang up")):
            server.transport.close()
            raise asyncio.CancelledError
        return reply

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if not (reply := await self.answer(server, "MAIL")):
            envelope.mail_from, envelope.mail_options = address, options
        return reply or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if not (reply := await self.answer(server, "RCPT")):
            envelope.rcpt_tos.append(address)
        return reply or "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if not (reply := await self.answer(server, "end")):
            self.received.append(envelope)
        return reply or "250 OK"

    @property
    def recipients(self):
        return [to for envelope in self.received for to in envelope.rcpt_tos]

    def messages(self):
        texts = (envelope.original_content.decode() for envelope in self.received)
        return [email.message_from_string(text, policy=email.policy.default) for text in texts]

    def message(self):
        (message,) = self.messages()
        return message

    @contextmanager
    def stalling(self):
        """The next message waits for its last reply until this is left. Yields its arrival."""
        arrived, released = threading.Event(), threading.Event()
        self.replies["end"] = [lambda: (arrived.set(), released.wait(30))]
        try:
            yield arrived
        finally:
            released.set()
            for thread in senders():
                thread.join(30)


def senders():
    return [thread for thread in threading.enumerate() if thread.name == "outbox"]
