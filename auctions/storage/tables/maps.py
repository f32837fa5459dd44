"""Maps of the lots."""

from typing import Any

from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from auctions.storage.tables.columns import Base, belongs_to


class MapRow(Base):
    """An auction's map. Bidders get its `drawing` alone, since a file's properties name owners."""

    __tablename__ = "maps"

    auction_id: Mapped[str] = belongs_to("auctions.id", primary_key=True)
    drawing: Mapped[dict[str, Any]] = mapped_column(JSON)
    source: Mapped[bytes | None] = mapped_column(deferred=True)
    """The GeoJSON as it was sent, to be matched with the lots again. Pins have none."""
    reading: Mapped[dict[str, Any]] = mapped_column(JSON, deferred=True)
    """How that was matched."""
