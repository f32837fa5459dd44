"""An organiser's overview of one auction, and the steps of its life."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.bidding import next_round, period, questions
from auctions.hosting.closing import ending, public_value, sealing
from auctions.hosting.people import invitations
from auctions.hosting.setup import cautions, drafts
from auctions.hosting.setup.jobs import job_of
from auctions.hosting.setup.lots import lots_of
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import Posted, refused
from web.pages.organiser import readings

router = APIRouter(prefix="/auctions")

_LOTS_SHOWN = 10


@router.post("")
def create_auction(ctx: CurrentRequest, form: Posted) -> Response:
    with ctx.host.as_account(ctx.session, write=True) as account:
        access = drafts.start(account, form["template"], form["time_zone"])
    return redirect(f"/auctions/{access.auction.id}/rules")


@router.get("/{auction_id}")
def overview(ctx: CurrentRequest, auction_id: str, read: str = "", seal: str = "") -> Response:
    return show_overview(ctx, auction_id, reading=readings.if_ours(ctx, auction_id, read, seal))


@router.post("/{auction_id}/open")
def open_bidding(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        period.open_bidding(access, ctx.base_url)
    return redirect(f"/auctions/{auction_id}/bidders?done=opened")


@router.post("/{auction_id}/extend")
def extend(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            period.extend(access, form["deadline"])
    except InputError as error:
        return show_overview(ctx, auction_id, typed_deadline=form["deadline"], **refused(error))
    return redirect(f"/auctions/{auction_id}?done=extended")


@router.post("/{auction_id}/cancel")
def cancel(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        ending.cancel(access, form["reason"])
    return redirect(f"/auctions/{auction_id}")


@router.post("/{auction_id}/close")
def close(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        ending.close(access)
    if access.auction.is_tender:
        sealing.await_seal(ctx.host, auction_id)
        return redirect(f"/auctions/{auction_id}")
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/stop")
def stop(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        ending.stop(access)
    return redirect(f"/auctions/{auction_id}")


@router.post("/{auction_id}/retry")
def retry(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        ending.retry(access)
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/public-value")
def give_public_value(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            public_value.supply(access, form["value"])
    except InputError as error:
        return show_overview(ctx, auction_id, typed_value=form["value"], **refused(error))
    return redirect(f"/auctions/{auction_id}/result")


@router.post("/{auction_id}/copy")
def copy(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        new = drafts.copy(access)
    return redirect(f"/auctions/{new.auction.id}/rules?done=copied")


@router.post("/{auction_id}/delete")
def delete(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        drafts.remove(access)
    return redirect("/?done=deleted")


def show_overview(ctx: RequestContext, auction_id: str, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        lots = lots_of(access)
        return ctx.render(
            "organiser/overview.html",
            auction=access.auction,
            now=access.now,
            is_owner=access.is_owner,
            purpose=job_of(access.auction),
            lot_count=len(lots),
            first_lots=lots[:_LOTS_SHOWN],
            cautions=cautions.of(access),
            turnout=invitations.turnout(access),
            obstacles=drafts.obstacles(access),
            unanswered=questions.unanswered(access),
            notices=period.notices(access),
            job=ending.job_of(access),
            can_stop=ending.can_stop(access),
            can_open_round=next_round.can_open(access),
            wait=public_value.wait_of(access),
            **{"reading": "", "warnings": [], **context},
        )
