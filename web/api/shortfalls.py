"""Turning the bounds in a bidder's result into amounts."""

from fastapi import APIRouter

from auctions.hosting.closing import results
from web.api import result_schemas
from web.api.conventions import Token
from web.http import shortfalls
from web.http.context import CurrentRequest

router = APIRouter(tags=["Bidding"])


@router.post("/bidders/{bidder_id}/result/shortfalls")
def work_out_own_shortfalls(
    ctx: CurrentRequest, token: Token, bidder_id: str
) -> result_schemas.OwnResult:
    """Where your result says `can_work_out`: search for the exact amounts, and keep them."""
    shortfalls.work_out(ctx, token, bidder_id)
    with ctx.host.as_bidder(token, bidder_id) as access:
        return result_schemas.OwnResult.model_validate(results.own_result(access))
