"""The end of an ascending auction: its leaders win, as they bid."""

from collections.abc import Callable

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.bidding import auction_log, live, placing
from auctions.hosting.closing.leases import Lease
from auctions.records import ascending
from auctions.records.canonical import canonical
from auctions.storage.tables import StoredRecord
from mechanisms.formats.ascending import Ascending
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome


def final_outcome(lease: Lease, seconds_left: Callable[[], float]) -> Outcome:
    """The stored outcome; or else a new one, stored together with its record."""
    with lease.held(write=False) as (access, job):
        if job.outcome:
            return Outcome.from_dict(job.outcome, final_book(access))
        closed, log = _by_name(access), auction_log.entries(access)
    outcome = closed.clear(Context(draw=lambda _: 0, seconds_left=seconds_left, sealed=True))
    record = canonical(ascending.record(lease.host.signer, log, closed.leaders, seconds_left))
    with lease.held() as (access, job):
        job.outcome = outcome.to_dict()
        access.session.add(StoredRecord(auction_id=lease.auction_id, content=record))
    return outcome


def final_book(access: OrganiserAccess) -> BidBook:
    """Each bidder's last standing bid on each bundle, under their name."""
    return _by_name(access).standing


def _by_name(access: OrganiserAccess) -> Ascending:
    view, names = live.view(access, access.auction), placing.names(access)
    bids = (Bid(names[bid.paddle], bid.lots, bid.amount) for bid in view.bids)
    voided, leaders = view.machine.voided, view.machine.leaders
    return Ascending.of(view.book, view.settings, bids, voided=voided, leaders=leaders)
