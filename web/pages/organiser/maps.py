"""An organiser's map of the lots: from GeoJSON, or from pins on a picture."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.stages import require_ascending
from auctions.hosting.bidding import mapping
from auctions.hosting.setup import map_rows
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.maps import map_of
from mechanisms.model.errors import InputError
from web.http import files
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Form, Posted, number_in, refused

router = APIRouter(prefix="/auctions/{auction_id}/map")


@router.get("")
def map_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id, Form())


@router.post("")
def save_shapes(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id) as access:
            file = next(iter(form.uploads("file")), None)
            shapes = mapping.read_shapes(access, file, form["named_by"] or form["by"])
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            mapping.set_shapes(access, shapes, form["note"])
    except InputError as error:
        return _page(ctx, auction_id, form, **refused(error))
    return redirect(f"/auctions/{auction_id}/map?done=map")


@router.post("/picture")
def save_picture(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        (photo,) = files.received(ctx, ctx.session, auction_id, [form.required_file("picture")])
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            mapping.set_picture(access, photo, form["note"])
    except InputError as error:
        return _page(ctx, auction_id, form, **refused(error))
    return redirect(f"/auctions/{auction_id}/map?done=picture")


@router.post("/pins")
def save_pins(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    typed = {row["lot"]: (row["across"], row["down"]) for row in form.rows("lot", "across", "down")}
    try:
        typed |= _clicked(form)
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            mapping.set_pins(access, typed, form["note"])
    except InputError as error:
        return _page(ctx, auction_id, form, typed=typed, **refused(error))
    return redirect(f"/auctions/{auction_id}/map" + ("#pin" if form["pin"] else "?done=map"))


@router.post("/remove")
def remove_map(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        mapping.remove(access, form["note"])
    return redirect(f"/auctions/{auction_id}/map?done=no-map")


def _clicked(form: Form) -> dict[str, tuple[str, str]]:
    """A browser sends the pixel that was clicked, and 0, 0 for a key."""
    if not form["pin"]:
        return {}
    x, y, width, height = (number_in(form[name], 0) for name in ("at.x", "at.y", "width", "height"))
    if not (x or y) or not width or not height:
        raise InputError.at("pin", "click its place on the picture, or type that in the table.")
    return {form["pin"]: (f"{min(x / width, 1) * 100:.2f}", f"{min(y / height, 1) * 100:.2f}")}


def _page(ctx: RequestContext, auction_id: str, form: Form, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_ascending(access.auction)
        row = map_rows.row_of(access, access.auction)
        return ctx.render(
            "organiser/map.html",
            auction=access.auction,
            now=access.now,
            purpose=job_of(access.auction),
            lot_map=map_of(access),
            reading=row and row.reading,
            form=form,
            **{"typed": {}, **context},
        )
