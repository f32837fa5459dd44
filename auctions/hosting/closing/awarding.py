"""The worker's part in a tender: solving whatever scenarios are due, until none is.

Each result is stored as it comes, with the basis that it was solved for, so a crash loses only the
searches under way. After a failure the scenarios go one at a time, so that it falls on its own.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from auctions.clearing.draw import TenderLuck
from auctions.clearing.tenders.effort import Effort
from auctions.clearing.tenders.running import run_scenarios, with_rule_costs
from auctions.compute import executors
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.closing.drawing import clock
from auctions.hosting.closing.leases import Lease, LeaseLostError
from auctions.hosting.scenarios import listing, queue
from auctions.hosting.scenarios.approvals import as_stored, pseudonyms
from auctions.hosting.scenarios.listing import Scenario
from auctions.hosting.server.logs import LOG
from auctions.storage.tables import Job
from mechanisms.model.tender import Tender
from mechanisms.model.tender_result import ScenarioResult
from mechanisms.tenders.search import usual_gap


def solve_due(lease: Lease, time_limit: float, cause_of: Callable[[Exception], str]) -> None:
    """As many run side by side as there are workers, so that each has the whole time limit.
    `cause_of` words a failure, or raises it if the job cannot go on."""
    with lease.held(write=False) as (_, job):
        is_wary = job.attempts > 1
    warn = partial(LOG.warning, "Scenarios are solved here, because %s")
    with executors.side_by_side(None, lease.host.settings.scheduler, warn) as (jobs, workers):
        while batch := _begin(lease, 1 if is_wary else workers):
            effort = Effort(seconds_left=clock(lease, time_limit), jobs=jobs, workers=workers)
            try:
                _solve(lease, batch, effort)
            except Exception as error:
                cause, is_wary = cause_of(error), True
                if len(batch) == 1:
                    with lease.held() as (access, _):
                        for scenario in _unchanged(access, batch[0]):
                            queue.give_up(scenario, cause)


def fail(access: OrganiserAccess, job: Job, cause: str) -> None:
    """Blame the scenarios that its last worker had begun, or else all that are due."""
    due = [scenario for scenario in listing.stored_scenarios(access) if scenario.is_due]
    for scenario in [s for s in due if s.row.lease == job.lease] or due:
        queue.give_up(scenario, cause)
    queue.finish(access)
    queue.start(access)


def _begin(lease: Lease, most: int) -> list[Scenario]:
    """The next awards to find; else the next to price; else none, and the buyer's turn."""
    with lease.held() as (access, _):
        if access.auction.state != "clearing":
            raise LeaseLostError
        found = listing.stored_scenarios(access)
        due = [scenario for scenario in found if scenario.is_due]
        unsolved = [scenario for scenario in due if not scenario.is_current]
        batch = unsolved[:most] or due[:1]
        for scenario in batch:
            scenario.row.lease = lease.token
        if not batch:
            queue.finish(access)
            return []
    stage = "Solving the scenarios" if unsolved else "Working out what the rules cost"
    lease.report(stage, len(found) - len(unsolved or due), len(found))
    return batch


def _solve(lease: Lease, batch: Sequence[Scenario], effort: Effort) -> None:
    with lease.held(write=False) as (access, _):
        tender = listing.tender_of(access, *batch)
        luck = TenderLuck(access.auction.seed or "", pseudonyms(access))
    results = _results(tender, batch, replace(effort, luck=luck))
    for solved, result in zip(batch, results, strict=True):
        stored, is_new = as_stored(result), not solved.is_current
        with lease.held() as (access, job):
            job.attempts = 1
            for scenario in _unchanged(access, solved):
                row = scenario.row
                row.result, row.error, row.solved_in = stored, None, access.auction.round
                row.solved_for = row.tried_for = solved.basis
                row.wants_costs = is_new and result.cost is not None and not usual_gap(tender)


def _results(tender: Tender, batch: Sequence[Scenario], effort: Effort) -> Iterator[ScenarioResult]:
    if batch[0].is_current and (result := batch[0].result):
        return iter(with_rule_costs(tender, [result], effort))
    return run_scenarios(tender, [scenario.name for scenario in batch], effort, rule_costs=False)


def _unchanged(access: OrganiserAccess, begun: Scenario) -> list[Scenario]:
    """The same scenario in this transaction, unless it has been changed or deleted meanwhile."""
    return [s for s in listing.scenarios(access) if (s.id, s.basis) == (begun.id, begun.basis)]
