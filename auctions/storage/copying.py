"""Copying all rows from one database to another, of either kind."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import JSON, Connection, MetaData, Table, func, select, text

from auctions.storage.database import Database

_VERSIONS = "alembic_version"
_BATCH = 200


def snapshot(source: Database, path: Path) -> None:
    """Write a live database, as it is at one moment, to a new SQLite file of the same schema."""
    with source.transaction(patient=True) as transaction:
        connection = transaction.session.connection()
        revision = connection.execute(text(f"SELECT version_num FROM {_VERSIONS}")).scalar_one()
        if isinstance(driver := connection.connection.driver_connection, sqlite3.Connection):
            with closing(sqlite3.connect(path)) as target:
                driver.backup(target)  # Page by page, since writers wait meanwhile.
            return
        with closing(Database(path)) as copy:
            copy.migrate(revision)
            with copy.transaction(write=True) as writing:
                target_connection = writing.session.connection()
                copy_rows(connection, target_connection, tables_of(target_connection))


def tables_of(connection: Connection) -> list[Table]:
    """A SQLite file's tables, of whatever version, each after those that it refers to."""
    schema = MetaData()
    schema.reflect(connection)
    for table in schema.tables.values():
        for column in table.columns:
            column.type = column.type.as_generic()
            if isinstance(column.type, JSON):
                column.type.none_as_null = True
    return [table for table in schema.sorted_tables if table.name != _VERSIONS]


def copy_rows(source: Connection, target: Connection, tables: list[Table]) -> None:
    """Replace the rows of these tables. PostgreSQL's counters then go on after the last."""
    for table in reversed(tables):
        target.execute(table.delete())
    for table in tables:
        rows = source.execute(select(table).execution_options(yield_per=_BATCH))
        for batch in rows.mappings().partitions():
            target.execute(table.insert(), [dict(row) for row in batch])
        if target.dialect.name == "postgresql" and (key := table.autoincrement_column) is not None:
            counter = func.pg_get_serial_sequence(table.name, key.name)
            target.execute(select(func.setval(counter, func.max(key))))
