"""The prices that look wrong after a round, and what their suppliers answered."""

import json
from decimal import Decimal
from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import queries, rounds
from auctions.hosting.bidding.offers import amount_of, lots_in
from auctions.hosting.bidding.outliers import FEWEST_RIVALS
from auctions.hosting.setup.tenders import settings_of
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, number_in, refused, window

router = APIRouter(prefix="/auctions/{auction_id}/queries")

Far = Literal["1.1", "1.25", "1.5", "2", "5"]
_SHOWN = 50


@router.get("")
def price_queries(
    ctx: CurrentRequest,
    auction_id: str,
    page: PageNumber = 1,
    answers: PageNumber = 1,
    far: Far = "1.5",
    search: str = "",
) -> Response:
    return _page(ctx, auction_id, Form(), page, answers, far, search)


@router.post("")
def query_by_form(
    ctx: CurrentRequest,
    auction_id: str,
    form: Posted,
    page: PageNumber = 1,
    far: Far = "1.5",
    search: str = "",
) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            picked = [*map(_picked, form.all("offers" if form["action"] == "all" else "ticked"))]
            queries.ask(access, number_in(form["round"], 0), picked, form["note"])
    except CORRECTABLE as error:
        return _page(ctx, auction_id, form, page, 1, far, search, **refused(error))
    return redirect(f"/auctions/{auction_id}/queries?far={far}&done=queried")


def _picked(text: str) -> tuple[str, list[str]]:
    try:
        supplier, *lots = map(str, json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise InputError.at("offers", "the form is damaged. Pick the prices again.") from None
    return supplier, lots


def _page(
    ctx: RequestContext,
    auction_id: str,
    form: Form,
    page: int,
    answers: int,
    far: str,
    search: str,
    **context: Any,
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        asked, doubted = queries.queries_of(access), set(queries.still_open(access))
        asked.sort(key=lambda query: (query not in doubted, query.answer != "mistake"))
        may_ask, words = queries.may_ask(access), search.casefold().split()[:10]
        found = []
        for outlier in queries.unasked(access, Decimal(far)) if may_ask else ():
            names = outlier.offer.supplier, *lots_in(outlier.offer)
            if all(word in " ".join(names).casefold() for word in words):
                found.append((names, amount_of(outlier.offer), outlier.gaps))
        return ctx.render(
            "organiser/queries.html",
            auction=access.auction,
            now=access.now,
            closed=rounds.last_closed(access),
            may_ask=may_ask,
            may_raise=settings_of(access.auction).may_raise,
            found=page_of(found, window(page, _SHOWN)),
            asked=page_of(asked, window(answers, _SHOWN)),
            doubted=doubted,
            fewest_rivals=FEWEST_RIVALS,
            far=far,
            search=search,
            form=form,
            **context,
        )
