"""Paddle numbers, under which an ascending auction's bids are public."""

from collections.abc import Iterable

from sqlalchemy import select

from auctions.hosting.access.host import OrganiserAccess
from auctions.storage.tables import Bidder


def hand_out(access: OrganiserAccess, bidders: Iterable[Bidder] | None = None) -> None:
    """Number these bidders, or else all, if an ascending auction is open. All go in the order of
    their random identifiers, so that a paddle hints at no name."""
    auction = access.auction
    if not auction.is_ascending or auction.state != "open":
        return
    everyone = select(Bidder).where(Bidder.auction_id == auction.id).order_by(Bidder.id)
    for bidder in access.session.scalars(everyone).all() if bidders is None else bidders:
        auction.pseudonyms += 1
        bidder.number = auction.pseudonyms
