"""From a table's rows to bids."""

import re
from collections.abc import Iterable
from dataclasses import replace

from auctions.files.bids.bundles import JoinedLots, MarkedLots
from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import Findings, listing
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.currencies import currency_key
from auctions.files.tables.headers import ASKS, BIDS, GROUPS, QUANTITY, TOTALS
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.model.bidbook import Bid, BidKey
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote, sentence

_THOUSANDS = re.compile(r"[0-9]{3}(\.[0-9]+)?")


def read_bid_table(
    table: Table,
    catalogue: Catalogue,
    decimal: DecimalMark | None,
    findings: Findings,
    rules: Rules,
    currency: str | None = None,
    roles: dict[str, int] | None = None,
) -> list[Bid]:
    """The table's bids. Each bad cell is noted, and reading goes on."""
    roles = roles or BIDS.roles(table)
    heading = table.columns[roles["amount"]]
    if heading_key(heading) in ASKS.split() and not rules.procurement:
        cause = f"{quote(heading)} is a supplier's price. {sentence(cures().fix_asks_in_a_sale)}."
        findings.problem(table.source, cause)
    if rules.or_groups:
        roles = roles | GROUPS.roles(table)
    table = _without_totals(table, roles, findings)
    others = [column for column in range(len(table.columns)) if column not in roles.values()]
    bundles = (
        JoinedLots(table, roles["lots"], catalogue, findings)
        if "lots" in roles
        else MarkedLots(table, others, catalogue, findings)
    )
    cells = (row.cell(roles["amount"]) for row in table.rows)
    amounts = AmountReader(cells, decimal, table.separator, currency)
    bids, on_nothing = [], []
    for row in table.rows:
        if table.overflows(row, findings):
            continue
        bidder = table.read(row, roles["bidder"], read_name, findings)
        lots = bundles.read(row)
        amount = table.read(row, roles["amount"], amounts, findings)
        in_group = "group" in roles and not is_blank(row.cell(roles["group"]))
        group = table.read(row, roles["group"], read_name, findings) if in_group else ""
        if lots == ():
            on_nothing.append(row.number)
        elif bidder and lots and amount is not None:
            bids.append(Bid(bidder, lots, amount, table.place(row), group or ""))
    amounts.report(table.source, findings)
    if on_nothing:
        where = f"{table.row_word} {listing(on_nothing)}"
        findings.warn(table.source, f"skipped {len(on_nothing)} bid(s) on no lots ({where}).")
    unread = sorted(set(others) - set(bundles.columns))
    _check_unread_columns(table, unread, findings)
    if table.separator == "," and roles["amount"] + 1 in unread:
        _check_split_amounts(table, roles["amount"], findings)
    table.warn_of_unread(unread, findings)
    return bids


def best_on_each_bundle(
    bids: list[Bid], source: str, findings: Findings, rules: Rules
) -> tuple[Bid, ...]:
    """Were repeats to count, bidding twice would double a bidder's odds of getting a bundle."""
    best: dict[BidKey, Bid] = {}
    dropped = []
    for bid in sorted(
        bids, key=lambda b: (not b.amount, b.amount if rules.procurement else -b.amount)
    ):
        if best.setdefault(bid.key, bid) is not bid:
            dropped.append(bid.place.removeprefix(f"{source} "))
    if dropped:
        message = (
            f"only a bidder's {rules.words.best} bid on a bundle counts, so these were skipped: "
        )
        findings.warn(source, f"{message}{listing(dropped)}.")
    return tuple(best[key] for key in sorted(best))


def _without_totals(table: Table, roles: dict[str, int], findings: Findings) -> Table:
    """A last row called "Total" is a sum, unless it names lots as a bidder of that name would."""
    if not table.rows:
        return table
    last = table.rows[-1]
    labels = {heading_key(str(last.cell(c))) for c in (0, roles["bidder"], roles.get("lots", 0))}
    if labels.isdisjoint(TOTALS.split()):
        return table
    if "lots" not in roles:
        if sum(row.cell(roles["bidder"]) == last.cell(roles["bidder"]) for row in table.rows) == 1:
            cause = "this looks like a row of totals. Delete it; if it is a bid, move it up."
            findings.problem(table.place(last), cause)
            return replace(table, rows=table.rows[:-1])
    elif is_blank(last.cell(roles["lots"])) or is_blank(last.cell(roles["bidder"])):
        findings.warn(table.place(last), "skipped the row of totals.")
        return replace(table, rows=table.rows[:-1])
    return table


def _check_unread_columns(table: Table, columns: Iterable[int], findings: Findings) -> None:
    """Refuse where leaving a column out would change what a bid means."""
    for column in columns:
        key = heading_key(table.columns[column])
        filled = [
            (r, str(r.cell(column)).strip()) for r in table.rows if not is_blank(r.cell(column))
        ]
        for row, text in filled:
            if key in QUANTITY.split() and text not in ("1", "1.0", "1,0"):
                cause = f"a bid takes one unit of each of its lots, not {quote(text)}."
                cause += " For several, write 3×A under the lots, and the amount for them all."
                findings.problem(table.place(row, column), cause)
            elif key == "currency" and currency_key(text) != currency_key(filled[0][1]):
                cause = f"{quote(text)} is not {quote(filled[0][1])}. Bid in one currency."
                findings.problem(table.place(row, column), cause)


def _check_split_amounts(table: Table, amount: int, findings: Findings) -> None:
    """An unquoted `1,200` spills its `200` into the next column, which may be a spare one."""
    after = [(row, str(row.cell(amount + 1))) for row in table.rows]
    if all(text.strip().isdigit() for _, text in after) and table.columns[amount + 1]:
        return  # A column of numbers in its own right.
    for row, text in after:
        if _THOUSANDS.fullmatch(text) and re.fullmatch(r"\D*[0-9]{1,3}", str(row.cell(amount))):
            typed = quote(f"{row.cell(amount)},{text}")
            cause = f"{typed} may be one amount that its comma split. Put it in double quotes."
            findings.problem(table.place(row, amount), cause)
