"""An organiser's photos and documents, and a page for each lot with its files and free columns."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files import attached, photos
from auctions.hosting.bidding import catalogue
from auctions.hosting.setup import attachments, details, lots
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from web.http import files
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}/files")

_BY_NAME = " by name"
"""No lot's name starts with a space."""
_BLANK_ROWS = 2
_LIMITS = {
    "file": attached.MOST_BYTES,
    "at_once": attached.MOST_AT_ONCE,
    "bytes_at_once": attached.MOST_BYTES_AT_ONCE,
    "side": photos.LONGEST_SIDE,
    "files": attachments.MOST_FILES,
    "bytes": attachments.MOST_BYTES_IN_ALL,
}


@router.get("")
def files_page(
    ctx: CurrentRequest, auction_id: str, page: PageNumber = 1, search: str = ""
) -> Response:
    return _files_page(ctx, auction_id, Form(), page, search)


@router.post("")
def upload_files(
    ctx: CurrentRequest, auction_id: str, form: Posted, position: int | None = None
) -> Response:
    by_name = form["lot"] == _BY_NAME
    try:
        ready = files.received(ctx, ctx.session, auction_id, form.uploads("files"))
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            catalogue.add_files(access, ready, form["lot"] or None, form["note"], by_name=by_name)
    except InputError as error:
        return _again(ctx, auction_id, position, form, **refused(error))
    return _back(auction_id, position, "added")


@router.post("/change")
def change_files(
    ctx: CurrentRequest, auction_id: str, form: Posted, position: int | None = None
) -> Response:
    done = "moved" if form["action"] == "move" else "files-removed"
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            if done == "moved":
                attachments.move(access, form.all("ticked"), form["to"] or None)
            else:
                catalogue.remove_files(access, form.all("ticked"), form["why"])
    except InputError as error:
        return _again(ctx, auction_id, position, form, **refused(error))
    return _back(auction_id, position, done)


@router.post("/columns/remove")
def remove_lots_column(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        catalogue.remove_column(access, form["heading"])
    return _back(auction_id, None, "column-removed")


@router.get("/lots/{position}")
def organisers_lot_page(ctx: CurrentRequest, auction_id: str, position: int) -> Response:
    return _lot_page(ctx, auction_id, position, Form())


@router.post("/lots/{position}")
def save_details(ctx: CurrentRequest, auction_id: str, position: int, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            catalogue.set_details(access, position, _typed(form), form["reason"], form["was"])
    except CORRECTABLE as error:
        return _lot_page(ctx, auction_id, position, form, **refused(error))
    return _back(auction_id, position, "details")


@router.get("/content/{file_id}")
def organisers_file(
    ctx: CurrentRequest, auction_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return files.served(ctx, access, file_id, thumbnail)


def _typed(form: Form) -> list[tuple[str, str]]:
    return [(row["heading"], row["text"]) for row in form.rows("heading", "text")]


def _back(auction_id: str, position: int | None, done: str) -> Response:
    lot = "" if position is None else f"/lots/{position}"
    return redirect(f"/auctions/{auction_id}/files{lot}?done={done}")


def _again(
    ctx: RequestContext, auction_id: str, position: int | None, form: Form, **context: Any
) -> Response:
    if position is None:
        return _files_page(ctx, auction_id, form, 1, "", **context)
    return _lot_page(ctx, auction_id, position, form, **context)


def _files_page(
    ctx: RequestContext, auction_id: str, form: Form, page: int, search: str, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        listed = lots.lots_of(access)
        shown = page_of(lots.matching(listed, search), window(page))
        return ctx.render(
            "organiser/files.html",
            auction=access.auction,
            now=access.now,
            lots=shown,
            positions={lot.name: position for position, lot in enumerate(listed)},
            files=attachments.files_on(access, [None, *(lot.name for lot in shown.items)]),
            sizes=[file.size for file in attachments.files_of(access)],
            strays=attachments.strays(access),
            columns=details.headings(listed),
            search=search,
            by_name=_BY_NAME,
            most=_LIMITS,
            form=form,
            **context,
        )


def _lot_page(
    ctx: RequestContext, auction_id: str, position: int, form: Form, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        lot = catalogue.lot_at(listed := lots.lots_of(access), position)
        offered = dict.fromkeys(details.headings(listed), "") | dict(lot.details)
        return ctx.render(
            "organiser/lot.html",
            auction=access.auction,
            now=access.now,
            lot=lot,
            position=position,
            listed=listed,
            files=attachments.files_on(access, [lot.name])[lot.name],
            rows=_typed(form) or [*offered.items(), *[("", "")] * _BLANK_ROWS],
            seen=details.fingerprint(lot),
            most=_LIMITS,
            form=form,
            **context,
        )
