"""Serving: one web process, and the workers beside it."""

import gc
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress

import uvicorn
from fastapi import FastAPI

from auctions.hosting.access.host import Host
from auctions.hosting.bidding import outbidding
from auctions.hosting.closing.workers import running_workers
from auctions.hosting.people import accounts, outbox
from auctions.hosting.server.logs import start_logging
from auctions.hosting.server.settings import Settings
from mechanisms.model.errors import InputError
from web.app import create_app
from web.http.arrival import Connection
from web.live.streams import MOST_STREAMS, Streams
from web.rendering.environment import ENVIRONMENT

_OPEN_FILES, _BACKLOG = (1_048_576, 65_536, 10_240), 8192
_SHARED_TEMPLATES = ("base", "error", "parts/")


def serve(settings: Settings, say: Callable[[str], None]) -> None:
    """Serve until interrupted. The port is taken first, so that every link printed works."""
    start_logging()
    open_files = allow_many_connections()
    with _listen(settings) as listener:
        host = Host(settings)
        url = address(settings, listener.getsockname()[1])
        say(f"Lotwise is at {url}, with its data in {settings.data}. Press Ctrl-C to stop.")
        if token := accounts.first_run_token(host):
            link = accounts.join_link(url, token)
            say(f"Create the first organiser with this one-time link:\n\n  {link}\n")
        app = _warmed(create_app(host))
        app.state.streams.most = min(MOST_STREAMS, open_files // 2)
        config = uvicorn.Config(
            app,
            http=Connection,
            lifespan="on",
            backlog=_BACKLOG,
            access_log=False,  # It would print the tokens in links.
            log_level="warning",
            server_header=False,
            timeout_graceful_shutdown=10,
        )
        # uvicorn raises the signal again once it has stopped; the workers must still be ended.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        gc.set_threshold(10_000)
        gc.freeze()  # All that was loaded stays, so the collector need not go through it again.
        sending = outbox.sending(host, outbidding.queue_due, recheck=outbidding.recheck)
        with running_workers(settings), sending:
            _Server(config, app.state.streams).run([listener])


class _Server(uvicorn.Server):
    """uvicorn tells the application of a shutdown only once every response has ended."""

    def __init__(self, config: uvicorn.Config, streams: Streams) -> None:
        super().__init__(config)
        self._streams = streams

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._streams.stop()
        await super().shutdown(sockets)


def address(settings: Settings, port: int) -> str:
    """Where people reach the server."""
    host = {"0.0.0.0": "localhost", "::": "localhost"}.get(settings.host, settings.host)
    return (settings.base_url or f"http://{f'[{host}]' if ':' in host else host}:{port}").rstrip(
        "/"
    )


def allow_many_connections() -> int:
    """Raise the limit on open files, and return it. The usual 1,024 are fewer than a rush needs.
    macOS claims to have no hard limit, and then refuses a high one."""
    if sys.platform == "win32":
        return max(_OPEN_FILES)
    import resource

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    now, most = (max(_OPEN_FILES) if n == resource.RLIM_INFINITY else n for n in limits)
    for wanted in (min(size, most) for size in _OPEN_FILES):
        if wanted > now:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, limits[1]))
                return wanted
    return now


def _warmed(app: FastAPI) -> FastAPI:
    """Build now what is built once, so that no request pays for it, and no bid waits behind it."""
    app.openapi()
    for name in ENVIRONMENT.list_templates(
        filter_func=lambda name: name.startswith(_SHARED_TEMPLATES)
    ):
        ENVIRONMENT.get_template(name)
    return app


def _listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server(
            (settings.host, settings.port), family=family, backlog=_BACKLOG
        )
    except OSError as error:
        cause = f"cannot listen here: {error.strerror}. Choose another with --host or --port."
        raise InputError.at(f"{settings.host} port {settings.port}", cause) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
