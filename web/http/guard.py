"""What every request passes through: limits on the way in, and headers and a log line out."""

from urllib.parse import quote

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from auctions.hosting.server.logs import LOG, frames
from mechanisms.wording.cures import on_a_page
from web.http.context import RequestContext
from web.http.errors import respond

MOST_BYTES = 5_000_000
_MOST_BYTES_AT = {"/audit": 30_000_000}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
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
        request, received, started = Request(scope), 0, False
        most = _MOST_BYTES_AT.get(scope["path"], MOST_BYTES)
        too_large = HTTPException(413, f"That is larger than the limit of {most // 10**6} MB.")
        line = f"{request.method} {quote(scope['path'])}"

        async def capped_receive() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > most:
                raise too_large
            return message

        async def marked_send(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                headers = MutableHeaders(scope=message)
                headers.update(HEADERS)
                is_static = scope["path"].startswith("/static/")
                headers["Cache-Control"] = "no-cache" if is_static else "no-store"
                if not is_static:
                    LOG.info("%s %s", line, message["status"])
            await send(message)

        try:
            ctx = RequestContext(request)
            ctx.throttle.count("requests from an address", ctx.address)
            with on_a_page():
                await self.app(scope, capped_receive, marked_send)
        except ClientDisconnect:
            LOG.info("%s abandoned", line)
        except Exception as error:
            if not isinstance(error, HTTPException):
                LOG.error("%s failed:\n%s", line, frames(error))
            if not started:
                await respond(request, error)(scope, receive, marked_send)
