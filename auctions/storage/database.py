"""Opening the database, and its two kinds of transaction."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.orm import Session

from mechanisms.errors import InputError

Clock = Callable[[], datetime]

_LOCK_WAIT_SECONDS = 30


def system_clock() -> datetime:
    """The time now, in UTC."""
    return datetime.now(UTC)


@dataclass(frozen=True)
class Transaction:
    """A session, and the time at which it began. A writer's time is read under the lock."""

    session: Session
    now: datetime


class Database:
    """A SQLite file that several threads and processes share."""

    def __init__(self, path: Path, clock: Clock = system_clock) -> None:
        self.clock = clock
        # SQLite makes waiting writers poll, which can starve one. Within a process they queue.
        self._writer = threading.Lock()
        self.engine = create_engine(
            URL.create("sqlite", database=str(path)),
            connect_args={"timeout": _LOCK_WAIT_SECONDS},
            max_overflow=-1,
            hide_parameters=True,  # A failed statement must not put a bid in the log.
        )
        event.listen(self.engine, "connect", _configure)
        event.listen(self.engine, "begin", _begin)

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Transaction]:
        """Commits on leaving. Writers take turns, so each sees all that came before its `now`."""
        with (
            self._writer if write else nullcontext(),
            self.engine.connect().execution_options(write=write) as connection,
            connection.begin(),
            Session(connection, expire_on_commit=False) as session,
        ):
            yield Transaction(session, self.clock())
            session.flush()

    def migrate(self) -> None:
        """Bring the tables up to date, in one transaction."""
        config = Config()
        folder = str(Path(__file__).with_name("migrations"))
        config.set_main_option("script_location", folder.replace("%", "%%"))
        with self.transaction(write=True) as transaction:
            config.attributes["connection"] = transaction.session.connection()
            try:
                command.upgrade(config, "head")
            except CommandError as error:
                cause = f"a newer Lotwise wrote this database, so upgrade to open it ({error})."
                raise InputError.at(str(self.engine.url.database), cause) from None


def _configure(connection: sqlite3.Connection, _: object) -> None:
    """The rollback journal, because SQLite up to 3.51.2 has a rare WAL fault with two writers."""
    connection.isolation_level = None  # `_begin` opens transactions, not the driver.
    for pragma in (
        "journal_mode=DELETE",
        "synchronous=FULL",
        "foreign_keys=ON",
        "secure_delete=ON",
    ):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    writes = connection.get_execution_options().get("write")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
