"""Which stage an auction is at, and what that forbids.

draft → open → clearing → cleared
          ↓      ↓   ↑
  cancelled  ←  failed

A clearing that its organiser stops has failed too. A tender's clearing solves its scenarios, and
ends in `review`. From there it opens another round, clears again, is cancelled, or is approved.
An ascending auction may be paused while it is open.
"""

from datetime import UTC, datetime

from auctions.hosting.access.refusals import NotFoundError, WrongStateError
from auctions.storage.tables import Auction, State

ANNOUNCED: tuple[State, ...] = ("open", "clearing", "failed", "review", "cleared", "cancelled")
"""The stages at which bidders may see the lots."""

_NEVER = datetime.max.replace(tzinfo=UTC)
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
_WHEN_ASCENDING: dict[State, str] = _BECAUSE | {"clearing": "bidding time has run out"}
_FORMATS = {"sealed": "a sealed auction", "tender": "a tender", "ascending": "an ascending auction"}


def stage(auction: Auction, now: datetime) -> State:
    """Bidding ends at the deadline itself, however long a worker takes to notice. An ascending
    auction is open until it is closed, since a bid on its way or an outage may yet extend it."""
    return auction.state if auction.is_ascending else _by_the_clock(auction, now)


def _by_the_clock(auction: Auction, now: datetime) -> State:
    is_over = auction.state == "open" and now >= auction.deadline and not auction.paused_at
    return "clearing" if is_over else auction.state


def end_of(auction: Auction) -> datetime:
    """When the bidding ends as things stand, which is never while it is paused."""
    return auction.closed_at or (_NEVER if auction.paused_at else auction.deadline)


def takes_bid(auction: Auction, arrived: datetime) -> bool:
    """Whether a bid was in time, and the log is still open for it."""
    in_time = (auction.reopened_at or arrived) <= arrived < end_of(auction)
    return in_time and (auction.state == "open" or auction.awaits_bids)


def require(auction: Auction, action: str, *allowed: State, now: datetime | None = None) -> None:
    """Refuse an action unless the auction is at one of these stages."""
    current = _by_the_clock(auction, now) if now else auction.state
    if current in allowed:
        return
    reasons = {"tender": _IN_A_TENDER, "ascending": _WHEN_ASCENDING}
    because = reasons.get(auction.format, _BECAUSE)[current]
    if now and auction.reopened_at and now < auction.reopened_at:
        because = f"this was sent before round {auction.round} opened"
    raise WrongStateError(f"You cannot {action}: {because}.")


def require_tender(auction: Auction) -> None:
    """Refuse another format what only a tender has."""
    _require_format(auction, "tender")


def require_sealed(auction: Auction) -> None:
    """Refuse another format what only a sealed auction has."""
    _require_format(auction, "sealed")


def require_ascending(auction: Auction) -> None:
    """Refuse another format what only an ascending auction has."""
    _require_format(auction, "ascending")


def require_auction(auction: Auction) -> None:
    """Refuse a tender what the formats with one outcome have."""
    if auction.is_tender:
        require_sealed(auction)


def _require_format(auction: Auction, wanted: str) -> None:
    if auction.format != wanted:
        this = _FORMATS[auction.format]
        raise NotFoundError(f"Only {_FORMATS[wanted]} has this, and this is {this}.")
