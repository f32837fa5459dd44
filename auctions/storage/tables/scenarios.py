"""A hosted tender's scenarios, and the awards that were approved."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to


class StoredScenario(Base):
    """A basis is a hash of the offers and rules, as `auctions/hosting/scenarios/` makes it."""

    __tablename__ = "scenarios"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]
    name: Mapped[str]
    fixed: Mapped[bool]
    """Whether it follows from the rules that were signed at opening."""
    limits: Mapped[list[dict[str, Any]]] = mapped_column(JSON)
    """Those that were chosen afterwards."""
    result: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    solved_for: Mapped[str | None]
    """The basis of its `result`."""
    solved_in: Mapped[int | None]
    """The round of its `result`."""
    tried_for: Mapped[str | None]
    """The basis of the last search that ended, with a result or with an `error`."""
    error: Mapped[str | None]
    wants_costs: Mapped[bool]
    lease: Mapped[str | None]
    """That of the worker which last began on it."""


class Approval(Base):
    """Approvals are only ever added. Each takes the place of the one before."""

    __tablename__ = "approvals"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    approved_at: Mapped[datetime]
    round: Mapped[int]
    keeps: Mapped[bool]
    """Whether its other winners keep their awards, once one has declined."""
    award: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    """The scenario's identifier, its rules and its result, with the suppliers' names."""
    record: Mapped[bytes] = mapped_column(deferred=True)
