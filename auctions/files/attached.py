"""From uploads to the files that bidders get: photos encoded anew, and all else as it came."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from auctions.files import photos
from auctions.files.findings import CellError, Findings
from auctions.files.loading import Upload
from auctions.files.tables.names import tidy
from mechanisms.wording.quoting import quote

MOST_BYTES = 25_000_000
MOST_AT_ONCE = 50
MOST_BYTES_AT_ONCE = 100_000_000
_LONGEST_NAME = 100
_NOT_IN_A_NAME = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True)
class NewFile:
    """A file that is ready to be stored."""

    name: str
    sha256: str
    content: bytes = field(repr=False)
    photo_type: str | None = None
    thumbnail: bytes | None = field(default=None, repr=False)


def prepare(uploads: Sequence[Upload]) -> list[NewFile]:
    """All of the files, or an error that names each one that cannot be used."""
    findings, ready = Findings(), []
    for upload in uploads:
        name = _name(upload.name)
        try:
            ready.append(_prepared(name, upload.data))
        except CellError as error:
            findings.problem(quote(name, _LONGEST_NAME), error)
    findings.raise_problems()
    return ready


def _prepared(name: str, data: bytes) -> NewFile:
    if not data:
        raise CellError("this file is empty.")
    if len(data) > MOST_BYTES:
        raise CellError(f"this is larger than the limit of {MOST_BYTES // 10**6} MB for one file.")
    if not (kind := photos.format_of(data)):
        return NewFile(name, hashlib.sha256(data).hexdigest(), data)
    photo = photos.read_photo(data, kind)
    # Its name must not make a saved photo open as anything else.
    stem = re.sub(r"\.[A-Za-z]{3,4}$", "", name) or "photo"
    return NewFile(
        f"{stem}.{photo.kind.replace('jpeg', 'jpg')}",
        hashlib.sha256(photo.content).hexdigest(),
        photo.content,
        f"image/{photo.kind}",
        photo.thumbnail,
    )


def _name(sent: str) -> str:
    """Without folders, or marks that could disguise its ending."""
    name = PurePosixPath(_NOT_IN_A_NAME.sub("", tidy(sent)).replace("\\", "/")).name
    return name[-_LONGEST_NAME:].strip(". ") or "file"
