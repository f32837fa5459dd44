"""How an organiser ends the bidding: closing, cancelling, and retrying a failed clearing."""

from auctions.hosting.access.host import Desk, Seat
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log
from auctions.hosting.bidding.period import announce
from auctions.hosting.closing import public_value
from auctions.hosting.setup import fields as typed
from auctions.storage.tables import Job


def cancel(desk: Desk, reason: str) -> None:
    """End an auction with no result. Its bids stay sealed for good."""
    if not public_value.wait_of(desk):  # A source that has gone for good must not hold it up.
        require(desk.auction, "cancel", "open", "failed", now=desk.now)
    why = typed.read_one("reason", typed.prose, reason)
    desk.auction.state = "cancelled"
    announce(desk, f"The organiser cancelled the auction. {why}".strip())


def close(desk: Desk) -> None:
    """Stop the bidding, and queue the clearing in the same transaction."""
    auction = desk.auction
    require(auction, "close bidding", "open")
    if desk.now < auction.deadline:
        announce(desk, "The organiser closed the bidding before the deadline.")
    auction.state, auction.closed_at = "clearing", min(desk.now, auction.deadline)
    auction_log.append(desk, auction.closed_at, kind="closing")
    desk.session.add(Job(auction_id=auction.id))


def retry(desk: Desk) -> None:
    """Queue a failed clearing again. The seed stays, so this is no second draw."""
    require(desk.auction, "retry the clearing", "failed")
    job = desk.session.get_one(Job, desk.auction.id)
    job.error, job.attempts, job.retries = None, 0, job.retries + 1
    job.stage, job.done, job.total = "Waiting to start", 0, 1
    desk.auction.state = "clearing"


def job_of(place: Desk | Seat) -> Job | None:
    """The clearing's progress, once bidding has closed."""
    return place.session.get(Job, place.auction.id)
