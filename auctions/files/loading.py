"""A file's bytes, from a path or from an upload, up to a limit."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from auctions.files import limits
from mechanisms.model.errors import InputError


@dataclass(frozen=True)
class Upload:
    """A file that is already in memory, under the name that messages should call it."""

    name: str
    data: bytes = field(repr=False)


File = str | os.PathLike[str] | Upload


def name_of(file: File) -> str:
    """What messages call a file."""
    return file.name if isinstance(file, Upload) else Path(file).name or str(file)


def load(file: File, most_bytes: int = limits.FILE_BYTES) -> Upload:
    """Read a file, unless it is too large."""
    name = name_of(file)
    if not isinstance(file, Upload):
        try:
            limits.refuse_beyond(most_bytes, Path(file).stat().st_size, "bytes", name)
            with Path(file).open("rb") as opened:
                data = opened.read(most_bytes + 1)  # A pipe has no size to check beforehand.
        except OSError as error:
            raise InputError.at(os.fspath(file), f"cannot read it: {error.strerror}.") from None
        file = Upload(name, data)
    limits.refuse_beyond(most_bytes, len(file.data), "bytes", name)
    return file
