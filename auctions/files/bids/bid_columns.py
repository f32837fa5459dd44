"""Which column of a list of bids is which, where its cells or the rules must help to tell."""

import re

from auctions.files.bids.bundles import as_mark
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.lot_table import is_a_floor
from auctions.files.bids.packages import id_column
from auctions.files.bids.quantities import gives_a_quantity, multiplies
from auctions.files.tables.headers import BIDS, GROUPS, LOT_TERMS, LOTS, names_bidders, names_lots
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import (
    BUYERS,
    Meaning,
    heading_key,
    heading_words,
    meaning_of,
    priced_per,
)
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

_PLAINLY_LOTS = " ".join(["lots", *BIDS.synonyms["lots"]]).split()
_FURTHER_LOT = re.compile(r"(lot|item|good)[2-9]|(second|other|additional)(lot|item)s?")


def main_roles(table: Table, catalogue: Catalogue, rules: Rules) -> dict[str, int]:
    """The columns of the bidder and the amount, and that of the lots if there is one."""
    found = BIDS.matches(table.columns)
    hidden = _twins(table, found.get("bidder", []), catalogue)
    if "lots" in found and heading_key(table.columns[found["lots"][0]]) not in _PLAINLY_LOTS:
        marked = [c for c in range(len(table.columns)) if _is_marked(table, c, catalogue)]
        named = [c for c in found["lots"] if not gives_a_quantity(table.columns[c])] or found[
            "lots"
        ]
        if len(marked) > 1 or named[0] in marked:  # A lot may be called "Parcel".
            hidden |= set(found["lots"])
        hidden |= set(found["lots"]) - set(named) | _twins(table, named, catalogue)
    columns = ["" if c in hidden else heading for c, heading in enumerate(table.columns)]
    roles = BIDS.roles(Table(table.source, columns, ()) if hidden else table)
    others = [(c, heading) for c, heading in enumerate(columns) if c not in roles.values()]
    bidder = set(heading_words(columns[roles["bidder"]]))
    if bidder == {"name"} or (rules.procurement and bidder & BUYERS):
        paid = (c for c, h in others if names_bidders(h) and meaning_of(h) is Meaning.SUPPLIER)
        roles["bidder"] = next(paid, roles["bidder"])
    if "lots" in roles and heading_key(columns[roles["lots"]]) in ("package", "bundle"):
        single = next((c for c, heading in others if names_lots(heading)), None)
        if single is not None and _labels_rows(table, roles, single):
            roles["lots"] = single
    return roles


def further_roles(
    table: Table, roles: dict[str, int], catalogue: Catalogue, rules: Rules
) -> dict[str, int]:
    """The columns of the `group`, the bid's `id`, its `quantity`, and its lot's terms."""
    further = GROUPS.roles(table) if rules.or_groups else {}
    others = {
        column: heading
        for column, heading in enumerate(table.columns)
        if column not in (*roles.values(), *further.values()) and heading not in catalogue.lots
    }
    per = priced_per(table.columns[roles["amount"]])
    counts = [column for column, heading in others.items() if multiplies(heading, per)]
    if "lots" not in roles:
        return further
    if len(counts := [column for column in counts if table.texts(column)]) > 1:
        rivals = " and ".join(quote(others[column]) for column in counts[:5])
        raise InputError.at(table.source, f"{rivals} could each be the quantity. Keep just one.")
    if counts:
        further["quantity"] = counts[0]
    if (column := id_column(table, others, roles["amount"])) is not None:
        further["id"] = column
    for column, heading in others.items():
        if _FURTHER_LOT.fullmatch(heading_key(heading)) and table.texts(column):
            cause = (
                f'{quote(heading)} may hold more of a bundle. Join its lots with "+" in one column.'
            )
            raise InputError.at(table.source, cause)
        if (term := term_of(heading, rules)) and not catalogue.settled:
            further.setdefault(term, column)
    return further


def term_of(heading: str, rules: Rules) -> str | None:
    """The term of a lot that a column among the bids gives: its `supply` or its `reserve`."""
    key = heading_key(heading)
    if key in ("supply", "stock"):
        return key if key == "supply" else None
    if "ceiling" in LOT_TERMS.matches([heading]):
        return "reserve" if rules.procurement and key != "budget" else None
    is_reserve = "reserve" in LOTS.matches([heading]) and key not in ("price", "minimum")
    return "reserve" if is_reserve and not (rules.procurement and is_a_floor(heading)) else None


def _twins(table: Table, columns: list[int], catalogue: Catalogue) -> set[int]:
    """Of columns that say the same, as `Lane ID` and `Lane name` do, all but one."""
    if len(columns) < 2 or len({heading_words(table.columns[c])[0] for c in columns}) > 1:
        return set()
    rows = {tuple(map(row.cell, columns)) for row in table.rows}
    if any(len(table.texts(column)) != len(rows) for column in columns):
        return set()

    def claim(column: int) -> tuple[int, bool]:
        listed = len(table.texts(column) & catalogue.lots.keys())
        return listed, "name" in heading_words(table.columns[column])

    return set(columns) - {max(columns, key=claim)}


def _is_marked(table: Table, column: int, catalogue: Catalogue) -> bool:
    heading = table.columns[column]
    if not catalogue.open_ended:
        return heading in catalogue.lots
    marks = {as_mark(row.cell(column)) for row in table.rows}
    return meaning_of(heading) is None and marks == {True, False}


def _labels_rows(table: Table, roles: dict[str, int], single: int) -> bool:
    """Whether a `package` is a label that a bidder gives to several rows, each with one lot."""
    labelled = {(row.cell(roles["bidder"]), row.cell(roles["lots"])) for row in table.rows}
    lines = {(r.cell(roles["bidder"]), r.cell(roles["lots"]), r.cell(single)) for r in table.rows}
    packages = {(package, lot) for _, package, lot in lines}
    return len(lines) > len(labelled) or len(packages) > len(table.texts(single))
