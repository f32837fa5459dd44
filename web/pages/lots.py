"""An organiser's lots: typed into a table, pasted, or uploaded."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files import uploads
from auctions.files.findings import Findings
from auctions.hosting import lots
from auctions.hosting.paging import page_of
from mechanisms.errors import InputError
from web.forms import CORRECTABLE, PageNumber, Posted, refused, window
from web.visit import Visit, Visiting, redirect

router = APIRouter(prefix="/auctions/{auction_id}/lots")

_COLUMNS = ("was", "name", "description", "supply", "reserve")
_PAGE_SIZE = 25
_BLANK_ROWS = 3


@router.get("")
def lots_page(visit: Visiting, auction_id: str, page: PageNumber = 1) -> Response:
    return _page(visit, auction_id, page)


@router.post("")
def save_lots(visit: Visiting, auction_id: str, form: Posted, page: PageNumber = 1) -> Response:
    rows, removed = form.rows(*_COLUMNS), form.all("remove")
    try:
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            lots.edit_lots(desk, rows, removed, based_on=form["seen"])
    except CORRECTABLE as error:
        return _page(visit, auction_id, page, rows=rows, removed=removed, **refused(error))
    if form["action"] == "continue":
        return redirect(f"/auctions/{auction_id}/bidders?done=lots")
    return redirect(f"/auctions/{auction_id}/lots?page={page}&done=lots")


@router.post("/import")
def import_lots(visit: Visiting, auction_id: str, form: Posted) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        currency, findings = desk.auction.currency, Findings()
    try:
        if files := form.uploads("file"):
            added = uploads.read_lots(
                files[0].data, files[0].name, currency, form.decimal, findings
            )
        else:
            added = uploads.read_pasted_lots(form["pasted"], currency, form.decimal, findings)
        findings.raise_problems()
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            lots.add_lots(desk, added, replace=bool(form["replace"]))
    except InputError as error:
        return _page(visit, auction_id, 1, imported=form, **refused(error))
    if findings.warnings:
        return _page(visit, auction_id, 1, warnings=findings.warnings)
    return redirect(f"/auctions/{auction_id}/lots?done=lots")


def _page(visit: Visit, auction_id: str, page: int, **context: Any) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        listed = lots.lots_of(desk)
    shown = page_of(listed, window(page, _PAGE_SIZE))
    saved = [(lot.name, lot.name, lot.description, lot.supply, lot.reserve) for lot in shown.items]
    rows = [dict(zip(_COLUMNS, row, strict=True)) for row in saved + [("",) * 5] * _BLANK_ROWS]
    return visit.render(
        "organiser/lots.html",
        auction=desk.auction,
        now=desk.now,
        lots=shown,
        page=page,
        seen=lots.fingerprint(listed),
        **{"rows": rows, "removed": [], "imported": None, "warnings": [], **context},
    )
