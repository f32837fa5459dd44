"""How SQLite is set up, and how its writers take turns."""

import sqlite3
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event

from mechanisms.model.errors import InputError

_OLDEST = (3, 35)
"""The first that can drop a column, as a migration does."""


def engine(path: Path, wait_seconds: float) -> Engine:
    """It uses the rollback journal: SQLite up to 3.51.2 has a rare WAL fault with two writers."""
    if sqlite3.sqlite_version_info < _OLDEST:
        cause = f"this Python has SQLite {sqlite3.sqlite_version}, and Lotwise needs 3.35 or newer."
        raise InputError.at(str(path), cause)
    made = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args={"timeout": wait_seconds},
        max_overflow=-1,
        hide_parameters=True,  # A failed statement must not put a bid in the log.
    )
    event.listen(made, "connect", _configure)
    return made


def begin(connection: Connection, scope: str | None, patient: bool) -> datetime:
    """Start a transaction, and tell the time once it has its turn. All scopes share one lock."""
    connection.exec_driver_sql("BEGIN" if scope is None else "BEGIN IMMEDIATE")
    return datetime.now(UTC)


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # `begin` opens transactions, not the driver.
    # EXTRA is FULL, and also syncs the journal's removal, which is the moment of the commit.
    for pragma in (
        "journal_mode=DELETE",
        "synchronous=EXTRA",
        "foreign_keys=ON",
        "secure_delete=ON",
    ):
        connection.execute(f"PRAGMA {pragma}")
