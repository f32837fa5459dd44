"""An auction's terms, its amendments, and disqualifying a bidder."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import bidder_in
from auctions.hosting.bidding import amendments, conditions, disqualifying
from auctions.hosting.people import invitations
from auctions.hosting.setup import lots
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, Posted, refused

router = APIRouter(prefix="/auctions/{auction_id}")

_LOTS_SHOWN = 30
_LOT_FIELDS = ("name", "description", "supply", "reserve", "baseline")


@router.get("/terms")
def terms_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _terms(ctx, auction_id, Form())


@router.post("/terms")
def save_terms(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            conditions.set_conditions(access, form["terms"], form["note"])
    except InputError as error:
        return _terms(ctx, auction_id, form, **refused(error))
    return redirect(f"/auctions/{auction_id}/terms?done=terms")


@router.get("/amendments")
def amendments_page(
    ctx: CurrentRequest, auction_id: str, lot: str = "", find: str = ""
) -> Response:
    return _amendments(ctx, auction_id, Form(), lot, find)


@router.post("/amendments")
def amend(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    """The form has the fields of one lot, or none."""
    row = {name: form[name] for name in _LOT_FIELDS if form.all(name)}
    withdrawn = [form["name"]] if form["withdrawn"] else []
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            if form["new"] and any(
                lot.name == form["name"].strip() for lot in lots.lots_of(access)
            ):
                raise InputError.at("name", "there is such a lot already. Choose it to change it.")
            rows = [("", row)] if form["name"] and not withdrawn else []
            amendments.amend(access, form["note"], amendments.typed_lots(access, rows, withdrawn))
    except InputError as error:
        chosen = "" if form["new"] else form["name"]
        return _amendments(ctx, auction_id, form, chosen, "", **refused(error))
    return redirect(f"/auctions/{auction_id}/amendments?done=amended")


@router.post("/bidders/{bidder_id}/disqualify")
def disqualify(ctx: CurrentRequest, auction_id: str, bidder_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        disqualifying.disqualify(access, bidder_in(access, bidder_id), form["reason"])
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}")


def _terms(ctx: RequestContext, auction_id: str, form: Form, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return ctx.render(
            "organiser/terms.html",
            auction=access.auction,
            now=access.now,
            form=form,
            accepted=conditions.accepted_by(access),
            invited=invitations.turnout(access)[1],
            **context,
        )


def _amendments(
    ctx: RequestContext, auction_id: str, form: Form, chosen: str, find: str, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        found = lots.matching(listed := lots.lots_of(access), find)
        return ctx.render(
            "organiser/amendments.html",
            auction=access.auction,
            now=access.now,
            form=form,
            find=find,
            lot=next((lot for lot in listed if lot.name == chosen), None),
            offered=found[:_LOTS_SHOWN],
            more=max(len(found) - _LOTS_SHOWN, 0),
            history=amendments.history(access),
            **context,
        )
