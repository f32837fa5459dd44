"""Several units, OR-groups, procurement, a tight lottery's scale, and caps on categories."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column(
        "auctions", sa.Column("max_units", sa.Integer(), nullable=False, server_default="1")
    )
    for name in ("or_groups", "procurement"):
        op.add_column(
            "auctions", sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
        )
    op.add_column("auctions", sa.Column("scale", sa.String(), nullable=True))
    op.add_column("lots", sa.Column("category", sa.String(), nullable=False, server_default=""))
    op.add_column("lots", sa.Column("cap", sa.Integer(), nullable=True))
