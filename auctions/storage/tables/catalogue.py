"""What bidders are given beside the lots: files, and the answers to their questions."""

from datetime import datetime

from sqlalchemy import JSON, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to


class Attachment(Base):
    """A photo or a document. Its bytes never change."""

    __tablename__ = "attachments"
    __table_args__ = (Index("ix_attachments_lot", "auction_id", "lot"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = mapped_column(ForeignKey("auctions.id", ondelete="CASCADE"))
    lot: Mapped[str | None]
    """A name, since a draft's rows of lots are rewritten. None is the whole auction."""
    position: Mapped[int]
    name: Mapped[str]
    size: Mapped[int]
    sha256: Mapped[str]
    photo_type: Mapped[str | None]
    """The media type of a picture that this server encoded. Anything else is a document."""
    thumbnail: Mapped[bytes | None] = mapped_column(deferred=True)
    added_at: Mapped[datetime]


class AttachmentPart(Base):
    """A file is kept in small parts, so that neither a download nor a backup holds all of it."""

    __tablename__ = "attachment_parts"

    attachment_id: Mapped[str] = belongs_to("attachments.id", primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class Question(Base):
    """What one bidder asked in private, and what all were then told."""

    __tablename__ = "questions"

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    bidder_id: Mapped[str | None] = mapped_column(
        ForeignKey("bidders.id", ondelete="SET NULL"), index=True
    )
    """A published answer outlasts its asker. The organiser's own questions have none either."""
    asked: Mapped[str]
    asked_at: Mapped[datetime]
    number: Mapped[int | None]
    """Given as it is published, so that it says nothing of when it was asked."""
    wording: Mapped[str] = mapped_column(default="")
    answers: Mapped[list[list[str]]] = mapped_column(JSON, default=list)
    """The time and text of the answer, and then of each correction."""
    declined: Mapped[str | None]
    """What its asker alone is told, if it gets no answer."""
