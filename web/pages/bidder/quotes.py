"""A supplier's page in a tender: the grid of prices, with their packages and discounts."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter
from starlette.responses import Response

from auctions.files.tenders.supplier_workbook import supplier_workbook
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.access.refusals import StaleVersionError, WrongStateError
from auctions.hosting.access.stages import ANNOUNCED, require, stage
from auctions.hosting.bidding import conditions, documents, offers, rounds
from auctions.hosting.bidding.grid import Grid, grid_of, problems_in, save
from auctions.hosting.bidding.offers import lots_in, those
from auctions.hosting.setup.tenders import settings_of
from auctions.storage.paging import page_of
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.tender import Quote
from web.http.context import CurrentRequest, RequestContext, download, redirect
from web.http.forms import Form, PageNumber, Posted, number_in, window
from web.pages.bidder import grid_form
from web.pages.bidder.frame import bidder_frame

router = APIRouter(prefix="/bid/{bidder_id}")

_LOTS_SHOWN = 1000
_MOST_LISTED = 1000


@router.get("/quotes")
def grid_page(
    ctx: CurrentRequest,
    bidder_id: str,
    page: PageNumber = 1,
    search: str = "",
    only: str = "",
    done: str = "",
) -> Response:
    asked = Form([("at_page", str(page)), ("search", search), ("only", only)])
    return _page(ctx, bidder_id, asked, done=done)


@router.post("/quotes")
def send_grid(ctx: CurrentRequest, bidder_id: str, form: Posted) -> Response:
    """Every button of the grid comes here. Only one saves, and only what its sender has seen."""
    try:
        if form["terms_hash"]:
            with ctx.bidding(ctx.bidder_key, bidder_id) as access:
                conditions.accept(access, form["terms_hash"])
        if form["action"] != "save" or grid_form.brings_more(form):
            return _page(ctx, bidder_id, form)
        with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
            grid = _typed(access, form)
        if grid.reading.guesses and form["warned"] != _mark(grid.reading.guesses):
            raise InputError.at("", "Check how your figures were read, below, and save again.")
        with ctx.bidding(ctx.bidder_key, bidder_id) as access:
            if form["seen"] not in ("", str(access.auction.amendments)):
                raise StaleVersionError("The tender was just amended. Check, and save again.")
            save(access, grid, *form.based_on)
    except InputError as error:
        return _page(ctx, bidder_id, form, error.problems)
    except (StaleVersionError, WrongStateError) as error:
        return _page(ctx, bidder_id, form, [Problem("", str(error))], status=409)
    kept = {"page": number_in(form["at_page"], 1), "search": form["search"], "done": "saved"}
    return redirect(f"/bid/{bidder_id}/quotes?{urlencode(kept, errors='replace')}")


@router.get("/quotes.xlsx")
def own_workbook(ctx: CurrentRequest, bidder_id: str) -> Response:
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        require(access.auction, "have the workbook", *ANNOUNCED)
        grid, title = grid_of(access, offers.standing(access)), access.auction.title
        feedback = rounds.feedback(access) if _may_edit(access) else {}
    told = {lot: f"Rank {n}" if isinstance(n, int) else n.title() for lot, n in feedback.items()}
    lots = [*grid.view.lots.values()]
    content = supplier_workbook(title, grid.supplier, lots, grid.saved, grid.currency, told)
    return download(content, title, "offers", "xlsx")


def _typed(access: BidderAccess, form: Form) -> Grid:
    base = grid_of(access, offers.version_of(access, form.based_on[0]))
    return grid_form.typed_over(replace(base, decimal=form.decimal), form)


def _may_edit(access: BidderAccess) -> bool:
    return stage(access.auction, access.now) == "open" and rounds.counts(access.bidder)


def _mark(guesses: Sequence[str]) -> str:
    return hashlib.sha256(repr(sorted(guesses)).encode(errors="replace")).hexdigest()[:16]


def _page(
    ctx: RequestContext,
    bidder_id: str,
    form: Form,
    problems: Sequence[Problem] = (),
    *,
    status: int = 0,
    done: str = "",
) -> Response:
    """What was typed is laid over the latest sheet, whichever version it was typed on."""
    with ctx.host.as_bidder(ctx.bidder_key, bidder_id) as access:
        standing, may_edit = offers.standing(access), _may_edit(access)
        grid = replace(grid_of(access, standing), decimal=form.decimal)
        if form["version"]:
            grid = grid.edited(_typed(access, form).edits)
        context = bidder_frame(ctx, access) | _of_the_round(access, grid, may_edit)
        context["tracker"] = documents.tracker(access)
        brought = grid_form.brought_into(grid, form)
        grid, changes = brought.grid, brought.grid.changes()
        found = problems_in(access, grid) if may_edit and grid.edits else grid.reading.problems
    # A file's own account of a cell comes first, since the cell's text may not show the fault.
    placed = {problem.place for problem in brought.problems}
    problems = [*brought.problems, *(p for p in (*problems, *found) if p.place not in placed)]
    problems = list(dict.fromkeys(problems))
    return ctx.render(
        "bidder/quotes.html",
        status=status or (422 if problems else 200),
        **context,
        **_rows(grid, form, problems, context["feedback"]),
        problems=problems,
        form=form,
        done=done,
        standing=standing,
        may_edit=may_edit,
        grid=grid,
        changes=changes,
        brought=brought,
        carried=grid_form.carried(grid),
        warned=_mark(grid.reading.guesses),
        most_listed=_MOST_LISTED,
    )


def _of_the_round(access: BidderAccess, grid: Grid, may_edit: bool) -> dict[str, Any]:
    may_raise, held = settings_of(access.auction).may_raise, grid.view.at_close
    bound = set(rounds.bound_by(access) if may_edit and not may_raise else ())
    free = [offer for offer in held if offer not in bound] if may_edit and not may_raise else []
    return {
        "may_raise": may_raise,
        "is_bound": bool(bound),
        "freed": {lots_in(offer) for offer in free},
        "last": {offer.lot: offer.price for offer in those(Quote, held)},
        "feedback": rounds.feedback(access) if may_edit else {},
        "showing": rounds.showing(access),
    }


def _rows(
    grid: Grid, form: Form, problems: Iterable[Problem], feedback: dict[str, object]
) -> dict[str, Any]:
    """A lot with a bad cell is shown on any page, so that each link of the summary leads to one."""
    causes, lots = defaultdict[str, list[str]](list), grid.view.lots
    for problem in problems:
        causes[problem.place].append(problem.cause)
    slips = grid.view.slips(grid.reading.offers)
    only = "doubtful" if form["action"] == "doubtful" else form["only"]
    only, search = only * (only in grid_form.FILTERS), form["search"]
    doubtful = {offer.lot for offer in those(Quote, slips)}
    found = grid_form.lots_to_show(grid, search, only, doubtful, feedback)
    page = 1 if form["action"] == "find" else number_in(form["turn"] or form["at_page"], 1)
    rows = page_of(found, window(min(page, max(len(found) - 1, 0) // _LOTS_SHOWN + 1), _LOTS_SHOWN))
    shown = {lot.name for lot in rows.items}
    bad = dict.fromkeys(filter(None, map(grid.lot_at, [*causes][:_MOST_LISTED])))
    return {
        "lots": [*lots.values()],
        "rows": rows,
        "strays": [lots[name] for name in bad if name not in shown],
        "headings": grid_form.headings(lots.values()),
        "causes": dict(causes),
        "slips": slips,
        "search": search,
        "only": only,
        "filters": grid_form.FILTERS,
    }
