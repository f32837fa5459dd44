"""Who may follow an auction as it happens: its bidders, its team, and anyone if its rules say so.

Following lasts long after the request that began it, so each follower's key can be checked again.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from auctions.hosting.access import keys
from auctions.hosting.access.host import Host, account_with
from auctions.hosting.access.refusals import NotFoundError, NotSignedInError
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, Key
from auctions.storage.tables.team import Member

ANYONE = ""


@dataclass(frozen=True)
class AudienceAccess(Transaction):
    """A reading transaction on what an auction shows to all. `key_id` is `ANYONE` for a visitor."""

    auction: Auction
    key_id: str
    bidder: Bidder | None = None


@contextmanager
def as_audience(host: Host, secret: str | None, auction_id: str) -> Iterator[AudienceAccess]:
    """An auction, for its whole team, or for anyone if its board is public."""
    with host.database.transaction() as transaction:
        auction, key = transaction.session.get(Auction, auction_id), keys.find(transaction, secret)
        if auction and key and key.organiser_id and key.id in admitted(transaction, auction):
            yield AudienceAccess(transaction.session, transaction.now, auction, key.id)
        elif auction and _is_public(auction):
            yield AudienceAccess(transaction.session, transaction.now, auction, ANYONE)
        else:
            account_with(transaction, secret)
            raise NotFoundError("No board is open to you at this address.")


@contextmanager
def as_bidding_audience(host: Host, secret: str | None, bidder_id: str) -> Iterator[AudienceAccess]:
    """The same, for one of its bidders."""
    with host.as_bidder(secret, bidder_id) as access:
        if not (key := keys.find(access, secret)):
            raise NotSignedInError("Open your private link to get here.")
        yield AudienceAccess(access.session, access.now, access.auction, key.id, access.bidder)


def admitted(transaction: Transaction, auction: Auction) -> set[str]:
    """The `key_id` of everyone who may follow it now."""
    bidders = select(Key.id).join(Bidder).where(Bidder.auction_id == auction.id)
    members = select(Member.organiser_id).where(Member.auction_id == auction.id)
    team = select(Key.id).where(
        Key.organiser_id.is_not(None),
        (Key.organiser_id == auction.organiser_id) | Key.organiser_id.in_(members),
        Key.kind.in_(("session", "api")),
        Key.expires_at.is_(None) | (Key.expires_at > transaction.now),
    )
    found = set(transaction.session.scalars(bidders.union_all(team)))
    return found | {ANYONE} if _is_public(auction) else found


def _is_public(auction: Auction) -> bool:
    return bool(auction.settings.get("public_board"))
