"""A tender's lots, and which of their columns a supplier may see."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from auctions.files import limits
from auctions.files.bids.grid_corner import label_in
from auctions.files.bids.lot_details import as_shown, detail_headings
from auctions.files.findings import Findings, counted, listing
from auctions.files.tables.amounts import DecimalMark, is_amount
from auctions.files.tables.headers import Layout
from auctions.files.tables.names import read_name, warn_of_lookalikes
from auctions.files.tables.pricing import Pricing, is_in_multiples
from auctions.files.tables.rule_columns import refuse_limits, standing_rows
from auctions.files.tables.sheet_cells import Uncalculated
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import (
    all_words,
    heading_key,
    heading_words,
    priced_per,
)
from auctions.files.tenders.cells import Numbers, has_no_price, is_unbounded
from auctions.files.tenders.layouts import TENDER_LOTS, is_summary, misspelling_of
from auctions.files.tenders.privacy import is_private
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.limits import Details
from mechanisms.wording.quoting import quote

_MARKED = re.compile(r"(?i)(.+?) ?\((private|public)\)")
_TOTAL = re.compile(r"(?i)\b(sub-?)?totals?\b|^all (lanes|lots|items)$")
_DISTANCES = ("km", "kilometre", "kilometer", "mile")


class LotTable:
    """The lots, before it is known who quotes for them."""

    def __init__(
        self, table: Table, decimal: DecimalMark | None, pricing: Pricing, findings: Findings
    ) -> None:
        if not table.rows:
            raise InputError.at(table.source, "there are no lots.")
        limits.refuse_beyond(limits.LOTS, len(table.rows), "lots", table.source)
        self.table, self._findings = table, findings
        self.roles = roles = _roles(table)
        others = [column for column in range(len(table.columns)) if column not in roles.values()]
        plain = [column for column in others if not _MARKED.fullmatch(table.columns[column])]
        _, fallen, obeyed = standing_rows(table, plain, findings)
        self._others = detail_headings(table, [c for c in others if c not in obeyed])
        self._check_headings([column for column in plain if column in self._others])
        money = [roles[role] for role in ("ceiling", "baseline") if role in roles]
        look_at(pricing, table, money, findings)
        self._numbers: dict[str, Numbers] = {
            role: Numbers(
                (row.cell(roles[role]) for row in table.rows),
                decimal,
                table.separator,
                pricing.stated if roles[role] in money else None,
            )
            for role in ("quantity", "ceiling", "baseline")
            if role in roles
        }
        self.lots: dict[str, Lot] = {}
        self._rows: dict[str, Row] = {}
        self._sums = {0: 0}
        """For each running total of the quantities, how many lots make it."""
        self._withdrawn = {row.number for row in fallen}
        for row in table.rows:
            if not table.overflows(row, findings) and not self._is_total(row):
                self._add(row)
        for numbers in self._numbers.values():
            numbers.report(table.source, findings)

    def finished(
        self, suppliers: Collection[str], offered: Collection[str] | None, hidden: Collection[int]
    ) -> tuple[Lot, ...]:
        """With their details. A bare name that is never `offered` for is a subheading or a note."""
        table, findings = self.table, self._findings
        bare = [n for n, row in self._rows.items() if sum(not is_blank(c) for c in row.cells) == 1]
        if offered is not None and "quantity" in self.roles and len(bare) < len(self.lots):
            for name in (name for name in bare if name not in offered):
                cause = f"skipped {quote(name)}, which has no quantity and no offer."
                findings.warn(table.place(self._rows[name]), cause)
                del self.lots[name]
        self._warn_of_defaults()
        warn_of_lookalikes(self.lots, "lots", table.source, findings)
        warn_of_alike_values(self.known(), table.source, findings)
        shown, kept = dict[int, str](), dict[int, str]()
        columns = dict(self._others)
        if (about := self.roles.get("description")) is not None:
            columns[about] = table.columns[about]
        for column, heading in columns.items():
            cells = [self._rows[name].cell(column) for name in self.lots]
            if marked := _MARKED.fullmatch(heading):
                (shown if marked[2].casefold() == "public" else kept)[column] = marked[1]
            elif column in hidden or is_private(heading, map(as_shown, cells), suppliers):
                kept[column] = heading
            else:
                shown[column] = heading
        self._say(shown, kept)
        described = {about: shown.pop(about)} if about in shown else {}
        return tuple(
            replace(
                lot,
                description="".join(text for _, text in details_in(self._rows[name], described)),
                details=details_in(self._rows[name], shown),
                private=details_in(self._rows[name], kept),
            )
            for name, lot in self.lots.items()
        )

    def known(self) -> Details:
        """The lots, with every column by which a discount may pick them."""
        headings = {c: _MARKED.sub(r"\1", heading) for c, heading in self._others.items()}
        return {name: details_in(row, headings) for name, row in self._rows.items()}

    def check_basis(self, heading: str, place: str) -> None:
        """Refuse prices that are not for one unit of the quantity."""
        if cause := wrong_basis(heading, self.lots.values(), self._others.values()):
            self._findings.problem(place, cause)

    def _check_headings(self, columns: list[int]) -> None:
        table, findings = self.table, self._findings
        cure = 'Lots take a "quantity" and a "ceiling"; other limits go among the rules.'
        # Beside a quantity, a capacity is what one unit holds.
        facts = {"budget", "capacity"} if "quantity" in self.roles else {"budget"}
        limiting = [c for c in columns if facts.isdisjoint(heading_words(table.columns[c]))]
        refuse_limits(table, limiting, cure, findings)
        numeric = [column for column in columns if any(map(is_amount, table.texts(column)))]
        refuse_misspelt(table, numeric, TENDER_LOTS, self.roles, findings)
        priced = [c for c in numeric if heading_key(table.columns[c]) in ("budget", "price")]
        if "ceiling" not in self.roles and priced:
            cause = f"{table.filled(priced)[0]} bounds no price."
            findings.warn(
                table.source, f'{cause} If it is the most to pay for a unit, head it "ceiling".'
            )
        if "quantity" not in self.roles and numeric:
            cure = f'If {" or ".join(table.filled(numeric[:4]))} gives it, head that "quantity".'
            findings.warn(table.source, f"each lot's quantity is 1. {cure}")
        for column in columns:
            for row in table.rows:
                if isinstance(cell := row.cell(column), Uncalculated):
                    findings.problem(table.place(row, column), f"this formula {cell.cause}")
                    break

    def _is_total(self, row: Row) -> bool:
        """A total is skipped where it adds up the rows just above it, or gives no quantity."""
        name = label_in(row.cell(self.roles["lot"]))
        is_named = is_summary(name) if name else any(map(is_summary, map(label_in, row.cells)))
        if name and not is_named and not _TOTAL.search(name):
            return False
        cell = row.cell(self.roles["quantity"]) if "quantity" in self.roles else ""
        if is_blank(cell) or isinstance(cell, Uncalculated):
            is_total = is_named
        else:
            count = self.table.read(row, self.roles["quantity"], self._count, Findings())
            start = self._sums.get(next(reversed(self._sums)) - (count or 0))
            is_total = start is not None and start < len(self.lots) - (not is_named)
        if is_total:
            self._findings.warn(self.table.place(row), "skipped the row of totals.")
        elif is_named:
            cause = "this looks like a row of totals, and does not add up. Delete or rename it."
            self._findings.problem(self.table.place(row), cause)
        elif name:
            self._findings.warn(self.table.place(row), f"{quote(name)} was read as a lot.")
        return is_total or is_named

    def _count(self, cell: Cell) -> int:
        return self._numbers["quantity"].count(cell)

    def _add(self, row: Row) -> None:
        table, roles, findings = self.table, self.roles, self._findings

        def money(role: str) -> Decimal | None:
            cell = row.cell(roles[role]) if role in roles else ""
            if is_unbounded(cell) or has_no_price(cell):
                return None
            return table.read(row, roles[role], self._numbers[role].price, findings)

        name, quantity = table.read(row, roles["lot"], read_name, findings), 1
        if "quantity" in roles and not is_blank(row.cell(roles["quantity"])):
            read = table.read(row, roles["quantity"], self._count, findings)
            quantity = 1 if read is None else read
            self._sums[next(reversed(self._sums)) + quantity] = len(self.lots) + 1
        ceiling, baseline = money("ceiling"), money("baseline")
        if ceiling == 0:
            findings.warn(table.place(row, roles["ceiling"]), "0 was read as no ceiling.")
        if name in self.lots:
            cause = (
                f"lot {quote(name)} is listed in {table.row_word} {self._rows[name].number} too."
            )
            findings.problem(table.place(row, roles["lot"]), cause)
        elif name:
            wanted = quantity * (row.number not in self._withdrawn)
            self.lots[name] = Lot(name, wanted, ceiling or Decimal(0), baseline=baseline)
            self._rows[name] = row

    def _warn_of_defaults(self) -> None:
        table, roles = self.table, self.roles
        if "ceiling" in roles:
            heading = table.columns[roles["ceiling"]]
            self.check_basis(heading, f"{table.source} column {quote(heading)}")
        if unwanted := [quote(lot.name) for lot in self.lots.values() if not lot.supply]:
            cause = "these lots are withdrawn or have a quantity of 0, and are not bought"
            self._findings.warn(table.source, f"{cause}: {listing(unwanted)}.")
        if "quantity" in roles:
            blank = [quote(n) for n in self.lots if is_blank(self._rows[n].cell(roles["quantity"]))]
            if blank:
                self._findings.warn(table.source, f"a blank quantity is 1: {listing(blank)}.")

    def _say(self, shown: dict[int, str], kept: dict[int, str]) -> None:
        headings = {role: quote(self.table.columns[column]) for role, column in self.roles.items()}
        terms = "".join(f", the {role} in {headings[role]}" for role in self._numbers)
        said = f"Read {counted(len(self.lots), 'lot')}, with the name in {headings['lot']}{terms}."
        for who, columns in (("Suppliers may see", shown), ("Only the buyer sees", kept)):
            if columns:
                said += f" {who} {', '.join(map(quote, columns.values()))}."
        self._findings.read_as(said)


def wrong_basis(heading: str, lots: Iterable[Lot], details: Iterable[str]) -> str | None:
    """Why the prices under a heading are not for one unit, if they are not."""
    if is_in_multiples(heading):
        return "this seems to be in thousands or the like. Write the amounts out."
    per = priced_per(heading)
    if per == "whole" and any(lot.supply > 1 for lot in lots):
        return "this seems to be for a lot's whole quantity. Give the price for one unit."
    is_another = per not in (None, "whole", "unit", "load") and (
        per in _DISTANCES or any({per, f"{per}s"} & set(all_words(other)) for other in details)
    )
    return (
        f"this is per {per}. Give the price for one unit of the quantity." if is_another else None
    )


def details_in(row: Row, headings: dict[int, str]) -> tuple[tuple[str, str], ...]:
    """Those of these columns that hold something, as text."""
    texts = ((heading, as_shown(row.cell(column))) for column, heading in headings.items())
    return tuple((heading, text) for heading, text in texts if text)


def warn_of_alike_values(known: Details, source: str, findings: Findings) -> None:
    """`region=North` would miss a lot in `North.`, though not one in `NORTH`."""
    columns = defaultdict[str, dict[str, str]](dict)
    for details in known.values():
        for heading, text in details:
            columns[heading].setdefault(text.casefold(), text)
    for heading, texts in columns.items():
        warn_of_lookalikes(texts.values(), f"values of {quote(heading)}", source, findings)


def look_at(
    pricing: Pricing, table: Table, columns: Sequence[int], findings: Findings, grid: bool = False
) -> None:
    """Note the currency of these columns. One that clashes is a problem among the others."""
    try:
        pricing.look_at_columns(table, columns, grid)
    except InputError as error:
        findings.problems += error.problems


def refuse_misspelt(
    table: Table, columns: Iterable[int], layout: Layout, found: Collection[str], findings: Findings
) -> None:
    """A column that is nearly named as one that is lacking would be left out unseen."""
    lacking = [role for role in layout.synonyms if role not in found]
    for heading in (table.columns[column] for column in columns):
        if role := next(filter(None, (misspelling_of(w, lacking) for w in all_words(heading))), ""):
            cause = f"this would not be obeyed. Did you mean {quote(role)}? If not, rename it."
            findings.problem(f"{table.source} column {quote(heading)}", cause)


def _roles(table: Table) -> dict[str, int]:
    """Of `Lane ID` and `Lane name`, the first that tells the lots apart names them."""
    rivals = TENDER_LOTS.matches(table.columns).get("lot", [])
    best = max(rivals, key=lambda column: len(table.texts(column)), default=None)
    columns = [
        "" if (column in rivals and column != best) or _MARKED.fullmatch(heading) else heading
        for column, heading in enumerate(table.columns)
    ]
    return TENDER_LOTS.roles(replace(table, columns=columns))
