"""Closing waits for the web processes, sheets are packed, and spent invitations are a rule."""

import json
import zlib

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_SHEETS = sa.table(
    "sheets",
    sa.column("bidder_id"),
    sa.column("version"),
    sa.column("bids", sa.JSON()),
    sa.column("packed", sa.LargeBinary()),
)


def upgrade() -> None:
    op.create_table(
        "web_processes",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("settled_until", sa.DateTime(), nullable=False),
        sa.Column("missed", sa.Integer(), nullable=False),
        sa.Column("called_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_web_processes"),
    )
    for name, default in (("awaits_bids", sa.false()), ("reusable_invitations", sa.true())):
        op.add_column(
            "auctions", sa.Column(name, sa.Boolean(), nullable=False, server_default=default)
        )
    op.create_index("ix_auctions_awaits_bids", "auctions", ["awaits_bids"])
    op.add_column("bidders", sa.Column("stored", sa.Integer(), nullable=False, server_default="0"))
    op.add_column(
        "auctions", sa.Column("pseudonyms", sa.Integer(), nullable=False, server_default="0")
    )
    op.execute(
        "UPDATE auctions SET pseudonyms = "
        "(SELECT coalesce(max(number), 0) FROM bidders WHERE auction_id = auctions.id)"
    )
    op.create_index("ix_log_entries_kind", "log_entries", ["auction_id", "kind"])
    op.add_column("sheets", sa.Column("base", sa.Integer()))
    op.add_column("sheets", sa.Column("packed", sa.LargeBinary()))
    connection = op.get_bind()
    for bidder, version in connection.execute(sa.select(*_SHEETS.c["bidder_id", "version"])).all():
        own = (_SHEETS.c.bidder_id == bidder) & (_SHEETS.c.version == version)
        bids = connection.scalar(sa.select(_SHEETS.c.bids).where(own))
        op.execute(
            _SHEETS.update().where(own).values(packed=zlib.compress(json.dumps(bids).encode()))
        )
    op.drop_column("sheets", "bids")
