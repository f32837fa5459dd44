"""Notices in the outbox, and invoices."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    _mailings()
    _invoices()


def _mailings() -> None:
    _table("mail_starts", ["at"], at=sa.DateTime)
    _table("muted_auctions", ["auction_id"], auction_id=sa.String)
    _table(
        "mailings",
        ["id"],
        id=sa.Integer,
        auction_id=sa.String,
        occasion=sa.String,
        notice_id=sa.Integer,
        deadline=sa.DateTime,
        queued_at=sa.DateTime,
    )
    with op.batch_alter_table("messages") as messages:
        messages.alter_column("invitation", existing_type=sa.Integer(), nullable=True)
        messages.add_column(sa.Column("mailing_id", sa.Integer()))
        messages.create_foreign_key(
            "fk_messages_mailing_id", "mailings", ["mailing_id"], ["id"], ondelete="CASCADE"
        )
        messages.create_unique_constraint(
            "uq_messages_bidder_id_mailing_id", ["bidder_id", "mailing_id"]
        )
    for table, column in (
        ("mailings", "auction_id"),
        ("mailings", "notice_id"),
        ("messages", "mailing_id"),
        ("auctions", "closed_at"),
        ("notices", "at"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])


def _invoices() -> None:
    _table(
        "letterheads",
        ["auction_id"],
        auction_id=sa.String,
        name=sa.String,
        address=sa.String,
        tax_number=sa.String,
        instructions=sa.String,
        days_to_pay=sa.Integer,
        series=sa.String,
    )
    _table(
        "postal_addresses",
        ["bidder_id"],
        bidder_id=sa.String,
        address=sa.String,
        tax_number=sa.String,
    )
    _table(
        "invoice_series",
        ["organiser_id", "name"],
        organiser_id=sa.Integer,
        name=sa.String,
        last=sa.Integer,
    )
    _table(
        "invoices",
        ["id"],
        sa.UniqueConstraint("bidder_id", "version", name="uq_invoices_bidder_id_version"),
        id=sa.Integer,
        bidder_id=sa.String,
        version=sa.Integer,
        series=sa.String,
        serial=sa.Integer,
        issued_at=sa.DateTime,
        document=sa.JSON,
    )
    op.create_index("ix_invoices_bidder_id", "invoices", ["bidder_id"])


def _table(table: str, key: list[str], /, *constraints: sa.Constraint, **kinds: Any) -> None:
    """A column `x_id` belongs to a row of the table `xs`."""
    op.create_table(
        table,
        *(sa.Column(n, kind, nullable=n in ("notice_id", "deadline")) for n, kind in kinds.items()),
        sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"),
        *(
            sa.ForeignKeyConstraint(
                [n], [f"{n.removesuffix('_id')}s.id"], name=f"fk_{table}_{n}", ondelete="CASCADE"
            )
            for n in kinds
            if n.endswith("_id")
        ),
        *constraints,
    )
