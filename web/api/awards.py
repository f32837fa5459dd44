"""A tender's approved award, and accepting or declining it."""

from fastapi import APIRouter
from pydantic import Field
from starlette.responses import Response

from auctions.hosting.access.host import bidder_in
from auctions.hosting.letters import answers, awards, standing
from web.api.conventions import Token
from web.api.schemas import Sent, Text
from web.http.context import CurrentRequest, download

router = APIRouter(tags=["Awards"])
_AUCTION, _BIDDER = "/auctions/{auction_id}", "/bidders/{bidder_id}"


class Accepting(Sent):
    revision: int | None = Field(
        None,
        description="That of the letter that was read. If it has been replaced, nothing is done.",
    )


class DecliningAward(Accepting):
    reason: Text = ""


@router.get(f"{_AUCTION}/award")
def get_award(ctx: CurrentRequest, token: Token, auction_id: str) -> standing.StandingAward:
    """The last approval, with each supplier's part and answer."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return standing.award_of(access)


@router.get(f"{_AUCTION}/award/export", response_class=Response)
def export_award(ctx: CurrentRequest, token: Token, auction_id: str) -> Response:
    """That as a workbook."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return download(standing.workbook(access), "", "award", "xlsx")


@router.post(f"{_AUCTION}{_BIDDER}/award/accept", status_code=204)
def record_acceptance(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    bidder_id: str,
    sent: Accepting | None = None,
) -> None:
    """Record an acceptance that came by other means. It is marked as the buyer's."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        answers.accept(access, bidder_in(access, bidder_id), sent.revision if sent else None)


@router.post(f"{_AUCTION}{_BIDDER}/award/decline", status_code=204)
def record_decline(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    bidder_id: str,
    sent: DecliningAward | None = None,
) -> None:
    """The same for a decline, also after an acceptance. The tender goes back under review."""
    sent = sent or DecliningAward.model_validate({})
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        answers.decline(access, bidder_in(access, bidder_id), sent.reason, sent.revision)


@router.get(f"{_BIDDER}/award/export", response_class=Response)
def export_own_award(ctx: CurrentRequest, token: Token, bidder_id: str) -> Response:
    """A winner's own lines, as a workbook. Their `letter` has them as JSON."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return download(awards.own_workbook(access), "", "award", "xlsx")


@router.post(f"{_BIDDER}/award/accept", status_code=204)
def accept_own_award(
    ctx: CurrentRequest, token: Token, bidder_id: str, sent: Accepting | None = None
) -> None:
    """Accept all of it. After that it cannot be declined."""
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        answers.accept(access, access.bidder, sent.revision if sent else None)


@router.post(f"{_BIDDER}/award/decline", status_code=204)
def decline_own_award(
    ctx: CurrentRequest, token: Token, bidder_id: str, sent: DecliningAward | None = None
) -> None:
    """Decline all of it. This is final, and none of the supplier's offers count any more."""
    sent = sent or DecliningAward.model_validate({})
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        answers.decline(access, access.bidder, sent.reason, sent.revision)
