"""Changing the files and the lots' free columns: at will in a draft, and by amendment once open."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from auctions.files.attached import NewFile
from auctions.files.findings import Findings
from auctions.files.tables.names import tidy
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError, StaleVersionError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import amendments
from auctions.hosting.setup import attachments, details, lots
from auctions.storage.tables.catalogue import Attachment
from mechanisms.model.bidbook import Lot
from mechanisms.wording.quoting import quote


def lot_at(listed: Sequence[Lot], position: int) -> Lot:
    """A lot by its place in the list, from 0."""
    if not 0 <= position < len(listed):
        raise NotFoundError("This auction has no such lot.")
    return listed[position]


def require_changeable(access: OrganiserAccess) -> None:
    """After the close, nothing changes."""
    require(access.auction, "change the catalogue", "draft", "open", now=access.now)


def add_files(
    access: OrganiserAccess,
    files: Sequence[NewFile],
    lot: str | None,
    note: str = "",
    *,
    by_name: bool = False,
) -> list[Attachment]:
    """Put files on a lot, on the whole auction, or each on the lot that its name begins with.

    Returns them as stored. One that is already there is not added again.
    """
    require_changeable(access)
    places = _lots_named_by(files, lots.lots_of(access)) if by_name else [lot] * len(files)
    if attachments.store(access, list(zip(places, files, strict=True))):
        _amend(access, note)
    stored = {(file.lot, file.sha256): file for file in attachments.files_of(access)}
    return [stored[place, file.sha256] for place, file in zip(places, files, strict=True)]


def remove_files(access: OrganiserAccess, file_ids: Sequence[str], note: str = "") -> None:
    """Delete files. Those that bidders were given keep their names and hashes in the log."""
    require_changeable(access)
    for file in attachments.chosen(access, file_ids):
        access.session.delete(file)
    _amend(access, note)


def set_details(
    access: OrganiserAccess,
    position: int,
    typed: Iterable[tuple[str, str]],
    note: str = "",
    based_on: str | None = None,
) -> Lot:
    """Replace one lot's free columns."""
    require_changeable(access)
    findings, listed = Findings(), lots.lots_of(access)
    old = lot_at(listed, position)
    new = listed[position] = replace(old, details=details.read(typed, "details", findings))
    findings.raise_problems()
    if dict(new.details) == dict(old.details):
        return old
    if based_on not in (None, details.fingerprint(old)):
        raise StaleVersionError(
            "The lots were changed elsewhere, perhaps in another tab. Nothing was saved; saving "
            f"again will put these columns on {quote(old.name)}."
        )
    if access.auction.state == "draft":
        lots.set_lots(access, listed)
    _amend(access, note, [new])
    return new


def remove_column(access: OrganiserAccess, heading: str) -> None:
    """Take one free column from all of a draft's lots, as when it was not meant for bidders."""
    kept = [
        replace(lot, details=tuple(detail for detail in lot.details if detail[0] != heading))
        for lot in lots.lots_of(access)
    ]
    lots.set_lots(access, kept)


def _amend(access: OrganiserAccess, note: str, changed: Sequence[Lot] = ()) -> None:
    if access.auction.state == "open":
        amendments.amend(access, note, changed)


def _lots_named_by(files: Sequence[NewFile], listed: Sequence[Lot]) -> list[str | None]:
    """`lot_12 front.jpg` is for `Lot 12`, and not for `Lot 1`. The longest name that fits wins."""
    by_words: dict[tuple[str, ...], list[str]] = {}
    for lot in listed:
        by_words.setdefault(_words(lot.name), []).append(lot.name)
    findings, found = Findings(), list[str | None]()
    for file in files:
        words = _words(PurePosixPath(file.name).stem)
        starts = (words[:length] for length in range(len(words), 0, -1))
        names = next((by_words[start] for start in starts if start in by_words), [])
        if len(names) != 1:
            cause = f"it fits {' and '.join(map(quote, names[:2]))}" if names else "it fits no lot"
            findings.problem(quote(file.name), f"by its name, {cause}. Choose its lot yourself.")
        found += names
    findings.raise_problems()
    return found


def _words(name: str) -> tuple[str, ...]:
    return tuple("".join(c if c.isalnum() else " " for c in tidy(name).casefold()).split())
