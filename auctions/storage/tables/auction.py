"""A server's accounts, and its auctions from the draft to the record."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    JSON,
    Index,
    UniqueConstraint,
    false,
    true,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from auctions.storage.tables.columns import Access, Base, KeyKind, Source, State, belongs_to
from mechanisms.model.money import Currency, Unit
from mechanisms.model.rules import Rules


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
    organiser_id: Mapped[int | None] = belongs_to("organisers.id")
    bidder_id: Mapped[str | None] = belongs_to("bidders.id")
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]


class Auction(Base):
    """An auction with no organiser is a practice auction."""

    __tablename__ = "auctions"

    id: Mapped[str] = mapped_column(primary_key=True)
    organiser_id: Mapped[int | None] = belongs_to("organisers.id")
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
    job: Mapped[str] = mapped_column(default="", server_default="")
    """What its organiser set out to do, which chooses the words and the defaults."""
    format: Mapped[str] = mapped_column(default="sealed", server_default="sealed")
    """How its bids are gathered: `sealed`, `tender` or `ascending`."""
    settings: Mapped[dict[str, Any]] = mapped_column(JSON, default=dict, server_default="{}")
    """Its format's own."""
    round: Mapped[int] = mapped_column(default=1, server_default="1")
    """The one that is open, or else the last."""
    reopened_at: Mapped[datetime | None]
    """When that round opened, unless it is the first."""
    paused_at: Mapped[datetime | None]
    """Set while an ascending auction's clock stands still. The time left counts from here."""
    running_since: Mapped[datetime | None]
    """When that clock last started: at the opening, after a pause, or after an outage."""
    conditions: Mapped[str] = mapped_column(default="", server_default="")
    """The terms that a bidder accepts before bidding."""
    premium: Mapped[Decimal] = mapped_column(default=Decimal(0), server_default="0")
    tax: Mapped[Decimal] = mapped_column(default=Decimal(0), server_default="0")
    """Both in percent."""
    tax_on: Mapped[str] = mapped_column(default="both", server_default="both")
    """What the tax falls on: the `price`, the `premium` or `both`."""
    takes_requests: Mapped[bool] = mapped_column(default=False, server_default=false())
    base_url: Mapped[str] = mapped_column(default="", server_default="")
    """The server's address as the auction opened, for links in e-mail."""
    amendments: Mapped[int] = mapped_column(default=0, server_default="0")
    amendment_hash: Mapped[str | None]
    """That of the last one's entry in the log."""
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

    @property
    def is_tender(self) -> bool:
        """Whether it has rounds, scenarios and an approval. A sealed procurement has none."""
        return self.format == "tender"

    @property
    def is_ascending(self) -> bool:
        """Whether its bids are public, and arrive one at a time."""
        return self.format == "ascending"

    @property
    def is_between_rounds(self) -> bool:
        """Whether it is a tender whose last round is sealed, and in which no award stands."""
        return self.is_tender and self.state in ("clearing", "review") and not self.awaits_bids


class LotRow(Base):
    __tablename__ = "lots"
    __table_args__ = (UniqueConstraint("auction_id", "name"),)

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    description: Mapped[str]
    supply: Mapped[int]
    reserve: Mapped[Decimal]
    category: Mapped[str] = mapped_column(server_default="")
    cap: Mapped[int | None]
    details: Mapped[list[list[str]]] = mapped_column(JSON, server_default="[]")
    baseline: Mapped[Decimal | None]
    private: Mapped[list[list[str]]] = mapped_column(JSON, server_default="[]")


class Bidder(Base):
    __tablename__ = "bidders"
    __table_args__ = (UniqueConstraint("auction_id", "name"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    name: Mapped[str]
    email: Mapped[str] = mapped_column(default="")
    invitation: Mapped[int] = mapped_column(default=1)
    """Counts the links issued. Only the latest works."""
    revoked: Mapped[bool] = mapped_column(default=False)
    accepted_at: Mapped[datetime | None]
    emailed_at: Mapped[datetime | None]
    version: Mapped[int] = mapped_column(default=0)
    """The version of the sheet that counts, or how many open bids were placed; 0 before any."""
    has_bid: Mapped[bool] = mapped_column(default=False)
    number: Mapped[int | None]
    """Their pseudonym's number, given with their first entry in the log, or as their paddle."""
    stored: Mapped[int] = mapped_column(default=0, server_default="0")
    """The bytes that their sheets take."""
    agreed_at: Mapped[datetime | None]
    """When they accepted the auction's conditions, as those now stand."""
    disqualified: Mapped[str | None]
    """The reason, if none of their bids count."""
    details: Mapped[list[list[str]]] = mapped_column(JSON, default=list, server_default="[]")
    """The further columns of a tender's table of suppliers."""
    last_round: Mapped[int | None]
    """Their last, if a shortlist left them out. Their offers then no longer count."""
    declined: Mapped[str | None]
    """Their reason, perhaps empty, if they declined an award. Their offers then no longer count."""

    auction: Mapped[Auction] = relationship(lazy="joined", innerjoin=True)

    @property
    def must_agree(self) -> bool:
        """Whether there are conditions that they have yet to accept."""
        return bool(self.auction.conditions) and not self.agreed_at


class Sheet(Base):
    """One version of all of a bidder's bids. Sheets are only ever added."""

    __tablename__ = "sheets"
    __table_args__ = (UniqueConstraint("bidder_id", "request_key"),)

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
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

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    entry: Mapped[dict[str, Any]] = mapped_column(JSON)


class Notice(Base):
    """Something that the organiser did and every bidder is shown."""

    __tablename__ = "notices"

    id: Mapped[int] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    at: Mapped[datetime]
    text: Mapped[str]


class Job(Base):
    """The clearing of one auction. Its `outcome` is written once and never replaced."""

    __tablename__ = "jobs"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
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

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    content: Mapped[bytes]


class BidderResult(Base):
    """One bidder's part of a result, kept apart so that their page loads nobody else's."""

    __tablename__ = "verdicts"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    document: Mapped[dict[str, Any]] = mapped_column(JSON)
