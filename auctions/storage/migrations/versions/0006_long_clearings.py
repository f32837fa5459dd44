"""A job remembers that it is long, and that its organiser stopped it."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("lane", sa.Integer(), nullable=False, server_default="0"))
    op.add_column(
        "jobs", sa.Column("stopped", sa.Boolean(), nullable=False, server_default=sa.false())
    )
