"""The application: its routes, its guard and its static files."""

from importlib.metadata import version
from pathlib import Path

from fastapi import Depends, FastAPI
from starlette.staticfiles import StaticFiles

from auctions.hosting.access.host import Host
from web.api import accounts, auctions, bidding, conventions, people, records, results
from web.http import errors
from web.http.forms import checked_form
from web.http.guard import Guard
from web.http.throttle import Throttle
from web.jobs.runner import JobRunner
from web.pages import audit, documents, home, simulate, solve
from web.pages.bidder import bid, entry, upload
from web.pages.organiser import account, auction, bidders, lots, outcome

PAGES = [m.router for m in (home, account, auction, lots, bidders, outcome, entry, bid, upload)]
PAGES += [audit.router, documents.router, solve.router, simulate.router]
API = [m.router for m in (accounts, auctions, people, results, bidding, records)]


def create_app(host: Host) -> FastAPI:
    """The web application of one host. Workers are started apart from it."""
    app = FastAPI(
        title="Lotwise API",
        version=version("lotwise"),
        openapi_url="/api/v1/openapi.json",
        docs_url=None,  # These load their scripts from other hosts; `/api/v1/docs` is our own.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.host, app.state.throttle, app.state.jobs = host, Throttle(), JobRunner()
    app.add_middleware(Guard)
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.respond)
    for router in PAGES:
        app.include_router(router, dependencies=[Depends(checked_form)], include_in_schema=False)
    for router in API:
        app.include_router(router, prefix="/api/v1", responses=conventions.ERRORS)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    return app
