"""How a sheet's bids are stored: compressed, and as changes wherever those are few.

A sheet with a `base` lists runs of that version's bids, each as `[start, end]`, among its new ones.
A base is always whole, so any version is read from at most two rows.
"""

import json
import zlib
from math import isqrt
from typing import Any

from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session, aliased

from auctions.storage.tables import Bidder, Sheet

Written = list[Any]
"""A sheet's bids or offers, each as the record holds it."""

_FEWEST_SHARED = 50
"""A shorter sheet is always stored whole."""
_SHEET = select(Sheet).where(
    Sheet.bidder_id == bindparam("bidder"), Sheet.version == bindparam("version")
)


def sheet_of(session: Session, bidder_id: str, version: int) -> Sheet:
    """A version that exists. It is `session.get`, with its query built only once."""
    known: Sheet | None = session.identity_map.get(
        session.identity_key(Sheet, (bidder_id, version))
    )
    return known or session.scalars(_SHEET, {"bidder": bidder_id, "version": version}).one()


def last_before(session: Session, bidder: Bidder, position: int) -> Sheet | None:
    """The sheet that counted at this place in the log."""
    own = select(Sheet).where(Sheet.bidder_id == bidder.id, Sheet.position < position)
    return session.scalar(own.order_by(Sheet.version.desc()).limit(1))


def counted(
    session: Session, auction_id: str, before: int | None = None
) -> list[tuple[Bidder, Sheet]]:
    """The last sheet of each bidder who is not disqualified, in the order of their pseudonyms;
    or the last `before` a place in the log."""
    any_sheet = aliased(Sheet)
    then = select(func.max(any_sheet.version)).where(
        any_sheet.bidder_id == Bidder.id, any_sheet.position < (before or 0)
    )
    version = Bidder.version if before is None else then.correlate(Bidder).scalar_subquery()
    is_last = (Sheet.bidder_id == Bidder.id) & (Sheet.version == version)
    own = select(Bidder, Sheet).join(Sheet, is_last).where(Bidder.auction_id == auction_id)
    rows = session.execute(own.where(Bidder.disqualified.is_(None)).order_by(Bidder.number))
    return [(bidder, sheet) for bidder, sheet in rows]


def bids_in(session: Session, sheet: Sheet) -> Written:
    """A stored sheet's bids, exactly as they were hashed."""
    parts: list[Any] = json.loads(zlib.decompress(sheet.packed))
    if sheet.base is None:
        return parts
    base = bids_in(session, sheet_of(session, sheet.bidder_id, sheet.base))
    return [b for part in parts for b in (base[slice(*part)] if isinstance(part, list) else [part])]


def packed(session: Session, bidder: Bidder, bids: Written) -> tuple[int | None, bytes]:
    """The `base` and the bytes of a bidder's next sheet."""
    if bidder.version and len(bids) >= _FEWEST_SHARED:
        last = sheet_of(session, bidder.id, bidder.version)
        base = sheet_of(session, last.bidder_id, last.base or last.version)
        parts = _changes(bids_in(session, base), bids)
        # Changes pile up until the next whole sheet. The sum of both is least near this bound.
        if len(parts) <= 3 * isqrt(len(bids)):
            return base.version, _compressed(parts)
    return None, _compressed(bids)


def _changes(base: Written, bids: Written) -> list[Any]:
    places = {repr(bid): place for place, bid in enumerate(base)}
    parts: list[Any] = []
    for bid in bids:
        if (place := places.get(repr(bid))) is None:
            parts.append(bid)
        elif parts and isinstance(parts[-1], list) and parts[-1][1] == place:
            parts[-1][1] += 1
        else:
            parts.append([place, place + 1])
    return parts


def _compressed(parts: list[Any]) -> bytes:
    return zlib.compress(json.dumps(parts, separators=(",", ":")).encode())
