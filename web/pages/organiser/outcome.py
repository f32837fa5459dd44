"""The whole result, as its organiser sees it; and as a practice auction's visitor does."""

from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from auctions.clearing.comparing import CAVEAT
from auctions.files.export import EXPORTS
from auctions.hosting.access.host import Desk
from auctions.hosting.closing import ending, public_value, results
from auctions.storage.paging import page_of
from web.http.context import Visit, Visiting, download, redirect
from web.http.forms import PageNumber, window
from web.rendering import outcome_charts

router = APIRouter()


@router.get("/auctions/{auction_id}/result")
def result_page(
    visit: Visiting, auction_id: str, page: PageNumber = 1, focus: str = ""
) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        return _result(visit, desk, "organiser/result.html", page, focus)


@router.get("/auctions/{auction_id}/result.{kind}")
def export(visit: Visiting, auction_id: str, kind: Literal["csv", "xlsx"]) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        outcome = results.outcome_of(desk)
    return download(EXPORTS[kind](outcome), desk.auction.title, "result", kind)


@router.get("/auctions/{auction_id}/what-if")
def what_if(visit: Visiting, auction_id: str, scale: str = "") -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        work = results.what_if(desk, scale)
    return visit.render(
        "organiser/what_if.html",
        auction=desk.auction,
        now=desk.now,
        trials=visit.errand(work),
        caveat=CAVEAT,
        scale=scale or desk.auction.scale or "",
    )


@router.post("/bid/{bidder_id}/practice/close")
def close_practice(visit: Visiting, bidder_id: str) -> Response:
    with visit.house.practice_desk(visit.bidder_key, bidder_id, write=True) as desk:
        ending.close(desk)
    return redirect(f"/bid/{bidder_id}")


@router.get("/bid/{bidder_id}/practice/result")
def practice_result(visit: Visiting, bidder_id: str, focus: str = "") -> Response:
    with visit.house.practice_desk(visit.bidder_key, bidder_id) as desk:
        return _result(visit, desk, "bidder/practice_result.html", 1, focus)


def _result(visit: Visit, desk: Desk, template: str, page: int, focus: str) -> Response:
    if desk.auction.state != "cleared":
        job, wait = ending.job_of(desk), public_value.wait_of(desk)
        return visit.render(
            template, auction=desk.auction, now=desk.now, job=job, wait=wait, outcome=None
        )
    outcome = results.outcome_of(desk)
    return visit.render(
        template,
        auction=desk.auction,
        now=desk.now,
        outcome=outcome,
        winners=page_of(outcome.winners, window(page, 25)),
        focus=focus,
        graph=outcome_charts.graph(outcome, focus.strip()),
        bars=outcome_charts.ticket_values(outcome.lottery) if outcome.lottery else [],
    )
