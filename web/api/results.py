"""A cleared auction's whole result."""

from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.clearing.comparing import Trials
from auctions.files.export import EXPORTS
from auctions.hosting.closing import results
from auctions.storage.paging import page_of
from mechanisms.model.outcome import Outcome
from web.api import schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import Visit, Visiting, download

router = APIRouter(prefix="/auctions/{auction_id}/result", tags=["Results"])


@router.get("")
def get_result(visit: Visiting, token: Token, auction_id: str) -> schemas.Result:
    """The totals, the draw and the unsold lots."""
    return schemas.Result.model_validate(_outcome(visit, token, auction_id))


@router.get("/winners")
def list_winners(
    visit: Visiting, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Winner]:
    """The winning bids and their prices."""
    winners = _outcome(visit, token, auction_id).winners
    return listing(page_of(winners, window), schemas.Winner.model_validate)


@router.get("/entries")
def list_entries(
    visit: Visiting, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Entry]:
    """The bids in the lottery and their tickets; none for a mechanism without one."""
    lottery = _outcome(visit, token, auction_id).lottery
    return listing(
        page_of(lottery.entries if lottery else (), window), schemas.Entry.model_validate
    )


@router.get("/what-if")
def compare_mechanisms(visit: Visiting, token: Token, auction_id: str, scale: str = "") -> Trials:
    """The same bids under every mechanism, as `lotwise compare` gives them."""
    with visit.house.desk(token, auction_id) as desk:
        work = results.what_if(desk, scale)
    return visit.errand(work)


@router.get("/export", response_class=Response)
def export_result(
    visit: Visiting, token: Token, auction_id: str, format: Literal["csv", "xlsx"] = "csv"
) -> Response:
    """The result as a file."""
    return download(EXPORTS[format](_outcome(visit, token, auction_id)), "", "result", format)


def _outcome(visit: Visit, token: str, auction_id: str) -> Outcome:
    with visit.house.desk(token, auction_id) as desk:
        return results.outcome_of(desk)
