"""Closing auctions at their deadlines, and clearing them in steps that survive a crash.

A worker leases a job and renews the lease while it works. If it dies, the lease runs out and
another takes over. Nothing is drawn twice: the seed was fixed at opening, the outcome is stored
before anything is shown, a stored outcome is never computed again, and only the holder of the
lease may write.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.exc import OperationalError

from auctions.clearing import clear
from auctions.hosting import keys, lifecycle, practice
from auctions.hosting.house import Desk
from auctions.hosting.logs import LOG, frames
from auctions.hosting.results import sealed_book, split_by_bidder
from auctions.storage.database import Database, Transaction
from auctions.storage.tables import Auction, Bidder, Job, Key
from mechanisms.fates import fates
from mechanisms.outcome import Outcome
from solvers.errors import SolverError

LEASE = timedelta(seconds=15)
MOST_ATTEMPTS = 5
"""A clearing that keeps killing its worker must not be tried for ever."""
_HEARTBEAT_SECONDS = 0.5


class _LeaseLostError(Exception):
    """Another worker has taken the job over."""


@dataclass
class Claim:
    """One worker's hold on one job."""

    database: Database
    auction_id: str
    lease: str
    progress: tuple[str, int, int] = ("Reading the bids", 0, 1)

    def report(self, stage: str, done: int, total: int) -> None:
        """Note progress, for the next heartbeat to store."""
        self.progress = stage, done, total

    @contextmanager
    def held(self, *, write: bool = True) -> Iterator[tuple[Desk, Job]]:
        """A transaction on the job, if the lease is still this claim's."""
        with self.database.transaction(write=write) as transaction:
            job = transaction.session.get(Job, self.auction_id)
            if job is None or job.lease != self.lease:
                raise _LeaseLostError
            auction = transaction.session.get_one(Auction, self.auction_id)
            yield Desk(transaction.session, transaction.now, auction), job


def work_once(database: Database, time_limit: float) -> bool:
    """Close what is due, and clear one auction. Returns whether there was one to clear."""
    claim = claim_job(database)
    if claim:
        run_job(claim, time_limit)
    return claim is not None


def claim_job(database: Database) -> Claim | None:
    """Lease the job that has waited longest. An idle poll takes no write lock."""
    with database.transaction() as transaction:
        work = select(Auction.id).outerjoin(Job).where(_due(transaction) | _unclaimed(transaction))
        if transaction.session.scalar(work.limit(1)) is None:
            return None
    with database.transaction(write=True) as transaction:
        session = transaction.session
        for auction in session.scalars(select(Auction).where(_due(transaction))).all():
            lifecycle.close(Desk(session, transaction.now, auction))
        waiting = select(Job, Auction).join(Auction).where(_unclaimed(transaction))
        for job, auction in session.execute(waiting.order_by(Auction.closed_at)).all():
            if job.attempts >= MOST_ATTEMPTS:
                _fail(auction, job, "The worker kept stopping, perhaps for lack of memory.")
                continue
            job.lease, job.leased_until = keys.new_id(), transaction.now + LEASE
            job.attempts += 1
            return Claim(database, auction.id, job.lease)
    return None


def run_job(claim: Claim, time_limit: float) -> None:
    """Draw, explain and publish; or record why not."""
    with suppress(_LeaseLostError), _heartbeat(claim):
        try:
            _publish(claim, _drawn_outcome(claim, time_limit))
        except _LeaseLostError:
            raise
        except Exception as error:
            # Only a solver's own messages are known to hold no bids, which are still sealed.
            cause = str(error) if isinstance(error, SolverError) else _kind_of(error)
            LOG.error("Clearing %s failed: %s\n%s", claim.auction_id, cause, frames(error))
            with claim.held() as (desk, job):
                _fail(desk.auction, job, cause)


def tidy_up(database: Database) -> None:
    """Delete practice auctions and keys that have expired."""
    with database.transaction(write=True) as transaction:
        old = Auction.created_at < transaction.now - practice.KEPT_FOR
        transaction.session.execute(delete(Auction).where(Auction.organiser_id.is_(None), old))
        transaction.session.execute(delete(Key).where(Key.expires_at < transaction.now))


def _drawn_outcome(claim: Claim, time_limit: float) -> Outcome:
    with claim.held(write=False) as (desk, job):
        auction, book, stored, retries = desk.auction, sealed_book(desk), job.outcome, job.retries
    if stored:
        return Outcome.from_dict(stored, book)
    seconds = time_limit * 2 ** min(retries, 10)
    outcome = clear(
        book,
        mechanism=auction.mechanism,
        max_bundle=auction.max_bundle,
        max_wins=auction.max_wins,
        seed=auction.seed,
        time_limit=seconds,
        progress=claim.report,
    )
    if not outcome.optimal:
        raise SolverError(
            f"The exact search did not finish in {seconds:g} seconds, and an unproved result is "
            "never published. Each retry allows twice as long."
        )
    with claim.held() as (_, job):
        job.outcome = outcome.to_dict()
    return outcome


def _publish(claim: Claim, outcome: Outcome) -> None:
    with claim.held(write=False) as (desk, _):
        bidders = select(Bidder.name, Bidder.id).where(Bidder.auction_id == claim.auction_id)
        names = {name: bidder_id for name, bidder_id in desk.session.execute(bidders)}  # noqa: C416
    verdicts = split_by_bidder(outcome, fates(outcome, claim.report), names)
    with claim.held() as (desk, job):
        desk.session.add_all(verdicts)
        desk.auction.state, job.lease = "cleared", None
        job.stage, job.done, job.total = "Done", 1, 1


@contextmanager
def _heartbeat(claim: Claim) -> Iterator[None]:
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT_SECONDS):
            with suppress(_LeaseLostError, OperationalError), claim.held() as (desk, job):
                job.leased_until = desk.now + LEASE
                job.stage, job.done, job.total = claim.progress

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _due(transaction: Transaction) -> ColumnElement[bool]:
    return (Auction.state == "open") & (Auction.deadline <= transaction.now)


def _unclaimed(transaction: Transaction) -> ColumnElement[bool]:
    free = Job.lease.is_(None) | (Job.leased_until <= transaction.now)
    return (Auction.state == "clearing") & free


def _fail(auction: Auction, job: Job, cause: str) -> None:
    auction.state, job.error, job.lease = "failed", cause, None


def _kind_of(error: Exception) -> str:
    if isinstance(error, OperationalError):
        return f"The database failed: {error.orig}."
    if isinstance(error, MemoryError):
        return "The server ran out of memory."
    return f"An unexpected {type(error).__name__} stopped it; the server's log shows where."
