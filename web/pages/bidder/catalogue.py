"""The lots and their files, as a bidder sees them."""

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import catalogue
from auctions.hosting.setup import attachments, lots, maps
from auctions.storage.paging import page_of
from web.http import files
from web.http.context import CurrentRequest
from web.http.forms import PageNumber, window
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/lots")
def lots_page(
    ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1, search: str = ""
) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        listed = lots.announced_lots(access)
        shown = page_of(lots.matching(listed, search), window(page, 100))
        return ctx.render(
            "bidder/lots.html",
            **bidder_frame(ctx, access),
            lots=shown,
            positions={lot.name: position for position, lot in enumerate(listed)},
            files=attachments.files_on(access, [None, *(lot.name for lot in shown.items)]),
            search=search,
            lot_map=maps.map_of(access) if access.auction.is_ascending else None,
        )


@router.get("/lots/{position}")
def lot_page(ctx: CurrentRequest, bidder_id: str, position: int) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        lot = catalogue.lot_at(listed := lots.announced_lots(access), position)
        return ctx.render(
            "bidder/lot.html",
            **bidder_frame(ctx, access),
            lot=lot,
            position=position,
            listed=listed,
            files=attachments.files_on(access, [lot.name])[lot.name],
        )


@router.get("/files/{file_id}")
def bidders_file(
    ctx: CurrentRequest, bidder_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        return files.served(ctx, access, file_id, thumbnail)
