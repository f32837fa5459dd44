"""An auction keeps its currency's decimals, which Babel changes between its releases."""

import sqlalchemy as sa
from alembic import op
from babel.numbers import get_currency_precision

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    """Those signed at opening; or else those to which its reserves were written."""
    op.add_column(
        "auctions", sa.Column("decimals", sa.Integer(), nullable=False, server_default="2")
    )
    auctions = sa.table("auctions", sa.column("id"), sa.column("currency"), sa.column("decimals"))
    lots = sa.table("lots", sa.column("auction_id"), sa.column("reserve"))
    log = sa.table(
        "log_entries", sa.column("auction_id"), sa.column("position"), sa.column("entry", sa.JSON())
    )
    connection = op.get_bind()
    for key, currency in connection.execute(sa.select(auctions.c.id, auctions.c.currency)).all():
        first = sa.select(log.c.entry).where(log.c.auction_id == key, log.c.position == 0)
        reserves = connection.scalars(sa.select(lots.c.reserve).where(lots.c.auction_id == key))
        places = [len(reserve.partition(".")[2]) for reserve in reserves]
        if opening := connection.scalar(first):
            decimals = opening["rules"]["decimals"]
        else:
            decimals = max(places) if places else get_currency_precision(currency)
        op.execute(auctions.update().where(auctions.c.id == key).values(decimals=decimals))
