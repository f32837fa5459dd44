"""The one place that loads an auction or a bidder and decides who may have it.

Every other function here takes a `Desk` or a `Seat`, and so cannot be reached unauthorised.
"""

import hashlib
import hmac
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from auctions.hosting.access import keys
from auctions.hosting.access.refusals import NotFoundError, NotSignedInError
from auctions.hosting.server.secret_key import secret_for, signer_of
from auctions.hosting.server.settings import Settings
from auctions.storage.database import Clock, Database, Transaction, as_bad_input
from auctions.storage.tables import Auction, Bidder, Key, Organiser

_BAD_LINK = (
    "This link does not work. It may be incomplete, or the organiser may have revoked it; "
    "ask them for a new one."
)


@dataclass(frozen=True)
class Account(Transaction):
    """A transaction on behalf of an organiser, and the key that they came with."""

    organiser: Organiser
    key: Key


@dataclass(frozen=True)
class Desk(Transaction):
    """A transaction on one auction, on behalf of whoever runs it."""

    auction: Auction


@dataclass(frozen=True)
class Seat(Transaction):
    """A transaction on behalf of one bidder."""

    auction: Auction
    bidder: Bidder


@dataclass(frozen=True)
class Gallery(Transaction):
    """A transaction for anyone at all, on an auction whose record is public."""

    auction: Auction


@dataclass(frozen=True)
class Invited(Transaction):
    """A transaction for whoever holds an invitation. The organiser does too, so it is no `Seat`."""

    bidder: Bidder


class House:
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
        self.signer = signer_of(self._secret)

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
    def account(self, secret: str | None, *, write: bool = False) -> Iterator[Account]:
        """The organiser who holds this session or API token."""
        with self.database.transaction(write=write) as transaction:
            key = keys.find(transaction, secret)
            if key is None or key.kind not in ("session", "api"):
                raise NotSignedInError("Sign in as an organiser to do this.")
            organiser = transaction.session.get_one(Organiser, key.organiser_id)
            yield Account(transaction.session, transaction.now, organiser, key)

    @contextmanager
    def desk(self, secret: str | None, auction_id: str, *, write: bool = False) -> Iterator[Desk]:
        """An auction, for its own organiser only."""
        with self.account(secret, write=write) as account:
            auction = account.session.get(Auction, auction_id)
            if auction is None or auction.organiser_id != account.organiser.id:
                raise NotFoundError("You have no such auction.")
            yield Desk(account.session, account.now, auction)

    @contextmanager
    def seat(self, secret: str | None, bidder_id: str, *, write: bool = False) -> Iterator[Seat]:
        """A bidder, for the holder of one of that bidder's private keys only."""
        with self.database.transaction(write=write) as transaction:
            key = keys.find(transaction, secret)
            if key is None or key.kind != "bidder" or key.bidder_id != bidder_id:
                raise NotSignedInError(
                    "Open your private link to get here. If you have lost it, or it no longer "
                    "works, ask the organiser for a new invitation."
                )
            bidder = transaction.session.get_one(Bidder, bidder_id)
            yield Seat(transaction.session, transaction.now, bidder.auction, bidder)

    @contextmanager
    def invited(self, token: str, bidder_id: str, *, write: bool = False) -> Iterator[Invited]:
        """A bidder, for the holder of their latest invitation."""
        with self.database.transaction(write=write) as transaction:
            bidder = transaction.session.get(Bidder, bidder_id)
            if bidder is None or bidder.revoked or bidder.auction.organiser_id is None:
                raise NotFoundError(_BAD_LINK)
            if not self.has_signed("invitation", _invitation_text(bidder), token):
                raise NotFoundError(_BAD_LINK)
            yield Invited(transaction.session, transaction.now, bidder)

    @contextmanager
    def gallery(self, auction_id: str) -> Iterator[Gallery]:
        """A finished auction whose rules give its record to anyone."""
        with self.database.transaction() as transaction:
            auction = transaction.session.get(Auction, auction_id)
            if auction is None or (auction.record_access, auction.state) != ("public", "cleared"):
                raise NotFoundError("There is no public record at this address.")
            yield Gallery(transaction.session, transaction.now, auction)

    @contextmanager
    def practice_desk(
        self, secret: str | None, bidder_id: str, *, write: bool = False
    ) -> Iterator[Desk]:
        """A practice auction, which its one real bidder also runs."""
        with self.seat(secret, bidder_id, write=write) as seat:
            if seat.auction.organiser_id is not None:
                raise NotFoundError("This is not a practice auction.")
            yield Desk(seat.session, seat.now, seat.auction)


def bidder_at(desk: Desk, bidder_id: str) -> Bidder:
    """One of a desk's own bidders."""
    bidder = desk.session.get(Bidder, bidder_id)
    if bidder is None or bidder.auction_id != desk.auction.id:
        raise NotFoundError("This auction has no such bidder.")
    return bidder


def _invitation_text(bidder: Bidder) -> str:
    return f"{bidder.id}:{bidder.invitation}"
