"""The awards that were approved, and what of them stands once a winner has declined."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import select

from auctions.hosting.access.kinds import BidderAccess, OrganiserAccess, WatcherAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import require, require_tender
from auctions.records.writing import pseudonym
from auctions.storage.tables import Bidder
from auctions.storage.tables.scenarios import Approval
from mechanisms.model.limits import Limit
from mechanisms.model.tender_result import ScenarioResult

AnyAccess = OrganiserAccess | BidderAccess | WatcherAccess


@dataclass(frozen=True)
class Approved:
    """It names every winner and price, so a supplier may be shown only their own part."""

    number: int
    at: datetime
    round: int
    scenario_id: str
    result: ScenarioResult
    fixed: tuple[Limit, ...]
    later: tuple[Limit, ...]


def approvals(access: AnyAccess) -> list[Approved]:
    """All that there have been, the oldest first."""
    return [as_approved(row) for row in rows_of(access)]


def approved(access: AnyAccess) -> Approved:
    """The award that stands."""
    require(access.auction, "see the award", "cleared", now=access.now)
    return as_approved(rows_of(access)[-1])


def record_of(access: OrganiserAccess, number: int) -> bytes:
    """The record as it was signed at one approval, even if a later one has taken its place."""
    for row in rows_of(access):
        if row.number == number:
            return row.record
    raise NotFoundError("This tender has no such approval.")


def declined_approval(access: AnyAccess) -> Approval | None:
    """The approval that the scenarios award again, if any."""
    rows = rows_of(access)
    earlier = rows[:-1] if access.auction.state == "cleared" else rows
    return earlier[-1] if earlier else None


def as_approved(row: Approval) -> Approved:
    """What a row holds."""
    fixed, later = (tuple(map(Limit.from_dict, row.award[key])) for key in ("fixed", "later"))
    result = ScenarioResult.from_dict(row.award["result"])
    return Approved(
        row.number, row.approved_at, row.round, row.award["scenario"], result, fixed, later
    )


def as_stored(result: ScenarioResult) -> dict[str, Any]:
    """With its bound as text, which a float could not hold exactly."""
    return result.to_dict() | {"bound": None if result.bound is None else f"{result.bound:f}"}


def pseudonyms(access: OrganiserAccess) -> dict[str, str]:
    """Of each supplier who has one, by name."""
    own = select(Bidder.name, Bidder.number).where(Bidder.auction_id == access.auction.id)
    return {name: pseudonym(number) for name, number in access.session.execute(own) if number}


def rows_of(access: AnyAccess) -> list[Approval]:
    """The oldest first. An award or a record is read only when it is used."""
    require_tender(access.auction)
    own = select(Approval).where(Approval.auction_id == access.auction.id)
    return list(access.session.scalars(own.order_by(Approval.number)))
