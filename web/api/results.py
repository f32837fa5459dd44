"""A cleared auction's whole result."""

from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.clearing.comparing import Trials
from auctions.files.export import EXPORTS
from auctions.hosting.closing import results
from auctions.storage.paging import page_of
from mechanisms.model.outcome import Outcome
from web.api import result_schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest, RequestContext, download
from web.jobs import audits

router = APIRouter(prefix="/auctions/{auction_id}/result", tags=["Results"])


@router.get("")
def get_result(ctx: CurrentRequest, token: Token, auction_id: str) -> result_schemas.Result:
    """The totals, the draw and the unsold lots."""
    return result_schemas.Result.model_validate(_outcome(ctx, token, auction_id))


@router.get("/winners")
def list_winners(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[result_schemas.Winner]:
    """The winning bids and their prices."""
    winners = _outcome(ctx, token, auction_id).winners
    return listing(page_of(winners, window), result_schemas.Winner.model_validate)


@router.get("/entries")
def list_entries(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[result_schemas.Entry]:
    """The bids in the lottery and their tickets; none for a mechanism without one."""
    lottery = _outcome(ctx, token, auction_id).lottery
    return listing(
        page_of(lottery.entries if lottery else (), window), result_schemas.Entry.model_validate
    )


@router.get("/what-if")
def compare_mechanisms(
    ctx: CurrentRequest, token: Token, auction_id: str, scale: str = ""
) -> Trials:
    """The same bids under every mechanism, as `lotwise compare` gives them."""
    with ctx.host.as_organiser(token, auction_id) as access:
        job = audits.comparing(*results.what_if(access, scale))
    return ctx.run(job)


@router.get("/export", response_class=Response)
def export_result(
    ctx: CurrentRequest, token: Token, auction_id: str, format: Literal["csv", "xlsx"] = "csv"
) -> Response:
    """The result as a file."""
    return download(EXPORTS[format](_outcome(ctx, token, auction_id)), "", "result", format)


def _outcome(ctx: RequestContext, token: str, auction_id: str) -> Outcome:
    with ctx.host.as_organiser(token, auction_id) as access:
        return results.outcome_of(access)
