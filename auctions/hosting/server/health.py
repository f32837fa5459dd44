"""Whether a server could store a bid now."""

import secrets
import shutil
import time
from pathlib import Path

from sqlalchemy import text

from auctions.hosting.server.settings import Settings
from auctions.storage.database import Database, DatabaseFailedError

LEAST_FREE_BYTES = 1_000_000
_TRIAL_BYTES = 32_000
_TRIAL_EVERY_SECONDS = 1


class Health:
    """Anyone may ask, so a write is tried at most once a second."""

    def __init__(self, settings: Settings, database: Database) -> None:
        place = settings.database
        self._folders = [settings.data, *([place.parent] if isinstance(place, Path) else [])]
        self._database, self._wrote = database, float("-inf")

    def check(self) -> None:
        """Raises `DatabaseFailedError` with what is wrong."""
        for folder in self._folders:
            if (free := shutil.disk_usage(folder).free) < LEAST_FREE_BYTES:
                detail = f"{free:,} bytes are free in {folder}"
                raise DatabaseFailedError("has run out of disk space", detail)
        is_due = time.monotonic() - self._wrote > _TRIAL_EVERY_SECONDS
        with self._database.transaction(write=is_due, scope="health") as transaction:
            connection = transaction.session.connection()
            connection.execute(text("SELECT 1 FROM organisers LIMIT 1"))
            if is_due:  # A new table needs new space, where a changed row may not.
                connection.execute(text("CREATE TABLE trial (filling TEXT)"))
                filling = {"filling": secrets.token_hex(_TRIAL_BYTES // 2)}
                connection.execute(text("INSERT INTO trial VALUES (:filling)"), filling)
                connection.execute(text("DROP TABLE trial"))
        if is_due:
            self._wrote = time.monotonic()
