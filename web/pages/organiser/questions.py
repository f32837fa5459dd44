"""The questions that wait for an organiser, and the answers given."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import questions
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}/questions")


@router.get("")
def organisers_questions(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    return _page(ctx, auction_id, page, Form())


@router.post("")
def answer_by_form(
    ctx: CurrentRequest, auction_id: str, form: Posted, page: PageNumber = 1
) -> Response:
    done = "declined" if form["action"] == "decline" else "answered"
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            if done == "declined":
                questions.decline(access, form["id"], form["reason"])
            else:
                typed = form["id"] or None, form["question"], form["answer"]
                questions.answer(access, *typed, may_name_asker=bool(form["may_name_asker"]))
    except InputError as error:
        return _page(ctx, auction_id, page, form, **refused(error))
    return redirect(f"/auctions/{auction_id}/questions?done={done}")


def _page(ctx: RequestContext, auction_id: str, page: int, form: Form, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return ctx.render(
            "organiser/questions.html",
            auction=access.auction,
            now=access.now,
            asked=questions.questions_of(access, window(page)),
            waiting=questions.unanswered(access),
            page=page,
            form=form,
            **context,
        )
