"""The signed documents that an auction hands out, and who may have each.

Receipts are signed when they are asked for. Ed25519 gives the same signature every time, and only
what has been committed is ever sent.
"""

from typing import Any

from sqlalchemy import select

from auctions.hosting.access.host import Desk, Gallery, Seat
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.bidding import auction_log, sheets
from auctions.records import writing
from auctions.records.canonical import digest
from auctions.records.signing import Signer
from auctions.storage.tables import Bidder, Sheet, StoredRecord

_ANNOUNCEMENTS = ("opening", "extension", "closing", "lottery")


def announcement(place: Desk | Seat, signer: Signer) -> dict[str, Any]:
    """The rules and lots, and all else that has been published so far. It holds no sheet."""
    return writing.receipt(
        signer, _opening_hash(place), auction_log.entries(place, *_ANNOUNCEMENTS), None
    )


def receipt(seat: Seat, signer: Signer) -> dict[str, Any]:
    """The announcement, with the bidder's latest sheet and its entry."""
    opening_hash, entries = _opening_hash(seat), auction_log.entries(seat, *_ANNOUNCEMENTS)
    own = sheet_receipt(seat, signer, seat.bidder.version) or {"entries": [], "sheet": None}
    in_order = sorted([*entries, *own["entries"]], key=lambda entry: entry["index"])
    return writing.receipt(signer, opening_hash, in_order, own["sheet"])


def sheet_receipt(seat: Seat, signer: Signer, version: int) -> dict[str, Any] | None:
    """The receipt for one version of a sheet. It never changes, and it is small."""
    sheet = seat.session.get(Sheet, (seat.bidder.id, version))
    if sheet is None or sheet.position is None:
        return None
    shown = auction_log.as_logged(seat.bidder, sheet) if sheets.is_own(seat, sheet) else None
    entries = [auction_log.entry_at(seat, sheet.position)]
    return writing.receipt(signer, _opening_hash(seat), entries, shown)


def tracker(seat: Seat) -> str | None:
    """A short code for the bidder's latest sheet: the start of its entry's hash."""
    sheet = seat.session.get(Sheet, (seat.bidder.id, seat.bidder.version))
    if sheet is None or sheet.position is None:
        return None
    return digest("entry", auction_log.entry_at(seat, sheet.position))[:12]


def record(place: Desk | Seat | Gallery) -> bytes:
    """The record. A bidder gets it only if the rules say so."""
    _opening_hash(place)
    if isinstance(place, Seat) and place.auction.record_access == "organiser":
        raise NotFoundError("This auction's rules give the record to the organiser only.")
    require(place.auction, "have the record", "cleared", now=place.now)
    return place.session.get_one(StoredRecord, place.auction.id).content


def pseudonyms(desk: Desk) -> dict[str, str]:
    """The name behind each pseudonym that has bids in the record."""
    own = select(Bidder.number, Bidder.name).where(Bidder.auction_id == desk.auction.id)
    rows = desk.session.execute(own.where(Bidder.has_bid))
    return {writing.pseudonym(number): name for number, name in rows if number}


def _opening_hash(place: Desk | Seat | Gallery) -> str:
    require(place.auction, "have anything signed", *ANNOUNCED)
    if not place.auction.opening_hash:
        raise NotFoundError("This auction opened before the server kept records, so it has none.")
    return place.auction.opening_hash
