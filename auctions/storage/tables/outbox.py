"""E-mail that is still to go, or has gone."""

from datetime import datetime
from typing import Literal

from sqlalchemy import JSON, Index, String, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from auctions.storage.tables.auction import Auction, Notice
from auctions.storage.tables.columns import Base, Delivery, belongs_to

Occasion = Literal[
    "opening",
    "reminder",
    "notice",
    "result",
    "round",
    "shortlist",
    "query",
    "award",
    "closed",
    "mistake",
    "declined",
    "outbid",
]
FOR_THE_BUYER: tuple[Occasion, ...] = ("closed", "mistake", "declined")

# By these a sender finds what is new, however many auctions are over.
Index("ix_auctions_closed_at", Auction.closed_at)
Index("ix_notices_at", Notice.at)


class MailStart(Base):
    """One row, while there is a mail server: nothing that happened before it is e-mailed."""

    __tablename__ = "mail_starts"

    at: Mapped[datetime] = mapped_column(primary_key=True)


class MutedAuction(Base):
    """Its organiser wants no notices e-mailed."""

    __tablename__ = "muted_auctions"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)


class OutbidAlert(Base):
    """This bidder wants an e-mail when they are outbid."""

    __tablename__ = "outbid_alerts"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    told: Mapped[list[int]] = mapped_column(JSON)
    """The numbers of the lost bids that they know of."""
    latest: Mapped[list[int]] = mapped_column(JSON, default=list)
    """Those that their last message is about."""
    lots: Mapped[list[str]] = mapped_column(JSON, default=list)
    """What that message names."""
    mailed_at: Mapped[datetime | None]


class Mailing(Base):
    """An occasion that has been dealt with, in the transaction that queued its messages."""

    __tablename__ = "mailings"

    id: Mapped[int] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    occasion: Mapped[Occasion] = mapped_column(String)
    notice_id: Mapped[int | None] = belongs_to("notices.id")
    deadline: Mapped[datetime | None]
    """The one that a reminder is of."""
    number: Mapped[int | None]
    """The round that it is about, or for an award the batch of letters."""
    supplier_id: Mapped[str | None]
    """The one supplier or bidder whom it is about."""
    happened_at: Mapped[datetime | None]
    """When their prices were queried, or when they answered."""
    queued_at: Mapped[datetime]

    notice: Mapped[Notice | None] = relationship(lazy="joined")


class Message(Base):
    """An e-mail in the outbox. Its text is written as it is sent, so no link is stored."""

    __tablename__ = "messages"
    __table_args__ = (
        UniqueConstraint("bidder_id", "invitation"),
        UniqueConstraint("bidder_id", "mailing_id"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    bidder_id: Mapped[str | None] = belongs_to("bidders.id")
    organiser_id: Mapped[int | None] = belongs_to("organisers.id")
    """It is for either a bidder or an organiser."""
    invitation: Mapped[int | None]
    mailing_id: Mapped[int | None] = belongs_to("mailings.id")
    """It is either an invitation, or part of a mailing."""
    base_url: Mapped[str]
    state: Mapped[Delivery] = mapped_column(index=True)
    attempts: Mapped[int] = mapped_column(default=0)
    queued_at: Mapped[datetime]
    next_try: Mapped[datetime]
    """A sender moves it on before trying, so that no other sends the message meanwhile."""
    note: Mapped[str] = mapped_column(default="")
    """Why the last try failed."""

    mailing: Mapped[Mailing | None] = relationship(lazy="joined")
