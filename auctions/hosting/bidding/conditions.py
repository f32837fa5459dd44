"""The terms that a bidder accepts before bidding. The log has their text, and each acceptance."""

from functools import partial

from sqlalchemy import func, select, update

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import require, require_ascending, takes_bid
from auctions.hosting.bidding import amendments, auction_log
from auctions.hosting.setup import fields
from auctions.records.canonical import digest
from auctions.storage.tables import Auction, Bidder

LONGEST = 50_000


def set_conditions(access: OrganiserAccess, text: str, note: str = "") -> None:
    """While bidding is open this is an amendment, and every bidder must accept them anew."""
    auction = access.auction
    require(auction, "change the terms", "draft", "open", now=access.now)
    new = fields.read_one("terms", partial(fields.prose, longest=LONGEST), text)
    if new == auction.conditions:
        return
    if auction.state == "open":
        amendments.amend(access, note, terms=new)
        own = update(Bidder).where(Bidder.auction_id == auction.id)
        access.session.execute(own.values(agreed_at=None))
    auction.conditions = new


def hash_of(auction: Auction) -> str:
    """By this a bidder says which text they accept."""
    return digest("terms", auction.conditions)


def accept(access: BidderAccess, seen: str, **marks: object) -> None:
    """Accepting again changes nothing."""
    auction, bidder = access.auction, access.bidder
    if not takes_bid(auction, access.now):
        require(auction, "accept the terms", now=access.now)
    if not auction.conditions:
        raise WrongStateError("This auction has no terms to accept.")
    if seen != hash_of(auction):
        raise StaleVersionError("The terms have changed since you saw them. Read them again.")
    if not bidder.agreed_at:
        whose = auction_log.pseudonym_of(access, bidder)
        content = {"kind": "acceptance", "bidder": whose, "terms_hash": seen, **marks}
        auction_log.append(access, access.now, **content)
        bidder.agreed_at = access.now


def accept_on_paper(access: OrganiserAccess, bidder: Bidder) -> None:
    """For a bidder in the room, who has signed them. The log marks it as the clerk's word."""
    require_ascending(access.auction)
    own = BidderAccess(access.session, access.now, access.auction, bidder)
    accept(own, hash_of(access.auction), by="clerk")


def accepted_by(access: OrganiserAccess) -> int:
    """How many bidders have accepted them as they stand."""
    own = select(func.count(Bidder.agreed_at)).where(Bidder.auction_id == access.auction.id)
    return access.session.scalar(own) or 0
