"""A stored map: what the log says of it, and how it follows its lots and its auction."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import cast

from auctions.files.maps.drawing import Drawing
from auctions.files.maps.matching import Reading
from auctions.hosting.access.host import OrganiserAccess
from auctions.records.canonical import canonical
from auctions.records.format import Document
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction
from auctions.storage.tables.maps import MapRow


def row_of(transaction: Transaction, auction: Auction) -> MapRow | None:
    """None if the auction has no map."""
    return transaction.session.get(MapRow, auction.id)


def store(
    access: OrganiserAccess, drawing: Drawing, reading: Reading, source: bytes | None
) -> None:
    """Make this the map. Once the auction has opened, only an amendment may."""
    row = {"drawing": dict(drawing), "reading": asdict(reading), "source": source}
    access.session.merge(MapRow(auction_id=access.auction.id, **row))
    access.session.flush()


def remove(access: OrganiserAccess, *, only_a_sample: bool = False) -> None:
    """Leave the auction with no map. Invented land must not outlast the lots that it came with."""
    if (row := row_of(access, access.auction)) and (row.reading["is_sample"] or not only_a_sample):
        access.session.delete(row)
        access.session.flush()


def signed(access: OrganiserAccess) -> list[Document]:
    """The map among the documents that the log lists. Its name tells one version from another."""
    if not (row := row_of(access, access.auction)):
        return []
    digest = hashlib.sha256(canonical(row.drawing)).hexdigest()
    return [Document(name=f"map-{digest[:6]}", lot=None, sha256=digest)]


def follow_lots(
    access: OrganiserAccess, renamed: Mapping[str, str], removed: Collection[str]
) -> None:
    """Keep each shape with its lot, and away from another that takes a name which is gone."""
    if row := row_of(access, access.auction):
        gone = {*removed, *renamed.values()} - renamed.keys()
        kept = (spot for spot in row.drawing["spots"] if spot["lot"] not in gone)
        spots = [spot | {"lot": renamed.get(spot["lot"], spot["lot"])} for spot in kept]
        row.drawing = row.drawing | {"spots": spots}


def copy(source: OrganiserAccess, target: OrganiserAccess) -> None:
    """Give a new draft the map of the auction that it copies."""
    if row := row_of(source, source.auction):
        store(target, cast(Drawing, row.drawing), Reading(**row.reading), row.source)
