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
    op.add_column("auctions", sa.Column("reopened_at", sa.DateTime()))
    op.create_table(
        "rounds",
        _belongs_to("rounds", "auction_id", "auctions.id"),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.Column("showing", sa.JSON(), nullable=False),
        sa.Column("amendments", sa.Integer(), nullable=False),
        sa.Column("closed_at", sa.DateTime()),
        sa.Column("closing", sa.Integer()),
        sa.PrimaryKeyConstraint("auction_id", "number", name="pk_rounds"),
    )
    op.create_table(
        "shortlistings",
        _belongs_to("shortlistings", "bidder_id", "bidders.id"),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("feedback", sa.JSON(), nullable=False),
        sa.Column("released", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("bidder_id", "round", name="pk_shortlistings"),
    )


def _belongs_to(table: str, name: str, owner: str) -> sa.Column[str]:
    key = sa.ForeignKey(owner, name=f"fk_{table}_{name}", ondelete="CASCADE")
    return sa.Column(name, sa.String(), key, nullable=False)
