"""Files and questions."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "attachments",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("auction_id", sa.String(), nullable=False),
        sa.Column("lot", sa.String()),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("photo_type", sa.String()),
        sa.Column("thumbnail", sa.LargeBinary()),
        sa.Column("added_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_attachments"),
        sa.ForeignKeyConstraint(
            ["auction_id"], ["auctions.id"], name="fk_attachments_auction_id", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_attachments_lot", "attachments", ["auction_id", "lot"])
    op.create_table(
        "attachment_parts",
        sa.Column("attachment_id", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("attachment_id", "number", name="pk_attachment_parts"),
        sa.ForeignKeyConstraint(
            ["attachment_id"],
            ["attachments.id"],
            name="fk_attachment_parts_attachment_id",
            ondelete="CASCADE",
        ),
    )
    op.create_table(
        "questions",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("auction_id", sa.String(), nullable=False),
        sa.Column("bidder_id", sa.String()),
        sa.Column("asked", sa.String(), nullable=False),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("number", sa.Integer()),
        sa.Column("wording", sa.String(), nullable=False),
        sa.Column("answers", sa.JSON(), nullable=False),
        sa.Column("declined", sa.String()),
        sa.PrimaryKeyConstraint("id", name="pk_questions"),
        sa.ForeignKeyConstraint(
            ["auction_id"], ["auctions.id"], name="fk_questions_auction_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["bidder_id"], ["bidders.id"], name="fk_questions_bidder_id", ondelete="SET NULL"
        ),
    )
    op.create_index("ix_questions_auction_id", "questions", ["auction_id"])
    op.create_index("ix_questions_bidder_id", "questions", ["bidder_id"])
