"""Writing a file so that a failure leaves whatever was there before."""

import os
import secrets
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from mechanisms.model.errors import InputError

_RETRIES = 20 if sys.platform == "win32" else 0
"""Windows refuses to replace a file while anyone is reading it."""
_RETRY_SECONDS = 0.05


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, a path that a file could not or must not go to."""
    place = str(path)
    if not path.parent.is_dir():
        raise InputError.at(place, "its folder does not exist.")
    if path.is_dir():
        raise InputError.at(place, "this is a folder.")
    for given in inputs:
        if path.resolve() == given.resolve() or (
            path.exists() and given.exists() and path.samefile(given)
        ):
            raise InputError.at(
                place, "this is an input file or another output, and would be overwritten."
            )


def save(path: Path, content: bytes) -> None:
    """Write a whole file."""
    with writing(path) as file:
        file.write(content)


@contextmanager
def writing(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """An existing file is replaced only once the new one is complete and on the disk."""
    partial = path.with_name(f".lotwise-{secrets.token_hex(8)}")
    try:
        try:
            partial.touch(0o600 if private else 0o666)
            with partial.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            _replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError.at(str(path), f"cannot write it: {error.strerror}.") from None


def file_name(text: str) -> str:
    """The letters and digits of someone's text, joined by hyphens."""
    return "-".join("".join(c if c.isalnum() else " " for c in text[:60]).split())


def _replace(partial: Path, path: Path) -> Path:
    for _ in range(_RETRIES):
        with suppress(PermissionError):
            return partial.replace(path)
        time.sleep(_RETRY_SECONDS)
    return partial.replace(path)
