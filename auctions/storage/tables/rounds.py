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
    """Set once its log is sealed."""


class RoundSheet(Base):
    """The version of a bidder's sheet that stood when a round closed."""

    __tablename__ = "round_sheets"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    round: Mapped[int] = mapped_column(primary_key=True)
    version: Mapped[int]
    feedback: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    """What they were told of it as the next round opened, by lot."""
