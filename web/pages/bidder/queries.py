"""The prices that a supplier is asked to confirm."""

import hashlib
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import queries
from auctions.hosting.setup.tenders import settings_of
from auctions.storage.paging import page_of
from auctions.storage.tables.queries import Answer
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, PageNumber, Posted, refused, window
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}/queries")

_ANSWERS: dict[str, Answer] = {"confirmed": "confirmed", "mistake": "mistake"}


@router.get("")
def own_queries(ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1) -> Response:
    return _page(ctx, bidder_id, page, Form())


@router.post("")
def reply_by_form(
    ctx: CurrentRequest, bidder_id: str, form: Posted, page: PageNumber = 1
) -> Response:
    try:
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
            replies = []
            for query in queries.queries_of(access):
                name = field_of(query.round, query.lots)
                place, comment = f"comment-{name}", form[f"comment-{name}"]
                if given := _ANSWERS.get(form[f"answer-{name}"]):
                    replies.append(queries.Reply(place, query.round, query.lots, given, comment))
                elif comment.strip():
                    raise InputError.at(place, "choose an answer to go with this comment.")
            queries.answer(access, replies)
    except InputError as error:
        return _page(ctx, bidder_id, page, form, **refused(error))
    return redirect(f"/bid/{bidder_id}/queries?done=answered")


def field_of(number: int, lots: list[str]) -> str:
    """What the form calls a query. The gaps between ids would count the queries to rivals."""
    return hashlib.sha256(repr((number, lots)).encode()).hexdigest()[:16]


def _page(ctx: RequestContext, bidder_id: str, page: int, form: Form, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        asked = sorted(queries.queries_of(access), key=lambda query: bool(query.answer))
        return ctx.render(
            "bidder/queries.html",
            **bidder_frame(ctx, access),
            asked=page_of(asked, window(page)),
            may_answer=queries.may_answer(access),
            may_raise=settings_of(access.auction).may_raise,
            field_of=field_of,
            longest=queries.LONGEST_NOTE,
            page=page,
            form=form,
            **context,
        )
