"""Who asked to be told when they are outbid."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"


def upgrade() -> None:
    op.create_table(
        "outbid_alerts",
        sa.Column("bidder_id", sa.String(), nullable=False),
        sa.Column("told", sa.JSON(), nullable=False),
        sa.Column("latest", sa.JSON(), nullable=False),
        sa.Column("lots", sa.JSON(), nullable=False),
        sa.Column("mailed_at", sa.DateTime()),
        sa.PrimaryKeyConstraint("bidder_id", name="pk_outbid_alerts"),
        sa.ForeignKeyConstraint(
            ["bidder_id"], ["bidders.id"], name="fk_outbid_alerts_bidder_id", ondelete="CASCADE"
        ),
    )
