"""Revoking and reissuing a bidder's link. Whoever gets a new link can replace that bidder's bids,
so each change goes into the signed log for as long as that is open."""

from datetime import timedelta

from sqlalchemy import delete

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.stages import end_of
from auctions.hosting.bidding import auction_log
from auctions.hosting.server.logs import LOG
from auctions.records.format import LinkChange
from auctions.storage.tables import Bidder, Key


def change(access: OrganiserAccess, bidder: Bidder, how: LinkChange) -> None:
    """End every link and key of a bidder's. If `reissued`, one new invitation takes their place.

    Bids that were acknowledged still count.
    """
    auction = access.auction
    access.session.execute(delete(Key).where(Key.bidder_id == bidder.id))
    bidder.revoked, bidder.invitation = how == "revoked", bidder.invitation + 1
    bidder.accepted_at = bidder.emailed_at = None
    LOG.info("In auction %s, the link of bidder %s was %s.", auction.id, bidder.id, how)
    if auction.opening_hash and (auction.state == "open" or auction.awaits_bids):
        # Until the log is sealed this can still turn a bid away, so it is dated within the bidding.
        last_instant = end_of(auction) - timedelta(microseconds=1)
        whose = auction_log.pseudonym_of(access, bidder)
        at = min(access.now, last_instant)
        auction_log.append(access, at, kind="link", bidder=whose, change=how)
    elif auction.is_tender and auction.state not in ("draft", "cancelled"):
        # A later round or a decline may still be in the new holder's hands.
        whose = auction_log.pseudonym_of(access, bidder)
        auction_log.append(access, access.now, kind="link", bidder=whose, change=how)
