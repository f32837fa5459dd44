"""A bidder's questions, and the answers that everyone was given."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import questions
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import PageNumber, Posted, refused, window
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}/questions")


@router.get("")
def bidders_questions(
    ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1, about: str = ""
) -> Response:
    return _page(ctx, bidder_id, page, typed=about and f"About {about}: ")


@router.post("")
def ask_by_form(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
            questions.ask(access, form["question"])
    except InputError as error:
        return _page(ctx, bidder_id, 1, typed=form["question"], **refused(error))
    return redirect(f"/bid/{bidder_id}/questions?done=asked")


def _page(ctx: RequestContext, bidder_id: str, page: int, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        return ctx.render(
            "bidder/questions.html",
            **bidder_frame(ctx, access),
            published=questions.published(access, window(page)),
            own=questions.asked_by(access),
            most=questions.MOST_FROM_A_BIDDER,
            longest=questions.LONGEST_QUESTION,
            **context,
        )
