"""Which stage an auction is at, and what that forbids.

draft → open → clearing → cleared
          ↓      ↓   ↑
  cancelled  ←  failed

A clearing that its organiser stops has failed too.
"""

from datetime import datetime

from auctions.hosting.access.refusals import WrongStateError
from auctions.storage.tables import Auction, State

ANNOUNCED: tuple[State, ...] = ("open", "clearing", "failed", "review", "cleared", "cancelled")
"""The stages at which bidders may see the lots."""

_BECAUSE: dict[State, str] = {
    "draft": "the auction has not opened yet",
    "open": "the auction is open, and its rules are frozen",
    "clearing": "bidding has closed, and the result is being worked out",
    "failed": "bidding has closed, and the result is delayed",
    "review": "the round has closed, and the buyer is weighing the offers",
    "cleared": "bidding has closed, and the result is final",
    "cancelled": "the auction was cancelled",
}


def stage(auction: Auction, now: datetime) -> State:
    """Bidding ends at the deadline itself, however long a worker takes to notice."""
    return "clearing" if auction.state == "open" and now >= auction.deadline else auction.state


def takes_bid(auction: Auction, arrived: datetime) -> bool:
    """Whether a bid was in time, and the log is still open for it."""
    in_time = arrived < (auction.closed_at or auction.deadline)
    return in_time and (auction.state == "open" or auction.awaits_bids)


def require(auction: Auction, action: str, *allowed: State, now: datetime | None = None) -> None:
    """Refuse an action unless the auction is at one of these stages."""
    current = stage(auction, now) if now else auction.state
    if current not in allowed:
        raise WrongStateError(f"You cannot {action}: {_BECAUSE[current]}.")
