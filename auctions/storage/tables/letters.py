"""What letters and invoices are made from, and the invoices that were issued."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import JSON, String, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to

Answer = Literal["accepted", "declined"]


class StoredLetterhead(Base):
    __tablename__ = "letterheads"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    name: Mapped[str]
    address: Mapped[str]
    tax_number: Mapped[str]
    instructions: Mapped[str]
    days_to_pay: Mapped[int]
    series: Mapped[str]


class PostalAddress(Base):
    __tablename__ = "postal_addresses"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    address: Mapped[str]
    tax_number: Mapped[str]


class InvoiceSeries(Base):
    """It outlasts its auctions, so that no number is given twice."""

    __tablename__ = "invoice_series"

    organiser_id: Mapped[int] = belongs_to("organisers.id", primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    last: Mapped[int]


class StoredInvoice(Base):
    """Invoices are only ever added. Of one bidder's, each replaces the one before."""

    __tablename__ = "invoices"
    __table_args__ = (UniqueConstraint("bidder_id", "version"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    bidder_id: Mapped[str] = belongs_to("bidders.id")
    version: Mapped[int]
    series: Mapped[str]
    serial: Mapped[int]
    issued_at: Mapped[datetime]
    document: Mapped[dict[str, Any]] = mapped_column(JSON)


class AwardLetter(Base):
    """What a tender's supplier was told at an approval. Each revision replaces the one before."""

    __tablename__ = "award_letters"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    revision: Mapped[int] = mapped_column(primary_key=True)
    batch: Mapped[int]
    """The same for all that one approval wrote, and higher for a later one."""
    written_at: Mapped[datetime]
    wins: Mapped[bool]
    lines: Mapped[list[dict[str, Any]]] = mapped_column(JSON)
    reason: Mapped[str]
    """For a regret."""
    answer: Mapped[Answer | None] = mapped_column(String)
    answered_at: Mapped[datetime | None]
    by_buyer: Mapped[bool] = mapped_column(default=False)
    """Whether the buyer recorded the answer, which came by other means."""
