"""How a bidder gets in: by accepting an invitation, or later by their private link."""

from contextlib import suppress

from fastapi import APIRouter
from starlette.responses import Response

from auctions.hosting.access.refusals import NotSignedInError
from auctions.hosting.people import invitations
from web.http.context import CSRF_COOKIE, CurrentRequest, redirect
from web.http.forms import Posted

router = APIRouter(prefix="/bid/{bidder_id}")


@router.get("/invitation")
def invitation(ctx: CurrentRequest, bidder_id: str, token: str = "") -> Response:
    """Looking spends nothing, since mail scanners open links too."""
    with suppress(NotSignedInError), ctx.host.as_bidder(ctx.bidder_key, bidder_id):
        return redirect(f"/bid/{bidder_id}")
    with ctx.host.as_invitee(token, bidder_id) as invited:
        invitations.check_unspent(invited.bidder)
        bidder = invited.bidder
        return ctx.render(
            "bidder/invitation.html",
            auction=bidder.auction,
            bidder=bidder,
            token=token,
            now=invited.now,
        )


@router.post("/invitation")
def accept(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    """The key follows from the browser's own secret, so a double click locks nobody out."""
    secret = ctx.host.sign("key", f"{form['token']}:{ctx.request.cookies[CSRF_COOKIE]}")
    with ctx.host.as_invitee(form["token"], bidder_id, write=True) as invited:
        key = invitations.accept(invited, secret)
    return ctx.enter_as_bidder(bidder_id, key)


@router.get("/enter")
def enter(ctx: CurrentRequest, bidder_id: str, key: str = "") -> Response:
    with ctx.host.as_bidder(key, bidder_id):
        return ctx.enter_as_bidder(bidder_id, key)
