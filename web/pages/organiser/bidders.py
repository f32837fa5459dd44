"""An organiser's bidders and their links. Nothing here can see a bid."""

import io
from typing import Any
from urllib.parse import urlsplit

import segno
from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.export import as_csv
from auctions.hosting.access.host import bidder_at
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.people import invitations, mail
from mechanisms.model.errors import InputError
from web.http.context import Visit, Visiting, download, redirect
from web.http.forms import PageNumber, Posted, refused, window

router = APIRouter(prefix="/auctions/{auction_id}")


@router.get("/bidders")
def bidders_page(visit: Visiting, auction_id: str, page: PageNumber = 1) -> Response:
    return _list(visit, auction_id, page)


@router.post("/bidders")
def invite(visit: Visiting, auction_id: str, form: Posted) -> Response:
    try:
        with visit.house.desk(visit.session, auction_id, write=True) as desk:
            invitations.invite(desk, invitations.read_people(form["bidders"]))
    except InputError as error:
        return _list(visit, auction_id, 1, typed=form["bidders"], **refused(error))
    return redirect(f"/auctions/{auction_id}/bidders?done=invited")


@router.get("/invitations.csv")
def invitations_csv(visit: Visiting, auction_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        rows = [(b.name, b.email, visit.invitation_link(b)) for b in invitations.awaited(desk)]
    content = as_csv([("bidder", "email", "link"), *rows])
    return download(content, desk.auction.title, "invitations", "csv")


@router.post("/email")
def email_invitations(visit: Visiting, auction_id: str) -> Response:
    try:
        sent = mail.email_invitations(visit.house, visit.session, auction_id, visit.invitation_link)
    except InputError as error:
        return _list(visit, auction_id, 1, **refused(error))
    return redirect(f"/auctions/{auction_id}/bidders?done={'emailed' if sent else 'none-emailed'}")


@router.get("/bidders/{bidder_id}")
def bidder_page(visit: Visiting, auction_id: str, bidder_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        bidder = bidder_at(desk, bidder_id)
        link = visit.invitation_link(bidder) if invitations.can_accept(bidder) else None
        return visit.render(
            "organiser/bidder.html", auction=desk.auction, now=desk.now, bidder=bidder, link=link
        )


@router.get("/bidders/{bidder_id}/qr.svg")
def qr_code(visit: Visiting, auction_id: str, bidder_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        bidder = bidder_at(desk, bidder_id)
        if not invitations.can_accept(bidder):
            raise WrongStateError("This invitation was accepted or revoked.")
    picture = io.BytesIO()
    segno.make(visit.invitation_link(bidder)).save(picture, kind="svg", light="#fff", omitsize=True)
    return Response(picture.getvalue(), media_type="image/svg+xml")


@router.post("/bidders/{bidder_id}/revoke")
def revoke(visit: Visiting, auction_id: str, bidder_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        invitations.revoke(desk, bidder_at(desk, bidder_id))
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}?done=revoked")


@router.post("/bidders/{bidder_id}/reissue")
def reissue(visit: Visiting, auction_id: str, bidder_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        invitations.reissue(desk, bidder_at(desk, bidder_id))
    return redirect(f"/auctions/{auction_id}/bidders/{bidder_id}?done=reissued")


@router.post("/bidders/{bidder_id}/remove")
def uninvite(visit: Visiting, auction_id: str, bidder_id: str) -> Response:
    with visit.house.desk(visit.session, auction_id, write=True) as desk:
        invitations.uninvite(desk, bidder_at(desk, bidder_id))
    return redirect(f"/auctions/{auction_id}/bidders?done=removed")


def _list(visit: Visit, auction_id: str, page: int, typed: str = "", **context: Any) -> Response:
    with visit.house.desk(visit.session, auction_id) as desk:
        bidders = invitations.bidders_of(desk, window(page))
        return visit.render(
            "organiser/bidders.html",
            auction=desk.auction,
            now=desk.now,
            bidders=bidders,
            links={
                b.id: visit.invitation_link(b) for b in bidders.items if invitations.can_accept(b)
            },
            turnout=invitations.turnout(desk),
            can_email=bool(visit.house.settings.smtp_host),
            is_local=urlsplit(visit.base_url).hostname in ("localhost", "127.0.0.1", "::1"),
            typed=typed,
            **context,
        )
