"""Which column of a list of offers is which. Any other is obeyed, refused or named."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from auctions.files.bids.grid_labels import Label, label_of
from auctions.files.bids.row_checks import check_split_amounts
from auctions.files.findings import Findings, listing
from auctions.files.tables.amounts import is_amount
from auctions.files.tables.headers import Layout, names_lots, names_money
from auctions.files.tables.pricing import Pricing, is_in_multiples, names_currency
from auctions.files.tables.rule_columns import refuse_limits, standing_rows
from auctions.files.tables.table import Table
from auctions.files.tables.vocabulary import Meaning, heading_key, meaning_of, priced_per
from auctions.files.tenders.layouts import TENDER_LOTS
from auctions.files.tenders.lots import look_at, refuse_misspelt
from auctions.files.tenders.offer_rows import Rows
from mechanisms.wording.quoting import quote

_CURE = "Quotes take a price and a capacity; packages, discounts and rules have their own tables."
_LABELS = ("name", "package", "bundle", "packagename", "bundlename", "tier", "no", "number")


def offer_rows(
    kind: str,
    table: Table,
    layout: Layout,
    lots: Collection[str],
    pricing: Pricing,
    findings: Findings,
) -> Rows:
    """The rows that stand. Among quotes, a lot's `quantity` or `ceiling` may be repeated."""
    table = _with_one_each(table, layout, lots)
    roles = layout.roles(table)
    others = [column for column in range(len(table.columns)) if column not in roles.values()]
    table, fallen, obeyed = standing_rows(table, others, findings)
    if fallen:
        numbers = listing([row.number for row in fallen])
        findings.warn(f"{table.source} {table.row_word} {numbers}", "ruled out, and skipped.")
    money = [roles[role] for role in ("price", "ask") if role in roles]
    look_at(pricing, table, money, findings)
    if table.separator == "," and money and money[0] + 1 in others:
        check_split_amounts(table, money[0], findings)
    others = [c for c in others if c not in obeyed and not names_currency(table.columns[c])]
    if kind == "quotes":
        terms = TENDER_LOTS.matches([table.columns[column] for column in others])
        roles |= {role: others[terms[role][0]] for role in ("quantity", "ceiling") if role in terms}
        _leave_out(table, [c for c in others if c not in roles.values()], layout, roles, findings)
    else:
        _refuse_others(kind, table, others, layout, roles, findings)
    return Rows(kind, table, roles)


def _with_one_each(table: Table, layout: Layout, lots: Collection[str]) -> Table:
    """Of `Lane` and `Lane name`, the one with the listed lots. A total will do for a price."""
    found, columns = layout.matches(table.columns), list(table.columns)
    rivals = found.get("lot", [])
    if rivals[1:]:
        best = max(rivals, key=lambda column: sum(text in lots for text in table.texts(column)))
        for column in set(rivals) - {best}:
            columns[column] = f"other {columns[column]}"
    totals = [c for c, heading in enumerate(columns) if names_money(heading)]
    if "price" in layout.synonyms and "price" not in found and len(totals) == 1:
        columns[totals[0]] = f"Price ({columns[totals[0]]})"
    return replace(table, columns=columns)


def _leave_out(
    table: Table, others: list[int], layout: Layout, roles: Mapping[str, int], findings: Findings
) -> None:
    before = len(findings.problems)
    refuse_limits(table, others, _CURE, findings)
    numeric = [column for column in others if any(map(is_amount, table.texts(column)))]
    refuse_misspelt(table, numeric, layout, roles, findings)
    names = [c for c in numeric if table.columns[c] and label_of(table.columns[c]) is Label.NAME]
    if names[1:] and len(findings.problems) == before:
        findings.problem(
            table.source,
            f"{listing(table.filled(names))} may be suppliers' prices. If this is a grid, delete "
            f'{quote(table.columns[roles["price"]])}; if not, head them "note".',
        )
    table.warn_of_unread(others, findings)


def _refuse_others(
    kind: str,
    table: Table,
    others: list[int],
    layout: Layout,
    roles: Mapping[str, int],
    findings: Findings,
) -> None:
    meanings = {column: meaning_of(table.columns[column]) for column in others}
    labels = [
        column
        for column in others
        if meanings[column] is Meaning.ID or heading_key(table.columns[column]) in _LABELS
    ]
    unknown = [c for c in others if c not in labels and meanings[c] is not Meaning.REMARK]
    if names := table.filled(unknown):
        findings.problem(
            table.source,
            f"the column(s) {listing(names)} would not be obeyed. The {kind} have "
            f'{", ".join(layout.synonyms)}. If it is only a remark, head it "note".',
        )
    if "ask" not in roles:
        return
    heading = table.columns[roles["ask"]]
    if priced_per(heading) not in (None, "whole") or is_in_multiples(heading):
        cause = 'an ask is one total for all its lots, written out. If this is, head it "ask".'
        findings.problem(f"{table.source} column {quote(heading)}", cause)
    for column in (c for c in labels if not names_lots(table.columns[c])):
        whose = roles.get("supplier", column)
        counts = Counter((row.cell(whose), row.cell(column)) for row in table.rows)
        if label := next((label for (_, label), n in counts.items() if n > 1 and label), None):
            cause = (
                f'{quote(label)} takes several rows. Give a package one, with lots joined by "+".'
            )
            findings.problem(f"{table.source} column {quote(table.columns[column])}", cause)
