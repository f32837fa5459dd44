"""From a table to a problem: tell its shape, hand it to that shape's reader, and check it."""

import re
from collections import Counter
from dataclasses import replace

from auctions.files.findings import Findings, listing
from auctions.files.tables.names import warn_of_lookalikes
from auctions.files.tables.table import Row, Table
from auctions.problems.instance import Goal, Instance, Option
from auctions.problems.reading.capacities import with_limits
from auctions.problems.reading.choices import find_choices, read_choices
from auctions.problems.reading.columns import OPTIONS, has_word, is_number
from auctions.problems.reading.draft import Draft, Hints
from auctions.problems.reading.grid_shapes import find_grid, refuse_without_header
from auctions.problems.reading.grids import read_grid
from auctions.problems.reading.lists import read_list
from auctions.problems.reading.weights import is_bid
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_PROFILE = re.compile(r"~\S+\d")
"""How OpenReview names a person."""


def read_options(table: Table, hints: Hints, findings: Findings) -> Instance:
    """The problem in a table. Raises with every bad cell."""
    if not table.rows:
        findings.raise_problems()
        raise InputError.at(table.source, "there are no options.")
    draft = Draft(findings)
    if ranks := find_choices(table, hints):
        read_choices(table, ranks, hints, draft)
    elif grid := find_grid(table):
        refuse_without_header(table, grid)
        read_grid(table, grid, hints, draft)
    else:
        read_list(_with_header(table, findings), hints, draft)
    draft.settle()
    _check_offers(draft.options, table.source, findings)
    findings.raise_problems()
    if not draft.options:
        said = findings.reading[-1:] if draft.resources else []
        raise InputError.at(table.source, " ".join(["there are no options.", *said]))
    options = _without_repeats(draft.options, draft.goal, table.source, findings)
    instance = Instance.of(table.source, options, draft.resources, draft.owners)
    for role, named in instance.named.items():
        warn_of_lookalikes(map(str, named.names), f"{role}s", table.source, findings)
    _note_two_sided_names(instance, draft, findings)
    is_wish_list = "wantedby" in draft.headings
    instance = replace(
        instance, is_wish_list=is_wish_list, goal=draft.goal, headings=draft.headings
    )
    return with_limits(instance, draft.limits, findings)


def _with_header(table: Table, findings: Findings) -> Table:
    """Three columns without one are read only where the names show which are the owners."""
    if len(table.columns) > 3 and is_number(table.columns[2]) and not _has_weight(table):
        cause = "the header looks like an option. Put one above it, such as owner,uses,weight,note."
        raise InputError.at(table.source, cause)
    if len(table.columns) != 3 or not is_bid(table.columns[2]):
        return table
    rows = [Row(table.rows[0].number - 1, table.columns), *table.rows]
    people = [any(_PROFILE.fullmatch(str(row.cell(c))) for row in rows) for c in (0, 1)]
    if sum(people) != 1:
        first, second = map(quote, table.columns[:2])
        raise InputError.at(
            table.source,
            "the first row looks like an option. Put a header above it: owner,uses,weight if "
            f"{first} gets {second}, or uses,owner,weight if {second} gets {first}. The owner's "
            "capacity and the resource's follow that choice.",
        )
    names = ["reviewer", "paper"] if people[0] else ["paper", "reviewer"]
    findings.warn(table.source, f"there is no header; took OpenReview's: {','.join(names)},score.")
    return replace(table, columns=[*names, "score"], rows=rows)


def _has_weight(table: Table) -> bool:
    return "weight" in OPTIONS.matches(table.columns)


def _note_two_sided_names(instance: Instance, draft: Draft, findings: Findings) -> None:
    owners, resources = (set(instance.named[role].names) for role in ("owner", "resource"))
    if has_word(draft.headings.get("owner", ""), "donor from source") and owners & resources:
        findings.read_as(
            "A name on both sides counts as two, so one may give without getting. For the cycles "
            "of an exchange, save the edges as a PrefLib .wmd file."
        )


def _check_offers(options: list[Option], source: str, findings: Findings) -> None:
    if all(option.probability == 1 for option in options):
        return
    warn_of_lookalikes(sorted({option.name for option in options}), "offers", source, findings)
    totals: dict[tuple[str, str], float] = {}
    for option in options:
        if option.name:
            key = option.owner, option.name
            totals[key] = totals.get(key, 0) + option.probability
    for (_, name), total in totals.items():
        if total > 1 + 1e-9:
            cause = f"the rows named {quote(name)} are outcomes of one offer, and their "
            findings.problem(source, f"{cause}probabilities add up to {total:g}.")
    labels = Counter(
        (o.owner, o.name, o.outcome.casefold()) for o in options if o.name and o.outcome
    )
    for (_, name, outcome), count in labels.items():
        if count > 1:
            findings.problem(source, f"{quote(name)} has the outcome {quote(outcome)} twice.")


def _without_repeats(
    options: list[Option], goal: Goal, source: str, findings: Findings
) -> list[Option]:
    """An owner who is listed twice for one thing should not get it twice."""
    if not options[0].owner or any(option.probability != 1 for option in options):
        return options
    best_last = sorted(options, key=lambda option: goal.sign * option.weight)
    kept = {option._replace(weight=0): option for option in best_last}
    if len(kept) < len(options):
        counts = Counter(option._replace(weight=0) for option in options)
        twice = [quote(f"{o.owner}: {'+'.join(o.uses)}") for o, n in counts.items() if n > 1]
        best = f"{'lowest' if goal.minimises else 'highest'} {goal.measure}"
        findings.warn(source, f"only the {best} counts for repeats: {listing(twice)}.")
    return list(kept.values())
