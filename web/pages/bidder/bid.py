"""A bidder's page: their bids while the auction is open, and their result afterwards."""

import json
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.findings import CellError, Findings
from auctions.hosting.access.host import Seat
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import documents, period, sheets
from auctions.hosting.bidding.checking import BidChecker
from auctions.hosting.bidding.mistakes import slips
from auctions.hosting.bidding.sheets import Line
from auctions.hosting.closing import ending, public_value, results
from auctions.hosting.setup import fields, lots
from auctions.storage.paging import page_of
from mechanisms.model.rules import LARGEST_BUNDLE
from web.http.context import Visit, Visiting, redirect
from web.http.forms import CORRECTABLE, Form, PageNumber, Posted, refused, window
from web.rendering.environment import query_with

router = APIRouter(prefix="/bid/{bidder_id}")

_LOTS_SHOWN = 10
_BIDS_SHOWN = 25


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
def bid_page(visit: Visiting, bidder_id: str, page: PageNumber = 1, find: str = "") -> Response:
    return _page(visit, bidder_id, page, Form(), find=find)


@router.get("/lots")
def lots_page(visit: Visiting, bidder_id: str, page: PageNumber = 1) -> Response:
    with visit.house.seat(visit.bidder_key, bidder_id) as seat:
        listed = page_of(lots.announced_lots(seat), window(page, 100))
        return visit.render("bidder/lots.html", **seat_context(visit, seat), lots=listed)


@router.post("/add")
def add_bid(visit: Visiting, bidder_id: str, form: Posted) -> Response:
    """The form's buttons search or add. Enter searches if the search was changed, else adds."""
    searching = form["search"] != form["searched"]
    if form["action"] == "search" or (form["action"] == "enter" and searching):
        return _page(visit, bidder_id, 1, form)
    try:
        with visit.house.seat(visit.bidder_key, bidder_id, write=True) as seat:
            checker, findings = BidChecker.at(seat), Findings()
            bundle = fields.read(findings, "lot", partial(_picked, checker), form)
            group = fields.read(findings, "group", checker.group, form["group"])
            amount = fields.read(findings, "bid", checker.amount, form["bid"])
            findings.raise_problems()
            sheets.amend(seat, {Line(bundle or (), group or ""): amount}, *form.based_on)
    except CORRECTABLE as error:
        return _page(visit, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=saved")


@router.post("/revise")
def revise(
    visit: Visiting, bidder_id: str, form: Posted, page: PageNumber = 1, find: str = ""
) -> Response:
    try:
        with visit.house.seat(visit.bidder_key, bidder_id, write=True) as seat:
            changes = _changes(_typed_rows(form), BidChecker.at(seat))
            sheets.amend(seat, changes, *form.based_on)
    except CORRECTABLE as error:
        return _page(visit, bidder_id, page, form, find=find, **refused(error))
    return redirect(f"/bid/{bidder_id}{query_with(visit.request, done='saved')}")


@router.post("/withdraw")
def withdraw(visit: Visiting, bidder_id: str, form: Posted) -> Response:
    try:
        with visit.house.seat(visit.bidder_key, bidder_id, write=True) as seat:
            sheets.submit(seat, {}, *form.based_on)
    except CORRECTABLE as error:
        return _page(visit, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=withdrawn")


@router.post("/word")
def set_word(visit: Visiting, bidder_id: str, form: Posted) -> Response:
    try:
        with visit.house.seat(visit.bidder_key, bidder_id, write=True) as seat:
            sheets.set_word(seat, form["word"], *form.based_on)
    except CORRECTABLE as error:
        return _page(visit, bidder_id, 1, form, **refused(error))
    return redirect(f"/bid/{bidder_id}?done=word")


def seat_context(visit: Visit, seat: Seat) -> dict[str, Any]:
    """What the frame of every bidder's page shows."""
    return {
        "auction": seat.auction,
        "bidder": seat.bidder,
        "now": seat.now,
        "notices": period.notices(seat),
        "private_link": f"{visit.base_url}/bid/{seat.bidder.id}/enter?key={visit.bidder_key}",
    }


def _picked(checker: BidChecker, form: Form) -> tuple[str, ...]:
    """The ticked lots, each as many times as its field says."""
    count = fields.whole_number(1, checker.auction.max_units)
    units = [(lot, count(form[f"units of {lot}"] or "1")) for lot in form.all("lot")]
    if sum(n for _, n in units) > max(LARGEST_BUNDLE, len(units)):
        raise CellError(f"the rules allow {checker.auction.max_bundle} lots in a bundle.")
    return checker.bundle([lot for lot, n in units for _ in range(n)])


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
    changes, findings = {}, Findings()
    for row in rows:
        try:
            if row.changed:
                line = Line(checker.bundle(row.line.lots), checker.group(row.line.group))
                changes[line] = None if row.removed else checker.amount(row.amount)
        except CellError as error:
            findings.problem(row.line.label, error)
    findings.raise_problems()
    return changes


def _page(
    visit: Visit, bidder_id: str, page: int, form: Form, find: str = "", **context: Any
) -> Response:
    with visit.house.seat(visit.bidder_key, bidder_id) as seat:
        if form.fields:  # Once bidding has closed, the error page shows what was typed.
            require(seat.auction, "change your bids", "open", now=seat.now)
        context |= seat_context(visit, seat)
        if seat.auction.state == "cleared":
            result = results.own_result(seat)
            shown = page_of(result.bids, window(page, _BIDS_SHOWN))
            alpha = seat.auction.rules.alpha(lots.empty_book(seat))
            context["scale"] = float(min(seat.auction.scale or alpha, alpha))
            return visit.render("bidder/result.html", result=result, bids=shown, **context)
        standing, job = sheets.standing(seat), ending.job_of(seat)
        context |= {"tracker": documents.tracker(seat), "wait": public_value.wait_of(seat)}
        listed = {lot.name: lot for lot in lots.lots_of(seat)}
    offers, typed = standing.offers or {}, {r.line: r for r in _typed_rows(form) if r.changed}
    doubts = slips(offers, listed, seat.auction.procurement)
    found = [b for b in offers if find.casefold() in " ".join((*b.lots, b.group)).casefold()]
    bids = page_of(sorted(found, key=lambda b: b not in doubts), window(page, _BIDS_SHOWN))
    # What was typed wins over what is saved, and stays even if its bid has gone meanwhile.
    rows = {b: _Row(b, f"{offers[b]:f}", f"{offers[b]:f}") for b in bids.items}
    for line, row in typed.items():
        rows[line] = replace(row, was=f"{offers[line]:f}" if line in offers else "")
    picked = [listed[name] for name in dict.fromkeys(form.all("lot")) if name in listed]
    matches = lots.matching(listed.values(), form["search"])
    return visit.render(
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
