"""A tender's scenarios and approvals."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    _create(
        "scenarios",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("fixed", sa.Boolean(), nullable=False),
        sa.Column("limits", sa.JSON(), nullable=False),
        sa.Column("result", sa.JSON()),
        sa.Column("solved_in", sa.Integer()),
        sa.Column("wants_costs", sa.Boolean(), nullable=False),
        *(sa.Column(name, sa.String()) for name in ("solved_for", "tried_for", "error", "lease")),
    )
    _create(
        "approvals",
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("approved_at", sa.DateTime(), nullable=False),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("keeps", sa.Boolean(), nullable=False),
        sa.Column("award", sa.JSON(), nullable=False),
        sa.Column("record", sa.LargeBinary(), nullable=False),
    )


def _create(table: str, key: sa.Column[Any], *others: sa.Column[Any]) -> None:
    op.create_table(
        table,
        sa.Column("auction_id", sa.String(), nullable=False),
        key,
        *others,
        sa.PrimaryKeyConstraint("auction_id", key.name, name=f"pk_{table}"),
        sa.ForeignKeyConstraint(
            ["auction_id"], ["auctions.id"], name=f"fk_{table}_auction_id", ondelete="CASCADE"
        ),
    )
