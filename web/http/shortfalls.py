"""Working out what one bidder's losing bids would have had to be, when that bidder asks."""

from functools import partial

from auctions.clearing.bid_statuses import bid_statuses
from auctions.hosting.closing import results
from web.http.context import RequestContext

_SECONDS = 20


def work_out(ctx: RequestContext, secret: str | None, bidder_id: str) -> None:
    """No transaction is open during the search. Bids that it does not settle keep a bound."""
    with ctx.host.as_bidder(secret, bidder_id) as access:
        if not (asked := results.to_work_out(access)):
            return
    outcome, bids = asked
    found = ctx.run(partial(bid_statuses, outcome, only=bids, seconds=_SECONDS))
    with ctx.host.as_bidder(secret, bidder_id, write=True) as access:
        results.keep_worked_out(access, found)
