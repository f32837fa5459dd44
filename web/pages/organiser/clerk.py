"""The clerk's page, on which bids from the room are entered by paddle number."""

from contextlib import suppress
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import boards, called_lots, conditions, live, placing
from auctions.hosting.bidding.bid_entry import Entry, Floor
from auctions.hosting.setup import fields
from auctions.storage.tables import Bidder
from mechanisms.model.errors import InputError, Problem
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, Posted, number_in, refused

router = APIRouter(prefix="/auctions/{auction_id}/clerk")


@router.get("")
def clerk_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id, Form(ctx.request.query_params.multi_items()))


@router.post("")
def enter_bid(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    """Enter places the bid. One that is far past the level takes a second Enter."""
    if form["look"]:
        return _page(ctx, auction_id, form)
    try:
        with ctx.host.as_organiser(ctx.session, auction_id) as access:
            floor = Floor(access.auction, live.view(access, access.auction))
            holder = placing.holder(access, form["paddle"])
        entry = _entry(floor, holder, form)
        if entry.amount is None:
            raise InputError(*entry.problems)
        if form["signed"]:
            with ctx.clerking(ctx.session, auction_id) as access:
                conditions.accept_on_paper(access, placing.holder(access, form["paddle"]))
        if "far" in entry.doubts and form["warned"] != entry.key:
            return _page(ctx, auction_id, form, is_asking=True)
        with ctx.clerking(ctx.session, auction_id) as access:
            request = f"{form.based_on[1]}:{entry.key}"
            bid = placing.place_for(access, form["paddle"], entry.lots, str(entry.amount), request)
    except (InputError, StaleVersionError) as error:
        return _page(ctx, auction_id, form, **refused(error))
    except WrongStateError as error:
        return _page(ctx, auction_id, form, status=409, problems=[Problem("", str(error))])
    per = "&per=measure" * (form["per"] == "measure")
    return redirect(f"/auctions/{auction_id}/clerk?placed={bid.number}{per}")


def _holder(access: OrganiserAccess, form: Form) -> Bidder | None:
    with suppress(InputError):
        return placing.holder(access, form["paddle"])
    return None


def _entry(floor: Floor, holder: Bidder | None, form: Form) -> Entry:
    paddle, names = (holder and holder.number) or 0, [lot.name for lot in floor.view.book.lots]
    try:
        lots = fields.read_one("lots", partial(called_lots.read_called, names=names), form["lots"])
    except InputError as error:
        return Entry(paddle, problems=error.problems)
    return floor.entry(paddle, lots, form["amount"], form["per"] == "measure")


def _page(ctx: RequestContext, auction_id: str, form: Form, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_ascending(auction := access.auction)
        board, holder = boards.board_of(access), _holder(access, form)
        context |= {"auction": auction, "now": access.now, "names": placing.names(access)}
        context["must_agree"] = holder and holder.must_agree
    if view := board.view:
        floor, number = Floor(auction, view), number_in(form["placed"], 0)
        context |= {
            "view": view,
            "measure": floor.measure,
            "entry": _entry(floor, holder, form),
            "placed": view.bids[number - 1] if 0 < number <= len(view.bids) else None,
            "numbers": called_lots.numbers_of([lot.name for lot in view.book.lots]),
        }
    return ctx.render("organiser/clerk.html", board=board, holder=holder, form=form, **context)
