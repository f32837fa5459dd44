"""The one editor of a tender's rules: those fixed before bidding, a scenario's, or a new one's."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.bids.limit_table import limit_table
from auctions.files.findings import Findings
from auctions.hosting.access.host import OrganiserAccess
from auctions.hosting.access.refusals import StaleVersionError
from auctions.hosting.scenarios import editing, listing, sentences
from auctions.hosting.scenarios.editing import Change
from auctions.hosting.scenarios.sentences import SENTENCES
from auctions.hosting.setup import limits
from auctions.hosting.setup.tenders import empty_tender
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, Posted, refused

router = APIRouter(prefix="/auctions/{auction_id}")

_FIXED, _NEW = "/fixed", "/new"
"""In place of a scenario's identifier, which never holds a slash."""


@router.get("/fixed-rules")
def fixed_rules_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id, _FIXED)


@router.post("/fixed-rules")
def change_fixed_rules(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    return _save(ctx, auction_id, _FIXED, form)


@router.get("/new-scenario")
def new_scenario_page(ctx: CurrentRequest, auction_id: str) -> Response:
    return _page(ctx, auction_id, _NEW)


@router.post("/new-scenario")
def add_scenario(ctx: CurrentRequest, auction_id: str, form: Posted) -> Response:
    return _save(ctx, auction_id, _NEW, form)


@router.get("/scenarios/{scenario_id}/rules")
def scenario_rules_page(ctx: CurrentRequest, auction_id: str, scenario_id: str) -> Response:
    return _page(ctx, auction_id, scenario_id)


@router.post("/scenarios/{scenario_id}/rules")
def change_scenario_rules(
    ctx: CurrentRequest, auction_id: str, scenario_id: str, form: Posted
) -> Response:
    return _save(ctx, auction_id, scenario_id, form)


def _save(ctx: RequestContext, auction_id: str, target: str, form: Form) -> Response:
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        listing.scenarios(access)  # Nobody else's file is parsed, nor one for a sealed auction.
    try:
        change = Change(None) if form["action"] == "rename" else _change(form)
        with ctx.host.as_organiser(ctx.session, auction_id, write=True) as access:
            shown = _apply(access, target, form, change)
    except CORRECTABLE as error:
        refusal = refused(error)
        if sentence := SENTENCES.get(form["sentence"]):
            refusal["problems"] = list(map(sentence.placed, refusal["problems"]))
        is_stale = isinstance(error, StaleVersionError)
        return _page(ctx, auction_id, target, form, is_stale=is_stale, **refusal)
    if warnings := change.findings.warnings:
        return _page(ctx, auction_id, target, Form(), warnings=warnings)
    return redirect(f"/auctions/{auction_id}/{shown}")


def _change(form: Form) -> Change:
    if form["action"] == "import":
        table = limit_table(form.required_file("file"), findings := Findings())
        instead = editing.ALL if form["replace"] else editing.AT_THE_END
        return Change(table, instead, decimal=form.decimal, findings=findings)
    sentence = SENTENCES.get(form["sentence"], SENTENCES["other"])
    change = Change(None if form["action"] == "remove" else sentence.table(dict(form.fields)))
    if not (number := _number(form["place"])):
        return change
    return replace(change, instead=slice(number - 1, number), based_on=form["seen"])


def _apply(access: OrganiserAccess, target: str, form: Form, change: Change) -> str:
    """Returns the page that shows what came of it."""
    if target == _FIXED:
        editing.change_fixed_rules(access, change)
        return "fixed-rules?done=rules"
    if target == _NEW:
        first, *more = editing.add(access, form["name"], change)
        return "scenarios" if more else f"scenarios/{first}"
    if form["action"] == "rename":
        editing.rename(access, target, form["name"])
    else:
        editing.change_rules(access, target, change)
    return f"scenarios/{target}"


def _page(
    ctx: RequestContext,
    auction_id: str,
    target: str,
    form: Form | None = None,
    *,
    is_stale: bool = False,
    **context: Any,
) -> Response:
    """With what was typed into a `form`, or else with the sentence or rule that the link chose."""
    with ctx.host.as_organiser(ctx.session, auction_id) as access:
        found, auction = listing.scenarios(access), access.auction
        suggestions = sentences.suggestions(empty_tender(access))
        obstacles = limits.obstacles(access) if auction.state == "draft" else []
    scenario = found[0] if target in (_FIXED, _NEW) else listing.one_of(found, target)
    standing, held = (
        ((), auction.rules.limits) if target == _FIXED else (scenario.fixed, scenario.later)
    )
    asked = dict(form.fields) if form else dict(ctx.request.query_params)
    chosen, place = asked.get("sentence", ""), 0 if is_stale else _number(asked.get("place", ""))
    typed = defaultdict[str, str](str, SENTENCES[chosen].usual if chosen in SENTENCES else {})
    if form:
        typed |= asked
    elif 0 < place <= len(held):
        chosen, typed = "other", typed | sentences.as_typed(held[place - 1])
    elif target == _NEW:
        typed["name"] = editing.usual_name(found)
    is_open = auction.state in editing.STAGES and (target == _NEW or not scenario.row.fixed)
    return ctx.render(
        "organiser/rule_editor.html",
        auction=auction,
        now=access.now,
        kind={_FIXED: "fixed", _NEW: "new"}.get(target, "own"),
        can_edit=auction.state == "draft" if target == _FIXED else is_open,
        scenario=scenario,
        rules=[*((0, limit) for limit in standing), *enumerate(held, 1)],
        seen=limits.fingerprint(held),
        based_on=form["seen"] if form else limits.fingerprint(held),
        chosen=chosen,
        sentence=SENTENCES.get(chosen),
        place=place if place <= len(held) else 0,
        typed=typed,
        suggestions=suggestions,
        obstacles=obstacles,
        **context,
    )


def _number(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 6 else 0
