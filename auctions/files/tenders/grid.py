"""A grid of quotes, with the lots down the side and the suppliers along the top, or the reverse."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median

from auctions.files import limits
from auctions.files.bids.grid_corner import PRICE, label_in
from auctions.files.bids.grid_labels import Label, bidder_in, label_of, marked_bidder
from auctions.files.bids.limit_scopes import Names
from auctions.files.findings import CellError, Findings, counted, listing
from auctions.files.tables.currencies import currency_mark
from auctions.files.tables.headers import names_money
from auctions.files.tables.pricing import Pricing, names_currency
from auctions.files.tables.rule_columns import decides_rows, sets_a_limit, standing_rows
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import (
    Meaning,
    all_words,
    heading_key,
    is_no_bid,
    meaning_of,
    priced_per,
)
from auctions.files.tenders.cells import has_no_price
from auctions.files.tenders.grid_sides import Turned
from auctions.files.tenders.headings import OF
from auctions.files.tenders.layouts import PAST, QUOTES, TENDER_LOTS, is_summary, names_capacity
from auctions.files.tenders.lots import look_at
from auctions.files.tenders.offer_rows import OfferReader, Rows
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

_FAR = 5
"""By this factor a column is out of scale with the others."""
_EXTREMES = re.compile(r"(min|max)(imum)?(price|rate|bid|quote|cost)?")
_ROLES = {"supplier": 0, "lot": 1, "price": 2, "capacity": 3}


@dataclass(frozen=True, kw_only=True)
class _Unfolded(Table):
    """A grid as a list. Each row is numbered as in the `grid`."""

    grid: "Grid"

    def place(self, row: Row, column: int | None = None) -> str:
        """Where the cell is in the grid."""
        own = self.grid.capacities if column == _ROLES["capacity"] else self.grid.prices
        at = own.get(str(row.cells[0]), self.grid.prices[str(row.cells[0])])
        return self.grid.table.place(self.grid.rows[row.number], at)


@dataclass
class Grid:
    """Tells the suppliers' columns from the lots' facts and the totals beside them."""

    table: Table
    side: int
    findings: Findings
    prices: dict[str, int] = field(default_factory=dict)
    capacities: dict[str, int] = field(default_factory=dict)
    facts: list[int] = field(default_factory=list)
    rows: dict[int, Row] = field(default_factory=dict)
    _unsure: list[str] = field(default_factory=list)

    def sort_columns(self, suppliers: Collection[str], lot_headings: Collection[str]) -> None:
        """`suppliers` are named elsewhere in the tender, and the lots' table has `lot_headings`."""
        table, known = self.table, Names(suppliers)
        own = {heading_key(heading) for heading in lot_headings} - {""}
        columns = [c for c in range(len(table.columns)) if c != self.side]
        priced = set(filter(self._holds_prices, columns))
        are_bare = any(_is_bare(table.columns[c]) for c in priced)
        for column in columns:
            heading = table.columns[column]
            over, _, under = heading.rpartition(OF)
            *first, last = heading.split(" ")
            if name := marked_bidder(heading) or known.find(heading):
                self._add(self.prices, name, column)
            elif over and not known.find(over) and _is_doubtful(over):
                self._refuse(column, "may be a supplier's prices, or something else.")
            elif over and (known.find(over) or label_of(over) is Label.NAME):
                self._add_under(over, under, column)
            elif first and names_capacity(last) and label_of(" ".join(first)) is Label.NAME:
                self._add(self.capacities, " ".join(first), column)
            elif _is_bare(heading) and all(has_no_price(row.cell(column)) for row in table.rows):
                self._add(self.prices, heading, column)
            elif heading_key(heading) in own or column not in priced or over or _is_term(heading):
                self.facts.append(column)
            elif (name := bidder_in(heading)) and (
                known.find(name) or not are_bare or heading.startswith(f"{name} (")
            ):
                self._add(self.prices, name, column)
            elif _is_bare(heading) or (isinstance(table, Turned) and _is_doubtful(heading)):
                self._add(self.prices, heading, column)
                self._unsure.append(heading)
            elif name or _is_doubtful(heading) or (not heading and self.prices):
                self._refuse(column, "may be a supplier's prices, or something else.")
            else:
                self.facts.append(column)
        if not self.prices and not self.findings.problems:
            raise InputError.at(table.source, "no column has a supplier's prices.")
        for name in self.capacities.keys() - self.prices.keys():
            self._refuse(self.capacities[name], "is a capacity with no prices beside it.")

    def price_headings(self) -> list[str]:
        """What the suppliers' columns say beside their names, such as `per km`."""
        headings = ((name, self.table.columns[column]) for name, column in self.prices.items())
        said = (h.replace(name, "", 1).strip(OF) for name, h in headings if name in h)
        return list(dict.fromkeys(filter(None, said)))

    def lot_columns(self) -> Table:
        """The grid as a table of lots."""
        kept = [self.side, *self.facts]
        rows = [Row(row.number, [row.cell(c) for c in kept]) for row in self.table.rows]
        headings = [self.table.columns[column] for column in kept]
        return replace(self.table, columns=headings, rows=rows)

    def unfolded(
        self, offers: OfferReader, pricing: Pricing, lot_headings: Collection[str]
    ) -> Rows:
        """Each filled cell as a row."""
        self._check_facts({heading_key(heading) for heading in lot_headings})
        table, fallen, _ = standing_rows(self.table, self.facts, self.findings)
        for row in fallen:
            self.findings.warn(table.place(row), "ruled out, and skipped.")
        lots = {row.number: lot for row in table.rows if (lot := self._lot(row, offers, pricing))}
        self.rows = {row.number: row for row in table.rows if row.number in lots}
        quoted = Table(table.source, table.columns, [*self.rows.values()], table.row_word)
        look_at(pricing, quoted, [*self.prices.values()], self.findings, grid=True)
        listed = []
        for name, column in self.prices.items():
            most = self.capacities.get(name)
            try:
                offers.suppliers(table.source, name)
            except CellError as error:
                self.findings.problem(table.source, error)
                continue
            for number, row in self.rows.items():
                if (price := row.cell(column)) != "":
                    capacity = "" if most is None else row.cell(most)
                    listed.append(Row(number, (name, lots[number], price, capacity)))
            limits.refuse_beyond(limits.QUOTES, len(listed), "quotes", table.source)
        names = listing([quote(name) for name in self.prices])
        self.findings.read_as(
            f"{table.source} is a grid of {counted(len(self.prices), 'supplier')}: {names}."
        )
        as_list = _Unfolded(
            table.source, [*_ROLES], listed, table.row_word, table.separator, grid=self
        )
        return Rows("quotes", as_list, _ROLES)

    def check_scale(self, offers: OfferReader) -> None:
        """Where only a heading makes a column a supplier's, its numbers must look like prices."""
        by_lot, by_supplier = dict[str, list[float]](), dict[str, dict[str, float]]()
        for offer in offers.quotes.values() if self._unsure else ():
            if price := float(offer.price):
                by_lot.setdefault(offer.lot, []).append(price)
                by_supplier.setdefault(offer.supplier, {})[offer.lot] = price
        usual = {lot: median(prices) for lot, prices in by_lot.items() if prices[2:]}
        for name in self._unsure:
            ratios = [
                p / usual[lot] for lot, p in by_supplier.get(name, {}).items() if lot in usual
            ]
            if ratios[2:] and (max(ratios) * _FAR < 1 or min(ratios) > _FAR):
                self._refuse(self.prices[name], "is far from the other prices.")
            elif ratios and not 1 / _FAR < median(ratios) < _FAR:
                cause = f"{quote(name)} is far from the other prices, and was read as a supplier."
                self.findings.warn(self.table.source, cause)

    def _add(self, columns: dict[str, int], name: str, column: int) -> None:
        if columns.setdefault(name, column) != column:
            cause = f"{quote(name)} stands twice. A grid has each supplier once."
            self.findings.problem(self.table.source, cause)

    def _add_under(self, supplier: str, heading: str, column: int) -> None:
        if "price" in QUOTES.matches([heading]):
            self._add(self.prices, marked_bidder(supplier) or supplier, column)
        elif names_capacity(heading):
            self._add(self.capacities, marked_bidder(supplier) or supplier, column)
        elif (
            sets_a_limit(heading) or decides_rows(heading) or _is_term(heading)
        ) and self.table.texts(column):
            cause = f"{quote(self.table.columns[column])} looks like a rule that would not be kept."
            self.findings.problem(self.table.source, f"{cause} Give a price and a capacity.")
        else:
            self.facts.append(column)

    def _holds_prices(self, column: int) -> bool:
        """In the lots' rows, that is: a total under a column of text is no price."""
        cells = (row for row in self.table.rows if not is_blank(row.cell(column)))
        return any(
            _is_priced(row.cell(column)) and not is_summary(label_in(row.cell(self.side)))
            for row in cells
        )

    def _check_facts(self, of_the_lots: Collection[str]) -> None:
        """Whatever is left out and could be a supplier is named."""
        table, left_out = self.table, []
        for column in self.facts:
            heading = table.columns[column]
            is_checked = TENDER_LOTS.matches([heading]).keys() & {"quantity", "ceiling"}
            is_repeated = heading_key(heading) in of_the_lots and not _is_bare(heading)
            if is_checked or is_repeated or not table.texts(column):
                continue
            is_rule = sets_a_limit(heading) and "budget" not in heading.casefold()
            if is_rule and not self._repeats_prices(column):
                self._refuse(column, "looks like a rule that would not be kept.")
            elif self._holds_prices(column) or label_of(heading) is Label.NAME:
                left_out.append(quote(heading or column + 1))
        if left_out:
            cure = 'Head a supplier\'s as "Supplier: name".'
            self.findings.warn(table.source, f"took no quotes from {', '.join(left_out)}. {cure}")

    def _repeats_prices(self, column: int) -> bool:
        """Whether a `Min` or a `Max` is only one of the prices beside it."""
        return bool(_EXTREMES.fullmatch(heading_key(self.table.columns[column]))) and all(
            has_no_price(row.cell(column))
            or not row.cell(column)
            or row.cell(column) in map(row.cell, self.prices.values())
            or is_summary(label_in(row.cell(self.side)))
            for row in self.table.rows
        )

    def _lot(self, row: Row, offers: OfferReader, pricing: Pricing) -> str | None:
        """A row's lot; or nothing, for a total, a subheading, or a row at fault."""
        table, findings, label = self.table, self.findings, label_in(row.cell(self.side))
        if table.overflows(row, findings):
            return None
        if not offers.scopes.names.find(label) and self._is_aside(row, label, pricing):
            return None
        return table.read(row, self.side, lambda cell: offers.lot_in(table.source, cell), findings)

    def _is_aside(self, row: Row, label: str, pricing: Pricing) -> bool:
        """Whether a row that names no lot is skipped or refused here."""
        table, place = self.table, self.table.place(row)
        texts = {c: text for c in self.prices.values() if (text := label_in(row.cell(c)))}
        said = [
            text for c, text in texts.items() if text != table.columns[c] and not has_no_price(text)
        ]
        labels = [label] if label else [label_in(row.cell(column)) for column in self.facts]
        is_extreme = _EXTREMES.fullmatch(heading_key(label)) and self._repeats_above(row)
        is_remark = isinstance(table, Turned) or meaning_of(label) is Meaning.REMARK
        rules = [t for t in (label, *texts.values()) if sets_a_limit(t) or decides_rows(t)]
        if any(map(is_summary, labels)) or is_extreme:
            self.findings.warn(place, "skipped this, as a total or the like.")
        elif rules and texts:
            cause = f"{quote(rules[0])} looks like a rule that would not be kept."
            self.findings.problem(place, f"{cause} State it among the rules.")
        elif names_currency(label) or all(map(currency_mark, said)):
            for text in said:
                pricing.state(text, place)
        elif any(map(_is_priced, said)):
            return False
        elif is_remark or all(priced_per(text) in ("unit", "load") for text in said):
            self.findings.warn(place, f"skipped {quote(said[0])}, which is no price.")
        else:
            cause = f"{quote(said[0])} may change what the prices below it are, or whose."
            self.findings.problem(place, f'{cause} Keep one header; label a remark "note".')
        return True

    def _repeats_above(self, row: Row) -> bool:
        cells = ((row.cell(column), counts) for column, counts in self._counts.items())
        return all(has_no_price(cell) or counts[cell] > 1 for cell, counts in cells)

    @cached_property
    def _counts(self) -> dict[int, Counter[Cell]]:
        return {c: Counter(row.cell(c) for row in self.table.rows) for c in self.prices.values()}

    def _refuse(self, column: int, doubt: str) -> None:
        heading = self.table.columns[column].partition(OF)[0]
        self.findings.problem(
            self.table.source,
            f"{quote(heading or f'column {column + 1}')} {doubt} If it is a supplier, write "
            f'{quote("Supplier: " + (heading or "name"))}; if it is a remark, write "note".',
        )


def _is_priced(cell: Cell) -> bool:
    return bool(PRICE.fullmatch(str(cell).strip())) or (is_no_bid(cell) and len(str(cell)) > 4)


def _is_bare(heading: str) -> bool:
    """Whether it is just somebody's name."""
    is_name = label_of(heading) is Label.NAME and not (names_money(heading) or _is_dated(heading))
    return bool(heading) and is_name and not bidder_in(heading) and not _is_term(heading)


def _is_doubtful(heading: str) -> bool:
    label = label_of(heading)
    return label is Label.DOUBTFUL or (label is Label.NAME and _is_dated(heading))


def _is_dated(heading: str) -> bool:
    """`Alpha (old)` and `Alpha 2024` may be prices of the past."""
    return any(word in PAST or re.fullmatch(r"20[1-9]\d", word) for word in all_words(heading))


def _is_term(heading: str) -> bool:
    return bool(TENDER_LOTS.matches([heading]))
