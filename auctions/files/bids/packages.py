"""A bundle that is spread over several rows, which share the id of their bid."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.lines import Account, Line
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.tables.names import likeness
from auctions.files.tables.table import Row, Table, is_blank
from auctions.files.tables.vocabulary import heading_key, priced_per
from mechanisms.wording.quoting import quote

_ID = "id|no|nr|num|number|ref|reference|code|name|key|index"
_OF_A_PACKAGE = re.compile(f"(bid)?(package|pkg|bundle|combination|combo|paket)({_ID})?")
_OF_A_BID = re.compile(f"(bid|offer|quote|proposal|option|alternative|gebots?)({_ID})?")
_OF_ANYTHING = re.compile("id|ref|reference|no|nr|")


def id_column(table: Table, columns: Iterable[int], amount: int) -> int | None:
    """The one of these columns that says best which bid a row belongs to."""
    named = {c: heading_key(table.columns[c].replace("#", " no")) for c in columns}
    for kind in (_OF_A_PACKAGE, _OF_A_BID, _OF_ANYTHING):
        for column, key in named.items():
            may_be_money = key in ("bid", "offer", "quote") and column > min(1, amount)
            if key and kind.fullmatch(key) and not may_be_money:
                return column
    return None


def with_bidders_repeated(table: Table, bidder: int, column: int) -> Table:
    """A package's further rows need not name its bidder again."""
    if not any(is_blank(row.cell(bidder)) for row in table.rows):
        return table
    rows: list[Row] = []
    for row in table.rows:
        continues = rows and not is_blank(row.cell(column)) and is_blank(row.cell(bidder))
        if continues and row.cell(column) == rows[-1].cell(column):
            cells = [row.cell(c) for c in range(max(len(row.cells), bidder + 1))]
            cells[bidder] = rows[-1].cell(bidder)
            rows.append(Row(row.number, cells))
        else:
            rows.append(row)
    return replace(table, rows=rows)


def packed(
    lines: list[Line],
    table: Table,
    roles: dict[str, int],
    catalogue: Catalogue,
    account: Account,
    findings: Findings,
    are_awards: bool,
) -> list[Line]:
    """The lines, with those of one bidder and one id made into one.

    Awards that are priced lot by lot stay as they are.
    """
    column, heading = roles["id"], table.columns[roles["id"]]
    if len(table.texts(column)) == len(table.rows):
        return lines
    by_id: defaultdict[tuple[str, str | int], list[Line]] = defaultdict(list)
    for line in lines:
        cell = line.row.cell(column)
        is_none = is_blank(cell) or str(cell).strip().casefold() in ("-", "no", "none", "n/a")
        by_id[line.bidder, line.row.number if is_none else str(cell).strip()].append(line)
    _check_spellings(by_id, table, column, findings)
    spread = [own for own in by_id.values() if _is_spread(own, catalogue)]
    key = heading_key(heading.replace("#", " no"))
    is_vague = bool(_OF_ANYTHING.fullmatch(key))
    numbers_bidders = len(by_id) == len({bidder for bidder, _ in by_id})
    is_shared = len(by_id) > len({id_ for _, id_ in by_id})
    differ = any(len(_amounts(own)) > 1 for own in spread)
    may_be_other = is_vague and (is_shared or numbers_bidders)
    if not spread or (differ and (may_be_other or are_awards)):
        return lines
    by_line = priced_per(table.columns[roles["amount"]]) not in (None, "whole")
    is_package = bool(_OF_A_PACKAGE.fullmatch(key))
    joined, parts = [], {id(line) for own in spread for line in own}
    for own in spread:
        rows = f"{table.row_word}s {listing([line.row.number for line in own])}"
        amounts = [line.amount for line in own if line.amount is not None]
        units = Counter(lot for line in own for lot in line.lots)
        try:
            if may_be_other:
                raise CellError(
                    f'{rows} share it. If they are one bid, head the column "bid id"; if not, '
                    "delete it."
                )
            if by_line and is_package and len(amounts) == len(own):
                amounts = [sum(amounts, Decimal(0))]
            elif len(set(amounts)) > 1 or (by_line and amounts):
                raise CellError(
                    f"{rows} share it, and have prices of their own. If they are one bid, give "
                    'its whole "amount" in one of them; if not, give each its own id.'
                )
            amount = amounts[0] if amounts else None
            joined.append(replace(own[0], lots=catalogue.units(units), amount=amount))
        except CellError as error:
            findings.problem(table.place(own[0].row, column), error)
    account.taken.append(
        f"{table.row_word}s that share their {quote(heading)} are one bid "
        f"({counted(len(spread), 'package')})"
    )
    return [line for line in lines if id(line) not in parts] + joined


def _check_spellings(
    by_id: Mapping[tuple[str, str | int], list[Line]], table: Table, column: int, findings: Findings
) -> None:
    """A bidder who is spelt in two ways would have each half of a package at its whole price."""
    first: dict[tuple[str, str | int], str] = {}
    for (bidder, id_), own in by_id.items():
        if (other := first.setdefault((likeness(bidder), id_), bidder)) != bidder:
            cause = f"{quote(other)} and {quote(bidder)} share it. Spell them alike."
            findings.problem(table.place(own[0].row, column), cause)


def _is_spread(own: list[Line], catalogue: Catalogue) -> bool:
    """Rows that all name the same single thing are a bid and its repeats."""
    if len(own) == 1:
        return False
    are_units = catalogue.lots[own[0].lots[0]].supply > 1 and len(_amounts(own)) == 1
    return are_units or len({line.lots for line in own}) > 1


def _amounts(own: list[Line]) -> set[Decimal]:
    return {line.amount for line in own if line.amount is not None}
