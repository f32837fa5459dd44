"""An organiser's bidders and their invitations."""

from functools import partial

from fastapi import APIRouter

from auctions.hosting.access.host import bidder_at
from auctions.hosting.people import invitations, mail
from auctions.records.writing import pseudonym
from auctions.storage.tables import Bidder
from web.api import schemas
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import Visit, Visiting

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Invitations"])


@router.get("/bidders")
def list_bidders(
    visit: Visiting, token: Token, auction_id: str, window: Paging
) -> Listing[schemas.Bidder]:
    """Who is invited and who has bid; never what."""
    with visit.house.desk(token, auction_id) as desk:
        return listing(invitations.bidders_of(desk, window), partial(_show, visit))


@router.post("/bidders", status_code=201)
def invite_bidders(
    visit: Visiting, token: Token, auction_id: str, sent: schemas.NewBidders
) -> list[schemas.Bidder]:
    """Add bidders, and get their invitations."""
    people = [(f"bidders.{index}", new.name, new.email) for index, new in enumerate(sent.bidders)]
    with visit.house.desk(token, auction_id, write=True) as desk:
        return [_show(visit, bidder) for bidder in invitations.invite(desk, people)]


@router.post("/email")
def email_bidders(visit: Visiting, token: Token, auction_id: str) -> schemas.Emailed:
    """E-mail each invitation that has an address and was not sent yet."""
    sent = mail.email_invitations(visit.house, token, auction_id, visit.invitation_link)
    return schemas.Emailed(sent=sent)


@router.post("/bidders/{bidder_id}/revoke")
def revoke_bidder(visit: Visiting, token: Token, auction_id: str, bidder_id: str) -> schemas.Bidder:
    """End a bidder's links and keys. Bids that they made still count."""
    with visit.house.desk(token, auction_id, write=True) as desk:
        invitations.revoke(desk, bidder := bidder_at(desk, bidder_id))
        return _show(visit, bidder)


@router.post("/bidders/{bidder_id}/reissue")
def reissue_bidder(
    visit: Visiting, token: Token, auction_id: str, bidder_id: str
) -> schemas.Bidder:
    """Replace a bidder's links and keys with a new invitation."""
    with visit.house.desk(token, auction_id, write=True) as desk:
        invitations.reissue(desk, bidder := bidder_at(desk, bidder_id))
        return _show(visit, bidder)


@router.delete("/bidders/{bidder_id}", status_code=204)
def remove_bidder(visit: Visiting, token: Token, auction_id: str, bidder_id: str) -> None:
    """Remove a bidder who has never bid."""
    with visit.house.desk(token, auction_id, write=True) as desk:
        invitations.uninvite(desk, bidder_at(desk, bidder_id))


def _show(visit: Visit, bidder: Bidder) -> schemas.Bidder:
    shown = schemas.Bidder.model_validate(bidder)
    shown.pseudonym = pseudonym(bidder.number) if bidder.number else None
    if invitations.can_accept(bidder):
        shown.link, shown.token = (
            visit.invitation_link(bidder),
            visit.house.invitation_token(bidder),
        )
    return shown
