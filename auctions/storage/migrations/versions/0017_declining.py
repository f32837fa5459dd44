"""A tender's letters with their answers, and e-mail about its rounds, also to the buyer."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.create_table(
        "award_letters",
        sa.Column("bidder_id", sa.String(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("batch", sa.Integer(), nullable=False),
        sa.Column("written_at", sa.DateTime(), nullable=False),
        sa.Column("wins", sa.Boolean(), nullable=False),
        sa.Column("lines", sa.JSON(), nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("answer", sa.String()),
        sa.Column("answered_at", sa.DateTime()),
        sa.Column("by_buyer", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("bidder_id", "revision", name="pk_award_letters"),
        sa.ForeignKeyConstraint(
            ["bidder_id"], ["bidders.id"], name="fk_award_letters_bidder_id", ondelete="CASCADE"
        ),
    )
    # Rebuilding `mailings` on SQLite could take its messages with it, so it only gains columns.
    op.add_column("mailings", sa.Column("number", sa.Integer()))
    op.add_column("mailings", sa.Column("supplier_id", sa.String()))
    op.add_column("mailings", sa.Column("happened_at", sa.DateTime()))
    with op.batch_alter_table("messages") as messages:
        messages.alter_column("bidder_id", existing_type=sa.String(), nullable=True)
        messages.add_column(sa.Column("organiser_id", sa.Integer()))
        messages.create_foreign_key(
            "fk_messages_organiser_id", "organisers", ["organiser_id"], ["id"], ondelete="CASCADE"
        )
    op.create_index("ix_messages_organiser_id", "messages", ["organiser_id"])
