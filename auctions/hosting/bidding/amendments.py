"""Changing an open auction's lots, files or conditions."""

from collections.abc import Sequence

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from mechanisms.model.bidbook import Lot


def amend(access: OrganiserAccess, note: str, lots: Sequence[Lot] = ()) -> None:
    """Log and announce these changed or new lots, and any change to the files in this turn."""


def touched_lots(access: BidderAccess) -> dict[str, str]:
    """The lots that were amended since the bidder last saved, each with what changed."""
    return {}
