"""Tables that arrive over the web: one bidder's sheet, or an organiser's list of lots.

They come from strangers and are read while a request waits, so their limits are tighter.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from auctions.files import limits
from auctions.files.bids.bid_table import best_on_each_bundle, read_bid_table
from auctions.files.bids.catalogue import Catalogue, LotList
from auctions.files.bids.lot_table import read_lot_table
from auctions.files.bids.quantities import gives_a_size, multiplies, times
from auctions.files.findings import CellError, Findings, listing
from auctions.files.parsing.delimited import read_delimited
from auctions.files.parsing.encoding import read_text
from auctions.files.parsing.json_rows import (
    looks_like_json,
    parse_json,
    read_records,
    records_under,
)
from auctions.files.parsing.workbook import ZIP, read_sheets, say_what_was_read
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.headers import BIDS, LOT_TERMS, LOTS, SHEET, Layout
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import heading_key, priced_per
from mechanisms.model.bidbook import Bid, Lot
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

MOST_ROWS = 10_000
_SHARE_OF_LIMITS = 0.05
_OF_LOTS = " ".join(["lot", *LOTS.synonyms["lot"]]).split()


def read_sheet(
    data: bytes,
    source: str,
    lots: Mapping[str, Lot],
    currency: str,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
) -> tuple[Bid, ...]:
    """One bidder's good bids. The bad rows are in `findings`, or raised if nothing is readable."""
    table = small_table(data, source, SHEET, "bids", findings)
    if not table.rows:
        raise InputError.at(source, "there are no bids.")
    Pricing.given(currency, "the auction's currency").look_at(table, SHEET)
    named = [
        c for c in BIDS.matches(table.columns).get("bidder", []) if table.columns[c] not in lots
    ]
    catalogue, roles = Catalogue.closed(lots, rules.words), SHEET.roles(table)
    if "lots" in roles and table.columns[roles["lots"]] in lots and len(table.columns) > 2:
        del roles["lots"]  # A lot may be called "Parcel", and have a column of its own.
    bids = read_bid_table(
        table, catalogue, decimal, findings, rules, currency, None if named else roles
    )
    if len(bidders := sorted({bid.bidder for bid in bids})) > 1:
        names = listing([quote(name) for name in bidders])
        raise InputError.at(source, f"these are several bidders' bids ({names}). Keep only yours.")
    return best_on_each_bundle(bids, source, findings, rules)


def read_lots(
    data: bytes,
    source: str,
    currency: str,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
) -> list[Lot]:
    """The lots in an uploaded table."""
    table = small_table(data, source, LOTS, "lots", findings)
    Pricing.given(currency, "the auction's currency").look_at(table, LOTS)
    listed = read_lot_table(table, decimal, findings, rules, currency, for_bidders=True)
    return _to_announce(listed, findings)


def read_pasted_lots(
    text: str,
    currency: str,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
    columns: Sequence[str] = tuple(LOTS.synonyms),
) -> list[Lot]:
    """The lots in pasted rows. Without a header they have these `columns`."""
    first = re.split(r"[\t;,]", text.strip().partition("\n")[0])
    complete, roles = LOTS.fit(first)
    roles += len(LOT_TERMS.matches(first)) + sum(map(gives_a_size, first))
    roles += len(first) > 1 and first[1].strip()[:1].isalpha() and not re.search(r"\d", first[1])
    # On its own, a word such as "Stall" is a lot.
    is_header = complete and (roles > 1 or (len(first) == 1 and heading_key(first[0]) in _OF_LOTS))
    added = int(not is_header)
    separator = next((mark for mark in "\t;" if mark in text), ",")
    text = f"{separator.join(columns)}\n" * added + text
    table = small_table(text.encode(errors="replace"), "pasted lots", LOTS, "lots", findings)
    table = replace(table, rows=[Row(row.number - added, row.cells) for row in table.rows])
    listed = read_lot_table(table, decimal, findings, rules, currency, for_bidders=True)
    return _to_announce(listed, findings)


def _to_announce(listed: LotList, findings: Findings) -> list[Lot]:
    """A hosted lot has no volume, so a reserve per unit becomes one for all of it."""
    lots = [lot for lot in listed.values() if lot.name not in listed.ruled_out]
    reserve = listed.headings.get("reserve", "")
    per = priced_per(reserve)
    sizes = [heading for heading in listed.sizes if multiplies(heading, per)]
    if per in (None, "whole") or not sizes:
        if listed.sizes:
            unused = listing([quote(heading) for heading in listed.sizes])
            findings.read_as(f"Bids are for whole lots, so nothing is multiplied by {unused}.")
        return lots
    findings.read_as(f"Each {quote(reserve)} is multiplied by its {quote(sizes[0])}.")
    whole = []
    for lot in lots:
        try:
            if (size := listed.sizes[sizes[0]].get(lot.name)) is None:
                raise CellError(f"it has no {quote(sizes[0])}.")
            whole.append(replace(lot, reserve=times(lot.reserve, size)))
        except CellError as error:
            findings.problem(f"lot {quote(lot.name)}", error)
    return whole


def small_table(data: bytes, source: str, layout: Layout, key: str, findings: Findings) -> Table:
    """The table in a file of any format. In JSON it is the list named `key`."""
    if data.startswith(ZIP):
        sheets = read_sheets(data, source, _SHARE_OF_LIMITS, as_shown=layout is LOTS)
        chosen = max(sheets, key=lambda s: (not s.hidden, layout.fit(s.table(layout).columns)))
        say_what_was_read(sheets, [chosen], source, findings)
        table = chosen.table(layout)
    elif looks_like_json(text := read_text(data, source, None, findings)):
        lists = parse_json(text, source, key)
        records = records_under(key, lists)
        limits.refuse_beyond(MOST_ROWS, len(records), "rows", source)
        table = read_records(records, source, "entry", layout, findings)
    else:
        limits.refuse_beyond(10 * MOST_ROWS, text.count("\n"), "lines", source)
        table = read_delimited(text, source, layout)
    limits.refuse_beyond(MOST_ROWS, len(table.rows), "rows", source)
    cells = len(table.rows) * len(table.columns)
    limits.refuse_beyond(int(_SHARE_OF_LIMITS * limits.CELLS), cells, "cells", source)
    return table
