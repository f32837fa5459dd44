"""An organiser's bidders and their invitations."""

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.access.host import bidder_in
from auctions.hosting.bidding import links
from auctions.hosting.people import invitations, mail
from auctions.hosting.setup import tenders
from auctions.records.writing import pseudonym
from auctions.storage.tables import Bidder
from web.api import schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest, RequestContext

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Invitations"])


class SupplierDetails(schemas.Sent):
    details: dict[schemas.Text, schemas.Text] = Field(max_length=40)


@router.get("/bidders")
def list_bidders(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Bidder]:
    """Who is invited and who has bid; never what."""
    with ctx.host.as_organiser(token, auction_id) as access:
        bidders = invitations.bidders_of(access, window)
        emails = mail.statuses(access, bidders.items)
        return listing(bidders, lambda bidder: _show(ctx, bidder, emails.get(bidder.id)))


@router.post("/bidders", status_code=201)
def invite_bidders(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: schemas.NewBidders
) -> list[schemas.Bidder]:
    """Add bidders, and get their invitations."""
    people = [(f"bidders.{index}", new.name, new.email) for index, new in enumerate(sent.bidders)]
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        invited = invitations.invite(access, people)
        for (place, *_), bidder, new in zip(people, invited, sent.bidders, strict=True):
            if new.details:
                tenders.describe(access, bidder, new.details.items(), f"{place}.details")
        return [_show(ctx, bidder) for bidder in invited]


@router.put("/bidders/{bidder_id}/details")
def describe_supplier(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str, sent: SupplierDetails
) -> schemas.Bidder:
    """Replace the free columns of a tender's supplier."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        supplier = bidder_in(access, bidder_id)
        tenders.describe(access, supplier, sent.details.items(), "details")
        return _show(ctx, supplier)


@router.post("/email")
def email_bidders(ctx: CurrentRequest, token: Token, auction_id: str) -> schemas.Emailed:
    """E-mail each invitation that has an address and was not sent yet.

    What cannot go at once is `waiting`, and is tried again. A refusal for good is answered with
    422, and does not stop the others.
    """
    emailed = mail.email_invitations(ctx.host, token, auction_id, ctx.base_url)
    return schemas.Emailed(sent=emailed.sent, waiting=emailed.waiting)


@router.post("/bidders/{bidder_id}/revoke")
def revoke_bidder(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str
) -> schemas.Bidder:
    """End a bidder's links and keys. Bids that they made still count."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        links.change(access, bidder := bidder_in(access, bidder_id), "revoked")
        return _show(ctx, bidder)


@router.post("/bidders/{bidder_id}/reissue")
def reissue_bidder(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str
) -> schemas.Bidder:
    """Replace a bidder's links and keys with a new invitation."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        links.change(access, bidder := bidder_in(access, bidder_id), "reissued")
        return _show(ctx, bidder)


@router.delete("/bidders/{bidder_id}", status_code=204)
def remove_bidder(ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str) -> None:
    """Remove a bidder who has never bid."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        invitations.uninvite(access, bidder_in(access, bidder_id))


def _show(ctx: RequestContext, bidder: Bidder, email: mail.Status | None = None) -> schemas.Bidder:
    shown = schemas.Bidder.model_validate(bidder)
    if email:
        shown.email_state, shown.email_note = email.state, email.note
    shown.pseudonym = pseudonym(bidder.number) if bidder.number else None
    if invitations.can_accept(bidder):
        shown.link, shown.token = (
            ctx.invitation_link(bidder),
            ctx.host.invitation_token(bidder),
        )
    return shown
