"""The grid's form: what was typed into it, and which lots it shows.

Edits that are not saved yet travel in its `carried` field, so that a search, another page or a
preview loses none and stores nothing.
"""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from auctions.files.tenders.sent import read_offers, read_pasted_offers
from auctions.hosting.bidding.grid import COLUMNS, Edits, Grid, Row
from auctions.hosting.setup.lots import matching
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError, Problem
from web.http.forms import Form

FILTERS = {
    "": "All lots",
    "quoted": "Those I quote",
    "empty": "Those I do not quote",
    "doubtful": "Possible slips",
    "behind": "Not first or green",
}
_MOST_COLUMNS = 4
_LONGEST_IN_A_COLUMN = 30


@dataclass
class Brought:
    """A grid after any paste or upload. What found no cell is left in the box, as `pasted`."""

    grid: Grid
    pasted: str = ""
    problems: Sequence[Problem] = ()
    warnings: Sequence[str] = ()
    is_preview: bool = field(default=False, kw_only=True)


def typed_over(base: Grid, form: Form) -> Grid:
    """`base` is what the form was made from. A cell that is not sent is as it was."""
    grid, cells = base.edited(_carried(form["carried"])), dict[str, Row]()
    sent = dict(form.fields)
    for lot in {grid.lot_at(name) for name in sent}:
        if lot is not None:
            names = (f"{column}-{grid.positions[lot]}" for column in ("price", "capacity"))
            typed = zip(names, grid.cells(lot), strict=True)
            cells[lot] = tuple(sent.get(name, was).strip() for name, was in typed)
    lists = {kind: _rows(form, kind) for kind in COLUMNS if f"{kind}-lots" in sent}
    return grid.edited(Edits(dict(sorted(cells.items())), lists))


def carried(grid: Grid) -> str:
    """The field's value."""
    edits = [grid.edits.cells, grid.edits.lists]
    return json.dumps(edits, ensure_ascii=False, separators=(",", ":")) if any(edits) else ""


def brings_more(form: Form) -> bool:
    """Whether there is a paste or an upload, which is always previewed."""
    return bool(form["pasted"].strip() or form.files) or form["action"] in ("paste", "upload")


def brought_into(grid: Grid, form: Form) -> Brought:
    """A file goes first. A paste that came with it waits in its box."""
    if form["action"] == "clear":
        return Brought(grid.emptied(), form["pasted"], is_preview=True)
    if not brings_more(form):
        return Brought(grid)
    about = grid.supplier, [*grid.view.lots.values()], grid.currency, grid.decimal
    is_upload = bool(form.files) or form["action"] == "upload"
    try:
        if is_upload:
            sent = read_offers(form.required_file("file"), *about)
        else:
            sent = read_pasted_offers(form["pasted"], *about)
        has_capacities = is_upload or any(offer.capacity is not None for offer in sent.quotes)
        filled, problems, strays = grid.filled(sent, keep_capacities=not has_capacities)
    except InputError as error:
        return Brought(grid, form["pasted"], error.problems)
    left = "\n".join(filter(None, (form["pasted"] * is_upload, strays)))
    return Brought(filled, left, problems, sent.warnings, is_preview=True)


def lots_to_show(
    grid: Grid, search: str, only: str, doubtful: Collection[str], feedback: Mapping[str, object]
) -> list[Lot]:
    """Those that match the search and one of the `FILTERS`."""

    def passes(lot: Lot) -> bool:
        if only in ("quoted", "empty"):
            return bool(grid.cells(lot.name)[0]) == (only == "quoted")
        if only == "behind":
            return feedback.get(lot.name, 1) not in (1, "green")
        return only != "doubtful" or lot.name in doubtful

    return list(filter(passes, matching(grid.view.lots.values(), search)))


def headings(lots: Collection[Lot]) -> list[str]:
    """The first few public columns with short texts. The others go under each lot's name."""
    longest: dict[str, int] = {}
    for heading, text in (detail for lot in lots for detail in lot.details):
        longest[heading] = max(longest.get(heading, 0), len(text))
    return [h for h, most in longest.items() if most <= _LONGEST_IN_A_COLUMN][:_MOST_COLUMNS]


def _rows(form: Form, kind: str) -> list[Row]:
    rows = form.rows(*(f"{kind}-{column}" for column in COLUMNS[kind]))
    removed = set(form.all(f"{kind}-removed"))
    kept = (row.values() for n, row in enumerate(rows) if str(n) not in removed)
    return [row for texts in kept if any(row := tuple(map(str.strip, texts)))]


def _carried(text: str) -> Edits:
    def row(texts: list[object], width: int) -> Row:
        return tuple(str(texts[n]).strip() for n in range(width))

    try:
        cells, lists = json.loads(text or "[{},{}]")
        rows = {kind: [row(r, len(COLUMNS[kind])) for r in lists[kind]] for kind in lists}
        filled = {kind: [*filter(any, listed)] for kind, listed in rows.items()}
        return Edits({lot: row(texts, 2) for lot, texts in cells.items()}, filled)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError.at("grid", "the form is damaged. Load the page again.") from None
