"""Opening the database, and its two kinds of transaction."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from weakref import WeakValueDictionary

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Insert, Update, bindparam, event, exc, insert, update
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import set_committed_value

from auctions.storage import postgresql, sqlite
from auctions.storage.tables import Auction, Base, Bidder
from mechanisms.model.errors import InputError

Clock = Callable[[], datetime]

_WAIT_SECONDS = 30
_CAUSES = {
    "SQLITE_FULL": "has run out of disk space",
    "53100": "has run out of disk space",
    "SQLITE_BUSY": "is too busy",
    "55P03": "is too busy",
    "57014": "is too busy",
    "40P01": "is too busy",
    "25006": "is read-only",
}


class DatabaseFailedError(Exception):
    """Its `cause` is fit for a visitor, and its `detail` for the log. If the connection was `lost`,
    a commit may have gone through unheard."""

    def __init__(self, cause: str, detail: str, *, lost: bool = False) -> None:
        super().__init__(f"The database {cause}.")
        self.detail, self.lost = detail, lost


@dataclass(frozen=True)
class Transaction:
    """A session, and the time at which it began. A writer's time is read under the lock."""

    session: Session
    now: datetime

    def insert(self, kind: type[Base], /, **values: object) -> None:
        """Add a row at once. This and `change` cost a third of the session's own way."""
        self.session.flush()
        self.session.connection().execute(_insert(kind), values)

    def change(self, row: Auction | Bidder, /, **values: object) -> None:
        """Set some columns of a row, there and here."""
        self.session.connection().execute(_update(type(row)), {"row": row.id, **values})
        for name, value in values.items():
            set_committed_value(row, name, value)

    def take_turn(self, scope: str) -> None:
        """Keep out the writers of one more scope, from here on. An auction's must come first."""
        if (connection := self.session.connection()).dialect.name == "postgresql":
            postgresql.take_turn(connection, scope)


@cache
def _insert(kind: type[Base]) -> Insert:
    return insert(Base.metadata.tables[kind.__tablename__])


@cache
def _update(kind: type[Base]) -> Update:
    table = Base.metadata.tables[kind.__tablename__]
    return update(table).where(table.c.id == bindparam("row"))


class _Session(Session):
    """It holds on to its rows. A plain one forgets those out of use, and reads them again."""


@event.listens_for(_Session, "loaded_as_persistent")
@event.listens_for(_Session, "pending_to_persistent")
def _keep(session: Session, row: object) -> None:
    session.info.setdefault("rows", []).append(row)


class Database:
    """A SQLite file or a PostgreSQL database, which several threads and processes share."""

    def __init__(self, place: Path | URL, clock: Clock | None = None) -> None:
        self.name = str(place if isinstance(place, Path) else place.set(query={}))
        """It shows no password."""
        self._clock, self._is_file = clock, isinstance(place, Path)
        if isinstance(place, Path):
            self.engine, self._begin = sqlite.engine(place, _WAIT_SECONDS), sqlite.begin
        else:
            self.engine, self._begin = postgresql.engine(place, _WAIT_SECONDS), postgresql.begin
        self._queues = WeakValueDictionary[str, threading.Lock]()
        self._finding_queue = threading.Lock()
        self._ahead = time.time() - time.monotonic()
        """Of the monotonic clock, by the database's."""

    @contextmanager
    def transaction(
        self, *, write: bool = False, scope: str = "", patient: bool = False
    ) -> Iterator[Transaction]:
        """Commits on leaving. A reader sees one snapshot.

        The writers of one `scope` take turns, so each sees all that came before its `now`. Whatever
        changes an auction names that as its scope. A `patient` one's statements may take any time.
        """
        with (
            _failures(),
            self._queue(scope) if write else nullcontext(),
            self.engine.connect() as connection,
            connection.begin(),
            _Session(connection, expire_on_commit=False) as session,
        ):
            asked = session.info["began"] = time.monotonic()
            now = self._begin(connection, scope if write else None, patient)
            if not write and not asked <= now.timestamp() - self._ahead <= time.monotonic():
                self._ahead = now.timestamp() - asked  # If it errs, then towards the later.
            yield Transaction(session, self._clock() if self._clock else now)
            session.flush()

    def now(self) -> datetime:
        """The database's time, without asking it."""
        if self._clock:
            return self._clock()
        seconds = time.time() if self._is_file else time.monotonic() + self._ahead
        return datetime.fromtimestamp(seconds, UTC)

    def _queue(self, scope: str) -> threading.Lock:
        """Within a process writers wait here: SQLite would make them poll, which can starve one,
        and on PostgreSQL each would hold a connection."""
        with self._finding_queue:
            return self._queues.setdefault("" if self._is_file else scope, threading.Lock())

    def migrate(self, revision: str = "head") -> None:
        """Bring the tables up to date, in one transaction."""
        config = Config()
        folder = str(Path(__file__).with_name("migrations"))
        config.set_main_option("script_location", folder.replace("%", "%%"))
        with self.transaction(write=True, patient=True) as transaction:
            config.attributes["connection"] = transaction.session.connection()
            try:
                command.upgrade(config, revision)
            except CommandError as error:
                cause = f"a newer Lotwise wrote this database, so upgrade to open it ({error})."
                raise InputError.at(self.name, cause) from None

    def close(self) -> None:
        """Drop the idle connections."""
        self.engine.dispose()


@contextmanager
def as_bad_input(place: str) -> Iterator[None]:
    """For a command, whose user chose the database and may see all that is wrong with it."""
    try:
        yield
    except DatabaseFailedError as error:
        raise InputError.at(place, f"cannot use this database: {error.detail}.") from None
    except exc.DatabaseError as error:
        raise InputError.at(place, f"cannot use this database: {_detail(error)}.") from None


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except exc.TimeoutError:
        raise DatabaseFailedError("is too busy", "no connection came free") from None
    except exc.DBAPIError as error:
        in_file = getattr(error.orig, "sqlite_errorname", None)
        known = _CAUSES.get(in_file or getattr(error.orig, "sqlstate", ""))
        if not (known or isinstance(error, exc.OperationalError) or error.connection_invalidated):
            raise
        cause = known or ("cannot be read or written" if in_file else "cannot be reached")
        raise DatabaseFailedError(cause, _detail(error), lost=not (known or in_file)) from None


def _detail(error: exc.DBAPIError) -> str:
    """The first line alone, since PostgreSQL's further lines may quote a row."""
    return str(error.orig).partition("\n")[0].rstrip(".")
