"""Who else has a part in an auction, and who has asked to."""

from datetime import datetime
from typing import Literal

from sqlalchemy import String, UniqueConstraint
from sqlalchemy.orm import Mapped, backref, mapped_column, relationship

from auctions.storage.tables.auction import Auction, Bidder
from auctions.storage.tables.columns import Base, belongs_to

Role = Literal["co-organiser", "observer", "auditor"]
Decision = Literal["waiting", "approved", "declined"]


class Guest(Base):
    """Marks an account that was made to observe or audit, and may run no auction."""

    __tablename__ = "guests"

    organiser_id: Mapped[int] = belongs_to("organisers.id", primary_key=True)


class Member(Base):
    """A place in an auction's team. It has no account until its invitation is accepted."""

    __tablename__ = "members"
    __table_args__ = (UniqueConstraint("auction_id", "organiser_id"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    role: Mapped[Role] = mapped_column(String)
    name: Mapped[str]
    email: Mapped[str]
    organiser_id: Mapped[int | None] = belongs_to("organisers.id")
    invited_at: Mapped[datetime]
    accepted_at: Mapped[datetime | None]

    auction: Mapped[Auction] = relationship(
        lazy="joined", innerjoin=True, viewonly=True, backref=backref("team", viewonly=True)
    )


class Applicant(Base):
    """Someone who has asked to bid. Nothing that they typed has been verified."""

    __tablename__ = "applicants"

    id: Mapped[str] = mapped_column(primary_key=True)
    auction_id: Mapped[str] = belongs_to("auctions.id")
    name: Mapped[str]
    email: Mapped[str]
    note: Mapped[str]
    asked_at: Mapped[datetime]
    state: Mapped[Decision] = mapped_column(String)
    bidder_id: Mapped[str | None] = belongs_to("bidders.id")

    bidder: Mapped[Bidder | None] = relationship()
