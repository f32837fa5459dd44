"""The front page, the practice auction's start, the API's manual, and the health check."""

import random
from contextlib import suppress

from fastapi import APIRouter
from starlette.responses import JSONResponse, Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.bidding import practice
from auctions.hosting.people import accounts
from auctions.hosting.setup import drafts
from auctions.hosting.setup.templates import STARTERS
from web.http.context import Visiting
from web.http.forms import PageNumber, window

router = APIRouter()


@router.get("/")
def home(visit: Visiting, page: PageNumber = 1) -> Response:
    with suppress(NotSignedInError), visit.house.account(visit.session) as account:
        auctions = drafts.auctions_of(account, window(page, 20))
        return visit.render(
            "organiser/home.html", auctions=auctions, starters=STARTERS, now=account.now
        )
    with visit.house.database.transaction() as transaction:
        return visit.render("welcome.html", first_run=not accounts.has_organisers(transaction))


@router.post("/practice")
def start_practice(visit: Visiting) -> Response:
    visit.throttle.count("practice auctions from an address", visit.address)
    with visit.house.database.transaction(write=True) as transaction:
        bidder_id, key = practice.start(transaction, random.Random())
    return visit.seated(bidder_id, key)


@router.get("/api/v1/docs")
def api_manual(visit: Visiting) -> Response:
    return visit.render("api.html", api=visit.request.app.openapi())


@router.get("/health")
def health(visit: Visiting) -> Response:
    """Answers 200 only if the database can be read."""
    with visit.house.database.transaction() as transaction:
        accounts.has_organisers(transaction)
    return JSONResponse({"status": "ok"})
