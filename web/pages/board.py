"""The board, and what keeps any page live. A bidder's cookie goes only to their own path, so each
route is there too."""

from contextlib import AbstractContextManager

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.audience import AudienceAccess, as_audience, as_bidding_audience
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.bidding import boards, outbidding
from web.http import files
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Posted
from web.http.guard import HEADERS
from web.live import streams
from web.live.ascending import ASCENDING

router = APIRouter()

_POLICY = "Content-Security-Policy"
_FRAMED = HEADERS[_POLICY].replace("frame-ancestors 'none'", "frame-ancestors 'self'")


@router.get("/board/{auction_id}")
@router.get("/bid/{bidder_id}/board")
def show_board(ctx: CurrentRequest) -> Response:
    with _audience(ctx) as access:
        board = boards.board_of(access)
    return ctx.render("board/board.html", board=board, bidder=access.bidder)


@router.get("/board/{auction_id}/events")
@router.get("/bid/{bidder_id}/events")
def board_events(ctx: CurrentRequest, since: str = "", once: bool = False) -> Response:
    with _audience(ctx) as access:
        return streams.respond(ctx, access, ASCENDING, since, once)


@router.get("/board/{auction_id}/ticker")
@router.get("/bid/{bidder_id}/ticker")
def ticker(ctx: CurrentRequest) -> Response:
    """Without JavaScript this reloads in a frame, so that the form around it need not."""
    with _audience(ctx) as access:
        board = boards.board_of(access)
    response = ctx.render("board/ticker.html", board=board, bidder=access.bidder)
    response.headers[_POLICY] = _FRAMED
    return response


@router.get("/board/{auction_id}/files/{file_id}")
def board_picture(ctx: CurrentRequest, file_id: str) -> Response:
    with _audience(ctx) as access:
        if file_id != boards.board_of(access).lot_map.picture:
            raise NotFoundError("The board has no such picture.")
        return files.served(ctx, access, file_id, thumbnail=False)


@router.post("/bid/{bidder_id}/outbid")
def switch_outbid_mail(ctx: CurrentRequest, form: Posted, bidder_id: str) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id, write=True) as access:
        outbidding.switch(ctx.host, access, bool(form["enabled"]))
    return redirect(f"/bid/{bidder_id}/live#outbid")


def _audience(ctx: RequestContext) -> AbstractContextManager[AudienceAccess]:
    named = ctx.request.path_params
    if "bidder_id" in named:
        return as_bidding_audience(ctx.host, ctx.bidder_key, named["bidder_id"])
    return as_audience(ctx.host, ctx.session, named["auction_id"])
