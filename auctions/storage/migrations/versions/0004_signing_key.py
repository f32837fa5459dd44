"""The public key that a database belongs with. The first server to open it fills this in."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "signing_keys",
        sa.Column("public", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("public", name=op.f("pk_signing_keys")),
    )
