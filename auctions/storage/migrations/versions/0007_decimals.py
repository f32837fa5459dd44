"""An auction keeps its currency's decimals, which Babel changes between its releases."""

import sqlalchemy as sa
from alembic import op
from babel.numbers import get_currency_precision

revision = "0007"
down_revision = "0006"

_AUCTIONS = sa.table("auctions", sa.column("id"), sa.column("currency"), sa.column("decimals"))
_LOTS = sa.table("lots", sa.column("auction_id"), sa.column("reserve"))
_BIDDERS = sa.table("bidders", sa.column("id"), sa.column("auction_id"))
_SHEETS = sa.table("sheets", sa.column("bidder_id"), sa.column("bids", sa.JSON()))
_LOG = sa.table(
    "log_entries", sa.column("auction_id"), sa.column("position"), sa.column("entry", sa.JSON())
)


def upgrade() -> None:
    op.add_column(
        "auctions", sa.Column("decimals", sa.Integer(), nullable=False, server_default="2")
    )
    listed = op.get_bind().execute(sa.select(_AUCTIONS.c.id, _AUCTIONS.c.currency)).all()
    for key, currency in listed:
        own = _AUCTIONS.update().where(_AUCTIONS.c.id == key)
        op.execute(own.values(decimals=_decimals(key, currency)))


def _decimals(key: str, currency: str) -> int:
    """Those signed at opening. With no log: today's, or more if a stored amount needs them."""
    connection = op.get_bind()
    first = sa.select(_LOG.c.entry).where(_LOG.c.auction_id == key, _LOG.c.position == 0)
    if opening := connection.scalar(first):
        return int(opening["rules"]["decimals"])
    bidders = sa.select(_BIDDERS.c.id).where(_BIDDERS.c.auction_id == key)
    sheets = connection.scalars(sa.select(_SHEETS.c.bids).where(_SHEETS.c.bidder_id.in_(bidders)))
    amounts = [bid["amount"] for bids in sheets for bid in bids]
    amounts += connection.scalars(sa.select(_LOTS.c.reserve).where(_LOTS.c.auction_id == key))
    needed = (len(amount.partition(".")[2].rstrip("0")) for amount in amounts)
    return max([get_currency_precision(currency), *needed])
