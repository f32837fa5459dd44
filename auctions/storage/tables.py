"""What is stored. A change here needs a migration in `migrations/versions/`."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    MetaData,
    String,
    UniqueConstraint,
    false,
    true,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship
from sqlalchemy.types import TypeDecorator

from mechanisms.model.errors import InputError
from mechanisms.model.money import Currency, Unit
from mechanisms.model.rules import RULES, Rules
from mechanisms.wording.quoting import quote

State = Literal["draft", "open", "clearing", "failed", "cleared", "cancelled"]
KeyKind = Literal["session", "api", "join", "bidder"]
Access = Literal["organiser", "bidders", "public"]
Source = Literal["none", "drand", "typed"]
Delivery = Literal["waiting", "sent", "failed"]


class Instant(TypeDecorator[datetime]):
    """A moment, stored as UTC whatever the database knows of time zones."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Money(TypeDecorator[Decimal]):
    """An amount, stored as text because SQLite's numbers are floats."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else f"{value:f}"

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Text(TypeDecorator[str]):
    """PostgreSQL refuses a NUL even in a search, where it should simply match nothing."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\0", "\N{REPLACEMENT CHARACTER}")


class StoredRules(TypeDecorator[Rules]):
    """Rules as one JSON object, so that a new rule needs no migration. It is stored only where it
    is in use, and there an older Lotwise refuses the auction rather than ignore it."""

    impl = JSON
    cache_ok = True

    def process_bind_param(self, value: Rules | None, dialect: Dialect) -> dict[str, Any] | None:
        if value is None:
            return None
        stated = value.stated()
        return {name: plain for name, plain in value.to_dict().items() if name in stated}

    def process_result_value(self, value: dict[str, Any] | None, dialect: Dialect) -> Rules | None:
        return None if value is None else _rules_from(json.dumps(value))


@lru_cache(maxsize=256)
def _rules_from(text: str) -> Rules:
    """Every request reads its auction's."""
    if unknown := sorted(set(stored := json.loads(text)) - set(RULES)):
        cause = f"a newer Lotwise stored the rule {quote(unknown[0])}, so upgrade to open it."
        raise InputError.at("auction", cause)
    return Rules.from_dict(stored)


class Base(DeclarativeBase):
    """Constraints are named, so that migrations can alter them on SQLite."""

    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map = {  # noqa: RUF012
        str: Text,
        datetime: Instant,
        Decimal: Money,
        Rules: StoredRules,
        State: String,
        KeyKind: String,
        Access: String,
        Source: String,
        Delivery: String,
    }


def _belongs_to(column: str, **options: Any) -> Mapped[Any]:
    """Deleting an auction deletes all that hangs from it, in the database itself."""
    indexed = not options.get("primary_key")
    return mapped_column(ForeignKey(column, ondelete="CASCADE"), index=indexed, **options)


class SigningKey(Base):
    """One row: the public half of the key that all servers of this database must have."""

    __tablename__ = "signing_keys"

    public: Mapped[str] = mapped_column(primary_key=True)


class WebProcess(Base):
    """A process that takes bids, as `auctions/hosting/closing/sealing.py` keeps track of it."""

    __tablename__ = "web_processes"

    id: Mapped[str] = mapped_column(primary_key=True)
    settled_until: Mapped[datetime]
    missed: Mapped[int]
    called_at: Mapped[datetime]


class Organiser(Base):
    __tablename__ = "organisers"

    id: Mapped[int] = mapped_column(primary_key=True)
    email: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str]
    created_at: Mapped[datetime]


class Key(Base):
    """The hash of a secret that lets its holder in: a session, an API token or a link."""

    __tablename__ = "keys"

    id: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    kind: Mapped[KeyKind]
    label: Mapped[str] = mapped_column(default="")
    organiser_id: Mapped[int | None] = _belongs_to("organisers.id")
    bidder_id: Mapped[str | None] = _belongs_to("bidders.id")
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]


class Auction(Base):
    """An auction with no organiser is a practice auction."""

    __tablename__ = "auctions"

    id: Mapped[str] = mapped_column(primary_key=True)
    organiser_id: Mapped[int | None] = _belongs_to("organisers.id")
    state: Mapped[State] = mapped_column(index=True)
    title: Mapped[str]
    description: Mapped[str]
    currency: Mapped[str]
    decimals: Mapped[int] = mapped_column(server_default="2")
    """The currency's, as they were when it was chosen. They are signed at opening."""
    deadline: Mapped[datetime]
    time_zone: Mapped[str]
    rules: Mapped[Rules]
    record_access: Mapped[Access] = mapped_column(server_default="organiser")
    draw_source: Mapped[Source] = mapped_column(server_default="none")
    draw_note: Mapped[str] = mapped_column(server_default="")
    draw_wait_minutes: Mapped[int] = mapped_column(server_default="5")
    reusable_invitations: Mapped[bool] = mapped_column(server_default=true())
    opening_hash: Mapped[str | None]
    """The hash of the log's first entry. An auction that opened under schema 0001 has no log."""
    pseudonyms: Mapped[int] = mapped_column(default=0, server_default="0")
    """How many have been given. That of a bidder who was removed is not given again."""
    seed: Mapped[str | None]
    """Fixed at opening, and secret until the result, so that a retry draws the same ticket."""
    created_at: Mapped[datetime]
    closed_at: Mapped[datetime | None]
    awaits_bids: Mapped[bool] = mapped_column(default=False, server_default=false(), index=True)
    """It has closed, but bids that arrived in time may still be on their way into its log."""

    @property
    def paid_in(self) -> Currency:
        """Its currency and unit."""
        return Currency(self.currency, Unit(self.decimals))


class LotRow(Base):
    __tablename__ = "lots"
    __table_args__ = (UniqueConstraint("auction_id", "name"),)

    auction_id: Mapped[str] = _belongs_to("auctions.id", primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    description: Mapped[str]
    supply: Mapped[int]
    reserve: Mapped[Decimal]
    category: Mapped[str] = mapped_column(server_default="")
    cap: Mapped[int | None]


class Bidder(Base):
    __tablename__ = "bidders"
    __table_args__ = (UniqueConstraint("auction_id", "name"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = _belongs_to("auctions.id")
    name: Mapped[str]
    email: Mapped[str] = mapped_column(default="")
    invitation: Mapped[int] = mapped_column(default=1)
    """Counts the links issued. Only the latest works."""
    revoked: Mapped[bool] = mapped_column(default=False)
    accepted_at: Mapped[datetime | None]
    emailed_at: Mapped[datetime | None]
    version: Mapped[int] = mapped_column(default=0)
    """The version of the sheet that counts; 0 before the first."""
    has_bid: Mapped[bool] = mapped_column(default=False)
    number: Mapped[int | None]
    """Their pseudonym's number, given with their first entry in the log."""
    stored: Mapped[int] = mapped_column(default=0, server_default="0")
    """The bytes that their sheets take."""

    auction: Mapped[Auction] = relationship(lazy="joined", innerjoin=True)


class Sheet(Base):
    """One version of all of a bidder's bids. Sheets are only ever added."""

    __tablename__ = "sheets"
    __table_args__ = (UniqueConstraint("bidder_id", "request_key"),)

    bidder_id: Mapped[str] = _belongs_to("bidders.id", primary_key=True)
    version: Mapped[int] = mapped_column(primary_key=True)
    invitation: Mapped[int]
    """Until the result, only the holder of this same invitation may read the sheet."""
    base: Mapped[int | None]
    packed: Mapped[bytes] = mapped_column(nullable=True)
    """The bids, for `auctions/hosting/bidding/stored_sheets.py` to read. It is never null."""
    received_at: Mapped[datetime]
    request_key: Mapped[str | None]
    word: Mapped[str] = mapped_column(server_default="")
    salt: Mapped[str | None]
    position: Mapped[int | None]
    """Its entry in the log."""


class LogEntry(Base):
    """One link of an auction's hash chain. Entries are only ever added."""

    __tablename__ = "log_entries"
    __table_args__ = (Index("ix_log_entries_kind", "auction_id", "kind"),)

    auction_id: Mapped[str] = _belongs_to("auctions.id", primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    entry: Mapped[dict[str, Any]] = mapped_column(JSON)


class Notice(Base):
    """Something that the organiser did and every bidder is shown."""

    __tablename__ = "notices"

    id: Mapped[int] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = _belongs_to("auctions.id")
    at: Mapped[datetime]
    text: Mapped[str]


class Message(Base):
    """An e-mail in the outbox. Its text is written as it is sent, so no link is stored."""

    __tablename__ = "messages"
    __table_args__ = (UniqueConstraint("bidder_id", "invitation"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    bidder_id: Mapped[str] = _belongs_to("bidders.id")
    invitation: Mapped[int]
    base_url: Mapped[str]
    state: Mapped[Delivery] = mapped_column(index=True)
    attempts: Mapped[int] = mapped_column(default=0)
    queued_at: Mapped[datetime]
    next_try: Mapped[datetime]
    """A sender moves it on before trying, so that no other sends the message meanwhile."""
    note: Mapped[str] = mapped_column(default="")
    """Why the last try failed."""


class Job(Base):
    """The clearing of one auction. Its `outcome` is written once and never replaced."""

    __tablename__ = "jobs"

    auction_id: Mapped[str] = _belongs_to("auctions.id", primary_key=True)
    lease: Mapped[str | None]
    leased_until: Mapped[datetime | None]
    attempts: Mapped[int] = mapped_column(default=0)
    retries: Mapped[int] = mapped_column(default=0)
    stage: Mapped[str] = mapped_column(default="Waiting to start")
    done: Mapped[int] = mapped_column(default=0)
    total: Mapped[int] = mapped_column(default=1)
    error: Mapped[str | None]
    outcome: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)
    lottery: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)
    """The lottery whose hash was published, until there is an outcome."""
    waiting_until: Mapped[datetime | None]
    """Set while the draw waits for its public value: when to ask drand next."""
    public_value: Mapped[str | None]
    lane: Mapped[int] = mapped_column(server_default="0")
    """How long it has turned out to be, as `auctions/hosting/closing/lanes.py` counts."""
    stopped: Mapped[bool] = mapped_column(server_default=false())
    """Whether its `error` is only that the organiser stopped it."""


class StoredRecord(Base):
    """A finished auction's record, exactly as it was signed."""

    __tablename__ = "records"

    auction_id: Mapped[str] = _belongs_to("auctions.id", primary_key=True)
    content: Mapped[bytes]


class BidderResult(Base):
    """One bidder's part of a result, kept apart so that their page loads nobody else's."""

    __tablename__ = "verdicts"

    bidder_id: Mapped[str] = _belongs_to("bidders.id", primary_key=True)
    document: Mapped[dict[str, Any]] = mapped_column(JSON)
