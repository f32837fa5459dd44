"""The lots and their files, as a bidder sees them."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.setup import lots
from auctions.storage.paging import page_of
from web.http.context import CurrentRequest
from web.http.forms import PageNumber, window
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/lots")
def lots_page(ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        listed = page_of(lots.announced_lots(access), window(page, 100))
        return ctx.render("bidder/lots.html", **bidder_frame(ctx, access), lots=listed)
