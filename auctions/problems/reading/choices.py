"""A form's answers: a row for each owner, who names a first choice, a second, and so on."""

import re

from auctions.files.findings import listing
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Cell, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, is_no_bid, likely_meaning
from auctions.problems.instance import BEST_RANKS, Option
from auctions.problems.reading.capacities import Limit
from auctions.problems.reading.columns import (
    KNOWN_AS,
    Numbers,
    filled,
    has_word,
    is_number,
    is_total,
    naming,
)
from auctions.problems.reading.draft import Draft, Hints, leave_out_columns
from auctions.problems.reading.lists import read_names
from auctions.problems.reading.rules import RowRules, refuse_limits
from auctions.problems.reading.weights import holds_weights, ordinal
from mechanisms.model.errors import InputError
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_CHOICES = "choice preference pref pick wish rank priority wahl wunsch choix voeu opcion"


def find_choices(table: Table, hints: Hints) -> dict[int, int]:
    """The columns of choices, each with its rank. `Option 2` is one only if it holds names."""
    ranks = {}
    for column, heading in enumerate(table.columns):
        words = re.findall(r"\d{1,3}(?:st|nd|rd|th)\b|\d+|[^\W\d_]+", heading[:100].casefold())
        places = [ordinal(w) or int(w) for w in words if ordinal(w) or w.isdecimal()]
        said = " ".join(words)
        if words[:1] == ["top"] and has_word(said, _CHOICES):
            places = [1]
        is_bare = len(words) == 1 and ordinal(said) > 0
        if len(places) == 1 and (
            has_word(said, _CHOICES)
            or is_bare
            or (has_word(said, f"option {KNOWN_AS['uses']}") and _holds_names(table, column))
        ):
            ranks[column] = places[0]
    is_form = sorted(ranks.values()) == list(range(1, len(ranks) + 1))
    if not is_form or len(ranks) < 2:
        return {}
    headings = [table.columns[column] for column in ranks]
    are_bare = all(
        heading.strip().isalnum() and ordinal(heading.casefold()) for heading in headings
    )
    if are_bare and all(is_number(cell) for column in ranks for cell in filled(table, column)):
        if hints.minimise is False:
            return {}
        raise InputError.at(
            table.source,
            f"the numbers under {listing([*map(quote, headings)])} could name choices, or be "
            'scores. Head choices "First choice" and so on, or for scores choose '
            f"{cures().higher_is_better}.",
        )
    return ranks


def read_choices(table: Table, ranks: dict[int, int], hints: Hints, draft: Draft) -> None:
    """Each choice is an option, and its rank the weight."""
    findings = draft.findings
    if hints.minimise is False:
        raise InputError.at(table.source, "a first choice is the best, so ranks are not maximised.")
    others = [column for column in range(len(table.columns)) if column not in ranks]
    owner = _owner(table, others)
    others.remove(owner)
    ranked = [quote(table.columns[column]) for column in sorted(ranks, key=ranks.__getitem__)]
    findings.read_as(
        f"Each row is an owner ({quote(table.columns[owner])}), who ranks resources from 1 in the "
        f"order {listing(ranked)}."
    )
    rules, seen = RowRules(table, others, findings), set[str]()
    limit = next((c for c in others if heading_key(table.columns[c]) == "limit"), None)
    whole = Numbers(table, [] if limit is None else [limit], hints.decimal).whole(0)
    for row in table.rows:
        if is_total(row.cell(owner)):
            findings.read_as(f"Left out as totals: {table.row_word} {row.number}.")
            continue
        if table.overflows(row, findings) or not (
            name := table.read(row, owner, read_name, findings)
        ):
            continue
        if not (left_out := rules.left_out(row)):
            if name in seen:
                findings.problem(table.place(row), f"{quote(name)} has a row already. Keep one.")
            seen.add(name)
        draft.owners.add(name)
        if limit is not None and not is_blank(row.cell(limit)):
            capacity = table.read(row, limit, whole, findings)
            draft.limits.append(Limit(table.place(row), "owner", name, capacity))
        for column, rank in ranks.items():
            if uses := table.read(row, column, _choice, findings):
                draft.add(Option(name, uses, rank), left_out)
    unread = [column for column in others if column not in (*rules.columns, limit)]
    refuse_limits(table, unread, findings)
    leave_out_columns(table, unread, findings)
    draft.goal = BEST_RANKS


def _choice(cell: Cell) -> tuple[str, ...]:
    """pandas writes 102 as `102.0` in a column that has gaps, and a gap as `NaN`."""
    if is_blank(cell) or is_no_bid(cell) or str(cell).strip().casefold() in ("none", "nan"):
        return ()
    whole = re.fullmatch(r"\s*(\d+)\.0\s*", cell) if isinstance(cell, str) else None
    return read_names(whole[1] if whole else cell)


def _holds_names(table: Table, column: int) -> bool:
    is_filled = any(not is_blank(row.cell(column)) for row in table.rows)
    return is_filled and not holds_weights(table, column)


def _owner(table: Table, columns: list[int]) -> int:
    """Of the columns that could name the owners, the plainest in which no name repeats."""
    words = f"{KNOWN_AS['owner']} name fullname team group"

    def claim(column: int) -> tuple[bool, bool, bool]:
        heading, cells = table.columns[column], {row.cell(column) for row in table.rows}
        is_named = naming(heading, words) is not None
        return not is_named, len(cells) < len(table.rows), likely_meaning(heading) is not None

    named = [
        column
        for column in columns
        if likely_meaning(table.columns[column]) in (None, Meaning.ID, Meaning.SUPPLIER)
        or has_word(table.columns[column], "email")
    ]
    if not named:
        raise InputError.at(table.source, 'no column says whose choices they are. Add an "owner".')
    return min(named, key=claim)
