"""An organiser's bidders and their invitations."""

from functools import partial

from fastapi import APIRouter

from auctions.hosting.access.host import bidder_in
from auctions.hosting.people import invitations, mail
from auctions.records.writing import pseudonym
from auctions.storage.tables import Bidder
from web.api import schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest, RequestContext

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Invitations"])


@router.get("/bidders")
def list_bidders(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Bidder]:
    """Who is invited and who has bid; never what."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(invitations.bidders_of(access, window), partial(_show, ctx))


@router.post("/bidders", status_code=201)
def invite_bidders(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.NewBidders
) -> list[schemas.Bidder]:
    """Add bidders, and get their invitations."""
    people = [(f"bidders.{index}", new.name, new.email) for index, new in enumerate(sent.bidders)]
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return [_show(ctx, bidder) for bidder in invitations.invite(access, people)]


@router.post("/email")
def email_bidders(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Emailed:
    """E-mail each invitation that has an address and was not sent yet."""
    sent = mail.email_invitations(ctx.host, token, auction_id, ctx.invitation_link)
    return schemas.Emailed(sent=sent)


@router.post("/bidders/{bidder_id}/revoke")
def revoke_bidder(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str
) -> schemas.Bidder:
    """End a bidder's links and keys. Bids that they made still count."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        invitations.revoke(access, bidder := bidder_in(access, bidder_id))
        return _show(ctx, bidder)


@router.post("/bidders/{bidder_id}/reissue")
def reissue_bidder(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str
) -> schemas.Bidder:
    """Replace a bidder's links and keys with a new invitation."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        invitations.reissue(access, bidder := bidder_in(access, bidder_id))
        return _show(ctx, bidder)


@router.delete("/bidders/{bidder_id}", status_code=204)
def remove_bidder(ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str) -> None:
    """Remove a bidder who has never bid."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        invitations.uninvite(access, bidder_in(access, bidder_id))


def _show(ctx: RequestContext, bidder: Bidder) -> schemas.Bidder:
    shown = schemas.Bidder.model_validate(bidder)
    shown.pseudonym = pseudonym(bidder.number) if bidder.number else None
    if invitations.can_accept(bidder):
        shown.link, shown.token = (
            ctx.invitation_link(bidder),
            ctx.host.invitation_token(bidder),
        )
    return shown
