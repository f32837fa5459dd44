"""The front page, the practice auction's start, the API's manual, and the health check."""

import random
from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from starlette.responses import JSONResponse, Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.bidding import practice
from auctions.hosting.people import accounts, team
from auctions.hosting.setup import drafts
from auctions.hosting.setup.jobs import JOBS
from auctions.hosting.setup.templates import TEMPLATES
from web.http.context import CurrentRequest, redirect
from web.http.forms import PageNumber, window

router = APIRouter()


@router.get("/")
def home(ctx: CurrentRequest, page: PageNumber = 1) -> Response:
    offered: dict[str, Any] = {"jobs": JOBS, "templates": TEMPLATES}
    with suppress(NotSignedInError), ctx.host.as_signed_in(ctx.session) as account:
        if account.is_guest:
            return redirect("/watch")
        auctions = drafts.auctions_of(account, window(page, 20))
        return ctx.render(
            "organiser/home.html",
            auctions=auctions,
            watched=team.watched(account, window(1, 5)),
            now=account.now,
            **offered,
        )
    with ctx.host.database.transaction() as transaction:
        first_run = not accounts.has_organisers(transaction)
    return ctx.render("welcome.html", first_run=first_run, **offered)


@router.post("/practice")
def start_practice(ctx: CurrentRequest, format: practice.FormatName = "sealed") -> Response:
    ctx.throttle.count("practice auctions from an address", ctx.address)
    with ctx.host.database.transaction(write=True) as transaction:
        bidder_id, key = practice.start(transaction, random.Random(), format)
    return ctx.enter_as_bidder(bidder_id, key)


@router.get("/api/v1/docs")
def api_manual(ctx: CurrentRequest) -> Response:
    return ctx.render("api.html", api=ctx.request.app.openapi())


@router.get("/health")
def health(ctx: CurrentRequest) -> Response:
    """Answers 200 only if a bid could be stored."""
    ctx.host.health.check()
    return JSONResponse({"status": "ok"})
