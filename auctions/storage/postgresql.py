"""How PostgreSQL is set up, and how its writers take turns."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from mechanisms.model.errors import InputError

_WRITERS_LOCK = int.from_bytes(b"lotwise")
_FROZEN_WRITER_SECONDS = 120


def engine(url: URL, wait_seconds: int) -> Engine:
    """Each connection is tried before use, so a restart of the database needs none of ours."""
    try:
        made = create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args={"client_encoding": "utf8", "connect_timeout": 10},
            pool_size=15,
            max_overflow=0,  # A rush would spend its time opening and closing those.
            pool_timeout=wait_seconds,
            pool_pre_ping=True,
            hide_parameters=True,  # A failed statement must not put a bid in the log.
        )
    except ImportError:
        cause = 'it needs a driver. Install Lotwise with its extra: pip install ".[postgresql]".'
        raise InputError.at("LOTWISE_DATABASE_URL", cause) from None

    @event.listens_for(made, "connect")
    def configure(connection: Any, _: object) -> None:
        if connection.info.parameter_status("server_encoding") != "UTF8":
            connection.close()
            cause = (
                "this database cannot hold all names. Make one with `createdb -E UTF8 "
                "-T template0`."
            )
            raise InputError.at("LOTWISE_DATABASE_URL", cause)
        connection.execute(
            f"SET lock_timeout = '{wait_seconds}s';"
            "SELECT set_config('synchronous_commit', 'on', false)"
            " WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.commit()

    return made


def begin(connection: Connection, write: bool) -> datetime:
    """Start a transaction, and tell the time once it has its turn.

    The time is the database's, so that all machines agree on a deadline. A writer takes no
    snapshot, which would date from before its turn; and if its machine freezes, it is soon cut off.
    """
    from psycopg import IsolationLevel

    driver: Any = connection.connection.driver_connection  # It sends these along with BEGIN.
    driver.read_only = not write
    if write:
        driver.isolation_level = IsolationLevel.READ_COMMITTED
        asked = (
            "SELECT clock_timestamp(), set_config('idle_in_transaction_session_timeout', "
            f"'{_FROZEN_WRITER_SECONDS}s', true) FROM pg_advisory_xact_lock({_WRITERS_LOCK})"
        )
    else:
        driver.isolation_level = IsolationLevel.REPEATABLE_READ
        asked = "SELECT clock_timestamp()"
    now: datetime = connection.exec_driver_sql(asked).scalar_one()
    return now.astimezone(UTC)
