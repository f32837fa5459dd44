"""What every request passes through: limits on the way in, and headers and a log line out."""

import asyncio
from collections import deque
from contextlib import ExitStack
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auctions.hosting.server.logs import LOG, frames
from mechanisms.wording.cures import on_a_page
from web.http import admission, arrival, errors
from web.http.context import RequestContext

_LONGEST_PATH = 500
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; form-action 'self'; frame-ancestors 'none'; "
        "base-uri 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
}


class Guard:
    """ASGI middleware. The log has no query strings, because links carry their tokens there."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        line, started = f"{scope['method']} {quote(scope['path'][:_LONGEST_PATH])}", False
        if scope["method"] == "HEAD":  # The server, which has the original, leaves the body out.
            scope = {**scope, "method": "GET"}
        request = Request(scope, receive)

        async def marked_send(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                headers = MutableHeaders(scope=message)
                is_static = scope["path"].startswith("/static/")
                caching = {"Cache-Control": "no-cache" if is_static else "no-store"}
                for name, value in (HEADERS | caching).items():
                    headers.setdefault(name, value)  # An uploaded file brings a stricter policy.
                if not is_static:
                    LOG.info("%s %s", line, message["status"])
            await send(message)

        try:
            with on_a_page(titles=not scope["path"].startswith("/api/")):
                await self._admit(RequestContext(request), marked_send)
        except ClientDisconnect:
            LOG.info("%s abandoned", line)
        except Exception as error:
            if not isinstance(error, errors.HANDLED):
                LOG.error("%s failed:\n%s", line, frames(error))
            if not started:
                await errors.respond(request, error)(scope, receive, marked_send)

    async def _admit(self, ctx: RequestContext, send: Send) -> None:
        """Take in the whole body, stamp it, and see who sent it; only then may it be parsed."""
        request, path = ctx.request, ctx.request.scope["path"]
        ctx.throttle.count("requests from an address", ctx.address)
        if len(path) > _LONGEST_PATH:
            raise HTTPException(404)
        if request.method == "GET":
            await self.app(request.scope, request.receive, send)
            return
        unread = await _whole_body(ctx)
        is_large = sum(map(len, unread)) > admission.SMALL_BYTES

        async def replay() -> Message:
            if not unread:
                return await request.receive()
            if len(unread) > 1:
                await asyncio.sleep(0)
            return {"type": "http.request", "body": unread.popleft(), "more_body": bool(unread)}

        with ExitStack() as in_flight:
            if admission.may_be_a_bid(path):
                stamped = ctx.host.stamps.stamped(arrival.seconds_waited(request.scope))
                request.state.arrived = in_flight.enter_context(stamped)

            async def settled_send(message: Message) -> None:
                in_flight.close()  # A sender who is slow to read the answer holds up no closing.
                await send(message)

            if is_large and not admission.takes_files(path):
                await run_in_threadpool(admission.authorise, ctx)
            await self.app(request.scope, replay, settled_send)


async def _whole_body(ctx: RequestContext) -> deque[bytes]:
    """Files stay in parts, between which other requests get a turn. Their sender is authorised as
    soon as they are no longer small."""
    request, path = ctx.request, ctx.request.scope["path"]
    most = admission.most_bytes(path, request.headers.get("content-type", ""))
    parts, size, has_files = deque[bytes](), 0, admission.takes_files(path)
    async for part in request.stream():
        if has_files and size <= admission.SMALL_BYTES < size + len(part):
            await run_in_threadpool(admission.authorise, ctx)
        parts.append(part)
        if (size := size + len(part)) > most:
            limit = f"{most // 10**6} MB" if most >= 10**6 else f"{most // 1000} kB"
            raise HTTPException(413, f"That is larger than the limit of {limit}.")
    return parts if has_files else deque([b"".join(parts)])
