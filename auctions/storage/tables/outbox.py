"""E-mail that is still to go, or has gone."""

from datetime import datetime

from sqlalchemy import (
    UniqueConstraint,
)
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, Delivery, belongs_to


class Message(Base):
    """An e-mail in the outbox. Its text is written as it is sent, so no link is stored."""

    __tablename__ = "messages"
    __table_args__ = (UniqueConstraint("bidder_id", "invitation"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    bidder_id: Mapped[str] = belongs_to("bidders.id")
    invitation: Mapped[int]
    base_url: Mapped[str]
    state: Mapped[Delivery] = mapped_column(index=True)
    attempts: Mapped[int] = mapped_column(default=0)
    queued_at: Mapped[datetime]
    next_try: Mapped[datetime]
    """A sender moves it on before trying, so that no other sends the message meanwhile."""
    note: Mapped[str] = mapped_column(default="")
    """Why the last try failed."""
