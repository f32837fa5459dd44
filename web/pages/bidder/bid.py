"""A bidder's page: their bids while the auction is open, and their result afterwards."""

import json
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.findings import CellError, Findings
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import documents, sheets
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.mistakes import likely_mistakes
from auctions.hosting.bidding.sheets import Line, Offers
from auctions.hosting.closing import ending, public_value, results
from auctions.hosting.setup import fields, lots
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError
from mechanisms.model.rules import LARGEST_BUNDLE, Rules
from web.http.context import CurrentRequest, RequestContext, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, refused, window
from web.pages.bidder.frame import bidder_frame
from web.rendering.environment import query_with

router = APIRouter(prefix="/bid/{bidder_id}")

_LOTS_SHOWN = 10
_BIDS_SHOWN = 25
_FIELDS = {"lots": "lot", "amount": "bid"}
"""The fields of the form that hold those parts of a bid."""


@dataclass(frozen=True)
class _Row:
    """One bid in the form: what was saved when the page was made, and what is typed now."""

    line: Line
    was: str
    amount: str
    removed: bool = False

    @property
    def key(self) -> str:
        lots, group = self.line
        return json.dumps({"lots": lots, "group": group} if group else lots, ensure_ascii=False)

    @property
    def changed(self) -> bool:
        return self.removed or self.amount != self.was


@router.get("")
def bid_page(ctx: CurrentRequest, bidder_id: str, page: PageNumber = 1, find: str = "") -> Response:
    return _page(ctx, bidder_id, page, Form(), find=find)


@router.post("/add")
def add_bid(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    """The form's buttons search or add. Enter searches if the search was changed, else adds."""
    searching = form["search"] != form["searched"]
    if form["action"] == "search" or (form["action"] == "enter" and searching):
        return _page(ctx, bidder_id, 1, form)
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            sheets.amend(access, _added(form, BidChecker(access)), *form.based_on)
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=saved")


@router.post("/revise")
def revise(
    ctx: CurrentRequest, bidder_id: str, form: Posted, page: PageNumber = 1, find: str = ""
) -> Response:
    try:
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            changes = _changes(_typed_rows(form), BidChecker(access))
            sheets.amend(access, changes, *form.based_on)
    except CORRECTABLE as error:
        return _page(ctx, bidder_id, page, form, find=find, **refused(error))
    return redirect(f"/bid/{bidder_id}{query_with(ctx.request, done='saved')}")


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


def _added(form: Form, checker: BidChecker) -> Offers:
    """The bid in the form for adding one. Each problem's place is its field."""
    picked = fields.read_one("lot", partial(_picked, checker.auction.rules), form)
    try:
        return dict([checker.offer(picked, form["bid"], form["group"])])
    except InputError as error:
        placed = (replace(p, place=_FIELDS.get(p.place, p.place)) for p in error.problems)
        raise InputError(*placed) from None


def _picked(rules: Rules, form: Form) -> list[str]:
    """The ticked lots, each as many times as its field says."""
    count = fields.whole_number(1, rules.max_units)
    units = [(lot, count(form[f"units of {lot}"] or "1")) for lot in form.all("lot")]
    if sum(n for _, n in units) > max(LARGEST_BUNDLE, len(units)):
        raise CellError(f"the rules allow {rules.max_bundle} lots in a bundle.")
    return [lot for lot, n in units for _ in range(n)]


def _typed_rows(form: Form) -> list[_Row]:
    rows, removed = [], set(form.all("remove"))
    for row in form.rows("bundle", "was", "amount"):
        try:
            key = json.loads(row["bundle"])
            key = key if isinstance(key, dict) else {"lots": key, "group": ""}
            line = Line(tuple(map(str, key["lots"])), str(key["group"]))
        except (ValueError, TypeError, KeyError, RecursionError):
            line = Line((row["bundle"],))
        rows.append(_Row(line, row["was"], row["amount"], row["bundle"] in removed))
    return rows


def _changes(rows: list[_Row], checker: BidChecker) -> dict[Line, Decimal | None]:
    findings, changes = Findings(), dict[Line, Decimal | None]()
    for row in (row for row in rows if row.changed):
        label, (names, group) = row.line.label, row.line
        if not row.removed:
            changes |= checker.offers([(label, names, row.amount, group)], findings)
        elif line := fields.read(findings, label, partial(checker.line, names), group):
            changes[line] = None
    findings.raise_problems()
    return changes


def _page(
    ctx: RequestContext, bidder_id: str, page: int, form: Form, find: str = "", **context: Any
) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        if form.fields:  # Once bidding has closed, the error page shows what was typed.
            require(access.auction, "change your bids", "open", now=access.now)
        context |= bidder_frame(ctx, access)
        if access.auction.state == "cleared":
            result = results.own_result(access)
            shown = page_of(result.bids, window(page, _BIDS_SHOWN))
            alpha = access.auction.rules.alpha(lots.empty_book(access))
            context["scale"] = float(min(access.auction.rules.scale or alpha, alpha))
            return ctx.render("bidder/result.html", result=result, bids=shown, **context)
        standing, job = sheets.standing(access), ending.job_of(access)
        context |= {"tracker": documents.tracker(access), "wait": public_value.wait_of(access)}
        listed = {lot.name: lot for lot in lots.lots_of(access)}
    offers, typed = standing.offers or {}, {r.line: r for r in _typed_rows(form) if r.changed}
    doubts = likely_mistakes(offers, listed, access.auction.rules)
    found = [b for b in offers if find.casefold() in " ".join((*b.lots, b.group)).casefold()]
    bids = page_of(sorted(found, key=lambda b: b not in doubts), window(page, _BIDS_SHOWN))
    # What was typed wins over what is saved, and stays even if its bid has gone meanwhile.
    rows = {b: _Row(b, f"{offers[b]:f}", f"{offers[b]:f}") for b in bids.items}
    for line, row in typed.items():
        rows[line] = replace(row, was=f"{offers[line]:f}" if line in offers else "")
    picked = [listed[name] for name in dict.fromkeys(form.all("lot")) if name in listed]
    matches = lots.matching(listed.values(), form["search"])
    return ctx.render(
        "bidder/bids.html",
        standing=standing,
        job=job,
        bids=bids,
        rows=list(rows.values()),
        doubts=doubts,
        find=find,
        page=page,
        form=form,
        lot_count=len(listed),
        picked=picked,
        offered=[lot for lot in matches[:_LOTS_SHOWN] if lot not in picked],
        more_lots=max(0, len(matches) - _LOTS_SHOWN),
        **context,
    )
