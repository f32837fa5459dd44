"""The open event streams of one process: how many there may be, and how each begins and ends."""

import asyncio
import socket
import threading
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from fastapi.sse import EventSourceResponse
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from auctions.hosting.access.audience import ANYONE, AudienceAccess
from web.http.context import RequestContext
from web.live.feeds import Feed, Listener, Source

MOST_STREAMS = 4_000
MOST_FOR_A_KEY = 20
_VISITORS_SHARE, _AN_ADDRESSES_SHARE = 0.75, 0.5
"""Of all streams. The rest are kept for bidders and teams."""
_MOST_IDLE_FEEDS = 64
_UNSENT_BYTES = 16_384
_SECONDS_TO_LEAVE = 1.0
_HEADERS = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}


class Streams:
    """Only the event loop counts streams. Feeds are found in the routes' threads."""

    def __init__(self, most: int = MOST_STREAMS) -> None:
        self.most, self.is_stopping = most, False
        self.counts = Counter[str]()
        self.watchers = set[asyncio.Task[None]]()
        self._feeds: dict[str, Feed] = {}
        self._finding = threading.Lock()

    def feed(self, ctx: RequestContext, auction_id: str, source: Source) -> Feed:
        """A few that have no listener are kept, for those who poll."""
        with self._finding:
            feed = self._feeds.pop(auction_id, None)
            for idle in [n for n, f in self._feeds.items() if not f.listeners][:-_MOST_IDLE_FEEDS]:
                del self._feeds[idle]
            if feed is None or feed.host is not ctx.host:
                feed = Feed(ctx.host, auction_id, source)
            self._feeds[auction_id] = feed
            return feed

    def shares(self, key_id: str, address: str) -> dict[str, float]:
        """The counts that a stream adds to, with their limits."""
        if key_id != ANYONE:
            return {"all": self.most, f"key {key_id}": MOST_FOR_A_KEY}
        visitors, here = self.most * _VISITORS_SHARE, self.most * _AN_ADDRESSES_SHARE
        return {"all": self.most, "visitors": visitors, f"address {address}": here}

    def stop(self) -> None:
        """The server waits for every response to end, and these never would."""
        self.is_stopping = True
        with self._finding:
            for feed in self._feeds.values():
                for listener in feed.listeners:
                    listener.end()


def respond(
    ctx: RequestContext, access: AudienceAccess, source: Source, since: str, once: bool
) -> Response:
    """The time and the state, unless that has been seen; then each change, unless `once`."""
    request = ctx.request
    feed = request.app.state.streams.feed(ctx, access.auction.id, source)
    feed.catch_up(access)
    last = request.headers.get("last-event-id", since)
    seen = int(last) if last.isascii() and last.isdigit() and len(last) < 20 else None
    for_api = request.scope["path"].startswith("/api/")
    if once:
        content = feed.time() + feed.frame.after(seen, for_api=for_api)
        return Response(content, 200, _HEADERS, EventSourceResponse.media_type)
    return _Stream(ctx, access, feed, seen, for_api)


class _Stream(EventSourceResponse):
    """FastAPI's own way, a route that yields, would encode each event anew for each listener, and
    put two queues before the socket. Starlette ends this when the client has gone."""

    def __init__(
        self,
        ctx: RequestContext,
        access: AudienceAccess,
        feed: Feed,
        seen: int | None,
        for_api: bool,
    ) -> None:
        super().__init__(self._events(seen, for_api), headers=_HEADERS | {"Connection": "close"})
        self._streams: Streams = ctx.request.app.state.streams
        self._feed, self._shares = feed, self._streams.shares(access.key_id, ctx.address)
        self._socket: Any = ctx.request.scope.get("state", {}).get("socket")
        self._listener = Listener(access.key_id, access.bidder is not None, self._hang_up)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        streams, counts = self._streams, self._streams.counts
        if streams.is_stopping or any(counts[n] >= most for n, most in self._shares.items()):
            message = "No more event streams can be opened now. Poll with `once=true` meanwhile."
            raise HTTPException(503, message, {"Retry-After": "5"})
        with suppress(AttributeError, OSError):  # Or the kernel would queue megabytes of the past.
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _UNSENT_BYTES)
        counts.update(self._shares.keys())
        self._feed.add(self._listener, streams.watchers)
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._feed.listeners.discard(self._listener)
            for name in self._shares:
                counts[name] -= 1
                if not counts[name]:
                    del counts[name]

    async def _events(self, seen: int | None, for_api: bool) -> AsyncIterator[bytes]:
        """The server stops asking for more while the client is not reading."""
        feed, listener = self._feed, self._listener
        beat, news = feed.beat, b"retry: 1000\n" + feed.time()
        while not listener.has_ended:
            listener.woken.clear()
            frame = feed.frame
            if beat is not feed.beat:
                beat = news = feed.beat
            news, seen = news + frame.after(seen, for_api=for_api), frame.version
            if news:
                yield news
            news = b""
            await listener.woken.wait()

    def _hang_up(self) -> None:
        """A client who reads nothing would otherwise never get to the end."""

        def cut() -> None:
            with suppress(AttributeError, OSError):
                self._socket.shutdown(socket.SHUT_RDWR)

        asyncio.get_running_loop().call_later(_SECONDS_TO_LEAVE, cut)
