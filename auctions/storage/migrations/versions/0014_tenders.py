"""Formats and rounds; a lot's baseline; a supplier's columns, shortlisting and declining."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    for table, name, kind, default in (
        ("auctions", "format", sa.String(), "sealed"),
        ("auctions", "settings", sa.JSON(), "{}"),
        ("auctions", "round", sa.Integer(), "1"),
        ("lots", "private", sa.JSON(), "[]"),
        ("bidders", "details", sa.JSON(), "[]"),
    ):
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default=default))
    op.add_column("lots", sa.Column("baseline", sa.String()))
    op.add_column("bidders", sa.Column("last_round", sa.Integer()))
    op.add_column("bidders", sa.Column("declined", sa.String()))
