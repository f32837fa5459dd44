"""Maps of the lots."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.create_table(
        "maps",
        sa.Column("auction_id", sa.String(), nullable=False),
        sa.Column("drawing", sa.JSON(), nullable=False),
        sa.Column("source", sa.LargeBinary()),
        sa.Column("reading", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("auction_id", name="pk_maps"),
        sa.ForeignKeyConstraint(
            ["auction_id"], ["auctions.id"], name="fk_maps_auction_id", ondelete="CASCADE"
        ),
    )
