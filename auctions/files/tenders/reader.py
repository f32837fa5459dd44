"""Reading a tender: a workbook, a folder of tables, or rows."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from auctions.files import limits
from auctions.files.bids.grid_corner import label_in
from auctions.files.bids.limit_table import LIMITS, is_in_percent, read_limits
from auctions.files.bids.lot_details import detail_headings
from auctions.files.findings import Findings, counted, listing
from auctions.files.loading import Upload, name_of
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.currencies import code_of, decimals_of
from auctions.files.tables.names import read_name, warn_of_lookalikes
from auctions.files.tables.pricing import Pricing, holds
from auctions.files.tables.rule_columns import decides_rows, refuse_limits, standing_rows
from auctions.files.tables.table import Table
from auctions.files.tenders.cells import Numbers, has_no_price
from auctions.files.tenders.discounts import checked_discounts
from auctions.files.tenders.grid import Grid
from auctions.files.tenders.layouts import (
    LAYOUTS,
    QUOTES,
    SUPPLIERS,
    TENDER_LOTS,
    list_or_grid,
    misspelling_of,
    table_named,
)
from auctions.files.tenders.lots import LotTable, details_in
from auctions.files.tenders.offer_rows import OfferReader, Rows, Spellings
from auctions.files.tenders.offer_tables import offer_rows
from auctions.files.tenders.sources import Part, Sources, TenderSource, files_in
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Details, Limit
from mechanisms.model.money import Unit
from mechanisms.model.tender import Tender
from mechanisms.wording.quoting import quote

__all__ = ["TenderSource", "input_paths", "read_draft", "read_pasted_draft", "read_tender"]

_SHARE_OF_LIMITS = 0.4
_SHARE_FOR_UPLOADS = 0.05


def read_tender(
    source: TenderSource,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    currency: str | None = None,
) -> Tender:
    """A tender from a workbook, a folder, or its tables' rows by name. Raises `InputError` with
    every bad cell.

    >>> read_tender({"lots": [("L1", 5)], "quotes": [("Alpha", "L1", 820)]})
    <Tender: 1 lots, 1 suppliers, 1 quotes>
    """
    if decimal not in (None, "point", "comma"):
        raise InputError.at("--decimal", f'{quote(decimal)} is neither "point" nor "comma".')
    sources = Sources(Findings(), Pricing.given(currency), _SHARE_OF_LIMITS, encoding)
    return _Reading(sources, decimal).tender(source)


def read_draft(
    file: Upload,
    currency: str,
    decimal: DecimalMark | None = None,
    suppliers: Details | None = None,
) -> Tender:
    """An uploaded tender that may have nothing but lots. Its rules may also name `suppliers`."""
    pricing = Pricing.given(currency, "the tender's currency")
    sources = Sources(Findings(), pricing, _SHARE_FOR_UPLOADS, as_shown=True)
    return _Reading(sources, decimal, suppliers or {}, is_draft=True).tender(file)


def read_pasted_draft(
    text: str, currency: str, decimal: DecimalMark | None = None, suppliers: Details | None = None
) -> Tender:
    """Pasted lots. With no header they are a name, a quantity, a ceiling and a baseline."""
    first = re.split(r"[\t;,]", text.strip().partition("\n")[0])
    if not TENDER_LOTS.fit(first)[0]:
        separator = next((mark for mark in "\t;" if mark in text), ",")
        text = f"{separator.join(['lot', 'quantity', 'ceiling', 'baseline'])}\n{text}"
    try:
        return read_draft(
            Upload("lots", text.encode(errors="replace")), currency, decimal, suppliers
        )
    except InputError as error:
        added = not TENDER_LOTS.fit(first)[0]
        places = (
            re.sub(r"(?<=^lots row )\d+", lambda n: str(int(n[0]) - added), p.place)
            for p in error.problems
        )
        raise InputError(*map(Problem, places, (p.cause for p in error.problems))) from None


def input_paths(path: Path) -> list[Path]:
    """The files of a tender, which a result must not overwrite."""
    if not path.is_dir():
        return [path]
    return [file for file in files_in(path) if table_named(file.stem)]


@dataclass
class _Reading:
    """What has been learnt so far from one tender's tables."""

    sources: Sources
    decimal: DecimalMark | None
    invited: Details = field(default_factory=dict)
    is_draft: bool = False

    def __post_init__(self) -> None:
        self.findings, self.pricing = self.sources.findings, self.sources.pricing
        self.suppliers = Spellings(self.findings)
        self.details: dict[str, tuple[tuple[str, str], ...]] = {}
        self.barred: set[str] = set()

    def tender(self, source: TenderSource) -> Tender:
        """Each table is read though another is at fault, so that all is reported at once."""
        tender = None
        with self._noting():
            tender = self._tender(source)
        if tender is None or self.findings.problems:
            raise InputError(*dict.fromkeys(self.findings.problems))
        warnings = tuple(dict.fromkeys(self.findings.warnings))
        return replace(tender, warnings=warnings, reading=tuple(self.findings.reading))

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.findings.problems += error.problems

    def _tender(self, source: TenderSource) -> Tender:
        parts = self.sources.parts(source)
        name = "tender" if isinstance(source, Mapping) else name_of(source)
        found = self.sources.tables(parts, ("lots",) if self.is_draft else ("quotes", "lots"))
        if "quotes" not in found and not self.is_draft:
            raise InputError.at(name, _lacking("quotes", "supplier,lot,price"))
        for supplier in self.invited:
            self.suppliers.add(supplier)
        if "suppliers" in found:
            with self._noting():
                self._read_suppliers(found["suppliers"].table(SUPPLIERS))
        table, grid = self._lots(found, name)
        lots = LotTable(table, self.decimal, self.pricing, self.findings)
        offers = OfferReader(lots.lots, lots.known(), self.decimal, self.findings, self.suppliers)
        for kind in ("quotes", "packages", "discounts"):
            with self._noting():
                if kind == "quotes" and kind in found:
                    self._read_quotes(found[kind], grid, lots, offers)
                elif kind in found and (table := found[kind].table(LAYOUTS[kind])).rows:
                    rows = offer_rows(kind, table, LAYOUTS[kind], (), self.pricing, self.findings)
                    if kind == "packages":
                        offers.read_packages(rows, self.pricing.stated)
                    else:
                        offers.read_discounts(rows)
        made = [*offers.quotes.values(), *offers.packages.values()]
        discounts = checked_discounts(offers)
        self.findings.problems += [Problem(bad.place, bad.cause) for bad in offers.bad]
        if not (made or self.is_draft or self.findings.problems):
            raise InputError.at(found["quotes"].source, "there are no quotes.")
        named = {lot for _, lot in (*offers.quotes, *offers.declined)}
        named.update(*(lots for _, lots in offers.packages))
        sheet = found["lots"].sheet if "lots" in found else None
        hidden = {column - 1 for column in sheet.out_of_sight.columns} if sheet else ()
        tender = Tender(
            lots.finished(self.suppliers.names, None if self.is_draft else named, hidden),
            supplier_details=dict.fromkeys(self.suppliers.names if self.is_draft else (), ())
            | self.details,
        ).with_offers(offer for offer in (*made, *discounts) if offer.supplier not in self.barred)
        self._check_suppliers(tender, found, name)
        rules = self._rules(found["rules"].table(LIMITS), tender) if "rules" in found else ()
        return self._priced(replace(tender, limits=rules))

    def _lots(self, found: Mapping[str, Part], name: str) -> tuple[Table, Grid | None]:
        """A grid with a column of quantities is its own table of lots."""
        if "lots" in found:
            return found["lots"].table(TENDER_LOTS), None
        if "quotes" in found:
            table = found["quotes"].table(list_or_grid(()))
            if "supplier" not in QUOTES.matches(table.columns):
                grid = Grid.of(table, (), self.findings)
                grid.sort_columns(self.suppliers.names, ())
                if "quantity" in TENDER_LOTS.matches(grid.lot_columns().columns):
                    return grid.lot_columns(), grid
        raise InputError.at(name, _lacking("lots", "lot,quantity"))

    def _read_suppliers(self, table: Table) -> None:
        if not table.rows:
            return
        limits.refuse_beyond(limits.SUPPLIERS, len(table.rows), "suppliers", table.source)
        column, findings = SUPPLIERS.roles(table)["supplier"], self.findings
        others = [other for other in range(len(table.columns)) if other != column]
        deciding = [other for other in others if decides_rows(table.columns[other])]
        unsure = Findings()
        _, fallen, _ = standing_rows(table, deciding, unsure)
        refuse_limits(table, others, "State it among the rules.", findings)
        headings, out = detail_headings(table, others), {row.number for row in fallen}
        for row in table.rows:
            table.overflows(row, findings)
            if (name := table.read(row, column, read_name, findings)) in self.details:
                findings.problem(table.place(row, column), f"{quote(name)} is listed twice.")
            elif name:
                self.suppliers.add(name)
                self.details[name] = details_in(row, headings)
                if row.number in out:
                    self.barred.add(name)
                    cause = f"{quote(name)} is ruled out, so none of their offers counts."
                    findings.warn(table.place(row), cause)
        for problem in unsure.problems[:1]:
            findings.warn(problem.place, f"{problem.cause} Until then, it does.")

    def _read_quotes(
        self, part: Part, grid: Grid | None, lots: LotTable, offers: OfferReader
    ) -> None:
        table = grid.table if grid else part.table(list_or_grid(lots.lots))
        if not table.rows:
            return
        if not grid and QUOTES.matches(table.columns).keys() >= {"supplier", "lot"}:
            rows = offer_rows("quotes", table, QUOTES, lots.lots, self.pricing, self.findings)
            prices = [rows.table.columns[rows.roles["price"]]]
            self._check_terms(
                rows, lots, ' If it is the most that a supplier takes, head it "capacity".'
            )
            offers.read_quotes(rows, self.pricing.stated)
        else:
            if not grid:
                grid = Grid.of(table, lots.lots, self.findings)
                grid.sort_columns(self.suppliers.names, lots.table.columns)
                facts = grid.lot_columns()
                terms = {role: at[0] for role, at in TENDER_LOTS.matches(facts.columns).items()}
                self._check_terms(Rows("quotes", facts, terms | {"lot": 0}), lots, "")
            offers.read_quotes(
                grid.unfolded(offers, self.pricing), self.pricing.stated, in_grid=True
            )
            grid.check_scale(offers)
            prices = grid.price_headings()
        for heading in prices:
            lots.check_basis(heading, f"{table.source} column {quote(heading)}")

    def _check_terms(self, rows: Rows, lots: LotTable, cure: str) -> None:
        """A quantity or a ceiling beside the quotes must be the one that the lots have."""
        table = rows.table
        for role in ("quantity", "ceiling"):
            if role not in rows.roles:
                continue
            numbers = Numbers(
                (rows.cell(row, role) for row in table.rows), self.decimal, table.separator
            )
            for row in table.rows:
                lot = lots.lots.get(label_in(rows.cell(row, "lot")))
                if not lot or not lot.supply or has_no_price(cell := rows.cell(row, role)):
                    continue
                listed = lot.supply if role == "quantity" else lot.reserve
                if table.read(row, rows.roles[role], numbers.price, self.findings) not in (
                    None,
                    listed,
                ):
                    self.findings.problem(
                        rows.place(row, role),
                        f"{quote(label_in(cell))} is not the {role} that {lots.table.source} gives "
                        f"{quote(lot.name)}: {listed or 'none'}.{cure * (role == 'quantity')}",
                    )

    def _check_suppliers(self, tender: Tender, found: Mapping[str, Part], name: str) -> None:
        warn_of_lookalikes(self.suppliers.names, "suppliers", name, self.findings)
        if self.details and (
            unlisted := [quote(s) for s in tender.suppliers if s not in self.details]
        ):
            cause = f"these make offers, which count, and are not listed: {listing(unlisted)}."
            self.findings.warn(found["suppliers"].source, cause)
        quoting = list(dict.fromkeys(offer.supplier for offer in tender.quotes))
        for supplier in sorted(set(tender.suppliers).difference(quoting, self.details))[:20]:
            if meant := misspelling_of(supplier, quoting):
                cause = f"{quote(supplier)} has no quotes, and is not taken to be {quote(meant)}."
                self.findings.warn(found["packages"].source, cause)
        counts = {"quote": tender.quotes, "package": tender.packages, "discount": tender.discounts}
        if said := [counted(len(offers), kind) for kind, offers in counts.items() if offers]:
            whose = counted(len(tender.suppliers), "supplier")
            self.findings.read_as(f"Read {', '.join(said)} from {whose}. A quote is for one unit.")

    def _rules(self, table: Table, tender: Tender) -> tuple[Limit, ...]:
        suppliers = {s: self.details.get(s, self.invited.get(s, ())) for s in self.suppliers.names}
        currency, scenarios = self.pricing.mark, Spellings(self.findings)
        rules = read_limits(
            table, suppliers, tender.known_lots, self.findings, self.decimal, currency, tender=True
        )
        for column in LIMITS.matches(table.columns).get("adjust", ()):
            for row in table.rows:
                if re.fullmatch(
                    r"[-+]?0?[.,]\d*[1-9]\d*", label_in(cell := row.cell(column))
                ) and not is_in_percent(cell):
                    cause = (
                        f"{quote(cell)} could be a share or a percentage. Write it with its % sign."
                    )
                    self.findings.problem(table.place(row, column), cause)
        return tuple(
            replace(rule, scenario=rule.scenario and scenarios(table.source, rule.scenario))
            for rule in rules
        )

    def _priced(self, tender: Tender) -> Tender:
        if not (mark := self.pricing.mark):
            return tender
        unit = Unit(decimals_of(mark))
        if mark == "¥" and not holds(unit, (offer.price for offer in tender.quotes)):
            unit = Unit(decimals_of("CNY"))
        self.findings.read_as(f"Amounts are in {code_of(mark) or mark}.")
        return replace(tender, currency=code_of(mark) or mark, unit=unit)


def _lacking(table: str, header: str) -> str:
    return f"there is no sheet, file or table named {quote(table)}, with a header such as {header}."
