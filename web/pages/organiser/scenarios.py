"""A tender's scenarios: compared, one by one, and approved."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError
from auctions.hosting.bidding import rounds
from auctions.hosting.closing import ending
from auctions.hosting.letters.approving import approve
from auctions.hosting.scenarios import approvals, approving, comparison, editing, queue
from auctions.storage.paging import page_of
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import PageNumber, Posted, refused, window
from web.rendering import scenario_charts

router = APIRouter(prefix="/auctions/{auction_id}")


@router.get("/scenarios")
def scenarios_page(ctx: CurrentRequest, auction_id: str, against: str = "") -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        compared = comparison.compare(access, against)
        return _render(
            ctx,
            access,
            "scenarios",
            compared=compared,
            charts=scenario_charts.charts(compared),
            approvals=approvals.approvals(access),
            declined=approvals.declined_approval(access),
            has_offers=rounds.last_closed(access) > 0,
        )


@router.post("/scenarios")
def steer_scenarios(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        if form["action"] in ("keep", "afresh"):
            queue.set_keeping(access, form["action"] == "keep")
        elif form["action"] == "stop":
            queue.stop(access)
        else:
            queue.solve_again(access)
    return redirect(f"/auctions/{auction_id}/scenarios")


@router.get("/scenarios.xlsx")
def export_scenarios(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return download(comparison.workbook(access), access.auction.title, "scenarios", "xlsx")


@router.get("/offers.xlsx")
def export_offers(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        return download(comparison.offers_workbook(access), access.auction.title, "offers", "xlsx")


@router.get("/scenarios/{scenario_id}")
def scenario_page(
    ctx: CurrentRequest, auction_id: str, scenario_id: str, page: PageNumber = 1
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        compared = comparison.compare(access, only=scenario_id)
        figures = compared.of(scenario_id)
        losers = result.losers if (result := figures.scenario.result) else ()
        return _render(
            ctx,
            access,
            "scenario",
            compared=compared,
            figures=figures,
            suppliers=page_of([*figures.shares, *losers], window(page, 25)),
            lots=comparison.by_lot(figures),
            is_approved=approving.is_approved(access, scenario_id),
        )


@router.post("/scenarios/{scenario_id}")
def act_on_scenario(
    ctx: CurrentRequest, auction_id: str, scenario_id: str, form: Posted
) -> Response:
    shown = f"/{scenario_id}"
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        if form["action"] == "copy":
            shown = f"/{editing.copy(access, scenario_id)}?done=scenario-copied"
        elif form["action"] == "delete":
            editing.delete(access, scenario_id)
            shown = "?done=scenario-deleted"
        elif form["action"] == "costs":
            queue.ask_for_costs(access, scenario_id)
        else:
            queue.solve_again(access, scenario_id)
    return redirect(f"/auctions/{auction_id}/scenarios{shown}")


@router.get("/scenarios/{scenario_id}/lots")
def scenario_lots_page(
    ctx: CurrentRequest,
    auction_id: str,
    scenario_id: str,
    only: str = "",
    supplier: str = "",
    against: str = "",
    page: PageNumber = 1,
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        compared = comparison.compare(access, against, only=scenario_id)
        figures = compared.of(scenario_id)
        lots = page_of(comparison.by_lot(figures, only, supplier), window(page))
        chosen = {"only": only, "supplier": supplier}
        return _render(
            ctx, access, "scenario_lots", compared=compared, figures=figures, lots=lots, **chosen
        )


@router.get("/scenarios/{scenario_id}/approve")
def approval_page(ctx: CurrentRequest, auction_id: str, scenario_id: str) -> Response:
    return _approval_page(ctx, auction_id, scenario_id)


@router.post("/scenarios/{scenario_id}/approve")
def approve_scenario(
    ctx: CurrentRequest, auction_id: str, scenario_id: str, form: Posted
) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            if not approving.is_approved(access, scenario_id):  # A double click is harmless.
                approve(access, ctx.host.signer, scenario_id, form["seen"])
    except StaleVersionError as error:
        return _approval_page(ctx, auction_id, scenario_id, **refused(error))
    return redirect(f"/auctions/{auction_id}/award?done=approved")


@router.get("/approvals/{number}/record")
def approvals_record(ctx: CurrentRequest, auction_id: str, number: int) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        record = approvals.record_of(access, number)
    return download(record, access.auction.title, f"record-{number}", "json")


def _approval_page(ctx: RequestContext, auction_id: str, key: str, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        figures = comparison.compare(access, only=key).of(key)
        cautions = approving.cautions(access, figures.scenario)
        return _render(ctx, access, "approval", figures=figures, cautions=cautions, **context)


def _render(ctx: RequestContext, access: OrganiserAccess, page: str, **context: Any) -> Response:
    context |= {"auction": access.auction, "now": access.now, "job": ending.job_of(access)}
    return ctx.render(f"organiser/{page}.html", **context)
