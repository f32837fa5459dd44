"""The log, receipts, the public random value and the record.

Auctions that are already open or finished get no log: their rules were never signed. Existing
auctions keep their bids for the organiser alone, as their bidders were told.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name, default in (
        ("record_access", "organiser"),
        ("draw_source", "none"),
        ("draw_note", ""),
    ):
        op.add_column(
            "auctions", sa.Column(name, sa.String(), nullable=False, server_default=default)
        )
    op.add_column(
        "auctions", sa.Column("draw_wait_minutes", sa.Integer(), nullable=False, server_default="5")
    )
    op.add_column("auctions", sa.Column("opening_hash", sa.String(), nullable=True))
    op.add_column("bidders", sa.Column("number", sa.Integer(), nullable=True))
    op.add_column("sheets", sa.Column("word", sa.String(), nullable=False, server_default=""))
    op.add_column("sheets", sa.Column("salt", sa.String(), nullable=True))
    op.add_column("sheets", sa.Column("position", sa.Integer(), nullable=True))
    op.add_column("jobs", sa.Column("waiting_until", sa.DateTime(), nullable=True))
    op.add_column("jobs", sa.Column("public_value", sa.String(), nullable=True))
    op.add_column("jobs", sa.Column("lottery", sa.JSON(none_as_null=True), nullable=True))
    op.create_table(
        "log_entries",
        sa.Column("auction_id", sa.String(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("entry", sa.JSON(), nullable=False),
        _belongs_to_auction("log_entries"),
        sa.PrimaryKeyConstraint("auction_id", "position", name=op.f("pk_log_entries")),
    )
    op.create_table(
        "records",
        sa.Column("auction_id", sa.String(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        _belongs_to_auction("records"),
        sa.PrimaryKeyConstraint("auction_id", name=op.f("pk_records")),
    )


def _belongs_to_auction(table: str) -> sa.ForeignKeyConstraint:
    name = op.f(f"fk_{table}_auction_id")
    return sa.ForeignKeyConstraint(["auction_id"], ["auctions.id"], name=name, ondelete="CASCADE")
