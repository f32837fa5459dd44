"""Which clearings may run, so that long ones hold up no others.

Every clearing starts in the quick lane. One that lasts moves to the long lane, where it keeps its
process but not its worker's place. Only so many run there, since each needs memory. A search that
goes on past the time limit may never end, so such searches leave one of those places free.
"""

from datetime import timedelta

from sqlalchemy import select

from auctions.hosting.server.settings import Settings
from auctions.storage.database import Transaction
from auctions.storage.tables import Job

QUICK, LONG, OVERTIME = range(3)
QUICK_FOR = timedelta(seconds=5)
SCOPE = "lanes"
"""Whoever takes a place takes this turn too, since the places are shared by all auctions."""


def last_with_room(transaction: Transaction, settings: Settings, besides: str = "") -> int:
    """This lane and those before it have room for one more. One auction may be left uncounted."""
    running = Job.lease.is_not(None) & (Job.leased_until > transaction.now)
    long = select(Job.lane).where(running, Job.lane > QUICK, Job.auction_id != besides)
    lanes, places = transaction.session.scalars(long).all(), settings.long_places
    if len(lanes) >= places:
        return QUICK
    return LONG if lanes.count(OVERTIME) >= places - 1 else OVERTIME
