"""Keeping a bidder's bids out of the result. That is done before the close, unseen; or between a
tender's rounds, when its buyer first reads the offers. In an ascending auction it voids them."""

from functools import partial

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import auction_log, corrections, period
from auctions.hosting.setup import fields
from auctions.storage.tables import Bidder
from mechanisms.model.errors import InputError


def disqualify(access: OrganiserAccess, bidder: Bidder, reason: str) -> None:
    """It is final. Their link still works, so that they can read why."""
    if not (is_after_close := access.auction.is_between_rounds):
        require(access.auction, "disqualify a bidder", "open", now=access.now)
    if bidder.disqualified is not None:
        raise WrongStateError("This bidder has already been disqualified.")
    if not (why := fields.read_one("reason", partial(fields.prose, longest=500), reason)):
        raise InputError.at("reason", "give one. The bidder sees it, and it goes into the record.")
    whose = auction_log.pseudonym_of(access, bidder)
    auction_log.append(access, access.now, kind="disqualification", bidder=whose, reason=why)
    bidder.disqualified, bidder.has_bid = why, False
    if access.auction.is_ascending:
        corrections.void_all(access, bidder.number or 0)
    if is_after_close and bidder.version:
        period.queue_clearing(access)
