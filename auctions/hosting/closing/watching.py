"""All that observers and auditors may read, besides the files that every bidder gets.

Nothing else in hosting takes their access, so whatever is not handed out here is closed to them.
The organiser's access that does the reading never leaves this file.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from auctions.hosting.access.kinds import AuditorAccess, OrganiserAccess, WatcherAccess
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import documents, period
from auctions.hosting.closing import results
from auctions.hosting.people import invitations
from auctions.hosting.scenarios.approvals import approved
from auctions.hosting.setup import lots
from auctions.storage.tables import Notice
from mechanisms.model.bidbook import Lot


@dataclass(frozen=True)
class Award:
    """Who won what, and at what price. What they bid is left out."""

    bidder: str
    lots: Sequence[str]
    price: Decimal
    quantity: int | None = None
    """In a tender, where each is of one lot."""


@dataclass(frozen=True)
class Standing:
    """How the bidding goes, with no bidder's name in the figures."""

    have_bid: int
    invited: int
    notices: Sequence[Notice]


def standing(access: WatcherAccess) -> Standing:
    """The turnout, and what bidders have been told."""
    reader = _reader(access)
    return Standing(*invitations.turnout(reader), period.notices(reader))


def lots_of(access: WatcherAccess) -> list[Lot]:
    """The lots, a draft's too, as bidders see them."""
    return [lots.as_announced(lot) for lot in lots.lots_of(_reader(access))]


def awards(access: WatcherAccess) -> list[Award]:
    """The winners, once the result is final."""
    if access.auction.is_tender:
        lines = approved(access).result.awards
        return [Award(won.supplier, [won.lot], won.cost, won.quantity) for won in lines]
    winners = results.outcome_of(_reader(access)).winners
    return [Award(winner.bidder, winner.lots, winner.price) for winner in winners]


def record(access: AuditorAccess) -> bytes:
    """The signed record, once the result is final."""
    return documents.record(_reader(access))


def pseudonyms(access: AuditorAccess) -> dict[str, str]:
    """The names behind the record's pseudonyms, once there is a record."""
    require(access.auction, "have the names", "cleared", now=access.now)
    return documents.pseudonyms(_reader(access))


def _reader(access: WatcherAccess) -> OrganiserAccess:
    return OrganiserAccess(access.session, access.now, access.auction)
