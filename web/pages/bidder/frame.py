"""What every page of a bidder's shows."""

from typing import Any

from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import period, queries
from auctions.hosting.letters.awards import has_letter
from web.http.context import RequestContext


def bidder_frame(ctx: RequestContext, access: BidderAccess) -> dict[str, Any]:
    """What the frame of every bidder's page shows."""
    shown = {
        "auction": access.auction,
        "bidder": access.bidder,
        "now": access.now,
        "notices": period.notices(access),
        "private_link": f"{ctx.base_url}/bid/{access.bidder.id}/enter?key={ctx.bidder_key}",
    }
    if not access.auction.is_tender:
        return shown
    asked = queries.queries_of(access)
    return shown | {
        "has_letter": has_letter(access),
        "was_queried": bool(asked),
        "unanswered": sum(not query.answer for query in asked) * queries.may_answer(access),
        "holds_still": True,
    }
