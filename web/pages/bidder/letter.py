"""A bidder's own letter, and their address for it."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.letters import letters
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Posted, refused
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/letter")
def own_letter_page(ctx: CurrentRequest, bidder_id: str, number: str = "") -> Response:
    return _page(ctx, bidder_id, number=number)


@router.post("/letter")
def save_own_address(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
            letters.set_address(access, access.bidder, form["address"], form["tax_number"])
    except InputError as error:
        return _page(ctx, bidder_id, typed=form, **refused(error))
    return redirect(f"/bid/{bidder_id}/letter?done=address")


def _page(ctx: RequestContext, bidder_id: str, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        letter = letters.own_letter(access) if letters.are_out(access) else None
        frame = bidder_frame(ctx, access)
        return ctx.render("bidder/letter.html", letter=letter, **frame, **context)
