"""The button that turns the bounds on a bidder's result page into amounts."""

from fastapi import APIRouter
from starlette.responses import Response

from web.http import shortfalls
from web.http.context import CurrentRequest, redirect
from web.http.forms import PageNumber

router = APIRouter()


@router.post("/bid/{bidder_id}/shortfalls")
def work_out_shortfalls(ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1) -> Response:
    shortfalls.work_out(ctx, ctx.bidder_key, bidder_id)
    return redirect(f"/bid/{bidder_id}?page={page}#bids")
