"""The whole result, as its organiser sees it; and as a practice auction's visitor does."""

from functools import partial
from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.clearing import alternative
from auctions.clearing.comparing import CAVEAT
from auctions.files.export import EXPORTS
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.closing import ending, public_value, results
from auctions.storage.paging import page_of
from mechanisms import registry
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import PageNumber, window
from web.jobs import audits
from web.rendering import outcome_charts
from web.rendering.environment import money

router = APIRouter()


@router.get("/auctions/{auction_id}/result")
def result_page(
    ctx: CurrentRequest, auction_id: str, page: PageNumber = 1, focus: str = ""
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        if access.auction.is_tender:
            place = "award" if access.auction.state == "cleared" else "scenarios"
            return redirect(f"/auctions/{auction_id}/{place}")
        return _result(ctx, access, "organiser/result.html", page, focus)


@router.get("/auctions/{auction_id}/result.{kind}")
def export(ctx: CurrentRequest, auction_id: str, kind: Literal["csv", "xlsx"]) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        outcome = results.outcome_of(access)
    return download(EXPORTS[kind](outcome), access.auction.title, "result", kind)


@router.get("/auctions/{auction_id}/what-if")
def what_if(ctx: CurrentRequest, auction_id: str, scale: str = "") -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        job = audits.comparing(*results.what_if(access, scale))
    return ctx.render(
        "organiser/what_if.html",
        auction=access.auction,
        now=access.now,
        trials=ctx.run(job),
        caveat=CAVEAT,
        scale=scale or access.auction.rules.scale or "",
    )


@router.post("/bid/{bidder_id}/practice/close")
def close_practice(ctx: CurrentRequest, bidder_id: str) -> Response:
    with ctx.host.as_practice_organiser(ctx.bidder_key, bidder_id, write=True) as access:
        ending.close(access)
    return redirect(f"/bid/{bidder_id}")


@router.get("/bid/{bidder_id}/practice/result")
def practice_result(ctx: CurrentRequest, bidder_id: str, focus: str = "") -> Response:
    with ctx.host.as_practice_organiser(ctx.bidder_key, bidder_id) as access:
        return _result(ctx, access, "bidder/practice_result.html", 1, focus)


def _result(
    ctx: RequestContext, access: OrganiserAccess, template: str, page: int, focus: str
) -> Response:
    if access.auction.state != "cleared":
        return ctx.render(
            template,
            auction=access.auction,
            now=access.now,
            job=ending.job_of(access),
            wait=public_value.wait_of(access),
            can_stop=ending.can_stop(access),
            outcome=None,
        )
    outcome = results.outcome_of(access)
    title = f"“{registry.find(outcome.alternative.mechanism).title}”" if outcome.alternative else ""
    written = partial(money, currency=access.auction.paid_in)
    return ctx.render(
        template,
        auction=access.auction,
        now=access.now,
        outcome=outcome,
        winners=page_of(outcome.winners, window(page, 25)),
        otherwise=list(alternative.told(outcome, title, written)),
        focus=focus,
        graph=outcome_charts.graph(outcome, focus.strip()),
        bars=outcome_charts.ticket_values(outcome.lottery) if outcome.lottery else [],
    )
