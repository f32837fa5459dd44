"""Stopping and starting an ascending auction's clock."""

from datetime import datetime, timedelta

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import require, require_ascending
from auctions.hosting.bidding import auction_log
from auctions.hosting.bidding.period import announce
from auctions.hosting.setup.ascending import settings_of
from auctions.hosting.setup.terms import local_time
from auctions.records import ascending

LEAST_TO_ANSWER = timedelta(seconds=30)
TO_RECONNECT = timedelta(seconds=5)


def pause(access: OrganiserAccess) -> None:
    """Take no more bids, and keep the time that is left. Like resuming, it can be repeated."""
    require_open(access, "pause the auction")
    if access.auction.paused_at:
        return
    access.auction.paused_at = _log(access, **ascending.pause())
    announce(access, "The auction was paused. The time that was left is kept.")


def resume(access: OrganiserAccess) -> None:
    """Go on with the time that was left, or enough to answer."""
    auction = access.auction
    require_open(access, "resume the auction")
    if not auction.paused_at:
        return
    auction.running_since = now = _log_time(access)
    auction.deadline, auction.paused_at = now + (auction.deadline - auction.paused_at), None
    leave_time_to_answer(access)
    _log(access, **ascending.resumption(auction.deadline))
    announce(access, "The auction was resumed.")


def put_back(access: OrganiserAccess, since: datetime) -> None:
    """Give back the time since an outage began, even if the end has passed meanwhile."""
    auction = access.auction
    auction.running_since = now = _log_time(access)
    since = min(since, auction.deadline)
    auction.deadline += now - since + TO_RECONNECT
    leave_time_to_answer(access)
    _log(access, **ascending.outage(since, auction.deadline))
    announce(
        access,
        f"The server could take no bids for about {(now - since).total_seconds():,.0f} seconds, so "
        f"the close was put back to {local_time(auction.deadline, auction.time_zone)}. Every bid "
        "that was confirmed still stands.",
    )


def leave_time_to_answer(access: OrganiserAccess) -> None:
    """After the organiser's act. In a pause, resuming will see to it."""
    auction = access.auction
    if not auction.paused_at:
        answer = max(timedelta(seconds=settings_of(auction).soft_close), LEAST_TO_ANSWER)
        auction.deadline = max(auction.deadline, _log_time(access) + answer)


def require_open(access: OrganiserAccess, action: str) -> None:
    """Refuse unless an ascending auction is paused, or has time left."""
    require_ascending(access.auction)
    require(access.auction, action, "open", now=access.now)


def _log(access: OrganiserAccess, **content: object) -> datetime:
    auction_log.append(access, access.now, **content)
    return _log_time(access)


def _log_time(access: OrganiserAccess) -> datetime:
    """An audit works out the end from the log's times, which never run backwards."""
    last = auction_log.last_entry(access, access.auction)
    return max(access.now, datetime.fromisoformat(last["at"]))
