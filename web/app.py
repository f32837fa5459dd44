"""The application: its routes, its guard and its static files."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import Depends, FastAPI

from auctions.hosting.access.host import Host
from auctions.hosting.closing import sealing
from web.api import ascending, bidding, conventions
from web.http import arrival, errors
from web.http.forms import checked_form
from web.http.guard import Guard
from web.http.throttle import Throttle
from web.jobs.runner import JobRunner
from web.live.streams import Streams
from web.pages.bidder import bid, live
from web.rendering.static import Static
from web.routers import API, PAGES

_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(host: Host) -> FastAPI:
    """The web application of one host. Workers are started apart from it."""
    app = FastAPI(
        title="Lotwise API",
        version=version("lotwise"),
        openapi_url="/api/v1/openapi.json",
        docs_url=None,  # These load their scripts from other hosts; `/api/v1/docs` is our own.
        redoc_url=None,
        telemetry={"tracing": False, "metrics": False, "logs": False},  # Links hold tokens.
        lifespan=_taking_bids,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.host, app.state.throttle, app.state.jobs = host, Throttle(), JobRunner()
    app.state.streams = Streams()
    app.add_middleware(Guard)
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.respond)
    app.mount("/static", Static())
    # Routes are tried in turn, so those that take bids go first.
    first = bidding.router, bid.router, ascending.router, live.router
    for router in sorted((*PAGES, *API), key=lambda router: router not in first):
        if router in API:
            app.include_router(router, prefix="/api/v1", responses=conventions.ERRORS)
        else:
            app.include_router(
                router, dependencies=[Depends(checked_form)], include_in_schema=False
            )
    for suffix, media in _STATIC_TYPES.items():  # Windows takes its own from the registry.
        mimetypes.add_type(media, suffix)
    return app


@asynccontextmanager
async def _taking_bids(app: FastAPI) -> AsyncIterator[None]:
    host: Host = app.state.host
    loop = asyncio.get_running_loop()
    host.stamps.catch_up = lambda: asyncio.run_coroutine_threadsafe(arrival.caught_up(), loop)
    with sealing.taking_bids(host):
        yield
