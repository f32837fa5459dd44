"""Queries about a supplier's prices."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"

_PARENTS = {"auction_id": "auctions.id", "bidder_id": "bidders.id"}


def upgrade() -> None:
    op.create_table(
        "queries",
        sa.Column("id", sa.Integer(), nullable=False),
        *(sa.Column(n, sa.String(), nullable=False) for n in (*_PARENTS, "amount", "note")),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("lots", sa.JSON(), nullable=False),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("answer", sa.String()),
        sa.Column("comment", sa.String(), nullable=False),
        sa.Column("answered_at", sa.DateTime()),
        sa.Column("released", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_queries"),
        *(
            sa.ForeignKeyConstraint([own], [parent], name=f"fk_queries_{own}", ondelete="CASCADE")
            for own, parent in _PARENTS.items()
        ),
    )
    for column in _PARENTS:
        op.create_index(f"ix_queries_{column}", "queries", [column])
