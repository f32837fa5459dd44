"""An organiser's overview of one auction, its rules, and the steps of its life."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import period
from auctions.hosting.closing import ending, public_value
from auctions.hosting.people import invitations
from auctions.hosting.setup import drafts, terms
from auctions.hosting.setup.lots import lots_of
from mechanisms.advice import advise
from mechanisms.model.errors import InputError
from web.http.context import Visit, Visiting, redirect
from web.http.forms import Posted, refused
from web.rendering.environment import clock_value

router = APIRouter(prefix="/auctions")

_USUAL_BIDS = 100


@router.post("")
def create_auction(visit: Visiting, form: Posted) -> Response:
    with visit.house.account(visit.session, write=True) as account:
        desk = drafts.create_from(account, form["template"], form["time_zone"], "bidders")
    return redirect(f"/auctions/{desk.auction.id}/rules")


@router.get("/{auction_id}")
def overview(visit: Visiting, auction_id: str) -> Response:
    return _overview(visit, auction_id)


@router.get("/{auction_id}/rules")
def rules_page(visit: Visiting, auction_id: str) -> Response:
    return _rules(visit, auction_id, {})


@router.post("/{auction_id}/rules")
def save_rules(visit: Visiting, auction_id: str, form: Posted) -> Response:
    typed = {"expected_bids": ""} | dict(form.fields)
    try:
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            if not (asked := form["action"] == "advise"):
                drafts.set_terms(desk, terms.read_terms(typed))
            lots = lots_of(desk)
        if asked:
            advice = terms.advice_for(typed, lots)
            chosen = {"mechanism": advice.mechanism, "scale": str(advice.scale or "")}
            return _rules(visit, auction_id, typed | chosen, advice=advice)
    except InputError as error:
        return _rules(visit, auction_id, typed, **refused(error))
    return redirect(f"/auctions/{auction_id}/lots?done=rules")


@router.post("/{auction_id}/open")
def open_bidding(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        period.open_bidding(desk)
    return redirect(f"/auctions/{auction_id}/bidders?done=opened")


@router.post("/{auction_id}/extend")
def extend(visit: Visiting, auction_id: str, form: Posted) -> Response:
    try:
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            period.extend(desk, form["deadline"])
    except InputError as error:
        return _overview(visit, auction_id, typed_deadline=form["deadline"], **refused(error))
    return redirect(f"/auctions/{auction_id}?done=extended")


@router.post("/{auction_id}/cancel")
def cancel(visit: Visiting, auction_id: str, form: Posted) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        ending.cancel(desk, form["reason"])
    return redirect(f"/auctions/{auction_id}")


@router.post("/{auction_id}/close")
def close(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        ending.close(desk)
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/retry")
def retry(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        ending.retry(desk)
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/public-value")
def give_public_value(visit: Visiting, auction_id: str, form: Posted) -> Response:
    try:
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            public_value.supply(desk, form["value"])
    except InputError as error:
        return _overview(visit, auction_id, typed_value=form["value"], **refused(error))
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/copy")
def copy(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        new = drafts.copy(desk)
    return redirect(f"/auctions/{new.auction.id}/rules?done=copied")


@router.post("/{auction_id}/delete")
def delete(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        drafts.remove(desk)
    return redirect("/?done=deleted")


def _overview(visit: Visit, auction_id: str, **context: Any) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        return visit.render(
            "organiser/overview.html",
            auction=desk.auction,
            now=desk.now,
            lot_count=len(lots_of(desk)),
            turnout=invitations.turnout(desk),
            obstacles=drafts.obstacles(desk),
            notices=period.notices(desk),
            job=ending.job_of(desk),
            wait=public_value.wait_of(desk),
            **context,
        )


def _rules(visit: Visit, auction_id: str, typed: dict[str, str], **context: Any) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        auction = desk.auction
        saved = asdict(drafts.terms_of(auction))
        saved["deadline"] = clock_value(auction.deadline, auction.time_zone)
        saved |= {"scale": auction.scale or "", "expected_bids": _USUAL_BIDS}
        context.setdefault("advice", None)
        return visit.render(
            "organiser/rules.html",
            usual=advise(auction.rules, lots_of(desk), _USUAL_BIDS),
            auction=auction,
            now=desk.now,
            typed=saved | typed,
            currencies=terms.currencies(),
            time_zones=terms.time_zones(),
            **context,
        )
