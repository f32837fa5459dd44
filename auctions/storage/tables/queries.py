"""What a buyer has asked suppliers about their prices."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from sqlalchemy import JSON, String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from auctions.storage.tables.auction import Bidder
from auctions.storage.tables.columns import Base, belongs_to

Answer = Literal["confirmed", "mistake"]


class Query(Base):
    """About one offer as a `round` left it: the quote on one lot, or the package on several."""

    __tablename__ = "queries"

    id: Mapped[int] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    bidder_id: Mapped[str] = belongs_to("bidders.id")
    round: Mapped[int]
    lots: Mapped[list[str]] = mapped_column(JSON)
    amount: Mapped[Decimal]
    note: Mapped[str]
    asked_at: Mapped[datetime]
    answer: Mapped[Answer | None] = mapped_column(String)
    comment: Mapped[str] = mapped_column(default="")
    answered_at: Mapped[datetime | None]
    released: Mapped[bool] = mapped_column(default=False)
    """It was not confirmed when the next round opened, so in that round it may rise or go."""

    bidder: Mapped[Bidder] = relationship()
