"""A tender's scenarios, and whether each one's result is that of the offers and rules of today.

A basis is a hash of all that a result depends on. Nothing has to mark a result as stale: it is so
as soon as the basis that it was solved for is no longer the scenario's own.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import Literal

from sqlalchemy import select

from auctions.files.limits import NAME_LENGTH
from auctions.files.tables.names import likeness
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError
from auctions.hosting.access.stages import require_tender, stage
from auctions.hosting.bidding import rounds
from auctions.hosting.scenarios.approvals import as_approved, declined_approval
from auctions.hosting.scenarios.sentences import shortened
from auctions.storage.tables import Bidder
from auctions.storage.tables.scenarios import StoredScenario
from mechanisms.model.limits import NO_RULE, Limit, stated
from mechanisms.model.tender import LOWEST_COST, Tender
from mechanisms.model.tender_result import ScenarioResult

State = Literal["unsolved", "waiting", "solved", "stale", "stopped", "failed"]
STOPPED = "You stopped the search."
"""The `error` of a scenario that did not fail."""


@dataclass(frozen=True)
class Scenario:
    """Its `fixed` rules were signed at opening, and its `later` ones chosen afterwards."""

    row: StoredScenario
    fixed: tuple[Limit, ...]
    later: tuple[Limit, ...]
    basis: str
    is_queued: bool
    """Whether a worker is on its way to whatever is due."""

    @property
    def id(self) -> str:
        """It is the same in every round."""
        return self.row.id

    @property
    def name(self) -> str:
        """No two are alike."""
        return self.row.name

    @property
    def limits(self) -> tuple[Limit, ...]:
        """All that hold in it."""
        return *self.fixed, *self.later

    @cached_property
    def result(self) -> ScenarioResult | None:
        """The last that was found, which need not be current."""
        stored = self.row.result
        return replace(ScenarioResult.from_dict(stored), name=self.name) if stored else None

    @property
    def is_current(self) -> bool:
        """Whether it has a result for the offers and rules as they are."""
        return self.row.solved_for == self.basis

    @property
    def is_due(self) -> bool:
        """Whether a worker has something to do for it."""
        return self.row.wants_costs if self.is_current else self.row.tried_for != self.basis

    @property
    def error(self) -> str | None:
        """Why the last search, for its award or else for its rules' costs, came to nothing."""
        return self.row.error if self.row.tried_for == self.basis else None

    @property
    def state(self) -> State:
        """In a word."""
        if self.is_current:
            return "solved"
        if self.error:
            return "stopped" if self.error == STOPPED else "failed"
        return "waiting" if self.is_queued else "stale" if self.row.result else "unsolved"

    @property
    def seen(self) -> str:
        """It stands for this very award, so that no other is approved in its place."""
        stored = self.row.result or {}
        award = [stored.get(key) for key in ("status", "bound", "awards")]
        return _hash([self.row.solved_for, self.name, award])


def scenarios(access: OrganiserAccess) -> list[Scenario]:
    """Those that follow from the fixed rules, and then the buyer's own."""
    require_tender(access.auction)
    auction, offers = access.auction, _state_of_offers(access)
    own = select(StoredScenario).where(StoredScenario.auction_id == auction.id)
    rows = access.session.scalars(own.order_by(StoredScenario.position)).all()
    is_queued, found = stage(auction, access.now) == "clearing", []
    for row in rows or _fixed_rows(access):
        fixed = tuple(m for m in stated(auction.rules.limits) if m.scenario in ("", row.name))
        later = tuple(map(Limit.from_dict, row.limits))
        basis = _hash([offers, [limit.to_dict() for limit in fixed], row.limits])
        found.append(Scenario(row, fixed, later, basis, is_queued))
    return found


def stored_scenarios(access: OrganiserAccess) -> list[Scenario]:
    """The same, for a writer: the fixed ones get their rows, if they have none yet."""
    found = scenarios(access)
    access.session.add_all(scenario.row for scenario in found)
    return found


def one_of(found: Iterable[Scenario], scenario_id: str) -> Scenario:
    """That with this identifier."""
    for scenario in found:
        if scenario.id == scenario_id:
            return scenario
    raise NotFoundError("This tender has no such scenario. It may have been deleted.")


def tender_of(access: OrganiserAccess, *chosen: Scenario) -> Tender:
    """The offers that count and the awards that stand, with these scenarios' rules by name."""
    tender, kept = rounds.closed_tender(access), Counter[tuple[str, str]]()
    if (earlier := declined_approval(access)) and earlier.keeps:
        for award in as_approved(earlier).result.awards:
            if award.supplier in tender.known_suppliers:
                kept[award.supplier, award.lot] += award.quantity
    return with_scenarios(replace(tender, kept=dict(kept)), chosen)


def with_scenarios(tender: Tender, chosen: Sequence[Scenario]) -> Tender:
    """It has just these, whatever its rules were."""
    limits = (replace(m, scenario=s.name) for s in chosen for m in s.limits or [NO_RULE])
    return replace(tender, limits=tuple(limits))


def as_one_table(found: Sequence[Scenario]) -> tuple[Limit, ...]:
    """All their rules. A table knows a scenario only by its rows, so one that has no rule of its
    own gets a row that changes nothing."""
    rows = list(found[0].fixed)
    for scenario in found:
        own = [*(limit for limit in scenario.fixed if limit.scenario), *scenario.later]
        own = own or [NO_RULE] * (len(found) > 1)
        rows += (replace(limit, scenario=scenario.name) for limit in own)
    return tuple(rows)


def new_row(access: OrganiserAccess, key: str, position: int, name: str) -> StoredScenario:
    """A scenario with no rules of its own."""
    place = {"auction_id": access.auction.id, "id": key, "position": position}
    return StoredScenario(**place, name=name, fixed=False, limits=[], wants_costs=False)


def unused_name(name: str, taken: Iterable[str]) -> str:
    """It, or else it with a number."""
    alike = set(map(likeness, taken))
    numbered = (f"{shortened(name, NAME_LENGTH - 7)} ({number})" for number in count(2))
    return next(other for other in chain([name], numbered) if likeness(other) not in alike)


def _fixed_rows(access: OrganiserAccess) -> list[StoredScenario]:
    named = dict.fromkeys(limit.scenario for limit in access.auction.rules.limits if limit.scenario)
    is_taken = unused_name(LOWEST_COST, named) != LOWEST_COST
    plain = unused_name("Without further rules", named) if is_taken else LOWEST_COST
    names = enumerate([plain, *named], 1)
    rows = [new_row(access, str(number), number, name) for number, name in names]
    for row in rows:
        row.fixed = True
    return rows


def _state_of_offers(access: OrganiserAccess) -> str:
    auction, earlier = access.auction, declined_approval(access)
    standing = Bidder.disqualified, Bidder.last_round, Bidder.declined
    own = select(Bidder.id, Bidder.name, Bidder.version, Bidder.details, *standing)
    rows = access.session.execute(own.where(Bidder.auction_id == auction.id, Bidder.version > 0))
    suppliers = sorted(map(tuple, rows))
    kept = earlier.number if earlier and earlier.keeps else None
    return _hash([auction.round, auction.amendments, suppliers, kept])


def _hash(plain: object) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]
