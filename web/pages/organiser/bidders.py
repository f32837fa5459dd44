"""An organiser's bidders and their links. Nothing here can see a bid."""

import io
from typing import Any
from urllib.parse import urlsplit

import segno
from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.export import as_csv
from auctions.hosting.access.host import bidder_in
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import links
from auctions.hosting.people import applicants, invitations, mail
from auctions.hosting.setup import cautions, drafts
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}")


@router.get("/bidders")
def bidders_page(ctx: CurrentRequest, auction_id: str, page: PageNumber = 1) -> Response:
    return _list(ctx, auction_id, page)


@router.post("/bidders")
def invite(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    try:
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            invitations.invite(access, invitations.read_people(form["bidders"]))
    except InputError as error:
        return _list(ctx, auction_id, 1, typed=form["bidders"], **refused(error))
    return redirect(f"/auctions/{auction_id}/bidders?done=invited")


@router.get("/invitations.csv")
def invitations_csv(ctx: CurrentRequest, auction_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        rows = [(b.name, b.email, ctx.invitation_link(b)) for b in invitations.awaited(access)]
    content = as_csv([("bidder", "email", "link"), *rows])
    return download(content, access.auction.title, "invitations", "csv")


@router.post("/email")
def email_invitations(ctx: CurrentRequest, auction_id: str) -> Response:
    try:
        emailed = mail.email_invitations(ctx.host, ctx.session, auction_id, ctx.base_url)
    except InputError as error:
        return _list(ctx, auction_id, 1, **refused(error))
    done = "emailing" if emailed.waiting else "emailed" if emailed.sent else "none-emailed"
    return redirect(f"/auctions/{auction_id}/bidders?done={done}")


@router.get("/bidders/{bidder_id}")
def bidder_page(ctx: CurrentRequest, auction_id: str, bidder_id: str) -> Response:
    return show_bidder(ctx, auction_id, bidder_id)


def show_bidder(ctx: RequestContext, auction_id: str, bidder_id: str, **context: Any) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        bidder = bidder_in(access, bidder_id)
        link = ctx.invitation_link(bidder) if invitations.can_accept(bidder) else None
        return ctx.render(
            "organiser/bidder.html",
            auction=access.auction,
            now=access.now,
            bidder=bidder,
            link=link,
            email=mail.statuses(access, [bidder]).get(bidder.id),
            **context,
        )


@router.get("/bidders/{bidder_id}/qr.svg")
def qr_code(ctx: CurrentRequest, auction_id: str, bidder_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        bidder = bidder_in(access, bidder_id)
        if not invitations.can_accept(bidder):
            raise WrongStateError("This invitation was accepted or revoked.")
    picture = io.BytesIO()
    segno.make(ctx.invitation_link(bidder)).save(picture, kind="svg", light="#fff", omitsize=True)
    return Response(picture.getvalue(), media_type="image/svg+xml")


@router.post("/bidders/{bidder_id}/revoke")
def revoke(ctx: CurrentRequest, auction_id: str, bidder_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        links.change(access, bidder_in(access, bidder_id), "revoked")
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}?done=revoked")


@router.post("/bidders/{bidder_id}/reissue")
def reissue(ctx: CurrentRequest, auction_id: str, bidder_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        links.change(access, bidder_in(access, bidder_id), "reissued")
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}?done=reissued")


@router.post("/bidders/{bidder_id}/remove")
def uninvite(ctx: CurrentRequest, auction_id: str, bidder_id: str) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
        invitations.uninvite(access, bidder_in(access, bidder_id))
    return redirect(f"/auctions/{auction_id}/bidders?done=removed")


def _list(
    ctx: RequestContext, auction_id: str, page: int, typed: str = "", **context: Any
) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        bidders = invitations.bidders_of(access, window(page))
        return ctx.render(
            "organiser/bidders.html",
            auction=access.auction,
            now=access.now,
            bidders=bidders,
            links={
                b.id: ctx.invitation_link(b) for b in bidders.items if invitations.can_accept(b)
            },
            emails=mail.statuses(access, bidders.items),
            turnout=invitations.turnout(access),
            obstacles=drafts.obstacles(access),
            cautions=cautions.of(access),
            asking=applicants.count_waiting(access),
            can_email=bool(ctx.host.settings.smtp_host),
            is_local=urlsplit(ctx.base_url).hostname in ("localhost", "127.0.0.1", "::1"),
            typed=typed,
            **context,
        )
