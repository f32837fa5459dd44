"""Slips in a list of bids that no single cell shows."""

import re
from collections.abc import Iterable
from dataclasses import replace

from auctions.files.bids.lines import Account, Line
from auctions.files.findings import Findings
from auctions.files.tables.currencies import currency_key
from auctions.files.tables.headers import TOTALS
from auctions.files.tables.table import Table, is_blank
from auctions.files.tables.vocabulary import heading_key
from mechanisms.wording.quoting import quote

_THOUSANDS = re.compile(r"[0-9]{3}(\.[0-9]+)?")
_FIGURE = re.compile(r"\W{0,3}\d[\d., ]*[^\w., ]?")


def without_totals(
    table: Table, roles: dict[str, int], account: Account, findings: Findings
) -> Table:
    """A last row called "Total" is a sum, unless it names lots as a bidder of that name would."""
    if not table.rows:
        return table
    last, bidder = table.rows[-1], roles.get("bidder", 0)
    labels = {heading_key(str(last.cell(c))) for c in (0, bidder, roles.get("lots", 0))}
    if labels.isdisjoint(TOTALS.split()):
        return table
    if "lots" not in roles:
        if sum(row.cell(bidder) == last.cell(bidder) for row in table.rows) == 1:
            cause = "this looks like a row of totals. Delete it; if it is a bid, move it up."
            findings.problem(table.place(last), cause)
            return replace(table, rows=table.rows[:-1])
    elif is_blank(last.cell(roles["lots"])) or is_blank(last.cell(bidder)):
        findings.warn(table.place(last), "skipped the row of totals.")
        account.totals = True
        return replace(table, rows=table.rows[:-1])
    return table


def check_strays(
    lines: list[Line], table: Table, amount: int, columns: list[int], findings: Findings
) -> None:
    """A blank is no bid, unless the amount has only slipped into a column of its own."""
    blank = [n.row for n in lines if n.amount is None and is_blank(n.row.cell(amount))]
    for column in columns if blank else ():
        if all(is_blank(line.row.cell(column)) for line in lines if line.amount is not None):
            for row in blank:
                if _FIGURE.fullmatch(text := str(row.cell(column))):
                    cause = f"the amount is missing. If it is the {quote(text)}, move that here."
                    findings.problem(table.place(row, amount), cause)


def check_currencies(table: Table, columns: Iterable[int], findings: Findings) -> None:
    """Amounts in different currencies cannot be compared."""
    for column in columns:
        if heading_key(table.columns[column]) == "currency":
            filled = [(r, text) for r in table.rows if (text := str(r.cell(column)).strip())]
            for row, text in filled:
                if currency_key(text) != currency_key(filled[0][1]):
                    cause = f"{quote(text)} is not {quote(filled[0][1])}. Bid in one currency."
                    findings.problem(table.place(row, column), cause)


def check_split_amounts(table: Table, amount: int, findings: Findings) -> None:
    """An unquoted `1,200` spills its `200` into the next column, which may be a spare one."""
    after = [(row, str(row.cell(amount + 1))) for row in table.rows]
    if all(text.strip().isdigit() for _, text in after) and table.columns[amount + 1]:
        return  # A column of numbers in its own right.
    for row, text in after:
        if _THOUSANDS.fullmatch(text) and re.fullmatch(r"\D*[0-9]{1,3}", str(row.cell(amount))):
            typed = quote(f"{row.cell(amount)},{text}")
            cause = f"{typed} may be one amount that its comma split. Put it in double quotes."
            findings.problem(table.place(row, amount), cause)
