"""Asking to join an auction, which needs no token, and the organiser's answer."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import Field

from auctions.hosting.access import keys
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.people import applicants
from auctions.storage.tables.team import Decision
from web.api import schemas
from web.api.auctions import summary
from web.api.conventions import Listing, Paging, Token, listing
from web.http.context import CurrentRequest, RequestContext

router = APIRouter(tags=["Requests to join"])


class Switch(schemas.Sent):
    on: bool


class PublicPage(schemas.Shown):
    on: bool
    link: str


class PublicAuction(schemas.Shown):
    auction: schemas.AuctionSummary
    terms: str = Field(description="What a bidder accepts before bidding.")
    lots: Listing[schemas.Lot]


class NewRequest(schemas.Sent):
    name: schemas.Text = Field(examples=["Bakery"])
    email: schemas.Text = Field(examples=["bakery@example.org"])
    note: schemas.Text = ""


class Asked(schemas.Shown):
    id: str
    token: str = Field(description="Keep it: it gets the answer.")
    link: str = Field(description="The same, as a page.")


class JoinAnswer(schemas.Shown):
    state: Decision
    bidder_id: str | None
    invitation: str | None = Field(description="The token to accept, while it can be accepted.")


class JoinRequest(schemas.Shown):
    id: str
    name: str
    email: str = Field(description="As it was typed. Nobody has verified it.")
    note: str
    asked_at: datetime
    state: Decision
    bidder_id: str | None


class Approval(schemas.Sent):
    name: schemas.Text = Field("", description="The bidder's name, if not the one that was typed.")


@router.get("/auctions/{auction_id}/public-page")
def get_public_page(ctx: CurrentRequest, token: Token, auction_id: str) -> PublicPage:
    """Whether anyone may ask to join, and where."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return _public_page(ctx, access)


@router.put("/auctions/{auction_id}/public-page")
def set_public_page(ctx: CurrentRequest, token: Token, auction_id: str, sent: Switch) -> PublicPage:
    """Put up or take down the page that shows anyone the rules and lots, and takes requests."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        applicants.take_requests(access, sent.on)
        return _public_page(ctx, access)


@router.get("/auctions/{auction_id}/requests")
def list_requests(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    window: Paging,
    state: Decision | None = None,
) -> Listing[JoinRequest]:
    """Who has asked to join, oldest first."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(applicants.requests_of(access, window, state), JoinRequest.model_validate)


@router.post("/auctions/{auction_id}/requests/{request_id}/approve")
def approve_request(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    request_id: str,
    sent: Approval | None = None,
) -> JoinRequest:
    """Make them a bidder."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        (approved,) = applicants.approve(access, {request_id: sent.name if sent else ""})
        return JoinRequest.model_validate(approved)


@router.post("/auctions/{auction_id}/requests/{request_id}/decline")
def decline_request(
    ctx: CurrentRequest, token: Token, auction_id: str, request_id: str
) -> JoinRequest:
    """Say no. The request can still be approved later."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        (declined,) = applicants.decline(access, [request_id])
        return JoinRequest.model_validate(declined)


@router.get("/ask/{auction_id}")
def get_public_auction(ctx: CurrentRequest, auction_id: str, window: Paging) -> PublicAuction:
    """An auction that takes requests, with up to 25 of its lots at a time."""
    with ctx.host.as_visitor(auction_id) as access:
        return PublicAuction(
            auction=summary(access.auction, access.now),
            terms=access.auction.conditions,
            lots=listing(applicants.public_lots(access, window), schemas.Lot.model_validate),
        )


@router.post("/ask/{auction_id}", status_code=201)
def ask_to_join(ctx: CurrentRequest, auction_id: str, sent: NewRequest) -> Asked:
    """Ask to become a bidder."""
    ctx.throttle.count("requests to join from an address", ctx.address)
    with ctx.host.as_visitor(auction_id, write=True) as access:
        applicant = applicants.ask(access, keys.new_id(), sent.name, sent.email, sent.note)
    link = ctx.base_url + ctx.request_path(applicant)
    return Asked(id=applicant.id, token=ctx.host.request_token(applicant), link=link)


@router.get("/ask/{auction_id}/{request_id}")
def get_answer(
    ctx: CurrentRequest, auction_id: str, request_id: str, token: str = ""
) -> JoinAnswer:
    """The answer to your request. Once it is approved, accept the invitation as any bidder does."""
    with ctx.host.as_applicant(token, auction_id, request_id) as access:
        applicant, bidder = access.applicant, applicants.invited_as(access)
        invitation = ctx.host.invitation_token(bidder) if bidder else None
        return JoinAnswer(
            state=applicant.state, bidder_id=applicant.bidder_id, invitation=invitation
        )


def _public_page(ctx: RequestContext, access: OrganiserAccess) -> PublicPage:
    link = f"{ctx.base_url}/ask/{access.auction.id}"
    return PublicPage(on=access.auction.takes_requests, link=link)
