"""An auction's rounds, where its format has several."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to


class Round(Base):
    __tablename__ = "rounds"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    opened_at: Mapped[datetime]
    showing: Mapped[dict[str, str]] = mapped_column(JSON)
    """What its bidders are told of the round before."""
    amendments: Mapped[int]
    """How many there were before it opened."""
    closed_at: Mapped[datetime | None]
    closing: Mapped[int | None]
    """The position of the entry that sealed it. Both are set only then."""


class Shortlisting(Base):
    """A bidder's place in a round after the first."""

    __tablename__ = "shortlistings"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    round: Mapped[int] = mapped_column(primary_key=True)
    feedback: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    """What they were told of the round before, by lot."""
    released: Mapped[list[list[str]]] = mapped_column(JSON)
    """The lots of each offer that they may take back in this round, whatever the settings say."""
