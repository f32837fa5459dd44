"""How a bidder gets in: by accepting an invitation, or later by their private link."""

from contextlib import suppress

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import invitations
from web.http.context import CSRF_COOKIE, Visiting, redirect
from web.http.forms import Posted

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/invitation")
def invitation(visit: Visiting, bidder_id: str, token: str = "") -> Response:
    """Looking spends nothing, since mail scanners open links too."""
    with suppress(NotSignedInError), visit.house.seat(visit.bidder_key, bidder_id):
        return redirect(f"/bid/{bidder_id}")
    with visit.house.invited(token, bidder_id) as invited:
        invitations.check_unspent(invited.bidder)
        bidder = invited.bidder
        return visit.render(
            "bidder/invitation.html",
            auction=bidder.auction,
            bidder=bidder,
            token=token,
            now=invited.now,
        )


@router.post("/invitation")
def accept(visit: Visiting, bidder_id: str, form: Posted) -> Response:
    """The key follows from the browser's own secret, so a double click locks nobody out."""
    secret = visit.house.sign("key", f"{form['token']}:{visit.request.cookies[CSRF_COOKIE]}")
    with visit.house.invited(form["token"], bidder_id, write=True) as invited:
        key = invitations.accept(invited, secret)
    return visit.seated(bidder_id, key)


@router.get("/enter")
def enter(visit: Visiting, bidder_id: str, key: str = "") -> Response:
    with visit.house.seat(key, bidder_id):
        return visit.seated(bidder_id, key)
