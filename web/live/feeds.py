"""One auction's state in one process: found by one watcher, rendered once, and shared by all.

Processes share nothing but the database, so the watcher polls a version there. An event holds a
state and never a step. So a listener who is slow, or comes back, needs only the newest.
"""

import asyncio
import json
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fastapi.sse import format_sse_event

from auctions.hosting.access import audience
from auctions.hosting.access.audience import AudienceAccess
from auctions.hosting.access.host import Host
from auctions.hosting.server.logs import LOG, frames
from auctions.storage.database import DatabaseFailedError, Transaction
from auctions.storage.tables import Auction

LOOK_SECONDS = 0.2
KEEP_ALIVE_SECONDS = 5.0
KEY_CHECK_SECONDS = 1.0
_LOOKS_A_SECOND = 100
"""For all auctions together. Beyond twenty of them, each is looked at less often."""
_REQUESTS_A_SECOND = 10
"""What the pages of all bidders together may ask for without a bidder's doing."""


@dataclass(frozen=True)
class State:
    """What a format shows to all: `parts` of pages as HTML by name, the `facts` that their scripts
    read, and a `document` for the API."""

    parts: Mapping[str, str]
    facts: Mapping[str, Any]
    document: Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """What makes a format live. Its `version` is cheap, and rises with every change."""

    version: Callable[[Transaction, Auction], int]
    state: Callable[[AudienceAccess], State]


class Frame:
    """One version, as the bytes that are sent."""

    def __init__(self, version: int, state: State, before: "Frame | None") -> None:
        self.version: int = version
        self.parts: Mapping[str, str] = state.parts
        self._follows: int | None = before.version if before else None
        known: Mapping[str, str] = before.parts if before else {}
        changed = {name: html for name, html in state.parts.items() if html != known.get(name)}
        self._whole = event("state", {**state.facts, "parts": state.parts}, version)
        self._changes = event("state", {**state.facts, "parts": changed}, version)
        self._document = event("state", state.document, version)

    def after(self, seen: int | None, *, for_api: bool) -> bytes:
        """What a listener lacks who has this version."""
        if seen == self.version:
            return b""
        if for_api:
            return self._document
        return self._changes if seen is not None and seen == self._follows else self._whole


@dataclass(eq=False)
class Listener:
    """All that a connection costs here. It has no queue."""

    key_id: str
    is_bidder: bool
    hang_up: Callable[[], None]
    woken: asyncio.Event = field(default_factory=asyncio.Event)
    has_ended: bool = False

    def end(self) -> None:
        if not self.has_ended:
            self.has_ended = True
            self.woken.set()
            self.hang_up()


class Feed:
    """Its watcher runs for as long as it has listeners."""

    frame: Frame

    def __init__(self, host: Host, auction_id: str, source: Source) -> None:
        self.host, self.auction_id, self.source = host, auction_id, source
        self.listeners = set[Listener]()
        self.beat = b""
        """The latest keep-alive."""
        self._latest: Frame | None = None
        self._rendering = threading.Lock()
        self._watcher: asyncio.Task[None] | None = None

    def catch_up(self, access: AudienceAccess) -> None:
        """Make `frame` at least as new as this transaction. Any thread may call it."""
        version = self.source.version(access, access.auction)
        with self._rendering:
            if self._latest is None or self._latest.version < version:
                self.frame = self._latest = Frame(version, self.source.state(access), self._latest)

    def time(self) -> bytes:
        """The server's clock, and the seconds a bidder's page should leave between requests."""
        pace = max(1, sum(each.is_bidder for each in list(self.listeners)) / _REQUESTS_A_SECOND)
        return event("time", {"now": self.host.database.now().isoformat(), "pace": pace})

    def add(self, listener: Listener, watchers: set[asyncio.Task[None]]) -> None:
        self.listeners.add(listener)
        if self._watcher is None or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch(watchers))
            watchers.add(self._watcher)
            self._watcher.add_done_callback(watchers.discard)

    async def _watch(self, watchers: set[asyncio.Task[None]]) -> None:
        told, checked, beaten = None, time.monotonic(), time.monotonic()
        while True:
            await asyncio.sleep(max(LOOK_SECONDS, len(watchers) / _LOOKS_A_SECOND))
            if not self.listeners:
                return
            # Taken first, since whoever comes during the look may have a key that it misses.
            now, present = time.monotonic(), list(self.listeners)
            checks_keys = now - checked >= KEY_CHECK_SECONDS
            # Not in the routes' threads, where it would wait behind a rush of bids.
            if (admitted := await asyncio.to_thread(self._look, checks_keys)) is not None:
                checked = now
                for listener in present:
                    if listener.key_id not in admitted:
                        listener.end()
            if beats := now - beaten >= KEEP_ALIVE_SECONDS:
                beaten, self.beat = now, self.time()
            if beats or told is not self.frame:
                told = self.frame
                for listener in self.listeners:
                    listener.woken.set()

    def _look(self, checks_keys: bool) -> set[str] | None:
        """Who may stay, if that was looked into. On a failure none may, so that pages show it."""
        try:
            with self.host.database.transaction() as reader:
                if auction := reader.session.get(Auction, self.auction_id):
                    self.catch_up(AudienceAccess(reader.session, reader.now, auction, ""))
                    return audience.admitted(reader, auction) if checks_keys else None
        except DatabaseFailedError as error:
            LOG.error("%s (%s)", error, error.detail)
        except Exception as error:
            LOG.error("Following auction %s failed:\n%s", self.auction_id, frames(error))
        return set()


def event(name: str, content: Mapping[str, Any], version: int | None = None) -> bytes:
    """JSON in ASCII is one line, whatever a user has typed."""
    text = json.dumps(content, separators=(",", ":"))
    return format_sse_event(event=name, data_str=text, id=None if version is None else str(version))
