"""How PostgreSQL is set up, and how its writers take turns."""

import hashlib
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from mechanisms.model.errors import InputError

_FROZEN_WRITER_SECONDS = 120
_CONNECTING = {
    "connect_timeout": "10",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "25000",
}
"""A machine that has gone is noticed within 25 seconds. The URL may say otherwise."""
_SESSION = {
    "DateStyle": "ISO",  # The driver reads no other.
    "TimeZone": "UTC",
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
}


def engine(url: URL, wait_seconds: float) -> Engine:
    """A connection that may have died is tried before use, so a restart of the database needs none
    of ours."""
    try:
        from auctions.storage import postgresql_connection as driver
    except ImportError:
        cause = 'it needs a driver. Install Lotwise with its extra: pip install ".[postgresql]".'
        raise InputError.at("LOTWISE_DATABASE_URL", cause) from None
    made = create_engine(
        url.set(drivername="postgresql+psycopg", query=_CONNECTING | dict(url.query)),
        connect_args={"client_encoding": "utf8"},
        pool_size=15,
        max_overflow=0,  # A rush would spend its time opening and closing those.
        pool_timeout=wait_seconds,
        pool_use_lifo=True,
        hide_parameters=True,  # A failed statement must not put a bid in the log.
    )
    limit = f"{wait_seconds * 1000:.0f}"
    settings = _SESSION | {"lock_timeout": limit, "statement_timeout": limit}

    @event.listens_for(made, "do_connect")
    def connect(_dialect: object, _record: object, given: Any, options: Any) -> Any:
        connection = driver.TimedConnection.connect(*given, **options)
        if connection.info.parameter_status("server_encoding") != "UTF8":
            connection.close()
            cause = (
                "this database cannot hold all names. Make one with `createdb -E UTF8 "
                "-T template0`."
            )
            raise InputError.at("LOTWISE_DATABASE_URL", cause)
        connection.execute(
            "".join(f"SET {name} = '{value}';" for name, value in settings.items())
            + "SELECT set_config('synchronous_commit', 'on', false)"
            " WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.commit()
        return connection

    event.listen(made, "checkout", lambda connection, *_: connection.lend(wait_seconds))
    return made


def begin(connection: Connection, scope: str | None, patient: bool) -> datetime:
    """Start a transaction, a writer's if it has a `scope`, and tell the time once it has its turn.

    The time is the database's, so that all machines agree on a deadline. A writer takes no
    snapshot, which would date from before its turn; and if its machine freezes, it is soon cut off.
    """
    from psycopg import IsolationLevel

    driver: Any = connection.connection.driver_connection  # It sends these along with BEGIN.
    driver.read_only = scope is None
    if scope is None:
        driver.isolation_level = IsolationLevel.REPEATABLE_READ
        asked = "SELECT clock_timestamp()"
    else:
        driver.isolation_level = IsolationLevel.READ_COMMITTED
        asked = (
            "SELECT clock_timestamp(), set_config('idle_in_transaction_session_timeout', "
            f"'{_FROZEN_WRITER_SECONDS}s', true) FROM pg_advisory_xact_lock({_number(scope)})"
        )
    now: datetime = connection.exec_driver_sql(asked).scalar_one()
    if patient:
        connection.exec_driver_sql("SET LOCAL statement_timeout = 0")
        driver.patience = None
    return now.astimezone(UTC)


def take_turn(connection: Connection, scope: str) -> None:
    """Wait for the writers of one more scope."""
    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_number(scope)})")


def _number(scope: str) -> int:
    return int.from_bytes(hashlib.sha256(f"lotwise {scope}".encode(errors="replace")).digest()[:7])
