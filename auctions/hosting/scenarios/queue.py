"""Asking the worker to solve what is due, and calling it off."""

from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.scenarios.approvals import declined_approval
from auctions.hosting.scenarios.listing import STOPPED, Scenario, one_of, stored_scenarios
from auctions.storage.tables import Job


def start(access: OrganiserAccess) -> None:
    """Queue a tender that is under review, if anything is due. A worker that has it already looks
    again before it ends."""
    if access.auction.state == "review" and any(s.is_due for s in stored_scenarios(access)):
        let_go(access)
        access.auction.state = "clearing"


def solve_again(access: OrganiserAccess, scenario_id: str | None = None) -> None:
    """All that failed, were stopped or are stale. Or else one, also if its time ran out."""
    found = under_review(access, "solve a scenario")
    for scenario in [one_of(found, scenario_id)] if scenario_id else found:
        if scenario_id and scenario.result and scenario.result.status == "stopped":
            scenario.row.solved_for = None
        scenario.row.tried_for = None
    start(access)


def ask_for_costs(access: OrganiserAccess, scenario_id: str) -> None:
    """Each rule's cost takes a search of its own, so a large tender's are found only on request."""
    scenario = one_of(under_review(access, "work out the rules' costs"), scenario_id)
    if not (scenario.is_current and scenario.result and scenario.result.cost is not None):
        raise WrongStateError("You cannot work out the rules' costs: there is no current award.")
    row = scenario.row
    row.tried_for, row.error, row.wants_costs = scenario.basis, None, True
    start(access)


def stop(access: OrganiserAccess) -> None:
    """End the searches. Results that were stored stay, and what was half done is never seen."""
    for scenario in under_review(access, "stop the search"):
        if scenario.is_due:
            give_up(scenario, STOPPED)
    finish(access)


def reopen(access: OrganiserAccess) -> None:
    """A winner has declined, so every scenario is solved again without them."""
    require_tender(access.auction)
    require(access.auction, "award the tender again", "cleared", "review", "clearing")
    let_go(access)
    access.auction.state = "clearing"


def set_keeping(access: OrganiserAccess, keeps: bool) -> None:
    """After a decline: whether the other winners keep their awards, or all is awarded afresh."""
    under_review(access, "choose what is awarded again")
    if not (earlier := declined_approval(access)):
        raise WrongStateError("No award has been declined, so there is none to keep.")
    if earlier.keeps != keeps:
        earlier.keeps = keeps
        reopen(access)


def under_review(access: OrganiserAccess, action: str) -> list[Scenario]:
    """The scenarios, for a writer, between a round's seal and the approval."""
    require_tender(access.auction)
    require(access.auction, action, "review", "clearing", now=access.now)
    if access.auction.state == "open" or access.auction.awaits_bids:
        raise WrongStateError(f"You cannot {action} until the round is sealed, in a moment.")
    return stored_scenarios(access)


def call_off(access: OrganiserAccess, scenario: Scenario) -> None:
    """Before a scenario is changed or deleted: nobody should wait for the old one's search."""
    job = access.session.get(Job, access.auction.id)
    if job and job.lease and job.lease == scenario.row.lease and scenario.is_due:
        let_go(access)


def give_up(scenario: Scenario, cause: str) -> None:
    """It is not due again until it changes, or the buyer asks."""
    row = scenario.row
    row.tried_for, row.error, row.wants_costs = scenario.basis, cause, False


def finish(access: OrganiserAccess) -> None:
    """Nothing more is due."""
    let_go(access)
    access.auction.state = "review"


def let_go(access: OrganiserAccess) -> None:
    """Make the job as new. A worker that holds it can then write nothing."""
    job = access.session.get_one(Job, access.auction.id)
    job.lease, job.attempts, job.lane = None, 0, 0
    job.stage, job.done, job.total = "Waiting to start", 0, 1
