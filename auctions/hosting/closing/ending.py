"""How an organiser ends the bidding: closing, cancelling, and stopping or retrying a clearing."""

from sqlalchemy import select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import end_of, require, stage
from auctions.hosting.bidding.period import announce, drop_clearing, queue_clearing
from auctions.hosting.closing import public_value
from auctions.hosting.scenarios import queue
from auctions.hosting.setup import fields as typed
from auctions.storage.tables import Job


def cancel(access: OrganiserAccess, reason: str) -> None:
    """End an auction with no result. Bids that nobody has seen stay sealed for good."""
    if is_tender := access.auction.is_tender:
        require(access.auction, "cancel", "open", "clearing", "review", "failed")
        drop_clearing(access)
    elif not public_value.wait_of(access):  # A source that has gone for good must not hold it up.
        require(access.auction, "cancel", "open", "failed", now=access.now)
    why = typed.read_one("reason", typed.prose, reason)
    access.auction.state, access.auction.awaits_bids = "cancelled", False
    what = "buyer cancelled the tender" if is_tender else "organiser cancelled the auction"
    announce(access, f"The {what}. {why}".strip())


def close(access: OrganiserAccess) -> None:
    """Stop the bidding, and queue the clearing in the same transaction. It starts once
    `sealing` has found that no bid is still on its way."""
    auction = access.auction
    require(auction, "close bidding", "open")
    if access.now < end_of(auction):
        what = f"buyer closed round {auction.round}" if auction.is_tender else ""
        announce(access, f"The {what or 'organiser closed the bidding'} before the deadline.")
    auction.closed_at, auction.awaits_bids = min(access.now, end_of(auction)), True
    queue_clearing(access)


def stop(access: OrganiserAccess) -> None:
    """Halt a clearing, which can then be retried or cancelled. What it had found is thrown away
    unseen, so the moment of stopping chooses no result."""
    if access.auction.is_tender:
        queue.stop(access)
        return
    require(access.auction, "stop the clearing", "clearing", now=access.now)
    if not can_stop(access):
        raise WrongStateError("You cannot stop the clearing: its lottery or its result is fixed.")
    if access.auction.state == "open":  # The deadline has passed, and no worker has noticed yet.
        close(access)
    job = access.session.get_one(Job, access.auction.id)
    job.lease, job.stopped, job.error = None, True, "The organiser stopped the clearing."
    job.stage, job.done, job.total = "Stopped", 0, 1
    access.auction.state = "failed"
    announce(access, "The organiser stopped the clearing, before it had any result.")


def can_stop(access: OrganiserAccess) -> bool:
    """Whether a clearing is under way, and has fixed nothing that stopping it could undo."""
    fixed = Job.lottery.is_not(None) | Job.outcome.is_not(None) | Job.waiting_until.is_not(None)
    too_late = select(Job.auction_id).where(Job.auction_id == access.auction.id, fixed)
    return stage(access.auction, access.now) == "clearing" and not access.session.scalar(too_late)


def retry(access: OrganiserAccess) -> None:
    """Queue a failed or stopped clearing again. The seed stays, so this is no second draw."""
    require(access.auction, "retry the clearing", "failed")
    job = access.session.get_one(Job, access.auction.id)
    if job.stopped:
        announce(access, "The organiser started the clearing again, with the same bids and rules.")
    job.retries += not job.stopped
    job.error, job.attempts, job.stopped = None, 0, False
    job.stage, job.done, job.total = "Waiting to start", 0, 1
    access.auction.state = "clearing"


def job_of(access: OrganiserAccess | BidderAccess) -> Job | None:
    """The clearing's progress, once bidding has closed."""
    return access.session.get(Job, access.auction.id)
