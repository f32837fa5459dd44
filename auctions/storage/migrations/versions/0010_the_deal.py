"""An auction's job, conditions, charges and amendments; lots' details; disqualifying."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    for name, kind, default in (
        ("job", sa.String(), ""),
        ("conditions", sa.String(), ""),
        ("premium", sa.String(), "0"),
        ("tax", sa.String(), "0"),
        ("tax_on", sa.String(), "both"),
        ("base_url", sa.String(), ""),
    ):
        op.add_column("auctions", sa.Column(name, kind, nullable=False, server_default=default))
    op.add_column(
        "auctions",
        sa.Column("takes_requests", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    op.add_column(
        "auctions", sa.Column("amendments", sa.Integer(), nullable=False, server_default="0")
    )
    op.add_column("auctions", sa.Column("amendment_hash", sa.String()))
    op.add_column("lots", sa.Column("details", sa.JSON(), nullable=False, server_default="[]"))
    op.add_column("bidders", sa.Column("agreed_at", sa.DateTime()))
    op.add_column("bidders", sa.Column("disqualified", sa.String()))
