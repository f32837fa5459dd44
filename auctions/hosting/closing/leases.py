"""A worker's hold on a job. If the worker dies, the lease runs out and another takes over."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta

from auctions.hosting.access.host import Host, OrganiserAccess
from auctions.storage.database import DatabaseFailedError
from auctions.storage.tables import Auction, Job

LEASE = timedelta(seconds=15)
_HEARTBEAT_SECONDS = 0.5


class LeaseLostError(Exception):
    """Another worker has taken the job over."""


@dataclass
class Lease:
    """One worker's hold on one job."""

    host: Host
    auction_id: str
    token: str
    progress: tuple[str, int, int] = ("Reading the bids", 0, 1)

    def report(self, stage: str, done: int, total: int) -> None:
        """Note progress, for the next heartbeat to store."""
        self.progress = stage, done, total

    @contextmanager
    def held(self, *, write: bool = True) -> Iterator[tuple[OrganiserAccess, Job]]:
        """A transaction on the job, if the lease still holds."""
        with self.host.database.transaction(write=write) as transaction:
            job = transaction.session.get(Job, self.auction_id)
            if job is None or job.lease != self.token:
                raise LeaseLostError
            auction = transaction.session.get_one(Auction, self.auction_id)
            yield OrganiserAccess(transaction.session, transaction.now, auction), job


@contextmanager
def heartbeat(lease: Lease) -> Iterator[None]:
    """Renew a lease, and store its progress, for as long as the work goes on."""
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT_SECONDS):
            with suppress(LeaseLostError, DatabaseFailedError), lease.held() as (access, job):
                job.leased_until = access.now + LEASE
                job.stage, job.done, job.total = lease.progress

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
