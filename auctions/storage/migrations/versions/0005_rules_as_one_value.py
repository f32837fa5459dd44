"""An auction's rules move from a column each into one JSON object."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_MOVED = {
    "max_bundle": int,
    "max_wins": int,
    "max_units": int,
    "or_groups": bool,
    "procurement": bool,
    "mechanism": str,
    "scale": float,
}


def upgrade() -> None:
    op.add_column("auctions", sa.Column("rules", sa.JSON(), nullable=False, server_default="{}"))
    columns: list[sa.ColumnClause[object]] = [sa.column(name) for name in ("id", *_MOVED)]
    auctions = sa.table("auctions", *columns, sa.column("rules", sa.JSON()))
    for row in op.get_bind().execute(sa.select(*columns)).mappings().all():
        rules = {name: kind(row[name]) for name, kind in _MOVED.items() if row[name] is not None}
        op.execute(auctions.update().where(auctions.c.id == row["id"]).values(rules=rules))
    # In place. Alembic's batch mode would drop the table, and with it all that hangs from it.
    for name in _MOVED:
        op.drop_column("auctions", name)
