"""A practice auction: one visitor against simulated bidders, sealed or ascending."""

import random
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Literal

from auctions.hosting.access import keys
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.bidding import conditions, period, robots, sheets
from auctions.hosting.bidding.sheets import Line
from auctions.hosting.people import invitations
from auctions.hosting.setup import drafts
from auctions.hosting.setup.templates import TEMPLATES
from auctions.hosting.setup.terms import Terms, read_terms
from auctions.storage.database import Transaction
from mechanisms.model.bidbook import Bid, Lot, reading_order
from mechanisms.model.limits import named_bidders

FormatName = Literal["sealed", "ascending"]
KEPT_FOR = timedelta(days=1)
OPEN_FOR = timedelta(hours=2)
_RIVALS = ("Bakery", "Cheese cart", "Florist", "Honey farm")
_BRIEF = (
    "You sell coffee, and want a pitch at Saturday's market. Any one pitch is worth about €90 to "
    "you, and the Corner and the Fountain together about €220. Four simulated traders have already "
    "bid. No money changes hands."
)
_LIVE_FOR = timedelta(minutes=2)
_MOST_LIVE_BIDS = 200
"""Of the visitor's. Each may put the end back, so there would otherwise be none."""
_LAND_SALE = {
    "title": "Practice land sale",
    "description": robots.BRIEF,
    "currency": "EUR",
    "time_zone": "UTC",
    "format": "ascending",
    "increment": "40000",
    "soft_close": "60",
    "measure": "acres",
    "shows_shares": "true",
}


def start(
    transaction: Transaction, rng: random.Random, format: FormatName = "sealed"
) -> tuple[str, str]:
    """Open a practice auction, and return the visitor's bidder identifier and private key."""
    if format == "ascending":
        return _start_land_sale(transaction)
    lots = TEMPLATES["market-stalls"].lots
    terms = Terms(
        title="Practice auction",
        description=_BRIEF,
        deadline=transaction.now + OPEN_FOR,
    )
    return open_with(drafts.create(transaction, None, terms, lots), list(_traders_bids(lots, rng)))


def open_with(access: OrganiserAccess, bids: Sequence[Bid]) -> tuple[str, str]:
    """Open a draft that has no organiser, place these bids, and let one more bidder in."""
    bidding = dict.fromkeys(bid.bidder for bid in bids)
    names = dict.fromkeys(["You", *bidding, *named_bidders(access.auction.rules.limits)])
    player, *rivals = invitations.invite(access, [("", name, "") for name in names])
    period.open_bidding(access)
    for rival in rivals[: len(bidding)]:
        as_rival = BidderAccess(access.session, access.now, access.auction, rival)
        if access.auction.conditions:
            conditions.accept(as_rival, conditions.hash_of(access.auction))
        own = (bid for bid in bids if bid.bidder == rival.name)
        offers = {Line(tuple(sorted(bid.lots, key=reading_order))): bid.amount for bid in own}
        sheets.submit(as_rival, offers, based_on=0)
    return player.id, keys.issue(access, "bidder", bidder_id=player.id)


def answer(access: BidderAccess) -> None:
    """After a bid in an ascending auction: if it is for practice, the robots reply."""
    if access.auction.organiser_id is None:
        if access.bidder.version > _MOST_LIVE_BIDS:
            raise WrongStateError(f"A practice auction takes {_MOST_LIVE_BIDS} of your bids.")
        robots.take_turns(access)


def _start_land_sale(transaction: Transaction) -> tuple[str, str]:
    terms = read_terms(_LAND_SALE | {"deadline": (transaction.now + _LIVE_FOR).isoformat()})
    access = drafts.create(transaction, None, terms, TEMPLATES["land"].lots)
    drafts.add_sample_map(access)
    player, *_ = invitations.invite(access, [("", name, "") for name in ("You", *robots.ROBOTS)])
    period.open_bidding(access)
    robots.take_turns(access)
    return player.id, keys.issue(access, "bidder", bidder_id=player.id)


def _traders_bids(lots: Sequence[Lot], rng: random.Random) -> Iterator[Bid]:
    for name in (f"{rival} (simulated)" for rival in _RIVALS):
        worth = {
            lot.name: float(lot.reserve) * rng.uniform(1.3, 2.4) for lot in rng.sample(lots, 2)
        }
        yield from (Bid(name, (lot,), Decimal(round(value))) for lot, value in worth.items())
        yield Bid(name, tuple(worth), Decimal(round(sum(worth.values()) * rng.uniform(1.1, 1.3))))
