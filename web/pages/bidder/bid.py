"""A bidder's page: their bids while the auction is open, and their result afterwards."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.findings import Findings
from auctions.hosting.access.refusals import WrongStateError
from auctions.hosting.access.stages import require, require_sealed
from auctions.hosting.bidding import amendments, documents, sheets
from auctions.hosting.bidding.checking import per_unit
from auctions.hosting.bidding.mistakes import amended, likely_mistakes
from auctions.hosting.bidding.revising import Proposal, Revision
from auctions.hosting.closing import ending, public_value, results
from auctions.hosting.letters.awards import has_letter
from auctions.hosting.setup import lots
from auctions.storage.paging import page_of
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, number_in, refused, window
from web.pages.bidder import bid_form
from web.pages.bidder.bid_form import Row
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")

_LOTS_SHOWN = 20
_BIDS_SHOWN = 25
_EDITS = {"bundle", "was", "amount", "remove"}


@router.get("")
def bid_page(
    ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1, find: str = "", done: str = ""
) -> Response:
    return _page(ctx, bidder_id, page, Form(), find, done)


@router.post("/add")
def add_bid(ctx: CurrentRequest, bidder_id: str, form: Posted, page: PageNumber = 1) -> Response:
    """The form's buttons search, show a wish's bids, or save new bids along with any edits."""
    action = bid_form.action(form)
    if action in ("search", "show"):
        page = number_in(form["turn_bids"], page if form["find"] == form["found"] else 1)
        return _page(ctx, bidder_id, page, form, form["find"])
    return _save(ctx, bidder_id, page, form, action)


@router.post("/revise")
def revise(ctx: CurrentRequest, bidder_id: str, form: Posted, page: PageNumber = 1) -> Response:
    return _save(ctx, bidder_id, page, form, "revise")


@router.post("/withdraw")
def withdraw(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            sheets.submit(access, {}, *form.based_on)
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=withdrawn")


@router.post("/word")
def set_word(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            sheets.set_word(access, form["word"], *form.based_on)
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=word")


def _save(ctx: RequestContext, bidder_id: str, page: int, form: Form, action: str) -> Response:
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            revision, findings = Revision(access), Findings()
            revision.changes = bid_form.changes(form, revision.checker, findings)
            proposal = None if action == "revise" else _proposal(form, revision, findings)
            findings.raise_problems()
            if not (unseen := proposal and _is_unseen(proposal, form, revision)):
                revision.save(proposal.offers if proposal else {}, *form.based_on)
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, page, form, form["find"], **refused(error))
    if unseen:
        return _page(ctx, bidder_id, page, form, form["find"], status=409, held_back=True)
    done = "saved" if form["seen"] in ("", str(access.auction.amendments)) else "overtaken"
    if proposal:
        return redirect(f"/bid/{bidder_id}?done={done}")
    if bid_form.is_begun(form):
        begun = Form([field for field in form.fields if field[0] not in _EDITS])
        return _page(ctx, bidder_id, page, begun, form["find"], done)
    query = urlencode({"page": page, "find": form["find"], "done": done}, errors="replace")
    return redirect(f"/bid/{bidder_id}?{query}")


def _proposal(form: Form, revision: Revision, findings: Findings) -> Proposal | None:
    try:
        new = bid_form.new_bids(form, revision.checker)
        return revision.propose(new, keep_earlier=form["action"] == "keep")
    except InputError as error:
        findings.problems += error.problems
        return None


def _is_unseen(proposal: Proposal, form: Form, revision: Revision) -> bool:
    """A wish is saved, and an earlier bid replaced, only from a preview that is still true."""
    if form.based_on[0] != revision.standing.version:
        return False  # It is a repeat or is stale, and will change nothing.
    if bid_form.kind(form) == "together" and not proposal.clashes:
        return False
    return form["action"] not in ("confirm", "keep") or form["offers"] != proposal.fingerprint


def _page(
    ctx: RequestContext,
    bidder_id: str,
    page: int,
    form: Form,
    find: str = "",
    done: str = "",
    **context: Any,
) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        if access.auction.is_tender and not form.fields:
            return redirect(f"/bid/{bidder_id}/{'award' if has_letter(access) else 'quotes'}")
        if not access.auction.is_ascending or form.fields:
            require_sealed(access.auction)
        elif access.auction.state != "cleared":
            return redirect(f"/bid/{bidder_id}/live")
        if form.fields and not done:  # After the close, the error page shows what was typed.
            require(access.auction, "change your bids", "open", now=access.now)
        must_agree = access.bidder.must_agree
        if must_agree and not done and (bid_form.is_begun(form) or bid_form.edited_rows(form)):
            raise WrongStateError("Accept the terms first, as they now stand. Nothing was saved.")
        context |= bidder_frame(ctx, access) | {"must_agree": must_agree}
        if access.auction.state == "cleared":
            result = results.own_result(access)
            shown = page_of(result.bids, window(page, _BIDS_SHOWN))
            alpha = access.auction.rules.alpha(lots.empty_book(access))
            context["scale"] = float(min(access.auction.rules.scale or alpha, alpha))
            return ctx.render("bidder/result.html", result=result, bids=shown, **context)
        revision, touched = Revision(access), amendments.touched_lots(access)
        context |= {"tracker": documents.tracker(access), "wait": public_value.wait_of(access)}
        context |= {"job": ending.job_of(access), "standing": revision.standing}
    revision.changes = bid_form.changes(form, revision.checker, Findings())
    context |= _sheet(revision, touched, form, find, page) | _picker(revision.checker.lots, form)
    context = _preview(revision, form) | context
    return ctx.render("bidder/bids.html", form=form, done=done, per_unit=per_unit, **context)


def _sheet(
    revision: Revision, touched: Mapping[str, str], form: Form, find: str, page: int
) -> dict[str, Any]:
    offers, checker = revision.standing.offers or {}, revision.checker
    doubts = likely_mistakes(offers, checker.lots, checker.auction.rules)
    flags = amended(offers, touched)
    found = [b for b in offers if find.casefold() in " ".join((*b.lots, b.group)).casefold()]
    found.sort(key=lambda line: (line not in flags, line not in doubts))
    bids = page_of(found, window(page, _BIDS_SHOWN))
    # What was typed wins over what is saved, and stays even if its bid has gone meanwhile.
    rows = {b: Row(b, f"{offers[b]:f}", f"{offers[b]:f}") for b in bids.items}
    for row in bid_form.edited_rows(form):
        rows[row.line] = replace(row, was=f"{offers[row.line]:f}" if row.line in offers else "")
    bid_on = {lot for line in flags for lot in line.lots}
    return {
        "bids": bids,
        "rows": list(rows.values()),
        "typed": revision.changes,
        "doubts": doubts,
        "flags": flags,
        "touched": [(lot, change) for lot, change in touched.items() if lot in bid_on],
        "find": find,
        "page": page,
    }


def _picker(listed: Mapping[str, Lot], form: Form) -> dict[str, Any]:
    """The ticked lots stay at the top, whatever is searched for and whichever page is shown."""
    page = number_in(form["lots_page"], 1) if form["search"] == form["searched"] else 1
    page = number_in(form["turn_lots"], page)
    found = page_of(lots.matching(listed.values(), form["search"]), window(page, _LOTS_SHOWN))
    picked = {name: listed[name] for name in form.all("lot") if name in listed}
    return {
        "positions": {name: position for position, name in enumerate(listed)},
        "has_multiples": any(lot.supply > 1 for lot in listed.values()),
        "picked": picked,
        "offered": [*picked.values(), *(lot for lot in found.items if lot.name not in picked)],
        "found": found,
        "kind": bid_form.kind(form),
    }


def _preview(revision: Revision, form: Form) -> dict[str, Any]:
    """What the form's new bid stands for, or else what is in its way."""
    findings, is_asked = Findings(), bid_form.action(form) == "show"
    proposal = _proposal(form, revision, findings) if is_asked or bid_form.is_priced(form) else None
    shown = {"proposal": proposal, "obstacles": findings.problems, "is_asked": is_asked}
    return shown | (refused(InputError(*findings.problems)) if is_asked and not proposal else {})
