"""Who wants what in the practice land sale, and the robots' bids.

Robots bid only in the visitor's own transactions, until none of them would raise. So they need no
timer or worker, and the auction may end at any moment without cutting them short.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from sqlalchemy import select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.bidding import live, placing
from auctions.records.writing import pseudonym
from auctions.simulation.strategies.raising import JumpBidding, Straightforward, raises
from auctions.storage.tables import Bidder
from mechanisms.model.bidbook import Bid, Lot
from mechanisms.model.rules import MOST_WINS


@dataclass(frozen=True)
class Values:
    """What each lot is worth alone, and the `bonus` for winning all the lots that go `together`.
    No lot is worth less beside another, so bids within these values can safely win together."""

    alone: Mapping[str, Decimal]
    together: Sequence[str]
    bonus: Decimal

    def of(self, lots: Collection[str]) -> Decimal:
        """What these lots are worth."""
        bonus = self.bonus * all(lot in lots for lot in self.together)
        return sum((self.alone[lot] for lot in lots if lot in self.alone), bonus)

    @property
    def bundles(self) -> list[tuple[str, ...]]:
        """Those worth bidding on."""
        return [*((lot,) for lot in self.alone), tuple(self.together)]


VISITOR = Values(
    {"Tract 1": Decimal(520_000), "Tract 2": Decimal(520_000), "Tract 4": Decimal(280_000)},
    ("Tract 1", "Tract 2"),
    Decimal(160_000),
)
BRIEF = (
    "You farm next door. These are worth so much to you, and the other tracts nothing: "
    + "; ".join(f"{' with '.join(lots)}, €{VISITOR.of(lots):,}" for lots in VISITOR.bundles)
    + ". No money changes hands."
)
ROBOTS: Mapping[str, tuple[Straightforward, Sequence[int]]] = {
    "Grain farm (simulated)": (Straightforward(), (2, 7)),
    "Dairy (simulated)": (Straightforward(), (1, 3, 4)),
    "Riding school (simulated)": (JumpBidding(size=1), (5, 6, 8)),
    "Investor (simulated)": (JumpBidding(size=2), ()),
}
"""Each one's strategy, and the adjoining tracts that it wants. The last wants all or nothing."""


def values_of(name: str, auction_id: str, lots: Sequence[Lot]) -> Values:
    """They follow from the auction's id, so that every process finds the same."""
    rng, wanted = Random(f"{auction_id} {name}"), [lots[n - 1] for n in ROBOTS[name][1]]

    def share(of: Sequence[Lot], low: int, high: int) -> Decimal:
        return sum(lot.reserve for lot in of) * Decimal(rng.randint(low, high)) / 100

    if not wanted:
        return Values({}, [lot.name for lot in lots], share(lots, 102, 108))
    alone = {lot.name: share([lot], 115, 138) for lot in wanted}
    return Values(alone, list(alone), share(wanted, 0, 4))


def take_turns(access: BidderAccess | OrganiserAccess) -> None:
    """Each bid goes the way of any bidder's, into the log."""
    auction, view = access.auction, live.to_change(access)
    own = select(Bidder).where(Bidder.auction_id == auction.id, Bidder.name.in_(ROBOTS))
    robots = access.session.scalars(own.order_by(Bidder.number))
    paddles = {pseudonym(robot.number or 0): robot for robot in robots}
    turns = []
    for paddle, robot in paddles.items():
        values = values_of(robot.name, auction.id, view.book.lots)
        wishes = [Bid(paddle, lots, values.of(lots)) for lots in values.bundles]
        turns.append((ROBOTS[robot.name][0], wishes))
    for after in raises(view.machine, turns, MOST_WINS):
        bid = after.bids[-1]
        as_robot = BidderAccess(access.session, access.now, auction, paddles[bid.bidder])
        placing.place(as_robot, bid.lots, f"{bid.amount:f}")
