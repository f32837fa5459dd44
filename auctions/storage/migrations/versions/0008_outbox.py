"""E-mail is sent from an outbox."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "messages",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("bidder_id", sa.String(), nullable=False),
        sa.Column("invitation", sa.Integer(), nullable=False),
        sa.Column("base_url", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("queued_at", sa.DateTime(), nullable=False),
        sa.Column("next_try", sa.DateTime(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_messages"),
        sa.UniqueConstraint("bidder_id", "invitation", name="uq_messages_bidder_id_invitation"),
        sa.ForeignKeyConstraint(
            ["bidder_id"], ["bidders.id"], name="fk_messages_bidder_id", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_messages_bidder_id", "messages", ["bidder_id"])
    op.create_index("ix_messages_state", "messages", ["state"])
