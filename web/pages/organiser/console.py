"""Running an ascending auction: the console, voiding a bid, and the paddles."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import bidder_in
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import boards, clock, conditions, corrections, live, placing
from auctions.hosting.people import invitations
from auctions.storage.paging import Window, page_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}")

_BIDS_SHOWN = 10


@router.get("/console")
def console_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    return _console(ctx, auction_id, page)


@router.post("/pause")
def pause(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        clock.pause(access)
    return redirect(f"/auctions/{auction_id}/console")


@router.post("/resume")
def resume(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        clock.resume(access)
    return redirect(f"/auctions/{auction_id}/console")


@router.post("/increment")
def change_increment(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            corrections.set_increment(access, form["increment"])
    except InputError as error:
        return _console(ctx, auction_id, 1, typed=form["increment"], **refused(error))
    return redirect(f"/auctions/{auction_id}/console?done=increment")


@router.get("/bids/{number}/void")
def void_page(ctx: CurrentRequest, auction_id: str, number: int) -> Response:
    return _void(ctx, auction_id, number)


@router.post("/bids/{number}/void")
def void(ctx: CurrentRequest, auction_id: str, number: int, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            corrections.void(access, number, form["reason"])
    except InputError as error:
        return _void(ctx, auction_id, number, typed=form["reason"], **refused(error))
    return redirect(f"/auctions/{auction_id}/console?done=voided")


@router.get("/paddles")
def paddles_page(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_ascending(access.auction)
        everyone = invitations.bidders_of(access, Window(0, invitations.MOST_BIDDERS)).items
    return ctx.render(
        "organiser/paddles.html", auction=access.auction, now=access.now, bidders=everyone
    )


@router.post("/paddles")
def note_signatures(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        require_ascending(access.auction)
        for bidder_id in form.all("signed"):
            conditions.accept_on_paper(access, bidder_in(access, bidder_id))
    return redirect(f"/auctions/{auction_id}/paddles{'?done=signed' if form['signed'] else ''}")


def _console(ctx: RequestContext, auction_id: str, page: int, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_ascending(access.auction)
        board, names = boards.board_of(access), placing.names(access)
    bids = board.view.bids[::-1] if board.view else ()
    return ctx.render(
        "organiser/console.html",
        auction=access.auction,
        now=access.now,
        board=board,
        names=names,
        page=page,
        bids=page_of(bids, window(page, _BIDS_SHOWN)),
        **{"typed": "", **context},
    )


def _void(ctx: RequestContext, auction_id: str, number: int, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        view, names = live.view(access, access.auction), placing.names(access)
    bid = view.numbered(number)
    can_void = view.stage == "open" and bid.voided is None
    return ctx.render(
        "organiser/void.html",
        auction=access.auction,
        now=access.now,
        bid=bid,
        name=names[bid.paddle],
        view=view,
        total_after=view.machine.void(number).total if can_void else None,
        **{"typed": "", **context},
    )
