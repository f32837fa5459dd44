"""The open ascending auction's clock, and the requests that placed its bids."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("paused_at", sa.DateTime()))
    op.add_column("auctions", sa.Column("running_since", sa.DateTime()))
    op.create_table(
        "bid_requests",
        sa.Column("bidder_id", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("bidder_id", "key", name="pk_bid_requests"),
        sa.ForeignKeyConstraint(
            ["bidder_id"], ["bidders.id"], name="fk_bid_requests_bidder_id", ondelete="CASCADE"
        ),
    )
    op.create_table(
        "uptime",
        sa.Column("id", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("until", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_uptime"),
    )
