"""The signed documents that an auction hands out, and who may have each.

Receipts are signed when they are asked for. Ed25519 gives the same signature every time, and only
what has been committed is ever sent.
"""

from typing import Any

from sqlalchemy import select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess, PublicAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.bidding import auction_log, live, sheets
from auctions.records import writing
from auctions.records.canonical import digest
from auctions.records.signing import Signer
from auctions.storage.tables import Bidder, Sheet, StoredRecord

_ANNOUNCEMENTS = (
    *("opening", "extension", "amendment", "closing", "lottery", "round", "approval"),
    *("void", "pause", "resumption", "increment", "outage"),
)
_PERSONAL = ("acceptance", "disqualification", "shortlisting", "exclusion", "decline")


def announcement(access: OrganiserAccess | BidderAccess, signer: Signer) -> dict[str, Any]:
    """The rules and lots, and all else that has been published so far. It holds no sheet."""
    return writing.receipt(
        signer, _opening_hash(access), auction_log.entries(access, *_ANNOUNCEMENTS), None
    )


def receipt(access: BidderAccess, signer: Signer) -> dict[str, Any]:
    """The announcement, with the bidder's latest sheet or open bids, and the entries about them."""
    opening_hash, entries = _opening_hash(access), auction_log.entries(access, *_ANNOUNCEMENTS)
    own = sheet_receipt(access, signer, sheets.Standing(access.bidder.version)) or {
        "entries": [],
        "sheet": None,
    }
    is_sealed = access.auction.format == "sealed"
    may_have_any = not is_sealed or access.bidder.agreed_at or access.bidder.disqualified
    if access.bidder.number and may_have_any:
        personal = auction_log.entries(access, "bid", *_PERSONAL)
        you = writing.pseudonym(access.bidder.number)
        entries += [entry for entry in personal if entry.get("bidder") == you]
    in_order = sorted([*entries, *own["entries"]], key=lambda entry: entry["index"])
    return writing.receipt(signer, opening_hash, in_order, own["sheet"])


def sheet_receipt(
    access: BidderAccess, signer: Signer, standing: sheets.Standing[Any]
) -> dict[str, Any] | None:
    """The receipt for one version of a sheet. It never changes, and it is small."""
    if standing.just_logged:
        entry, logged = standing.just_logged
        return writing.receipt(signer, _opening_hash(access), [entry], logged)
    sheet = access.session.get(Sheet, (access.bidder.id, standing.version))
    if sheet is None or sheet.position is None:
        return None
    shown = (
        auction_log.as_logged(access, access.bidder, sheet)
        if sheets.is_own(access, sheet)
        else None
    )
    entries = [auction_log.entry_at(access, sheet.position)]
    return writing.receipt(signer, _opening_hash(access), entries, shown)


def bid_receipt(
    access: OrganiserAccess | BidderAccess, signer: Signer, number: int
) -> dict[str, Any]:
    """The receipt for one bid of an ascending auction. A bidder has only their own."""
    paddle = access.bidder.number if isinstance(access, BidderAccess) else None
    bid = live.view(access, access.auction).numbered(number, paddle)
    entries = [auction_log.entry_at(access, bid.position)]
    return writing.receipt(signer, _opening_hash(access), entries, None)


def tracker(access: BidderAccess) -> str | None:
    """A short code for the bidder's latest sheet: the start of its entry's hash."""
    sheet = access.session.get(Sheet, (access.bidder.id, access.bidder.version))
    if sheet is None or sheet.position is None:
        return None
    return digest("entry", auction_log.entry_at(access, sheet.position))[:12]


def record(access: OrganiserAccess | BidderAccess | PublicAccess) -> bytes:
    """The record. A bidder gets it only if the rules say so."""
    _opening_hash(access)
    if isinstance(access, BidderAccess) and access.auction.record_access == "organiser":
        raise NotFoundError("This auction's rules give the record to the organiser only.")
    require(access.auction, "have the record", "cleared", now=access.now)
    return access.session.get_one(StoredRecord, access.auction.id).content


def pseudonyms(access: OrganiserAccess) -> dict[str, str]:
    """The name behind each pseudonym that has bids in the record."""
    own = select(Bidder.number, Bidder.name).where(Bidder.auction_id == access.auction.id)
    # The other formats' records also hold bids that have since been withdrawn or voided.
    rows = access.session.execute(
        own.where(Bidder.has_bid if access.auction.format == "sealed" else Bidder.version > 0)
    )
    return {writing.pseudonym(number): name for number, name in rows if number}


def _opening_hash(access: OrganiserAccess | BidderAccess | PublicAccess) -> str:
    require(access.auction, "have anything signed", *ANNOUNCED)
    if not access.auction.opening_hash:
        raise NotFoundError("This auction opened before the server kept records, so it has none.")
    return access.auction.opening_hash
