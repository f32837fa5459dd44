"""A practice auction: one visitor against simulated traders."""

import random
from datetime import timedelta
from decimal import Decimal

from auctions.hosting.access import keys
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import period, sheets
from auctions.hosting.bidding.sheets import Line
from auctions.hosting.people import invitations
from auctions.hosting.setup import drafts
from auctions.hosting.setup.templates import TEMPLATES
from auctions.hosting.setup.terms import Terms
from auctions.storage.database import Transaction

KEPT_FOR = timedelta(days=1)
_OPEN_FOR = timedelta(hours=2)
_RIVALS = ("Bakery", "Cheese cart", "Florist", "Honey farm")
_BRIEF = (
    "You sell coffee, and want a pitch at Saturday's market. Any one pitch is worth about €90 to "
    "you, and the Corner and the Fountain together about €220. Four simulated traders have already "
    "bid. No money changes hands."
)


def start(transaction: Transaction, rng: random.Random) -> tuple[str, str]:
    """Open a practice auction, and return the visitor's bidder identifier and private key."""
    lots = TEMPLATES["market-stalls"].lots
    terms = Terms(
        title="Practice auction", description=_BRIEF, deadline=transaction.now + _OPEN_FOR
    )
    access = drafts.create(transaction, None, terms, lots)
    period.open_bidding(access)
    names = ["You", *(f"{name} (simulated)" for name in _RIVALS)]
    player, *rivals = invitations.invite(access, [("", name, "") for name in names])
    for rival in rivals:
        pair = sorted(rng.sample(lots, 2), key=lambda lot: lot.name)
        worth = {lot.name: float(lot.reserve) * rng.uniform(1.3, 2.4) for lot in pair}
        offers: sheets.Offers = {
            Line((name,)): Decimal(round(value)) for name, value in worth.items()
        }
        together = Decimal(round(sum(worth.values()) * rng.uniform(1.1, 1.3)))
        as_rival = BidderAccess(access.session, access.now, access.auction, rival)
        sheets.submit(as_rival, {**offers, Line(tuple(worth)): together}, based_on=0)
    return player.id, keys.issue(transaction, "bidder", bidder_id=player.id)
