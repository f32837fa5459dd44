"""The one place that loads an auction or a bidder and decides who may have it.

Every other function of hosting takes one of these kinds of access, and so is never unauthorised.
"""

import hashlib
import hmac
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from auctions.hosting.access import keys
from auctions.hosting.access.refusals import NotFoundError, NotSignedInError
from auctions.hosting.server.health import Health
from auctions.hosting.server.secret_key import secret_for, signer_of
from auctions.hosting.server.settings import Settings
from auctions.hosting.server.stamps import Stamps
from auctions.storage.database import Clock, Database, Transaction, as_bad_input
from auctions.storage.tables import Auction, Bidder, Key, Organiser

_MOST_REMEMBERED = 100_000
_BAD_LINK = (
    "This link does not work. It may be incomplete, or the organiser may have revoked it; "
    "ask them for a new one."
)


@dataclass(frozen=True)
class AccountAccess(Transaction):
    """A transaction on behalf of an organiser, and the key that they came with."""

    organiser: Organiser
    key: Key


@dataclass(frozen=True)
class OrganiserAccess(Transaction):
    """A transaction on one auction, on behalf of whoever runs it."""

    auction: Auction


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

    @contextmanager
    def as_account(
        self, secret: str | None, *, write: bool = False, scope: str = ""
    ) -> Iterator[AccountAccess]:
        """The organiser who holds this session or API token."""
        with self.database.transaction(write=write, scope=scope) as transaction:
            key = keys.find(transaction, secret)
            if key is None or key.kind not in ("session", "api"):
                raise NotSignedInError("Sign in as an organiser to do this.")
            organiser = transaction.session.get_one(Organiser, key.organiser_id)
            yield AccountAccess(transaction.session, transaction.now, organiser, key)

    @contextmanager
    def as_organiser(
        self, secret: str | None, auction_id: str, *, write: bool = False
    ) -> Iterator[OrganiserAccess]:
        """An auction, for its own organiser only."""
        with self.as_account(secret, write=write, scope=auction_id) as account:
            auction = account.session.get(Auction, auction_id)
            if auction is None or auction.organiser_id != account.organiser.id:
                raise NotFoundError("You have no such auction.")
            yield OrganiserAccess(account.session, account.now, auction)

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


def bidder_in(access: OrganiserAccess, bidder_id: str) -> Bidder:
    """One of the auction's own bidders."""
    bidder = access.session.get(Bidder, bidder_id)
    if bidder is None or bidder.auction_id != access.auction.id:
        raise NotFoundError("This auction has no such bidder.")
    return bidder


def _invitation_text(bidder: Bidder) -> str:
    return f"{bidder.id}:{bidder.invitation}"
