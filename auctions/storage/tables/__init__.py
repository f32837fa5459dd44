"""What is stored. A change here needs a migration in `migrations/versions/`."""

from auctions.storage.tables import (
    ascending,
    catalogue,
    letters,
    maps,
    queries,
    rounds,
    scenarios,
    team,
)
from auctions.storage.tables.auction import (
    Auction,
    Bidder,
    BidderResult,
    Job,
    Key,
    LogEntry,
    LotRow,
    Notice,
    Organiser,
    Sheet,
    SigningKey,
    StoredRecord,
    WebProcess,
)
from auctions.storage.tables.columns import Base, Delivery, KeyKind, State
from auctions.storage.tables.outbox import Message

__all__ = [
    "Auction",
    "Base",
    "Bidder",
    "BidderResult",
    "Delivery",
    "Job",
    "Key",
    "KeyKind",
    "LogEntry",
    "LotRow",
    "Message",
    "Notice",
    "Organiser",
    "Sheet",
    "SigningKey",
    "State",
    "StoredRecord",
    "WebProcess",
    "ascending",
    "catalogue",
    "letters",
    "maps",
    "queries",
    "rounds",
    "scenarios",
    "team",
]
