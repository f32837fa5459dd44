"""The terms that bidders accept, amendments, and disqualifying."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.access.host import BidderAccess, bidder_in
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.bidding import amendments, conditions, disqualifying
from web.api import schemas
from web.api.auctions import as_typed, show_auction
from web.api.conventions import Token
from web.api.schemas import Amount, Sent, Shown, Text
from web.http.context import CurrentRequest

router = APIRouter(tags=["Terms and amendments"])

_MOST_LOTS = 1000


class NewConditions(Sent):
    text: str = Field(description="Empty for none.", max_length=2 * conditions.LONGEST)
    note: Text = Field("", description="For the amendment, if the auction is open.")


class Conditions(Shown):
    text: str
    hash: str


class OwnConditions(Conditions):
    accepted_at: datetime | None


class Agreement(Sent):
    hash: Text = Field(description="That of the terms which you have read.")


class AmendedLot(Sent):
    name: Text = Field(description="A new name adds a lot.", examples=["Corner"])
    description: Text | None = None
    supply: int | None = None
    reserve: Amount | None = None
    baseline: Amount | None = Field(None, description="In a tender. Suppliers are not told.")


class NewAmendment(Sent):
    note: Text = ""
    lots: list[AmendedLot] = Field([], max_length=_MOST_LOTS, fail_fast=True)
    withdrawn: list[Text] = Field([], max_length=_MOST_LOTS, fail_fast=True)


class Disqualification(Sent):
    reason: Text = Field(examples=["No deposit was paid."])


@router.get("/auctions/{auction_id}/terms")
def get_conditions(ctx: CurrentRequest, token: Token, auction_id: str) -> Conditions:
    """The terms that bidders must accept."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return Conditions(text=access.auction.conditions, hash=conditions.hash_of(access.auction))


@router.put("/auctions/{auction_id}/terms", status_code=204)
def set_conditions(ctx: CurrentRequest, token: Token, auction_id: str, sent: NewConditions) -> None:
    """Replace the terms. In an open auction that is an amendment, and bidders accept them anew."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        conditions.set_conditions(access, sent.text, sent.note)


@router.post("/auctions/{auction_id}/amendments", status_code=201)
def amend_auction(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: NewAmendment
) -> schemas.Auction:
    """Change, add or withdraw an open auction's lots. What is left out of a lot stays as it is."""
    rows = [(f"lots.{index}.", as_typed(lot)) for index, lot in enumerate(sent.lots)]
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        amendments.amend(access, sent.note, amendments.typed_lots(access, rows, sent.withdrawn))
        return show_auction(access)


@router.post("/auctions/{auction_id}/bidders/{bidder_id}/disqualify", status_code=204)
def disqualify_bidder(
    ctx: CurrentRequest, token: Token, auction_id: str, bidder_id: str, sent: Disqualification
) -> None:
    """Leave a bidder's bids out, for good. The reason goes into the record."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        disqualifying.disqualify(access, bidder_in(access, bidder_id), sent.reason)


@router.get("/bidders/{bidder_id}/terms")
def get_own_conditions(ctx: CurrentRequest, token: Token, bidder_id: str) -> OwnConditions:
    """The terms. If there are any, accept them before you bid."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        require(access.auction, "see the terms", *ANNOUNCED)
        return _own(access)


@router.post("/bidders/{bidder_id}/terms")
def accept_conditions(
    ctx: CurrentRequest, token: Token, bidder_id: str, sent: Agreement
) -> OwnConditions:
    """Accept the terms. That goes into the signed log."""
    with ctx.bidding(token, bidder_id) as access:
        conditions.accept(access, sent.hash)
        return _own(access)


def _own(access: BidderAccess) -> OwnConditions:
    text, accepted_at = access.auction.conditions, access.bidder.agreed_at
    return OwnConditions(
        text=text, hash=conditions.hash_of(access.auction), accepted_at=accepted_at
    )
