"""What an ascending auction stores beside its log, which holds its bids."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to


class BidRequest(Base):
    """The bid that a request placed, so that repeating it places no other."""

    __tablename__ = "bid_requests"

    bidder_id: Mapped[str] = belongs_to("bidders.id", primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int]


class Uptime(Base):
    """One row: when a web process last showed that it could store a bid."""

    __tablename__ = "uptime"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    until: Mapped[datetime]
