"""The one place that loads an auction or a bidder and decides who may have it.

Every other function of hosting takes one of these kinds of access, and so is never unauthorised.
"""

import hashlib
import hmac
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from datetime import datetime

from sqlalchemy import ColumnElement, select

from auctions.hosting.access import keys
from auctions.hosting.access.kinds import (
    AccountAccess,
    ApplicantAccess,
    AuditorAccess,
    BidderAccess,
    InviteeAccess,
    NewMemberAccess,
    OrganiserAccess,
    PublicAccess,
    VisitorAccess,
    WatcherAccess,
)
from auctions.hosting.access.refusals import NotAllowedError, NotFoundError, NotSignedInError
from auctions.hosting.access.stages import stage
from auctions.hosting.server.health import Health
from auctions.hosting.server.secret_key import secret_for, signer_of
from auctions.hosting.server.settings import Settings
from auctions.hosting.server.stamps import Stamps
from auctions.storage.database import Clock, Database, Transaction, as_bad_input
from auctions.storage.tables import Auction, Bidder, Organiser
from auctions.storage.tables.team import Applicant, Member, Role

__all__ = ["AccountAccess", "BidderAccess", "InviteeAccess", "OrganiserAccess", "PublicAccess"]
_MOST_REMEMBERED = 100_000
_BAD_LINK = (
    "This link does not work. It may be incomplete, or the organiser may have revoked it; "
    "ask them for a new one."
)


class Host:
    """A data folder, opened: its database, brought up to date, and the secret behind its keys."""

    def __init__(self, settings: Settings, clock: Clock | None = None) -> None:
        self.settings, self.database = settings, Database(settings.database, clock)
        settings.make_folder()
        with ExitStack() as on_failure, as_bad_input(self.database.name):
            on_failure.callback(self.database.close)
            self.database.migrate()
            with self.database.transaction(write=True) as turn:
                self._secret = secret_for(turn, settings.key_path, may_be_new=settings.new_key)
            on_failure.pop_all()
        self.signer, self.id = signer_of(self._secret), keys.new_id()
        self.stamps, self.health = Stamps(self.database.now), Health(settings, self.database)
        self._auctions: dict[str, str] = {}
        """By their bidders."""

    def sign(self, purpose: str, text: str) -> str:
        """A signature that only this server can make."""
        message = f"{purpose}:{text}".encode(errors="replace")
        return hmac.new(self._secret, message, hashlib.sha256).hexdigest()[:32]

    def has_signed(self, purpose: str, text: str, signature: str) -> bool:
        """Whether a signature is this server's, compared in constant time."""
        expected = self.sign(purpose, text).encode()
        return hmac.compare_digest(expected, signature.encode(errors="replace"))

    def invitation_token(self, bidder: Bidder) -> str:
        """Derived and not stored, so a copy of the database holds no working link."""
        return self.sign("invitation", _invitation_text(bidder))

    def member_token(self, member: Member) -> str:
        """The invitation to a place in a team."""
        return self.sign("team", f"{member.auction_id}:{member.id}")

    def request_token(self, applicant: Applicant) -> str:
        """What lets an applicant see the answer to their request."""
        return self.sign("request", f"{applicant.auction_id}:{applicant.id}")

    @contextmanager
    def as_signed_in(
        self, secret: str | None, *, write: bool = False, scope: str = ""
    ) -> Iterator[AccountAccess]:
        """Whoever holds this session or API token, be they only a guest."""
        with self.database.transaction(write=write, scope=scope) as transaction:
            yield account_with(transaction, secret)

    @contextmanager
    def as_account(
        self, secret: str | None, *, write: bool = False, scope: str = ""
    ) -> Iterator[AccountAccess]:
        """The organiser who holds this session or API token. They may start auctions."""
        with self.as_signed_in(secret, write=write, scope=scope) as account:
            if account.is_guest:
                raise NotAllowedError(
                    "Your account is for observing and auditing. To run auctions here, ask an "
                    "organiser for a joining link."
                )
            yield account

    @contextmanager
    def as_organiser(
        self,
        secret: str | None,
        auction_id: str,
        *,
        write: bool = False,
        at: datetime | None = None,
    ) -> Iterator[OrganiserAccess]:
        """An auction, for its owner and its co-organisers only. `at` is a clerk's bid's stamp."""
        with self.as_signed_in(secret, write=write, scope=auction_id) as account:
            own_id, now = account.organiser.id, at or account.now
            auction = account.session.get(Auction, auction_id)
            if auction and auction.organiser_id == own_id:
                yield OrganiserAccess(account.session, now, auction)
            else:
                member = _member(account, auction_id, "co-organiser")
                yield OrganiserAccess(account.session, now, member.auction, own_id)

    @contextmanager
    def as_watcher(self, secret: str | None, auction_id: str) -> Iterator[WatcherAccess]:
        """An auction, for its observers and auditors only."""
        with self.as_signed_in(secret) as account:
            member = _member(account, auction_id, "observer", "auditor")
            yield WatcherAccess(account.session, account.now, member.auction, member)

    @contextmanager
    def as_auditor(self, secret: str | None, auction_id: str) -> Iterator[AuditorAccess]:
        """An auction, for its auditors only."""
        with self.as_watcher(secret, auction_id) as access:
            if access.member.role != "auditor":
                raise NotAllowedError("The record holds the bids, so an observer cannot have it.")
            yield AuditorAccess(access.session, access.now, access.auction, access.member)

    @contextmanager
    def as_new_member(
        self, token: str, auction_id: str, member_id: str, *, write: bool = False
    ) -> Iterator[NewMemberAccess]:
        """A place in a team, for the holder of its invitation, until that is accepted."""
        spent = NotFoundError(
            "This link does not work. If you have accepted it, sign in. If not, ask the auction's "
            "owner for a new one."
        )
        if not self.has_signed("team", f"{auction_id}:{member_id}", token):
            raise spent
        with self.database.transaction(write=write, scope=auction_id) as transaction:
            member = transaction.session.get(Member, member_id)
            if member is None or member.accepted_at:
                raise spent
            yield NewMemberAccess(transaction.session, transaction.now, member)

    @contextmanager
    def as_visitor(self, auction_id: str, *, write: bool = False) -> Iterator[VisitorAccess]:
        """An auction that has a public page, until its bidding ends."""
        with self.database.transaction(write=write, scope=auction_id) as transaction:
            auction, now = transaction.session.get(Auction, auction_id), transaction.now
            can_join = auction and stage(auction, now) in ("draft", "open")
            if not (auction and auction.takes_requests and can_join):
                raise NotFoundError("No auction takes requests to join at this address now.")
            yield VisitorAccess(transaction.session, now, auction)

    @contextmanager
    def as_applicant(
        self, token: str, auction_id: str, request_id: str
    ) -> Iterator[ApplicantAccess]:
        """A request to join, for the holder of the link that was given for it."""
        with self.database.transaction() as transaction:
            applicant = transaction.session.get(Applicant, request_id)
            if not (applicant and self.has_signed("request", f"{auction_id}:{request_id}", token)):
                raise NotFoundError("This link is incomplete, or its request has been removed.")
            auction = transaction.session.get_one(Auction, auction_id)
            yield ApplicantAccess(transaction.session, transaction.now, auction, applicant)

    @contextmanager
    def as_bidder(
        self, secret: str | None, bidder_id: str, *, write: bool = False, at: datetime | None = None
    ) -> Iterator[BidderAccess]:
        """A bidder, for the holder of one of their private keys only. `at` is a bid's stamp."""
        with self._on_bidder(bidder_id, write) as transaction:
            bidder = keys.bidder_with(transaction, secret)
            if bidder is None or bidder.id != bidder_id:
                raise NotSignedInError(
                    "Open your private link to get here. If you have lost it, or it no longer "
                    "works, ask the organiser for a new invitation."
                )
            yield BidderAccess(transaction.session, at or transaction.now, bidder.auction, bidder)

    @contextmanager
    def as_invitee(
        self, token: str, bidder_id: str, *, write: bool = False
    ) -> Iterator[InviteeAccess]:
        """A bidder, for the holder of their latest invitation."""
        with self._on_bidder(bidder_id, write) as transaction:
            bidder = transaction.session.get(Bidder, bidder_id)
            if bidder is None or bidder.revoked or bidder.auction.organiser_id is None:
                raise NotFoundError(_BAD_LINK)
            if not self.has_signed("invitation", _invitation_text(bidder), token):
                raise NotFoundError(_BAD_LINK)
            yield InviteeAccess(transaction.session, transaction.now, bidder)

    @contextmanager
    def as_public(self, auction_id: str) -> Iterator[PublicAccess]:
        """A finished auction whose rules give its record to anyone."""
        with self.database.transaction() as transaction:
            auction = transaction.session.get(Auction, auction_id)
            if auction is None or (auction.record_access, auction.state) != ("public", "cleared"):
                raise NotFoundError("There is no public record at this address.")
            yield PublicAccess(transaction.session, transaction.now, auction)

    @contextmanager
    def as_practice_organiser(
        self, secret: str | None, bidder_id: str, *, write: bool = False
    ) -> Iterator[OrganiserAccess]:
        """A practice auction, which its one real bidder also runs."""
        with self.as_bidder(secret, bidder_id, write=write) as access:
            if access.auction.organiser_id is not None:
                raise NotFoundError("This is not a practice auction.")
            yield OrganiserAccess(access.session, access.now, access.auction)

    def _on_bidder(self, bidder_id: str, write: bool) -> AbstractContextManager[Transaction]:
        """A writer's scope is the bidder's auction, which never changes."""
        scope = self._auctions.get(bidder_id, "")
        if write and not scope:
            with self.database.transaction() as transaction:
                own = select(Bidder.auction_id).where(Bidder.id == bidder_id)
                scope = transaction.session.scalar(own) or ""
            if len(self._auctions) >= _MOST_REMEMBERED:
                self._auctions.clear()
            if scope:
                self._auctions[bidder_id] = scope
        return self.database.transaction(write=write and bool(scope), scope=scope)


def account_with(transaction: Transaction, secret: str | None) -> AccountAccess:
    """The account that a session or an API token opens."""
    key = keys.find(transaction, secret)
    if key is None or key.kind not in ("session", "api"):
        raise NotSignedInError("Sign in as an organiser to do this.")
    organiser = transaction.session.get_one(Organiser, key.organiser_id)
    return AccountAccess(transaction.session, transaction.now, organiser, key)


def run_by(account: AccountAccess) -> ColumnElement[bool]:
    """Selects the auctions that `as_organiser` opens for this account."""
    own_id = account.organiser.id
    shared = select(Member.auction_id).filter_by(organiser_id=own_id, role="co-organiser")
    return (Auction.organiser_id == own_id) | Auction.id.in_(shared)


def require_owner(access: OrganiserAccess, action: str) -> None:
    """Refuse a co-organiser."""
    if not access.is_owner:
        raise NotAllowedError(f"Only the auction's owner can {action}.")


def bidder_in(access: OrganiserAccess, bidder_id: str) -> Bidder:
    """One of the auction's own bidders."""
    bidder = access.session.get(Bidder, bidder_id)
    if bidder is None or bidder.auction_id != access.auction.id:
        raise NotFoundError("This auction has no such bidder.")
    return bidder


def _member(account: AccountAccess, auction_id: str, *roles: Role) -> Member:
    own = select(Member).filter_by(auction_id=auction_id, organiser_id=account.organiser.id)
    member = account.session.scalar(own)
    if member is None or member.role not in roles:
        raise NotFoundError("You have no such auction.")
    return member


def _invitation_text(bidder: Bidder) -> str:
    return f"{bidder.id}:{bidder.invitation}"
