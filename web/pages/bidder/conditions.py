"""A bidder accepts the auction's terms."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import conditions
from web.http.context import CurrentRequest, redirect
from web.http.forms import Posted

router = APIRouter(prefix="/bid/{bidder_id}")


@router.post("/terms")
def accept_terms(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    with ctx.bidding(ctx.bidder_key, bidder_id) as access:
        conditions.accept(access, form["terms_hash"])
    return redirect(f"/bid/{bidder_id}")
