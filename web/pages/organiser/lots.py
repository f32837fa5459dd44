"""An organiser's lots: typed into a table, pasted, or uploaded."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.bids import uploads
from auctions.files.findings import Findings
from auctions.hosting.setup import cautions, lots, pasting
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.templates import are_samples
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, PageNumber, Posted, refused, window
from web.pages.organiser import readings

router = APIRouter(prefix="/auctions/{auction_id}/lots")

_COLUMNS = ("was", "name", "description", "supply", "reserve")
_FOR_CAPS = ("category", "cap")
_PAGE_SIZE = 25
_BLANK_ROWS = 3


@router.get("")
def lots_page(
    ctx: CurrentRequest,
    auction_id: str,
    page: PageNumber = 1,
    caps: bool = False,
    read: str = "",
    seal: str = "",
) -> Response:
    reading = readings.if_ours(ctx, auction_id, read, seal)
    return _page(ctx, auction_id, page, caps=caps, reading=reading)


@router.post("")
def save_lots(ctx: CurrentRequest, auction_id: str, form: Posted, page: PageNumber = 1) -> Response:
    caps, removed = bool(form.all("cap")), form.all("remove")
    rows = form.rows(*_COLUMNS, *(_FOR_CAPS if caps else ()))
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            lots.edit_lots(access, rows, removed, based_on=form["seen"])
    except CORRECTABLE as error:
        return _page(ctx, auction_id, page, caps, rows=rows, removed=removed, **refused(error))
    if form["action"] == "continue":
        return redirect(f"/auctions/{auction_id}/bidders?done=lots")
    return redirect(f"/auctions/{auction_id}/lots?page={page}&done=lots")


@router.post("/import")
def import_lots(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        findings = Findings()
        how = access.auction.currency, form.decimal, findings, access.auction.rules
    try:
        if files := form.uploads("file"):
            added = uploads.read_lots(files[0].data, files[0].name, *how)
        else:
            added = pasting.read_lots(form["pasted"], job_of(access.auction), *how)
        findings.raise_problems()
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            lots.add_lots(access, added, replacing=bool(form["replace"]))
    except InputError as error:
        return _page(ctx, auction_id, 1, imported=form, **refused(error))
    reading = " ".join(findings.reading)
    if findings.warnings:
        return _page(ctx, auction_id, 1, reading=reading, warnings=findings.warnings)
    return redirect(f"/auctions/{auction_id}/lots?{readings.as_query(ctx, auction_id, reading)}")


def _page(
    ctx: RequestContext, auction_id: str, page: int, caps: bool = False, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        listed = lots.lots_of(access)
    shown = page_of(listed, window(page, _PAGE_SIZE))
    once = {lot.category: lot.cap or "" for lot in shown.items}
    rows = [
        asdict(lot) | {"was": lot.name, "cap": once.pop(lot.category, "")} for lot in shown.items
    ]
    rows += [dict.fromkeys((*_COLUMNS, *_FOR_CAPS), "")] * _BLANK_ROWS
    return ctx.render(
        "organiser/lots.html",
        auction=access.auction,
        now=access.now,
        purpose=job_of(access.auction),
        lots=shown,
        details={lot.name: lot.details for lot in shown.items},
        has_samples=bool(listed) and are_samples(listed),
        held_back=cautions.held_back(access.auction.rules, listed),
        page=page,
        caps=caps or any(lot.category for lot in listed),
        seen=lots.fingerprint(listed),
        **{"rows": rows, "removed": [], "imported": None, "reading": "", "warnings": [], **context},
    )
