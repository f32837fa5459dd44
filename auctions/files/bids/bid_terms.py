"""Terms that stand beside the bids: a lot's reserve or supply, and a bidder's limits."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from auctions.files import limits
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.lines import Line
from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.rule_columns import refuse_limits, sets_a_limit
from auctions.files.tables.table import Table, is_blank
from auctions.files.tables.vocabulary import heading_key, heading_words, word_set
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures

_MOST = word_set("max maximum limit")
_WINS = word_set("wins win awards bids")
_LOTS = word_set("lots items lanes")
_MONEY = word_set("budget spend spending credit")


def adopt_term(
    term: str,
    lines: list[Line],
    table: Table,
    column: int,
    catalogue: Catalogue,
    decimal: DecimalMark | None,
    currency: str | None,
    findings: Findings,
) -> None:
    """Give lots the `reserve` or `supply` in their rows. All that state it must agree."""
    given = [line for line in lines if not is_blank(line.row.cell(column))]
    cells = (line.row.cell(column) for line in given)
    number = AmountReader(cells, decimal, table.separator, currency if term == "reserve" else None)
    lots, word = catalogue.lots, getattr(catalogue.words, term)
    stated = set(lots) if term in catalogue.listed.headings else set()
    for line in sorted(given, key=lambda line: len(line.lots)):
        value = table.read(line.row, column, number, findings)
        if value is None or (term == "supply" and line.lots[1:]):
            continue
        place, name = table.place(line.row, column), line.lots[0]
        if term == "supply" and (value != int(value) or value > limits.SUPPLY):
            findings.problem(place, f"{value} is not a whole number from 0 to {limits.SUPPLY:,}.")
        elif not line.lots[1:] and name not in stated:
            stated.add(name)
            lot = lots[name]
            lots[name] = (
                replace(lot, supply=int(value)) if term == "supply" else replace(lot, reserve=value)
            )
        elif value != (known := sum(getattr(lots[name], term) for name in line.lots)):
            findings.problem(
                place,
                f"the {word} is {value} here, and {known} by the rest. State it once for each "
                "lot, in a table of lots.",
            )
    number.report(table.source, findings)
    catalogue.listed.headings.setdefault(term, table.columns[column])


def check_limits(
    lines: list[Line],
    table: Table,
    columns: Iterable[int],
    decimal: DecimalMark | None,
    rules: Rules,
    findings: Findings,
) -> None:
    """Refuse each limit on the bidders, unless the auction's own rules keep them within it."""
    for column in columns:
        heading = table.columns[column]
        if sets_a_limit(heading) and not _is_kept(lines, table, column, decimal, rules):
            cure = (
                f"An auction has one number of wins for all bidders{cures().option('--max-wins')}, "
                f"and a bidder's own groups{cures().option('--or-groups')}; write any other limit "
                "as bids on whole bundles."
            )
            refuse_limits(table, [column], cure, findings)


def _is_kept(
    lines: list[Line], table: Table, column: int, decimal: DecimalMark | None, rules: Rules
) -> bool:
    by_bidder = defaultdict(list)
    for line in lines:
        by_bidder[line.bidder].append(line)
    words = set(heading_words(table.columns[column]))
    number = AmountReader((n.row.cell(column) for n in lines), decimal, table.separator)
    for own in by_bidder.values():
        cells = {cell for line in own if not is_blank(cell := line.row.cell(column))}
        wins = len(own) if rules.or_groups else min(rules.max_wins, len(own))
        if heading_key(table.columns[column]) in ("xor", "xorgroup", "orgroup"):
            if len({line.row.cell(column) for line in own}) > 1 or (cells and wins > 1):
                return False
            continue
        if heading_key(table.columns[column]).startswith("allor") and len(own) == 1:
            continue  # A bid is always all or nothing.
        try:
            bounds = [number(cell) for cell in cells]
        except CellError:
            return False
        if words & _MONEY:
            most = sum(heapq.nlargest(wins, (line.amount or Decimal(0) for line in own)))
            kept = all(most <= bound for bound in bounds)
        elif words & _MOST and words & _WINS:
            kept = all(min(bound, len(own)) == wins for bound in bounds)
        elif words & _MOST and words & _LOTS:
            lots = sum(heapq.nlargest(wins, (len(line.lots) for line in own)))
            kept = all(lots == bound or (lots < bound and wins == len(own)) for bound in bounds)
        else:
            kept = not bounds
        if not kept:
            return False
    return True
