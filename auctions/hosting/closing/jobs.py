"""Closing auctions at their deadlines, and clearing them in steps that survive a crash.

Nothing is drawn twice: the seed was fixed at opening, the lottery and the public value are each
stored once, the outcome is stored before anything is shown and never computed again, and only the
holder of the job's lease may write.
"""

from contextlib import suppress
from functools import partial

from sqlalchemy import ColumnElement, delete, select

from auctions.clearing.bid_statuses import bid_statuses
from auctions.clearing.explanation import cut_short
from auctions.hosting.access import keys
from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.bidding import period, practice
from auctions.hosting.closing import awarding, beacon, lanes, leaders, sealing
from auctions.hosting.closing.drawing import AwaitingValueError, clock, drawn_outcome
from auctions.hosting.closing.leases import LEASE, Lease, LeaseLostError, Worker, heartbeat
from auctions.hosting.closing.results import split_by_bidder
from auctions.hosting.server.logs import LOG, frames
from auctions.storage.database import Database, DatabaseFailedError, Transaction
from auctions.storage.tables import Auction, Bidder, Job, Key
from mechanisms.model.outcome import Outcome
from solvers.model.errors import SolverError

MOST_ATTEMPTS = 5
"""A clearing that keeps killing its worker must not be tried for ever."""


def work_once(host: Host, time_limit: float, worker: Worker | None = None) -> bool:
    """Close what is due, and work on one auction. Returns whether there was one to work on."""
    beacon.fetch_due(host)
    lease = claim_job(host)
    if lease:
        run_job(lease, time_limit, worker)
    return lease is not None


def claim_job(host: Host) -> Lease | None:
    """Lease the oldest job that there is room for. An idle poll takes no write lock."""
    sealing.close_due(host)
    with host.database.transaction() as transaction:
        waiting = select(Auction.id).join(Job).where(_claimable(transaction, host))
        queue = transaction.session.scalars(waiting.order_by(Auction.closed_at)).all()
    return next(filter(None, (_claim(host, auction_id) for auction_id in queue)), None)


def _claim(host: Host, auction_id: str) -> Lease | None:
    with host.database.transaction(write=True, scope=auction_id) as transaction:
        transaction.take_turn(lanes.SCOPE)
        own = select(Job, Auction).join(Auction).where(Auction.id == auction_id)
        for job, auction in transaction.session.execute(own.where(_claimable(transaction, host))):
            if job.attempts >= MOST_ATTEMPTS:
                access = OrganiserAccess(transaction.session, transaction.now, auction)
                _fail(access, job, "The worker kept stopping, perhaps for lack of memory.")
                continue
            job.lease, job.leased_until = keys.new_id(), transaction.now + LEASE
            job.attempts += 1
            return Lease(host, auction.id, job.lease, transaction.now)
    return None


def run_job(lease: Lease, time_limit: float, worker: Worker | None = None) -> None:
    """Draw, explain and publish; or wait for the public value; or record why not. Of a tender,
    solve the scenarios."""
    with suppress(LeaseLostError), heartbeat(lease, worker or Worker()):
        try:
            with lease.held(write=False) as (access, _):
                auction = access.auction
            if auction.is_tender:
                awarding.solve_due(lease, time_limit, partial(_logged_cause, lease))
            elif auction.is_ascending:
                _publish(lease, leaders.final_outcome(lease, clock(lease, time_limit)))
            else:
                with suppress(AwaitingValueError):
                    _publish(lease, drawn_outcome(lease, time_limit))
        except Exception as error:
            cause = _logged_cause(lease, error)
            with lease.held() as (access, job):
                _fail(access, job, cause)


def tidy_up(database: Database) -> None:
    """Delete practice auctions and keys that have expired."""
    with database.transaction(write=True) as transaction:
        old = Auction.created_at < transaction.now - practice.KEPT_FOR
        transaction.session.execute(delete(Auction).where(Auction.organiser_id.is_(None), old))
        transaction.session.execute(delete(Key).where(Key.expires_at < transaction.now))


def _publish(lease: Lease, outcome: Outcome) -> None:
    with lease.held(write=False) as (access, _):
        bidders = select(Bidder.name, Bidder.id).where(Bidder.auction_id == lease.auction_id)
        names = {name: bidder_id for name, bidder_id in access.session.execute(bidders)}  # noqa: C416
    own_results = split_by_bidder(outcome, bid_statuses(outcome, lease.report), names)
    with lease.held() as (access, job):
        access.session.add_all(own_results)
        if not outcome.optimal:
            period.announce(access, cut_short(outcome, access.auction.currency))
        access.auction.state, job.lease = "cleared", None
        job.stage, job.done, job.total = "Done", 1, 1


def _claimable(transaction: Transaction, host: Host) -> ColumnElement[bool]:
    free = Job.lease.is_(None) | (Job.leased_until <= transaction.now)
    has_room = Job.lane <= lanes.last_with_room(transaction, host.settings)
    is_sealed = (Auction.state == "clearing") & ~Auction.awaits_bids
    return is_sealed & Job.waiting_until.is_(None) & free & has_room


def _fail(access: OrganiserAccess, job: Job, cause: str) -> None:
    if access.auction.is_tender:
        awarding.fail(access, job, cause)
    else:
        access.auction.state, job.error, job.lease = "failed", cause, None


def _logged_cause(lease: Lease, error: Exception) -> str:
    """An error that is no fault of the clearing is raised again."""
    if isinstance(error, LeaseLostError) or (isinstance(error, DatabaseFailedError) and error.lost):
        raise error  # Once a lost database is back, the lease runs out and the job resumes.
    # Only a solver's own messages are known to hold no bids, which are still sealed.
    cause = str(error) if isinstance(error, SolverError) else _kind_of(error)
    LOG.error("Clearing %s failed: %s\n%s", lease.auction_id, cause, frames(error))
    return cause


def _kind_of(error: Exception) -> str:
    if isinstance(error, DatabaseFailedError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory."
    return "An unexpected fault stopped it; the server's log shows which, and where."
