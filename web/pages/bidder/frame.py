"""What every page of a bidder's shows."""

from typing import Any

from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import period
from web.http.context import RequestContext


def bidder_frame(ctx: RequestContext, access: BidderAccess) -> dict[str, Any]:
    """What the frame of every bidder's page shows."""
    return {
        "auction": access.auction,
        "bidder": access.bidder,
        "now": access.now,
        "notices": period.notices(access),
        "private_link": f"{ctx.base_url}/bid/{access.bidder.id}/enter?key={ctx.bidder_key}",
    }
