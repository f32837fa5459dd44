"""Roles, and requests to join."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

_PARENTS = {"auction_id": "auctions.id", "organiser_id": "organisers.id", "bidder_id": "bidders.id"}


def upgrade() -> None:
    op.create_table(
        "guests",
        sa.Column("organiser_id", sa.Integer(), nullable=False, autoincrement=False),
        sa.PrimaryKeyConstraint("organiser_id", name="pk_guests"),
        _belongs("guests", "organiser_id"),
    )
    op.create_table(
        "members",
        *_texts("id", "auction_id", "role", "name", "email"),
        sa.Column("organiser_id", sa.Integer()),
        sa.Column("invited_at", sa.DateTime(), nullable=False),
        sa.Column("accepted_at", sa.DateTime()),
        sa.PrimaryKeyConstraint("id", name="pk_members"),
        sa.UniqueConstraint(
            "auction_id", "organiser_id", name="uq_members_auction_id_organiser_id"
        ),
        _belongs("members", "auction_id"),
        _belongs("members", "organiser_id"),
    )
    op.create_table(
        "applicants",
        *_texts("id", "auction_id", "name", "email", "note", "state"),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("bidder_id", sa.String()),
        sa.PrimaryKeyConstraint("id", name="pk_applicants"),
        _belongs("applicants", "auction_id"),
        _belongs("applicants", "bidder_id"),
    )
    for table, other in (("members", "organiser_id"), ("applicants", "bidder_id")):
        for column in ("auction_id", other):
            op.create_index(f"ix_{table}_{column}", table, [column])


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.String(), nullable=False) for name in names]


def _belongs(table: str, column: str) -> sa.ForeignKeyConstraint:
    name = f"fk_{table}_{column}"
    return sa.ForeignKeyConstraint([column], [_PARENTS[column]], name=name, ondelete="CASCADE")
