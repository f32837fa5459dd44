"""An ascending auction as a stream of server-sent events, and the e-mail when outbid."""

from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import Field
from starlette.responses import Response

from auctions.hosting.access.audience import as_audience, as_bidding_audience
from auctions.hosting.bidding import outbidding
from auctions.hosting.people import outbid
from web.api.conventions import Token
from web.api.schemas import Sent, Shown
from web.http.context import CurrentRequest
from web.live import streams
from web.live.ascending import ASCENDING

router = APIRouter(tags=["Ascending auctions"])

Since = Annotated[str, Query(description="The last event's id, if no `Last-Event-ID` is sent.")]
Once = Annotated[bool, Query(description="End after the present state, for polling.")]
_STREAM: dict[int | str, dict[str, Any]] = {
    200: {"content": {"text/event-stream": {"schema": {"type": "object"}}}}
}


class OutbidSwitch(Sent):
    enabled: bool


class OutbidMail(Shown):
    enabled: bool
    obstacle: str | None = Field(description="Why none can be sent, if that is so.")


@router.get("/auctions/{auction_id}/events", response_class=Response, responses=_STREAM)
def follow_auction(
    ctx: CurrentRequest, auction_id: str, since: Since = "", once: Once = False
) -> Response:
    """Server-sent events, for the team, or with no token if the board is public.

    A `state` event comes at once and after changes. Its id is its `version`, and it also has
    `state`, `paused`, `end`, `seconds_left`, `increment`, `total`, `leaders`, and the last 20 of
    `recent` bids and of `notices`. Versions may be skipped. A `time` event has the server's `now`,
    every five seconds.
    """
    token = ctx.bearer() if "authorization" in ctx.request.headers else None
    with as_audience(ctx.host, token, auction_id) as access:
        return streams.respond(ctx, access, ASCENDING, since, once)


@router.get("/bidders/{bidder_id}/events", response_class=Response, responses=_STREAM)
def follow_as_bidder(
    ctx: CurrentRequest, token: Token, bidder_id: str, since: Since = "", once: Once = False
) -> Response:
    """The same events, for a bidder. They end when the bidder's link is revoked."""
    with as_bidding_audience(ctx.host, token, bidder_id) as access:
        return streams.respond(ctx, access, ASCENDING, since, once)


@router.get("/bidders/{bidder_id}/outbid-email")
def get_outbid_email(ctx: CurrentRequest, token: Token, bidder_id: str) -> OutbidMail:
    """Whether you are e-mailed when you are outbid."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return OutbidMail.model_validate(outbid.choice(ctx.host, access))


@router.put("/bidders/{bidder_id}/outbid-email")
def set_outbid_email(
    ctx: CurrentRequest, token: Token, bidder_id: str, sent: OutbidSwitch
) -> OutbidMail:
    """It goes to the address that you were invited with, at most once in five minutes."""
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        return OutbidMail.model_validate(outbidding.switch(ctx.host, access, sent.enabled))
