"""Which column of a list is the owner, which the resource and which the weight."""

import re
from dataclasses import replace

from auctions.files.findings import Findings
from auctions.files.tables.headers import BIDS
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import (
    Meaning,
    heading_key,
    heading_words,
    likely_meaning,
    yes_or_no,
)
from auctions.problems.reading.columns import (
    KNOWN_AS,
    OPTIONS,
    RESOURCES,
    SUPPLIERS,
    TURNED,
    filled,
    has_word,
    is_number,
    meanings,
    naming,
)
from auctions.problems.reading.direction import MONEY, is_buying, undecided
from auctions.problems.reading.draft import Hints
from auctions.problems.reading.rules import ROW_RULES, is_row_rule
from auctions.problems.reading.weights import holds_weights
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

MEASURES = (Meaning.GAIN, Meaning.PRICE, Meaning.RANK, Meaning.COST, Meaning.PREFERENCE)
"""What a column of weights may be about. Of two such columns, the earlier kind is the weight."""
_PLAIN_OWNERS = f"owner bidder reviewer referee judge student worker {SUPPLIERS}"
_BOUNDS = "max maximum limit capacity cap quota needed"
_WITH_UNIT = re.compile(r"\s*[\d.,]+ ?(?![ap]m\b)[^\d.,:/ -].*", re.IGNORECASE)
_MAIN = {"owner", "uses", "weight"}
_OF_A_PAIR = {*_MAIN, "limit", "capacity"}


def find_roles(table: Table, hints: Hints, findings: Findings) -> dict[str, int]:
    """By heading; and by position or content, where a heading is the table's own."""
    found = _by_heading(table)
    core = [c for c in range(len(table.columns)) if not _is_aside(table, c, found)]
    if _is_by_position(table, core, found):
        first, second, third = core
        is_turned = found.get("owner") == [second] and has_word(
            table.columns[second], _PLAIN_OWNERS
        )
        owner, uses = (second, first) if is_turned else (first, second)
        found |= {"owner": [owner], "uses": [uses], "weight": [third]}
        names = [quote(table.columns[column]) for column in (owner, uses, third)]
        message = "took {} as the owner, {} as the resource and {} as the weight."
        findings.warn(table.source, message.format(*names))
    else:
        _find_weight(table, found, hints)
        _find_resource(table, found)
        _find_owner(table, found)
        _find_unnamed_weight(table, found, hints)
    roles = _each_once(table, found)
    if "owner" in roles and "wantedby" in roles:
        raise InputError.at(table.source, 'keep one of the columns "owner" and "wanted by".')
    return roles | _limits(table, roles)


def _by_heading(table: Table) -> dict[str, list[int]]:
    keys = [heading_key(column) for column in table.columns]
    for column, key in enumerate(keys):
        if key == "eligible" and all(yes_or_no(c) is not None for c in filled(table, column)):
            keys[column] = ""
    found = OPTIONS.matches(keys)
    if "offer" in keys and len(found.get("weight", ())) > 1:  # Then it is a name, and no amount.
        found = OPTIONS.matches(keys := ["name" if key == "offer" else key for key in keys])
    if "uses" not in found and "value" in keys and ("groups" in found or "variable" in keys):
        found = OPTIONS.matches(["uses" if key == "value" else key for key in keys])
    if "name" in found and found["name"] == found.get("weight"):
        del found["name" if is_number(table.rows[0].cell(found["name"][0])) else "weight"]
    if "owner" in found and "wantedby" in found and keys[found["wantedby"][0]] == "eligible":
        del found["wantedby"]
    for role, words in KNOWN_AS.items():
        if role not in found and not (role == "owner" and "wantedby" in found):
            free = _free(table, found)
            named = [(rank, c) for c in free if (rank := naming(table.columns[c], words))]
            if named:
                found[role] = [column for rank, column in named if rank == min(named)[0]]
    return found


def _is_aside(table: Table, column: int, found: dict[str, list[int]]) -> bool:
    """Beside a table's three main columns: a remark, a rule, or nothing at all."""
    if len(table.columns) <= 3 or column not in _free(table, found):
        return False
    is_empty = next(filled(table, column), None) is None
    is_remark = likely_meaning(table.columns[column]) in (Meaning.REMARK, *ROW_RULES)
    return is_empty or is_remark or is_row_rule(table, column)


def _is_by_position(table: Table, core: list[int], found: dict[str, list[int]]) -> bool:
    is_clear = len(found.get("uses", ())) == 1 and "owner" in found
    if len(core) != 3 or is_clear or found.keys() - _MAIN:
        return False
    first = table.columns[core[0]]
    is_resource = naming(first, RESOURCES) == 0 or naming(first, TURNED) is not None
    starts_with_uses = is_resource and found.get("uses") == core[:1]
    in_place = found.get("weight", core[2:]) == core[2:] and not starts_with_uses
    last = likely_meaning(table.columns[core[2]])
    return in_place and last not in ROW_RULES and holds_weights(table, core[2])


def _find_weight(table: Table, found: dict[str, list[int]], hints: Hints) -> None:
    """Money is the weight where it is to be minimised; and else the column that is named as one."""
    headings, named = table.columns, found.get("weight", [])
    others = [c for c in _free(table, found) if _measure(headings[c]) and _is_counted(table, c)]
    if found.keys() & {"probability", "wantedby"}:
        others = [c for c in others if _measure(headings[c]) in (Meaning.GAIN, Meaning.PRICE)]
    money = [c for c in named + others if has_word(headings[c], MONEY)]
    gains = [
        c
        for c in named or others
        if c not in money and (named or _measure(headings[c]) is MEASURES[0])
    ]
    if money and gains and hints.minimise is None and is_buying(headings):
        low, high = quote(headings[money[0]]), quote(headings[gains[0]])
        raise undecided(table.source, f"the weight could be {low}, or {high}")
    if money and (hints.minimise or not (gains or named)):
        found["weight"] = [c for c in money if c in named] or money
    elif gains and hints.minimise is False:
        found["weight"] = gains
    elif others and not named:
        best = min(MEASURES.index(_measure(headings[c]) or Meaning.GAIN) for c in others)
        found["weight"] = [c for c in others if _measure(headings[c]) is MEASURES[best]]


def _find_resource(table: Table, found: dict[str, list[int]]) -> None:
    """Beside a known weight, a bid file's lots, or the last column of names that is left."""
    if "uses" in found or "weight" not in found:
        return
    if lots := [c for c in BIDS.matches(table.columns).get("lots", ()) if c in _free(table, found)]:
        found["uses"] = lots
        return
    names = [column for column in _unknown(table, found) if column < found["weight"][0]]
    if len(names) == 2 - len(found.get("owner", ())) and names:
        found["uses"] = names[-1:]
        found.setdefault("owner", names[:1])


def _find_owner(table: Table, found: dict[str, list[int]]) -> None:
    """A column that pairs off with the resources is of owners, whatever it is called."""
    if found.keys() & {"owner", "wantedby"} or len(found.get("uses", ())) != 1:
        return
    uses, keys = found["uses"][0], [heading_key(column) for column in table.columns]
    used = [row.cell(uses) for row in table.rows]
    are_single = not any("+" in str(cell) or isinstance(cell, tuple) for cell in used)
    is_named = any(keys[column] != "id" for column in found.get("name", ()))

    def crosses(column: int) -> bool:
        own = [row.cell(column) for row in table.rows]
        sides = [own] if column < uses and not is_named else [own, used]
        pairs = set(zip(own, used, strict=True))
        return len(pairs) == len(own) and all(len(set(side)) < len(side) for side in sides)

    if "name" in found and "probability" not in found and keys[uses] != "uses":
        own = list(filled(table, found["name"][0]))
        if keys[found["name"][0]] == "name" and len(set(own)) < len(own) == len(used):
            found["owner"] = found.pop("name")
            return
    unknown = _unknown(table, found)
    emails = [c for c in _free(table, found) if keys[c] == "email"]
    crossing = [c for c in unknown if crosses(c) and (are_single or "name" not in found)]
    before_weight = found.get("weight", [uses])[0]
    leading = [column for column in crossing if column < max(uses, before_weight)]
    is_plain = are_single and "name" not in found
    if emails and are_single and (crosses(emails[0]) or (is_plain and "weight" in found)):
        found["owner"] = emails[:1]
    elif leading:
        found["owner"] = leading
    elif is_plain and unknown and unknown[0] < before_weight and found.keys() <= _OF_A_PAIR:
        found["owner"] = unknown[:1]
    elif is_plain and (trailing := [c for c in crossing if not holds_weights(table, c)]):
        cause = f"the column {quote(table.columns[trailing[0]])} may say whose each option is."
        raise InputError.at(table.source, f'{cause} Call it "owner" if so, and else "note".')


def _find_unnamed_weight(table: Table, found: dict[str, list[int]], hints: Hints) -> None:
    """Numbers that belong to neither the owner nor the resource alone say what a pair is worth."""
    if not found.keys() >= {"owner", "uses"} or found.keys() & {"weight", "probability"}:
        return

    def follows(column: int, role: str) -> bool:
        pairs = {(row.cell(found[role][0]), row.cell(column)) for row in table.rows}
        return len(pairs) == len({name for name, _ in pairs})

    for column in _free(table, found):
        heading = table.columns[column]
        is_open = likely_meaning(heading) in (None, Meaning.TOTAL) and not is_row_rule(
            table, column
        )
        if heading and is_open and holds_weights(table, column):
            is_worded = not any(map(is_number, filled(table, column)))
            is_price = is_buying(table.columns) and heading_key(heading) == "total"
            if hints.minimise is not None or is_worded or is_price:
                found.setdefault("weight", []).append(column)
            elif is_buying(table.columns) or not (
                follows(column, "owner") or follows(column, "uses")
            ):
                doubt = f'{quote(heading)} may be the weight; if it is not, call it "note"'
                raise undecided(table.source, doubt)


def _limits(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """`Reviewer capacity` and `Max papers` limit the owner; `Max reviewers`, the resource."""
    keys, limits = [heading_key(column) for column in table.columns], {}
    words = {role: keys[roles[role]] for role in KNOWN_AS if role in roles}
    for limit, of, other in (("limit", "owner", "uses"), ("capacity", "uses", "owner")):
        counted = f"{KNOWN_AS[other]} {words.get(other, '')}"
        for column, heading in enumerate(table.columns if of in roles else ()):
            if keys[column] in [words[of] + ending for ending in ("capacity", "limit", "max")]:
                limits[limit] = column
            elif column not in roles.values() and limit not in roles and _counts(heading, counted):
                limits.setdefault(limit, column)
    return limits


def _counts(heading: str, words: str) -> bool:
    """Whether a heading is a bound on so many of these, as `Max papers` is."""
    bounds = [word in _BOUNDS.split() for word in heading_words(heading)]
    counted = {word for word in heading_words(heading) if word not in _BOUNDS.split()}
    return sorted(bounds) == [False, True] and counted <= {f"{word}s" for word in words.split()}


def _each_once(table: Table, found: dict[str, list[int]]) -> dict[str, int]:
    if "uses" not in found:
        OPTIONS.roles(replace(table, rows=()))
    for role, columns in found.items():
        if len(columns) > 1:
            rivals = " and ".join(quote(table.columns[column]) for column in columns[:5])
            cause = f"the columns {rivals} could each be the {role}. Name just one {quote(role)}."
            raise InputError.at(table.source, cause)
    return {role: columns[0] for role, columns in found.items()}


def _measure(heading: str) -> Meaning | None:
    if likely_meaning(heading) in (*ROW_RULES, Meaning.ID) or has_word(
        heading, "date max min budget"
    ):
        return None
    return next((meaning for meaning in MEASURES if meaning in meanings(heading)), None)


def _is_counted(table: Table, column: int) -> bool:
    """Numbers with a unit, such as `5 km`, are weights too: they are refused, and not left out."""
    first = str(next(filled(table, column), ""))
    is_money = has_word(table.columns[column], MONEY) and any(map(str.isdigit, first))
    return is_money or holds_weights(table, column) or bool(_WITH_UNIT.fullmatch(first[:100]))


def _free(table: Table, found: dict[str, list[int]]) -> list[int]:
    taken = {column for columns in found.values() for column in columns}
    return [column for column in range(len(table.columns)) if column not in taken]


def _unknown(table: Table, found: dict[str, list[int]]) -> list[int]:
    """Columns without a role or a meaning, and with a cell in every row."""
    return [
        column
        for column in _free(table, found)
        if None in (said := meanings(table.columns[column]))
        and said <= {None, Meaning.ID}
        and sum(1 for _ in filled(table, column)) == len(table.rows)
    ]
