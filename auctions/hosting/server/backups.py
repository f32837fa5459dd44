"""A backup is a zip file of the key and of the database, as a SQLite file whichever kind it was."""

import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import delete, func, select

from auctions.files.saving import check_writable, writing
from auctions.hosting.server import secret_key
from auctions.hosting.server.settings import Settings
from auctions.storage import copying
from auctions.storage.database import Database, as_bad_input
from auctions.storage.tables import Auction, Organiser, WebProcess
from mechanisms.model.errors import InputError

_DATABASE, _KEY = "lotwise.db", "secret.key"


def back_up(settings: Settings, path: Path) -> None:
    """Safe while servers run. It migrates nothing, so the release in use can still restore it."""
    settings.check_exists()
    files = [place for place in (settings.database, settings.key_path) if isinstance(place, Path)]
    check_writable(path, [settings.database_path, *files])
    if not settings.key_path.exists():
        raise InputError.at(str(settings.key_path), "the key is missing. Give --data.")
    with _scratch(path.parent) as copy, closing(Database(settings.database)) as database:
        with as_bad_input(database.name):
            copying.snapshot(database, copy)
        with (
            writing(path, private=True) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
        ):
            archive.write(copy, _DATABASE)
            archive.write(settings.key_path, _KEY)


def restore(settings: Settings, path: Path) -> int:
    """Fill an unused database from a backup, all or nothing, and count its auctions."""
    settings.make_folder()
    with _scratch(settings.data) as copy:
        secret = _unpack(path, copy)
        with closing(Database(copy)) as saved, closing(Database(settings.database)) as target:
            with as_bad_input(str(path)):
                saved.migrate()
            with as_bad_input(target.name):
                return _fill(target, saved, settings.key_path, secret)


def _fill(target: Database, saved: Database, key_path: Path, secret: bytes) -> int:
    if key_path.exists() and key_path.read_bytes() not in (b"", secret):
        raise InputError.at(
            str(key_path), "another server's key is here. Give a new --data folder."
        )
    target.migrate()
    with saved.transaction() as source, target.transaction(write=True, patient=True) as filling:
        if filling.session.scalar(select(func.count(Organiser.id))):
            raise InputError.at(target.name, "this database is in use. Restore into a new one.")
        secret_key.store(key_path, secret)
        rows = source.session.connection()
        copying.copy_rows(rows, filling.session.connection(), copying.tables_of(rows))
        filling.session.execute(delete(WebProcess))
        return source.session.scalar(select(func.count(Auction.id))) or 0


def _unpack(path: Path, copy: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            with archive.open(_DATABASE) as packed, copy.open("wb") as file:
                shutil.copyfileobj(packed, file)
            return archive.read(_KEY)
    except (zipfile.BadZipFile, KeyError, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise InputError.at(str(path), "this is not a Lotwise backup, or it is damaged.") from None


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """A private place for a copy, on the disk that was chosen to hold such things."""
    try:
        with TemporaryDirectory(dir=folder, prefix=".lotwise-") as scratch:
            yield Path(scratch, _DATABASE)
    except OSError as error:
        raise InputError.at(str(error.filename or folder), f"{error.strerror}.") from None
    except sqlite3.Error as error:
        raise InputError.at(str(folder), f"cannot copy the database here: {error}.") from None
