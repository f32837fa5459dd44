"""An organiser's lots: typed into a table, pasted, or uploaded."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.bids import uploads
from auctions.files.findings import Findings
from auctions.files.loading import Upload
from auctions.hosting.people import importing
from auctions.hosting.people.importing import Taken
from auctions.hosting.setup import cautions, lots, pasting, tenders
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.templates import are_samples
from auctions.storage.paging import page_of
from auctions.storage.tables import Auction
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, refused, window
from web.pages.organiser import readings

router = APIRouter(prefix="/auctions/{auction_id}/lots")

_COLUMNS = ("was", "name", "description", "supply", "reserve")
_FURTHER = ("category", "cap", "baseline", "size")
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
    rows = form.rows(*_COLUMNS, *(name for name in _FURTHER if form.all(name)))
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
        auction = access.auction
    try:
        taken = (_import_tender if auction.is_tender else _import_sealed)(ctx, auction, form)
    except InputError as error:
        return _page(ctx, auction_id, 1, imported=form, **refused(error))
    if taken.warnings:
        return _page(ctx, auction_id, 1, reading=taken.reading, warnings=taken.warnings)
    query = readings.as_query(ctx, auction_id, taken.reading)
    return redirect(f"/auctions/{auction_id}/lots?{query}")


def lots_source(form: Form) -> Upload | str:
    """A tender's uploaded `file`, or else what was `pasted`."""
    files, pasted = form.uploads("file"), form["pasted"] if form["pasted"].strip() else ""
    if files and pasted:
        raise InputError.at("pasted", "paste the lots or choose a file, but not both at once.")
    return files[0] if files else pasted


def _import_sealed(ctx: RequestContext, auction: Auction, form: Form) -> Taken:
    findings = Findings()
    how = auction.currency, form.decimal, findings, auction.rules
    if files := form.uploads("file"):
        added = uploads.read_lots(files[0].data, files[0].name, *how)
    else:
        added = pasting.read_lots(form["pasted"], job_of(auction), *how)
    findings.raise_problems()
    with ctx.host.as_organiser(ctx.session, auction.id, write=True) as access:
        lots.add_lots(access, added, replacing=bool(form["replace"]))
    return Taken(" ".join(findings.reading), tuple(findings.warnings))


def _import_tender(ctx: RequestContext, auction: Auction, form: Form) -> Taken:
    with ctx.host.as_organiser(ctx.session, auction.id) as access:
        invited = importing.suppliers_of(access)
    given = importing.read(lots_source(form), auction.currency, form.decimal, invited)
    with ctx.host.as_organiser(ctx.session, auction.id, write=True) as access:
        return importing.take(access, given, replacing=bool(form["replace"]))


def _as_row(lot: Lot, auction: Auction) -> dict[str, Any]:
    row = asdict(lot) | {"was": lot.name, "baseline": "" if lot.baseline is None else lot.baseline}
    row["size"] = dict(lot.details).get(auction.settings.get("measure", ""), "")
    return row | {"reserve": lot.reserve or ""} if auction.is_tender else row


def _page(
    ctx: RequestContext, auction_id: str, page: int, caps: bool = False, **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        listed = lots.lots_of(access)
    shown = page_of(listed, window(page, _PAGE_SIZE))
    once = {lot.category: lot.cap or "" for lot in shown.items}
    rows = [
        _as_row(lot, access.auction) | {"cap": once.pop(lot.category, "")} for lot in shown.items
    ]
    rows += [dict.fromkeys((*_COLUMNS, *_FURTHER), "")] * _BLANK_ROWS
    return ctx.render(
        "organiser/lots.html",
        auction=access.auction,
        now=access.now,
        purpose=job_of(access.auction),
        lots=shown,
        stored={lot.name: lot for lot in shown.items},
        columns=tenders.lot_columns(listed),
        has_samples=bool(listed) and are_samples(listed),
        held_back=cautions.held_back(access.auction.rules, listed),
        measure=all(lot.supply == 1 for lot in listed) and access.auction.settings.get("measure"),
        page=page,
        caps=not access.auction.is_tender and (caps or any(lot.category for lot in listed)),
        seen=lots.fingerprint(listed),
        **{"rows": rows, "removed": [], "imported": None, "reading": "", "warnings": [], **context},
    )
