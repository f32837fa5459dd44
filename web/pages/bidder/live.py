"""A bidder's page in an ascending auction."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_ascending
from auctions.hosting.bidding import boards, conditions, documents, live, placing, practice
from auctions.hosting.bidding.bid_entry import Entry, Floor
from auctions.hosting.closing import ending
from auctions.hosting.people import outbid
from auctions.records.canonical import canonical
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError, Problem
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import Form, PageNumber, Posted, number_in, refused, window
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}/live")


@router.get("")
def live_page(ctx: CurrentRequest, bidder_id: str) -> Response:
    """The address may fill in the form, as the links beside a losing bid do."""
    return _page(ctx, bidder_id, Form(ctx.request.query_params.multi_items()))


@router.get("/own")
def own_parts(ctx: CurrentRequest, bidder_id: str) -> Response:
    """Only the parts that differ between bidders. Every open page asks for them again and again."""
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        floor, bidder = Floor(access.auction, live.view(access, access.auction)), access.bidder
    own = _own(floor, bidder.number or 0, Form(ctx.request.query_params.multi_items()))
    return ctx.render("bidder/live_own.html", auction=floor.auction, bidder=bidder, **own)


@router.post("")
def send_live_bid(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    """Every button comes here. A bid is placed only if the page had shown its lots and total."""
    if form["fill"]:
        form = Form([("amount", form["fill"]), ("per", "total"), *form.fields])
    try:
        if form["terms_hash"]:
            with ctx.bidding(ctx.bidder_key, bidder_id) as access:
                conditions.accept(access, form["terms_hash"])
        if any(form[button] for button in ("fill", "look", "switch", "terms_hash")):
            return _page(ctx, bidder_id, form)
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
            floor = Floor(access.auction, live.view(access, access.auction))
        entry = _entry(floor, access.bidder.number or 0, form)
        if form["seen"] != entry.key and entry.problems:
            raise InputError(*entry.problems)
        if form["seen"] != entry.key or (entry.doubts and form["warned"] != entry.confirmation):
            return _page(ctx, bidder_id, form, is_asking=True)
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            request = f"{form.based_on[1]}:{entry.key}"
            placed = placing.place(access, entry.lots, str(entry.amount), request)
            practice.answer(access)
    except (InputError, StaleVersionError) as error:
        return _page(ctx, bidder_id, form, **refused(error))
    except WrongStateError as error:
        return _page(ctx, bidder_id, form, status=409, problems=[Problem("", str(error))])
    kept = "&per=measure" * (form["per"] == "measure") + "&view=list" * (form["view"] == "list")
    return redirect(f"/bid/{bidder_id}/live?placed={placed.number}{kept}")


@router.get("/bids")
def own_live_bids(ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        floor, frame = (
            Floor(access.auction, live.view(access, access.auction)),
            bidder_frame(ctx, access),
        )
    own = _own(floor, access.bidder.number or 0, Form())
    listed = page_of(own["own"].bids, window(page))
    return ctx.render("bidder/live_bids.html", listed=listed, **own, **frame)


@router.get("/bids/{number}/receipt.json")
def own_bid_receipt(ctx: CurrentRequest, bidder_id: str, number: int) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        signed = documents.bid_receipt(access, ctx.host.signer, number)
    return download(canonical(signed), access.auction.title, f"bid-{number}", "json")


def _entry(floor: Floor, paddle: int, form: Form) -> Entry:
    return floor.entry(paddle, form.all("lot"), form["amount"], form["per"] == "measure")


def _own(floor: Floor, paddle: int, form: Form) -> dict[str, Any]:
    own, placed = floor.view.standing(paddle), number_in(form["placed"], 0)
    return {
        "view": floor.view,
        "measure": floor.measure,
        "own": own,
        "shares": floor.shares(own) if floor.view.stage == "open" else {},
        "entry": _entry(floor, paddle, form),
        "placed": next((bid for bid in own.bids if bid.number == placed), None),
        "form": form,
    }


def _page(ctx: RequestContext, bidder_id: str, form: Form, **context: Any) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        require_ascending(auction := access.auction)
        if ctx.request.method == "POST":  # After the close, the error page shows what was typed.
            require(auction, "bid", "open", now=access.now)
        if auction.state == "cleared":
            return redirect(f"/bid/{bidder_id}")
        board, must_agree = boards.board_of(access), access.bidder.must_agree
        context |= bidder_frame(ctx, access) | {"job": ending.job_of(access)}
        context["outbid"] = outbid.choice(ctx.host, access)
    if board.view:
        context |= _own(Floor(auction, board.view), access.bidder.number or 0, form)
    return ctx.render("bidder/live.html", board=board, must_agree=must_agree, **context)
