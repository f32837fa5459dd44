"""The bidding period: opening it, extending it, and what bidders are told meanwhile."""

import secrets
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import delete, select

from auctions.hosting.access import paddles
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log
from auctions.hosting.setup import fields as typed
from auctions.hosting.setup.drafts import obstacles
from auctions.hosting.setup.tenders import empty_tender
from auctions.hosting.setup.terms import local_time, read_deadline
from auctions.records.canonical import timestamp
from auctions.records.tenders import pinned
from auctions.storage.tables import Job, Notice
from auctions.storage.tables.rounds import Round
from mechanisms.model.errors import InputError


def open_bidding(access: OrganiserAccess, base_url: str = "") -> None:
    """Freeze the rules and the lots, and fix the randomness before any bid exists."""
    require(access.auction, "open bidding", "draft")
    if missing := obstacles(access):
        raise WrongStateError(f"The auction cannot open yet. {' '.join(missing)}")
    access.auction.state, access.auction.seed = "open", secrets.token_hex(32)
    access.auction.base_url = base_url
    if access.auction.is_tender:
        access.auction.rules = replace(access.auction.rules, limits=pinned(empty_tender(access)))
        first = {"number": 1, "opened_at": access.now, "showing": {}, "amendments": 0}
        access.session.add(Round(auction_id=access.auction.id, **first))
    auction_log.start(access, access.auction.seed)
    if access.auction.is_ascending:
        access.auction.running_since = access.now
        paddles.hand_out(access)


def extend(access: OrganiserAccess, deadline: str) -> None:
    """Move the deadline later, while it has not passed, and tell everyone."""
    auction = access.auction
    require(auction, "extend the deadline", "open", now=access.now)
    if auction.paused_at:
        raise WrongStateError("The clock stands still. Resume the auction, then extend it.")
    new = typed.read_one("deadline", lambda t: read_deadline(t, auction.time_zone), deadline)
    was = local_time(auction.deadline, auction.time_zone)
    if new <= auction.deadline:
        raise InputError.at("deadline", f"it must be later than the present one, {was}.")
    auction.deadline = new
    auction_log.append(access, access.now, kind="extension", deadline=timestamp(new))
    announce(
        access, f"The deadline was extended from {was} to {local_time(new, auction.time_zone)}."
    )


def queue_clearing(access: OrganiserAccess) -> None:
    """A worker that still has an earlier job of this auction can then write nothing."""
    drop_clearing(access)
    access.session.add(Job(auction_id=access.auction.id))
    access.auction.state = "clearing"


def drop_clearing(access: OrganiserAccess) -> None:
    """Call off whatever a worker is doing for the auction."""
    access.session.execute(delete(Job).where(Job.auction_id == access.auction.id))


def notices(access: OrganiserAccess | BidderAccess) -> Sequence[Notice]:
    """What everyone has been told, newest first."""
    own = select(Notice).where(Notice.auction_id == access.auction.id)
    return access.session.scalars(own.order_by(Notice.id.desc())).all()


def announce(access: OrganiserAccess, text: str) -> None:
    access.session.add(Notice(auction_id=access.auction.id, at=access.now, text=text))
