"""From rows to quotes, packages and discounts, for a buyer's tables and for one supplier's."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import TypeVar

from auctions.files import limits
from auctions.files.bids.grid_corner import PRICE, label_in
from auctions.files.bids.limit_scopes import ScopeReader
from auctions.files.bids.lot_details import as_shown
from auctions.files.findings import CellError, Findings, listing
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.names import read_name
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tenders.cells import Numbers, has_no_price, is_free, is_unbounded
from auctions.files.tenders.layouts import is_summary
from auctions.files.tenders.suppliers import Spellings
from mechanisms.model.bidbook import Lot
from mechanisms.model.limits import Details
from mechanisms.model.tender import Discount, Package, Quote
from mechanisms.wording.quoting import quote

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class BadCell:
    """What is wrong in one `column` of a row, whose `cells` are as they were typed. A quote's `lot`
    is given if it is known."""

    table: str
    row: int
    lot: str
    column: str
    cells: Mapping[str, str] = field(hash=False)
    place: str
    cause: str

    @property
    def typed(self) -> str:
        """The text in the cell."""
        return self.cells.get(self.column, "")


@dataclass(frozen=True)
class Rows:
    """One kind of offers in a table, with each role's column."""

    kind: str
    table: Table
    roles: Mapping[str, int]

    def cell(self, row: Row, role: str) -> Cell:
        """It is blank where there is no such column."""
        return row.cell(self.roles[role]) if role in self.roles else ""

    def place(self, row: Row, role: str) -> str:
        """Where that cell is."""
        return self.table.place(row, self.roles.get(role))


@dataclass
class OfferReader:
    """Keeps the good offers and the `bad` cells. They are all one `supplier`'s, if that is given.

    `known` has the columns by which a discount may pick its lots.
    """

    lots: Mapping[str, Lot]
    known: Details
    decimal: DecimalMark | None
    findings: Findings
    suppliers: Spellings
    supplier: str | None = None
    is_typed: bool = False
    quotes: dict[tuple[str, str], Quote] = field(default_factory=dict)
    declined: dict[tuple[str, str], Row] = field(default_factory=dict)
    packages: dict[tuple[str, frozenset[str]], Package] = field(default_factory=dict)
    discounts: list[tuple[Discount, Rows, Row]] = field(default_factory=list)
    bad: list[BadCell] = field(default_factory=list)
    _listed: int = 0

    @cached_property
    def scopes(self) -> ScopeReader:
        """Finds the lots that a cell names."""
        return ScopeReader("lot", self.known)

    def read_quotes(self, rows: Rows, currency: str | None, *, in_grid: bool = False) -> None:
        """In a grid, and from a supplier, 0 too often stands for no bid to be taken as a price."""
        table, first = rows.table, dict[tuple[str, str], Row]()
        limits.refuse_beyond(limits.QUOTES, len(table.rows), "quotes", table.source)
        prices, counts = self.numbers(rows, "price", currency), self.numbers(rows, "capacity")
        price_in = partial(self._price, prices, in_grid or self.supplier is not None)
        lot_in, supplier_in = partial(self.lot_in, table.source), self._supplier_in(rows)
        free, repeats = [], []
        for row in self._offers(rows, "lot"):
            faults, capacity = len(self.bad), None
            lot = self._read(rows, row, "lot", lot_in) or ""
            supplier = self._read(rows, row, "supplier", supplier_in, lot) or ""
            is_declined = has_no_price(rows.cell(row, "price"))
            price = None if is_declined else self._read(rows, row, "price", price_in, lot)
            if "capacity" in rows.roles and not is_declined:
                capacity = self._read(rows, row, "capacity", partial(_capacity, counts), lot)
            if len(self.bad) > faults:
                continue
            key = supplier, lot
            offer = None if price is None else Quote(supplier, lot, price, capacity)
            if (earlier := first.setdefault(key, row)) is not row:
                if offer == self.quotes.get(key):
                    repeats.append(row.number)
                else:
                    cause = f"{quote(supplier)} answers for lot {quote(lot)} in {table.row_word}"
                    self.mark(rows, row, "price", f"{cause} {earlier.number} too. Keep one.", lot)
            elif offer is None:
                self.declined[key] = row
            else:
                self.quotes[key] = offer
                if not price and not is_free(rows.cell(row, "price")):
                    free.append(row.number)
        self._warn(table, free, 'a price of 0 is an offer to deliver for nothing, not a "no bid"')
        self._warn(table, repeats, "a quote that is repeated counts once")
        nothing = [first[key].number for key, offer in self.quotes.items() if offer.capacity == 0]
        self._warn(table, nothing, "a quote with a capacity of 0 cannot win")
        prices.report(table.source, self.findings)
        counts.report(table.source, self.findings)

    def read_packages(self, rows: Rows, currency: str | None) -> None:
        """Of a supplier's asks for the same lots, the lowest counts."""
        table, asks = rows.table, self.numbers(rows, "ask", currency)
        limits.refuse_beyond(limits.OTHER_OFFERS, len(table.rows), "packages", table.source)
        ask_in = partial(self._price, asks, self.supplier is not None)
        notes = defaultdict[str, list[int]](list)
        for row in self._offers(rows, "lots"):
            supplier = self._read(rows, row, "supplier", self._supplier_in(rows))
            lots = self._read(rows, row, "lots", self._bundle)
            if self.supplier is None and has_no_price(rows.cell(row, "ask")):
                notes["a package with no ask is no offer"].append(row.number)
                continue
            ask = self._read(rows, row, "ask", ask_in)
            if supplier is None or lots is None or ask is None:
                continue
            self._count(len(lots), table)
            key = supplier, frozenset(lots)
            if earlier := self.packages.get(key):
                notes["of several asks for the same lots, the lowest counts"].append(row.number)
            if not earlier or ask < earlier.ask:
                self.packages[key] = Package(supplier, lots, ask)
            if doubt := self._doubt(supplier, lots, ask):
                notes[doubt].append(row.number)
        for note, numbers in notes.items():
            self._warn(table, numbers, note)
        asks.report(table.source, self.findings)

    def read_discounts(self, rows: Rows) -> None:
        """They are checked against the quotes later."""
        table, counts = rows.table, self.numbers(rows, "at_least")
        limits.refuse_beyond(limits.OTHER_OFFERS, len(table.rows), "discounts", table.source)
        quoted = Counter(supplier for supplier, _ in self.quotes)
        percent_in = partial(Numbers.percent, may_be_a_share=not self.is_typed)
        for row in self._offers(rows, "lots"):
            supplier = self._read(rows, row, "supplier", self._supplier_in(rows))
            lots = self._read(rows, row, "lots", self._scope)
            at_least = self._read(rows, row, "at_least", partial(_threshold, counts))
            percent = self._read(rows, row, "percent", percent_in)
            if supplier is not None and lots is not None and at_least and percent is not None:
                self._count(len(lots) or quoted[supplier], table)
                self.discounts.append((Discount(supplier, lots, at_least, percent), rows, row))

    def lot_in(self, source: str, cell: Cell) -> str:
        """The listed lot that a cell names."""
        if type(cell) is str and cell in self.lots:
            return cell
        if (lot := self.scopes.one(cell)) != (typed := read_name(cell)):
            self.findings.warn(source, f"{quote(typed)} was read as the lot {quote(lot)}.")
        return lot

    def mark(self, rows: Rows, row: Row, role: str, cause: object, lot: str = "") -> None:
        """Note a bad cell."""
        cells = {name: _typed(rows.cell(row, name)) for name in rows.roles}
        place = rows.place(row, role)
        self.bad.append(BadCell(rows.kind, row.number, lot, role, cells, place, str(cause)))

    def _offers(self, rows: Rows, named_in: str) -> Iterator[Row]:
        """The rows, less the totals and the notes."""
        table, width = rows.table, len(rows.table.columns)
        for row in table.rows:
            name = rows.cell(row, named_in)
            if len(row.cells) > width and table.overflows(row, found := Findings()):
                role = next(role for role in ("price", "ask", "percent") if role in rows.roles)
                lot = self.scopes.names.find(label_in(name)) if role == "price" else ""
                self.mark(rows, row, role, found.problems[0].cause, lot or "")
            elif (type(name) is str and name in self.lots) or not self._is_aside(rows, row, name):
                yield row

    def _is_aside(self, rows: Rows, row: Row, name: Cell) -> bool:
        texts = [label_in(cell) for cell in row.cells if not is_blank(cell)]
        if not texts or self.is_typed or label_in(name) in self.lots:
            return not texts
        labels = [label_in(name)] if not is_blank(name) else texts
        if any(is_summary(label) and label not in self.suppliers.names for label in labels):
            self.findings.warn(rows.table.place(row), "skipped the row of totals.")
            return True
        *words, last = re.split(r"[,;|\s]+", texts[0])
        is_run_together = PRICE.fullmatch(last) and any(word in self.lots for word in words)
        if texts[1:] or PRICE.fullmatch(texts[0]) or is_run_together:
            return False
        self.findings.warn(rows.table.place(row), f"skipped {quote(texts[0])}, which is no offer.")
        return True

    def _read(
        self, rows: Rows, row: Row, role: str, reader: Callable[[Cell], _Value], lot: str = ""
    ) -> _Value | None:
        try:
            return reader(rows.cell(row, role))
        except CellError as error:
            self.mark(rows, row, role, error, lot)
            return None

    def numbers(self, rows: Rows, role: str, currency: str | None = None) -> Numbers:
        """The reader of one column."""
        cells = (rows.cell(row, role) for row in rows.table.rows) if role in rows.roles else ()
        return Numbers(cells, self.decimal, rows.table.separator, currency)

    def _supplier_in(self, rows: Rows) -> Callable[[Cell], str]:
        if (supplier := self.supplier) is None:
            return partial(self.suppliers, rows.table.source)
        return lambda _: supplier

    def _price(self, numbers: Numbers, doubts_zero: bool, cell: Cell) -> Decimal:
        if (price := numbers.price(cell)) or is_free(cell):
            return price
        is_meant = self.is_typed and isinstance(cell, Decimal)
        if (doubts_zero and not is_meant) or "-" in getattr(cell, "code", "").partition(";")[2]:
            raise CellError('0 could mean no bid, or no charge. Leave it blank, or write "free".')
        return price

    def _scope(self, cell: Cell) -> tuple[str, ...]:
        if is_blank(cell):
            return ()
        if (scope := self.scopes(cell)).each:
            raise CellError('"each" is for rules. Join the lots with "+".')
        if not scope.column:
            return scope.names
        keys = ((scope.column.casefold(), value.casefold()) for value in scope.names)
        return tuple(dict.fromkeys(lot for key in keys for lot in self._lots_with[key]))

    @cached_property
    def _lots_with(self) -> Mapping[tuple[str, str], list[str]]:
        lots = defaultdict[tuple[str, str], list[str]](list)
        for lot, details in self.known.items():
            for heading, text in details:
                lots[heading.casefold(), text.casefold()].append(lot)
        return lots

    def _bundle(self, cell: Cell) -> tuple[str, ...]:
        if not (lots := self._scope(cell)):
            raise CellError('name the lots of the package, joined by "+".')
        typed = cell if isinstance(cell, tuple) else [*self.scopes.names.split(label_in(cell))]
        if len(typed) > len(lots) and "=" not in str(cell):
            raise CellError("a lot is named twice. A package is for each lot's whole quantity.")
        return lots

    def _doubt(self, supplier: str, lots: tuple[str, ...], ask: Decimal) -> str | None:
        quotes = [self.quotes.get((supplier, lot)) for lot in lots]
        if not all(self.lots[lot].supply for lot in lots):
            return "a package with a lot that is not bought cannot win"
        if not ask:
            return "an ask of 0 is an offer to deliver for nothing"
        apart = sum(offer.price * self.lots[offer.lot].supply for offer in quotes if offer)
        if all(quotes) and 2 * ask < apart:
            return (
                "an ask is for the whole quantity, and is under half of the same supplier's quotes"
            )
        return None

    def _count(self, lots: int, table: Table) -> None:
        self._listed += lots
        what = "lots in packages and discounts"
        limits.refuse_beyond(limits.LOTS_IN_OFFERS, self._listed, what, table.source)

    def _warn(self, table: Table, numbers: list[int], note: str) -> None:
        if numbers:
            self.findings.warn(f"{table.source} {table.row_word} {listing(numbers)}", f"{note}.")


def _capacity(counts: Numbers, cell: Cell) -> int | None:
    is_all = is_unbounded(cell) or str(cell).strip().casefold() == "all"
    return None if is_all else counts.count(cell)


def _threshold(counts: Numbers, cell: Cell) -> int:
    if is_blank(cell) or not (count := counts.count(cell)):
        raise CellError("say how many of the quotes must win in full: 1 or more.")
    return count


def _typed(cell: Cell) -> str:
    return "+".join(map(as_shown, cell)) if isinstance(cell, tuple) else as_shown(cell)
