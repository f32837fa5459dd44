"""Photos and documents, on a lot or on the whole auction.

A file follows its lot through a change of name. If the lot is removed the file is a *stray*: it is
kept, returns to any new lot of that name, and must be moved or removed before bidding opens.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from pathlib import PurePosixPath

from sqlalchemy import Select, insert, literal, select

from auctions.files.attached import NewFile
from auctions.files.findings import counted
from auctions.hosting.access import keys
from auctions.hosting.access.audience import AudienceAccess
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.kinds import WatcherAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import ANNOUNCED, require
from auctions.hosting.setup import map_rows
from auctions.records.format import Document
from auctions.storage.database import Database
from auctions.storage.tables import LotRow
from auctions.storage.tables.catalogue import Attachment, AttachmentPart
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote, suggest

MOST_FILES = 2_000
MOST_IN_ONE_PLACE = 100
MOST_BYTES_IN_ALL = 500_000_000
PART_BYTES = 2**17
_PARTS_AT_ONCE = 4
_GONE = "This auction has no such file. It may have been removed."
Reader = OrganiserAccess | BidderAccess | WatcherAccess | AudienceAccess


def files_of(access: Reader) -> Sequence[Attachment]:
    """All of the auction's files, in the organiser's order."""
    return access.session.scalars(_own(access)).all()


def files_on(access: Reader, lots: Collection[str | None]) -> dict[str | None, list[Attachment]]:
    """The files of each of a few lots. None stands for the whole auction."""
    wanted = Attachment.lot.in_([lot for lot in lots if lot]) | Attachment.lot.is_(None)
    found: dict[str | None, list[Attachment]] = {lot: [] for lot in lots}
    for file in access.session.scalars(_own(access).where(wanted)):
        found.get(file.lot, []).append(file)
    return found


def file_in(access: Reader, file_id: str) -> Attachment:
    """One of the auction's own files."""
    file = access.session.scalar(_own(access).where(Attachment.id == file_id))
    if file is None:
        raise NotFoundError(_GONE)
    return file


def content_of(database: Database, file: Attachment) -> Iterator[bytes]:
    """A file's bytes. No transaction stays open while a slow reader takes them."""
    parts = select(AttachmentPart.content).where(AttachmentPart.attachment_id == file.id)
    for first in range(0, -(-file.size // PART_BYTES), _PARTS_AT_ONCE):
        following = parts.where(AttachmentPart.number >= first).order_by(AttachmentPart.number)
        with database.transaction() as transaction:
            found = transaction.session.scalars(following.limit(_PARTS_AT_ONCE)).all()
        if not found:
            raise NotFoundError(_GONE)
        yield b"".join(found)


def store(access: OrganiserAccess, new: Sequence[tuple[str | None, NewFile]]) -> list[Attachment]:
    """Put each file on its lot, and return those that were not already there."""
    present, added = list(files_of(access)), []
    require_lots(access, {lot for lot, _ in new})
    places = count(max((file.position for file in present), default=0) + 1)
    beside = defaultdict(list)
    for file in present:
        beside[file.lot].append(file)
    for lot, sent in new:
        if all(file.sha256 != sent.sha256 for file in beside[lot]):
            file = Attachment(
                id=keys.new_id(),
                auction_id=access.auction.id,
                lot=lot,
                position=next(places),
                name=_unused(sent.name, beside[lot]),
                size=len(sent.content),
                sha256=sent.sha256,
                photo_type=sent.photo_type,
                thumbnail=sent.thumbnail,
                added_at=access.now,
            )
            beside[lot].append(file)
            added.append((file, sent.content))
    _check_room([*present, *(file for file, _ in added)])
    for file, content in added:
        access.session.add(file)
        for number, start in enumerate(range(0, file.size, PART_BYTES)):
            part = content[start : start + PART_BYTES]
            access.insert(AttachmentPart, attachment_id=file.id, number=number, content=part)
    return [file for file, _ in added]


def move(access: OrganiserAccess, file_ids: Sequence[str], lot: str | None) -> None:
    """Put a draft's files before the others of a lot, whose first photo stands for it in lists."""
    require(access.auction, "move a file", "draft")
    require_lots(access, {lot})
    moved, present = chosen(access, file_ids), files_of(access)
    beside = [file for file in present if file.lot == lot and file not in moved]
    for position, file in enumerate(moved, present[0].position - len(moved)):
        file.lot, file.position, file.name = lot, position, _unused(file.name, beside)
        beside.append(file)
    _check_room(present)


def chosen(access: OrganiserAccess, file_ids: Sequence[str]) -> list[Attachment]:
    """The files that were ticked, of which there must be some."""
    if not file_ids:
        raise InputError.at("", "Tick at least one file.")
    wanted = set(file_ids)
    found = [file for file in files_of(access) if file.id in wanted]
    if len(found) < len(wanted):
        raise NotFoundError(_GONE)
    return found


def follow_lots(
    access: OrganiserAccess, renamed: Mapping[str, str], removed: Collection[str]
) -> None:
    """Keep files with the lots that were renamed, and away from one that took a removed name."""
    taken = {name: f"{name} (removed)" for name in renamed.values() if name in removed}
    for file in files_of(access):
        if file.lot is not None:
            file.lot = renamed.get(file.lot) or taken.get(file.lot, file.lot)


def strays(access: OrganiserAccess) -> Sequence[Attachment]:
    """The files whose lots are gone."""
    lost = Attachment.lot.is_not(None) & Attachment.lot.not_in(_lot_names(access))
    return access.session.scalars(_own(access).where(lost)).all()


def obstacles(access: OrganiserAccess) -> list[str]:
    """What must be done about the files before a draft can open."""
    if not (lost := strays(access)):
        return []
    return [
        f"Under Photos and documents, move or remove {counted(len(lost), 'file')} "
        "whose lot is gone."
    ]


def signed_list(access: OrganiserAccess) -> list[Document]:
    """What the log says of the files and the map as they stand."""
    files = [Document(name=f.name, lot=f.lot, sha256=f.sha256) for f in files_of(access)]
    return files + map_rows.signed(access)


def copy_all(source: OrganiserAccess, target: OrganiserAccess) -> None:
    """Give a new draft the files of the auction that it copies, for the lots that it has."""
    places = {None, *target.session.scalars(_lot_names(target))}
    for file in (file for file in files_of(source) if file.lot in places):
        new_id = literal(keys.new_id())
        changed = {"id": new_id, "auction_id": literal(target.auction.id), "attachment_id": new_id}
        for kind, key in (
            (Attachment, Attachment.id),
            (AttachmentPart, AttachmentPart.attachment_id),
        ):
            columns = kind.__table__.columns
            rows = select(*(changed.get(c.name, c) for c in columns)).where(key == file.id)
            target.session.execute(insert(kind).from_select(columns.keys(), rows))


def require_lots(access: OrganiserAccess, lots: Collection[str | None]) -> None:
    """Refuse a name that is not a lot's."""
    names = set(access.session.scalars(_lot_names(access)))
    for lot in lots:
        if lot is not None and lot not in names:
            raise InputError.at("lot", f"no lot is named {quote(lot)}.{suggest(lot, names)}")


def _own(access: Reader) -> Select[Attachment]:
    if isinstance(access, BidderAccess):
        require(access.auction, "see the files", *ANNOUNCED)
    own = select(Attachment).where(Attachment.auction_id == access.auction.id)
    return own.order_by(Attachment.position)


def _lot_names(access: OrganiserAccess) -> Select[str]:
    return select(LotRow.name).where(LotRow.auction_id == access.auction.id)


def _unused(name: str, beside: Sequence[Attachment]) -> str:
    """Phones call every photo `image.jpg`."""
    used, path = {file.name for file in beside}, PurePosixPath(name)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(other for other in numbered if other not in used) if name in used else name


def _check_room(files: Sequence[Attachment]) -> None:
    if len(files) > MOST_FILES:
        cause = f"an auction may have at most {MOST_FILES:,} files."
    elif max(Counter(file.lot for file in files).values(), default=0) > MOST_IN_ONE_PLACE:
        cause = f"a lot, or the auction as a whole, may have at most {MOST_IN_ONE_PLACE} files."
    elif sum(file.size for file in files) > MOST_BYTES_IN_ALL:
        cause = f"an auction's files may take at most {MOST_BYTES_IN_ALL // 10**6} MB."
    else:
        return
    raise InputError.at("files", f"{cause} Remove some first.")
