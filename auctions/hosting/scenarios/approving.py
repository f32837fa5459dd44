"""Approving one scenario's award: what to weigh first, and the entry and record that follow."""

from collections.abc import Iterator, Sequence

from sqlalchemy import select

from auctions.clearing.explanation import counted
from auctions.clearing.tenders import wording
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.bidding import auction_log, queries
from auctions.hosting.scenarios import approvals, listing, queue
from auctions.hosting.scenarios.approvals import Approved
from auctions.hosting.scenarios.listing import Scenario
from auctions.records import format as fmt
from auctions.records import tenders
from auctions.records.canonical import canonical
from auctions.records.signing import Signer
from auctions.storage.tables import Bidder, Sheet, StoredRecord
from auctions.storage.tables.scenarios import Approval
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import ScenarioResult
from mechanisms.wording.quoting import quote


def approvable(scenario: Scenario) -> ScenarioResult:
    """Its result, if that is an award for the offers and rules as they are."""
    if not (scenario.is_current and scenario.result):
        raise WrongStateError(
            "You cannot approve this scenario: it has no result for the offers and rules as they "
            "are now."
        )
    if scenario.result.cost is None:
        raise WrongStateError("You cannot approve this scenario: it has no award.")
    return scenario.result


def cautions(access: OrganiserAccess, scenario: Scenario) -> list[str]:
    """What the buyer should know before approving it."""
    return list(filter(None, [*_cautions(scenario, approvable(scenario)), queries.warning(access)]))


def is_approved(access: OrganiserAccess, scenario_id: str) -> bool:
    """Whether its award is the one that stands."""
    is_cleared = access.auction.state == "cleared"
    return is_cleared and approvals.rows_of(access)[-1].award["scenario"] == scenario_id


def approve(
    access: OrganiserAccess, signer: Signer, scenario_id: str, seen: str
) -> tuple[Approved, Tender]:
    """Make the award that the buyer has `seen` final. Returns it, with the tender that it is of."""
    auction = access.auction
    scenario = listing.one_of(queue.under_review(access, "approve an award"), scenario_id)
    result, tender = approvable(scenario), listing.tender_of(access, scenario)
    if seen != scenario.seen:
        raise StaleVersionError(
            "This scenario has changed since you saw it, so nothing was approved. Check its award "
            "again."
        )
    earlier, seed = approvals.rows_of(access), auction.seed or ""
    opened, names = auction_log.entry_at(access, 0), approvals.pseudonyms(access)
    award = tenders.award(opened, tender, auction.rules.limits, scenario.later, result, names)
    auction_log.append(access, access.now, **tenders.approval(award, seed))
    log, awards = (
        auction_log.entries(access),
        tenders.awards_in(earlier[-1].record) if earlier else [],
    )
    record = canonical(tenders.record(signer, log, _sheets(access, log), [*awards, award], seed))
    row = Approval(
        auction_id=auction.id,
        number=len(earlier) + 1,
        approved_at=access.now,
        round=auction.round,
        keeps=True,
        award={
            "scenario": scenario.id,
            "result": approvals.as_stored(result),
            "fixed": [limit.to_dict() for limit in scenario.fixed],
            "later": [limit.to_dict() for limit in scenario.later],
        },
        record=record,
    )
    access.session.add(row)
    access.session.merge(StoredRecord(auction_id=auction.id, content=record))
    queue.let_go(access)
    auction.state = "cleared"
    return approvals.as_approved(row), tender


def _cautions(scenario: Scenario, result: ScenarioResult) -> Iterator[str]:
    if not result.awards:
        yield "It buys nothing at all."
    if lots := list(dict.fromkeys(left.lot for left in result.uncovered)):
        units = counted(sum(left.quantity for left in result.uncovered), "unit")
        yield f"It leaves {units} unbought, of {wording.listed(lots)}."
    if result.status != "optimal":
        gap = wording.percent(result.gap or 0)
        yield f"It is not proved best: another award may be up to {gap} better." + (
            " The time ran out, and an audit may not be able to establish it."
            * (result.status == "stopped")
        )
    if broken := list(dict.fromkeys(quote(breach.rule) for breach in result.breaches)):
        yield f"It breaks {wording.listed(broken)}, at the penalty that you set."
    if later := list(dict.fromkeys(quote(limit.rule) for limit in scenario.later)):
        yield f"The record will mark {wording.listed(later)} as chosen afterwards."


def _sheets(access: OrganiserAccess, log: Sequence[fmt.Entry]) -> list[fmt.Sheet]:
    """Those that stood at any closing."""
    own = select(Bidder, Sheet).join(Sheet).where(Bidder.auction_id == access.auction.id)
    stood = own.where(Sheet.position.in_(tenders.closing_sheets(log))).order_by(Sheet.position)
    return [auction_log.as_logged(access, *row) for row in access.session.execute(stood).all()]
