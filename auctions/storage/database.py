"""Opening the database, and its two kinds of transaction."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, event, exc
from sqlalchemy.orm import Session

from auctions.storage import postgresql, sqlite
from mechanisms.model.errors import InputError

Clock = Callable[[], datetime]

_WAIT_SECONDS = 30
_CAUSES = {
    "SQLITE_FULL": "has run out of disk space",
    "53100": "has run out of disk space",
    "SQLITE_BUSY": "is too busy",
    "55P03": "is too busy",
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
        self._clock = clock
        if isinstance(place, Path):
            self.engine, self._begin = sqlite.engine(place, _WAIT_SECONDS), sqlite.begin
        else:
            self.engine, self._begin = postgresql.engine(place, _WAIT_SECONDS), postgresql.begin
        # Within a process writers queue here: SQLite would make them poll, which can starve one,
        # and on PostgreSQL each would hold a connection.
        self._writer = threading.Lock()

    @contextmanager
    def transaction(self, *, write: bool = False, scope: str = "") -> Iterator[Transaction]:
        """Commits on leaving. Writers take turns, so each sees all that came before its `now`.
        A reader sees one snapshot."""
        with (
            _failures(),
            self._writer if write else nullcontext(),
            self.engine.connect() as connection,
            connection.begin(),
            _Session(connection, expire_on_commit=False) as session,
        ):
            now = self._begin(connection, write)
            yield Transaction(session, self._clock() if self._clock else now)
            session.flush()

    def migrate(self, revision: str = "head") -> None:
        """Bring the tables up to date, in one transaction."""
        config = Config()
        folder = str(Path(__file__).with_name("migrations"))
        config.set_main_option("script_location", folder.replace("%", "%%"))
        with self.transaction(write=True) as transaction:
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
        if not (isinstance(error, exc.OperationalError) or error.connection_invalidated):
            raise
        in_file = getattr(error.orig, "sqlite_errorname", None)
        known = _CAUSES.get(in_file or getattr(error.orig, "sqlstate", ""))
        cause = known or ("cannot be read or written" if in_file else "cannot be reached")
        raise DatabaseFailedError(cause, _detail(error), lost=not (known or in_file)) from None


def _detail(error: exc.DBAPIError) -> str:
    """The first line alone, since PostgreSQL's further lines may quote a row."""
    return str(error.orig).partition("\n")[0].rstrip(".")
