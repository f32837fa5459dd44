"""A tender's scenarios, and the approval of one."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import Field
from starlette.responses import Response

from auctions.files.bids.limit_table import MOST_LIMITS
from auctions.files.tables.table import Row, Table
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.letters.approving import approve
from auctions.hosting.scenarios import approvals, approving, comparison, editing, queue
from auctions.hosting.scenarios.listing import State
from auctions.hosting.setup.limits import as_typed
from auctions.storage.paging import page_of
from web.api.conventions import Listing, Paging, Token, listing
from web.api.limits import Limit, NewLimit
from web.api.schemas import Money, Sent, Shown, Text
from web.http.context import CurrentRequest, download

router = APIRouter(prefix="/auctions/{auction_id}", tags=["Scenarios"])

_Against = Annotated[str, Query(description="A scenario's `id`, or `incumbents`.")]
_Result = Annotated[
    dict[str, Any], Field(description="As `lotwise award --json` gives a scenario.")
]
_Rules = Annotated[list[NewLimit], Field(max_length=MOST_LIMITS, fail_fast=True)]


class NewScenario(Sent):
    name: Text = Field("", examples=["Lean"])
    rules: _Rules = Field([], description="Beside the fixed rules that hold in all.")
    copy_of: Text | None = Field(None, description="In place of `rules`.", examples=[None])


class ScenarioChanges(Sent):
    name: Text | None = Field(None, examples=["Leaner"])
    rules: _Rules | None = Field(None, description="All those that are chosen afterwards.")


class Seen(Sent):
    seen: Text = Field(description="The scenario's `seen`, from when you read its result.")


class Keeping(Sent):
    keep: bool = Field(description="False awards everything afresh.")


class ScenarioRule(Limit):
    fixed: bool = Field(description="Fixed before bidding, or else chosen afterwards.")


class SupplierShare(Shown):
    supplier: str
    units: int
    cost: Money
    part: float


class LotChange(Shown):
    lot: str
    before: list[str]
    after: list[str]


class Scenario(Shown):
    id: str
    name: str
    fixed: bool = Field(description="It follows from the fixed rules, and cannot be changed.")
    state: State = Field(description="Unless it is `solved`, any `result` is out of date.")
    error: str | None
    rules: list[ScenarioRule]
    result: _Result | None
    round: int | None = Field(description="That of the `result`.")
    seen: str | None = Field(description="Send it back to approve exactly this award.")
    cautions: list[str] = Field(description="What to weigh before approving it.")
    like_for_like: Money | None = Field(description="With unbought units at their ceilings.")
    shares: list[SupplierShare]
    changes: list[LotChange] | None = Field(description="The lots that change hands.")


class ApprovedAward(Shown):
    number: int
    at: datetime
    round: int
    result: _Result


@router.get("/scenarios")
def list_scenarios(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging, against: _Against = ""
) -> Listing[Scenario]:
    """Each with its rules, its last result, and the figures by which it is compared."""
    with ctx.host.as_organiser(token, auction_id) as access:
        figures = comparison.compare(access, against).figures
        return listing(page_of(figures, window), lambda own: _shown(access, own))


@router.post("/scenarios", status_code=201)
def add_scenario(ctx: CurrentRequest, token: Token, auction_id: str, sent: NewScenario) -> Scenario:
    """A worker solves it as soon as a round is sealed."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        if sent.copy_of is None:
            (added,) = editing.add(access, sent.name, _change(sent.rules))
        else:
            added = editing.copy(access, sent.copy_of)
            _apply(access, added, sent.name or None, sent.rules or None)
        return _shown(access, comparison.compare(access, only=added).of(added))


@router.get("/scenarios/export", response_class=Response)
def export_scenarios(ctx: CurrentRequest, token: Token, auction_id: str) -> Response:
    """A workbook of the current results."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return download(comparison.workbook(access), "", "scenarios", "xlsx")


@router.get("/offers/export", response_class=Response)
def export_offers(ctx: CurrentRequest, token: Token, auction_id: str) -> Response:
    """The last sealed round's offers and all the rules, as a workbook for `lotwise award`."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return download(comparison.offers_workbook(access), "", "offers", "xlsx")


@router.put("/scenarios/keeping", status_code=204)
def set_keeping(ctx: CurrentRequest, token: Token, auction_id: str, sent: Keeping) -> None:
    """After a decline: whether the other winners keep their awards, as they do by default."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        queue.set_keeping(access, sent.keep)


@router.get("/scenarios/{scenario_id}")
def get_scenario(
    ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str, against: _Against = ""
) -> Scenario:
    """One scenario."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return _shown(access, comparison.compare(access, against, only=scenario_id).of(scenario_id))


@router.patch("/scenarios/{scenario_id}")
def change_scenario(
    ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str, sent: ScenarioChanges
) -> Scenario:
    """Rename it, or replace its rules."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        _apply(access, scenario_id, sent.name, sent.rules)
        return _shown(access, comparison.compare(access, only=scenario_id).of(scenario_id))


@router.delete("/scenarios/{scenario_id}", status_code=204)
def delete_scenario(ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str) -> None:
    """An approval that was made from it stays."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        editing.delete(access, scenario_id)


@router.post("/scenarios/{scenario_id}/solve", status_code=204)
def solve_scenario(ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str) -> None:
    """Solve it again, if it failed, was stopped or is stale."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        queue.solve_again(access, scenario_id)


@router.post("/scenarios/{scenario_id}/rule-costs", status_code=204)
def ask_for_rule_costs(
    ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str
) -> None:
    """Have a worker add `rule_costs` to its result. A small tender gets them unasked."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        queue.ask_for_costs(access, scenario_id)


@router.post("/scenarios/{scenario_id}/approve")
def approve_scenario(
    ctx: CurrentRequest, token: Token, auction_id: str, scenario_id: str, sent: Seen
) -> ApprovedAward:
    """Make its award final, sign the record, and write to the suppliers."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return _approval(approve(access, ctx.host.signer, scenario_id, sent.seen))


@router.get("/approvals")
def list_approvals(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[ApprovedAward]:
    """The oldest first. There is a further one each time that a winner has declined."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(approvals.approvals(access), window), _approval)


@router.get("/approvals/{number}/record", response_class=Response)
def get_approvals_record(
    ctx: CurrentRequest, token: Token, auction_id: str, number: int
) -> Response:
    """The record as it was signed at that approval."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return download(approvals.record_of(access, number), "", f"record-{number}", "json")


def _change(rules: list[NewLimit]) -> editing.Change:
    """All of them are this scenario's, whatever they name."""
    columns = [column for column in NewLimit.model_fields if column != "scenario"]
    cells = ([getattr(rule, column) for column in columns] for rule in rules)
    rows = [
        Row(number, [tuple(cell) if isinstance(cell, list) else cell for cell in own])
        for number, own in enumerate(cells, 1)
    ]
    return editing.Change(Table("rules", columns, rows, "entry") if rows else None, editing.ALL)


def _apply(access: OrganiserAccess, key: str, name: str | None, rules: _Rules | None) -> None:
    if name is not None:
        editing.rename(access, key, name)
    if rules is not None:
        editing.change_rules(access, key, _change(rules))


def _shown(access: OrganiserAccess, figures: comparison.Figures) -> Scenario:
    scenario, currency = figures.scenario, access.auction.currency
    rules = [
        as_typed(limit) | {"sentence": limit.tender_sentence(currency), "fixed": is_fixed}
        for is_fixed, limits in ((True, scenario.fixed), (False, scenario.later))
        for limit in limits
    ]
    has_award = scenario.is_current and figures.like_for_like is not None
    own = {
        "fixed": scenario.row.fixed,
        "rules": rules,
        "result": scenario.result and scenario.result.to_dict(),
        "round": scenario.row.solved_in,
        "seen": scenario.seen if has_award else None,
        "cautions": approving.cautions(access, scenario) if has_award else [],
    }
    named = {name: getattr(scenario, name) for name in ("id", "name", "state", "error")}
    return Scenario.model_validate(vars(figures) | named | own)


def _approval(approved: approvals.Approved) -> ApprovedAward:
    return ApprovedAward.model_validate(vars(approved) | {"result": approved.result.to_dict()})
