"""An organiser's limits: typed into rows, or uploaded."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.bids.limit_table import limit_table
from auctions.files.findings import Findings
from auctions.hosting.access.stages import require_sealed
from auctions.hosting.setup import limits
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Posted, refused

router = APIRouter(prefix="/auctions/{auction_id}/limits")

_BLANK_ROW = dict.fromkeys(limits.COLUMNS, "") | {"measure": "units"}


@router.get("")
def limits_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id)


@router.post("")
def save_limits(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    rows, removed, findings = form.rows(*limits.COLUMNS), form.all("remove"), Findings()
    table = limits.typed_table((n, row) for n, row in enumerate(rows, 1) if str(n) not in removed)
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            require_sealed(access.auction)  # These rows lack some of a tender's columns.
            limits.set_limits(access, table, findings, based_on=form["seen"])
    except CORRECTABLE as error:
        return _page(ctx, auction_id, rows=rows, removed=removed, **refused(error))
    return _saved(ctx, auction_id, findings)


@router.post("/import")
def import_limits(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        require_sealed(access.auction)
        findings = Findings()
    try:
        table = limit_table(file := form.required_file("file"), findings)
        if not table.rows:
            findings.problem(file.name, "there are no limits in it.")
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            adding = not form["replace"]
            limits.set_limits(access, table, findings, decimal=form.decimal, adding=adding)
    except CORRECTABLE as error:
        return _page(ctx, auction_id, imported=form, **refused(error))
    return _saved(ctx, auction_id, findings)


def _saved(ctx: RequestContext, auction_id: str, findings: Findings) -> Response:
    if findings.warnings:
        return _page(ctx, auction_id, warnings=findings.warnings)
    return redirect(f"/auctions/{auction_id}/limits?done=limits")


def _page(ctx: RequestContext, auction_id: str, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        if access.auction.is_tender:
            return redirect(f"/auctions/{auction_id}/fixed-rules")
        require_sealed(access.auction)
        stated, is_draft = access.auction.rules.limits, access.auction.state == "draft"
        obstacles, refusals = limits.obstacles(access), limits.refusals(access) if is_draft else []
    rows = [*map(limits.as_typed, stated), _BLANK_ROW]
    return ctx.render(
        "organiser/limits.html",
        auction=access.auction,
        now=access.now,
        seen=limits.fingerprint(stated),
        obstacles=obstacles,
        refusals=refusals,
        **{"rows": rows, "removed": [], "imported": None, "warnings": [], **context},
    )
