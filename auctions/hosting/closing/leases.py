"""A worker's hold on a job. If the worker dies, the lease runs out and another takes over."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.hosting.closing import lanes
from auctions.storage.database import DatabaseFailedError
from auctions.storage.tables import Auction, Job

LEASE = timedelta(seconds=15)
_HEARTBEAT_SECONDS = 0.5
_GRACE_SECONDS = 2


class LeaseLostError(Exception):
    """The job was stopped or put aside, or another worker has taken it over."""


@dataclass
class Lease:
    """One worker's hold on one job."""

    host: Host
    auction_id: str
    token: str
    since: datetime
    progress: tuple[str, int, int] = ("Reading the bids", 0, 1)
    is_overtime: bool = False
    """Whether its search is going on past the time limit."""
    is_lost: bool = False

    def check(self) -> None:
        """End the work, if the heartbeat has found that it is no longer wanted."""
        if self.is_lost:
            raise LeaseLostError

    def report(self, stage: str, done: int, total: int) -> None:
        """Note progress, for the next heartbeat to store."""
        self.check()
        self.progress = stage, done, total

    @contextmanager
    def held(self, *, write: bool = True) -> Iterator[tuple[OrganiserAccess, Job]]:
        """A transaction on the job, if the lease still holds."""
        with self.host.database.transaction(write=write, scope=self.auction_id) as transaction:
            job = transaction.session.get(Job, self.auction_id)
            if job is None or job.lease != self.token:
                raise LeaseLostError
            auction = transaction.session.get_one(Auction, self.auction_id)
            yield OrganiserAccess(transaction.session, transaction.now, auction), job


class Worker:
    """The process that a job runs in. This plain one is the caller's own, and is left as it is."""

    def step_aside(self) -> None:
        """The job is long: let it go on in the background, while another worker takes new jobs."""

    def abandon(self) -> None:
        """The job has lost its lease, and its code does not come back."""


@contextmanager
def heartbeat(lease: Lease, worker: Worker) -> Iterator[None]:
    """Renew a lease, and store its progress, for as long as the work goes on."""
    finished = threading.Event()

    def beat() -> None:
        try:
            while not finished.wait(_HEARTBEAT_SECONDS):
                with suppress(DatabaseFailedError):
                    if _renew(lease):
                        worker.step_aside()
        except LeaseLostError:
            lease.is_lost = True
            if not finished.wait(_GRACE_SECONDS):
                worker.abandon()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


def _renew(lease: Lease) -> bool:
    """Returns whether the job goes on as a long one. Without room for that, it is put aside."""
    with lease.held() as (access, job):
        job.leased_until = access.now + LEASE
        job.stage, job.done, job.total = lease.progress
        is_long = access.now - lease.since >= lanes.QUICK_FOR
        lane = lanes.OVERTIME if lease.is_overtime else lanes.LONG if is_long else lanes.QUICK
        if lane > job.lane:
            access.take_turn(lanes.SCOPE)
            job.lane = lane
            if lane > lanes.last_with_room(access, lease.host.settings, job.auction_id):
                job.lease, job.attempts = None, 0
                job.stage, job.done, job.total = "Waiting for another long clearing to end", 0, 1
        return job.lease is not None and job.lane > lanes.QUICK
