"""Which stage an auction is at, and what that forbids.

draft → open → clearing → cleared
          ↓      ↓   ↑
  cancelled  ←  failed

A clearing that its organiser stops has failed too. A tender's clearing solves its scenarios, and
ends in `review`. From there it opens another round, clears again, is cancelled, or is approved.
"""

from datetime import datetime

from auctions.hosting.access.refusals import NotFoundError, WrongStateError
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
_IN_A_TENDER: dict[State, str] = _BECAUSE | {
    "draft": "the tender has not opened yet",
    "open": "a round is open, and the tender's rules are frozen",
    "clearing": _BECAUSE["review"],  # Suppliers are not told when scenarios are being solved.
    "failed": _BECAUSE["review"],
    "cleared": "the tender has been awarded",
    "cancelled": "the tender was cancelled",
}


def stage(auction: Auction, now: datetime) -> State:
    """Bidding ends at the deadline itself, however long a worker takes to notice."""
    return "clearing" if auction.state == "open" and now >= auction.deadline else auction.state


def takes_bid(auction: Auction, arrived: datetime) -> bool:
    """Whether a bid was in time, and the log is still open for it."""
    in_time = (auction.reopened_at or arrived) <= arrived < (auction.closed_at or auction.deadline)
    return in_time and (auction.state == "open" or auction.awaits_bids)


def require(auction: Auction, action: str, *allowed: State, now: datetime | None = None) -> None:
    """Refuse an action unless the auction is at one of these stages."""
    current = stage(auction, now) if now else auction.state
    if current in allowed:
        return
    because = (_IN_A_TENDER if auction.is_tender else _BECAUSE)[current]
    if now and auction.reopened_at and now < auction.reopened_at:
        because = f"this was sent before round {auction.round} opened"
    raise WrongStateError(f"You cannot {action}: {because}.")


def require_tender(auction: Auction) -> None:
    """Refuse a sealed auction what only a tender has."""
    if not auction.is_tender:
        raise NotFoundError("Only a tender has this, and this is a sealed auction.")


def require_sealed(auction: Auction) -> None:
    """Refuse a tender what only a sealed auction has."""
    if auction.is_tender:
        raise NotFoundError("Only a sealed auction has this, and this is a tender.")
