"""The kinds of access that `host.py` yields: a transaction, and whom it is for."""

from dataclasses import dataclass

from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, Key, Organiser
from auctions.storage.tables.team import Applicant, Guest, Member


@dataclass(frozen=True)
class AccountAccess(Transaction):
    """A transaction on behalf of an account's holder, and the key that they came with."""

    organiser: Organiser
    key: Key

    @property
    def is_guest(self) -> bool:
        """Whether the account may only observe and audit."""
        return self.session.get(Guest, self.organiser.id) is not None


@dataclass(frozen=True)
class OrganiserAccess(Transaction):
    """A transaction on one auction, on behalf of whoever runs it."""

    auction: Auction
    co_organiser_id: int | None = None
    """Their account, if that is not the owner's."""

    @property
    def is_owner(self) -> bool:
        """Only the owner changes the team, or deletes the auction."""
        return self.co_organiser_id is None


@dataclass(frozen=True)
class WatcherAccess(Transaction):
    """A reading transaction on one auction, for one of its observers or auditors."""

    auction: Auction
    member: Member


@dataclass(frozen=True)
class AuditorAccess(WatcherAccess):
    """The same, for an auditor only."""


@dataclass(frozen=True)
class NewMemberAccess(Transaction):
    """A transaction for the holder of an unspent invitation to a team."""

    member: Member


@dataclass(frozen=True)
class VisitorAccess(Transaction):
    """A transaction for anyone at all, on an auction that takes requests to join."""

    auction: Auction


@dataclass(frozen=True)
class ApplicantAccess(Transaction):
    """A reading transaction for someone who has asked to join."""

    auction: Auction
    applicant: Applicant


@dataclass(frozen=True)
class BidderAccess(Transaction):
    """A transaction on behalf of one bidder. For a bid, `now` is when that arrived."""

    auction: Auction
    bidder: Bidder


@dataclass(frozen=True)
class PublicAccess(Transaction):
    """A transaction for anyone at all, on an auction whose record is public."""

    auction: Auction


@dataclass(frozen=True)
class InviteeAccess(Transaction):
    """A transaction for an invitation's holder. The organiser does too, so it opens no bids."""

    bidder: Bidder
