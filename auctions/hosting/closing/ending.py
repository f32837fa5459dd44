"""How an organiser ends the bidding: closing, cancelling, and retrying a failed clearing."""

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log
from auctions.hosting.bidding.period import announce
from auctions.hosting.closing import public_value
from auctions.hosting.setup import fields as typed
from auctions.storage.tables import Job


def cancel(access: OrganiserAccess, reason: str) -> None:
    """End an auction with no result. Its bids stay sealed for good."""
    if not public_value.wait_of(access):  # A source that has gone for good must not hold it up.
        require(access.auction, "cancel", "open", "failed", now=access.now)
    why = typed.read_one("reason", typed.prose, reason)
    access.auction.state = "cancelled"
    announce(access, f"The organiser cancelled the auction. {why}".strip())


def close(access: OrganiserAccess) -> None:
    """Stop the bidding, and queue the clearing in the same transaction."""
    auction = access.auction
    require(auction, "close bidding", "open")
    if access.now < auction.deadline:
        announce(access, "The organiser closed the bidding before the deadline.")
    auction.state, auction.closed_at = "clearing", min(access.now, auction.deadline)
    auction_log.append(access, auction.closed_at, kind="closing")
    access.session.add(Job(auction_id=auction.id))


def retry(access: OrganiserAccess) -> None:
    """Queue a failed clearing again. The seed stays, so this is no second draw."""
    require(access.auction, "retry the clearing", "failed")
    job = access.session.get_one(Job, access.auction.id)
    job.error, job.attempts, job.retries = None, 0, job.retries + 1
    job.stage, job.done, job.total = "Waiting to start", 0, 1
    access.auction.state = "clearing"


def job_of(access: OrganiserAccess | BidderAccess) -> Job | None:
    """The clearing's progress, once bidding has closed."""
    return access.session.get(Job, access.auction.id)
