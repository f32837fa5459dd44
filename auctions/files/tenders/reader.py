"""Reading a tender: a workbook, a folder of tables, or rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from auctions.files.bids.limit_table import LIMITS, read_limits
from auctions.files.bids.reader import is_file
from auctions.files.findings import Findings, counted
from auctions.files.loading import Upload, name_of
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.currencies import code_of, decimals_of
from auctions.files.tables.headers import Layout
from auctions.files.tables.pricing import Pricing, holds
from auctions.files.tables.table import Table
from auctions.files.tenders.cells import refuse_bare_share
from auctions.files.tenders.discounts import checked_discounts
from auctions.files.tenders.grid import Grid
from auctions.files.tenders.layouts import (
    DISCOUNTS,
    LAYOUTS,
    PACKAGES,
    TENDER_LOTS,
    list_or_grid,
    table_named,
)
from auctions.files.tenders.lots import LotTable
from auctions.files.tenders.offer_rows import OfferReader
from auctions.files.tenders.offer_tables import offer_rows
from auctions.files.tenders.pasted import pasted_lots
from auctions.files.tenders.quotes import grid_with_lots, read_grid, read_quotes
from auctions.files.tenders.sources import Part, Sources, TenderSource, files_in
from auctions.files.tenders.suppliers import Spellings, Suppliers
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import Details, Limit
from mechanisms.model.money import Unit
from mechanisms.model.tender import Offer, Tender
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
    return _draft(currency, decimal, suppliers).tender(file)


def read_pasted_draft(
    text: str, currency: str, decimal: DecimalMark | None = None, suppliers: Details | None = None
) -> Tender:
    """Pasted lots. With no header they are a name, a quantity, a ceiling and a baseline."""
    table = pasted_lots(text)
    return _draft(currency, decimal, suppliers).tender(Part("lots", table.source, lambda _: table))


def input_paths(path: Path) -> list[Path]:
    """The files of a tender, which a result must not overwrite."""
    if not path.is_dir():
        return [path]
    return [file for file in files_in(path) if table_named(file.stem)]


def _draft(currency: str, decimal: DecimalMark | None, suppliers: Details | None) -> "_Reading":
    pricing = Pricing.given(currency or None, "the tender's currency")
    sources = Sources(Findings(), pricing, _SHARE_FOR_UPLOADS, as_shown=True)
    return _Reading(sources, decimal, suppliers, is_draft=True)


class _Reading:
    """Each table is read though another is at fault, so that all is reported at once."""

    def __init__(
        self,
        sources: Sources,
        decimal: DecimalMark | None,
        invited: Details | None = None,
        is_draft: bool = False,
    ) -> None:
        self.sources, self.decimal, self.is_draft = sources, decimal, is_draft
        self.findings, self.pricing = sources.findings, sources.pricing
        self.suppliers = Suppliers(self.findings, invited or {})
        self.found: dict[str, Part] = {}

    def tender(self, source: TenderSource | Part) -> Tender:
        with self._noting():
            parts = [source] if isinstance(source, Part) else self.sources.parts(source)
            needed = ("lots",) if self.is_draft else ("quotes", "lots")
            self.found = self.sources.tables(parts, needed)
            tender = self._tender(name_of(source) if is_file(source) else "tender")
        if self.findings.problems:
            raise InputError(*dict.fromkeys(self.findings.problems))
        warnings = tuple(dict.fromkeys(self.findings.warnings))
        return replace(tender, warnings=warnings, reading=tuple(self.findings.reading))

    def _tender(self, name: str) -> Tender:
        suppliers = self.suppliers
        if "quotes" not in self.found and not self.is_draft:
            raise InputError.at(name, _lacking("quotes", "supplier,lot,price"))
        with self._noting():
            if table := self._table("suppliers"):
                suppliers.read(table)
        lots, grid = self._lots(name)
        offers = self._offers(lots, grid)
        made: tuple[Offer, ...] = (
            *offers.quotes.values(),
            *offers.packages.values(),
            *checked_discounts(offers),
        )
        self.findings.problems += [Problem(bad.place, bad.cause) for bad in offers.bad]
        if not (offers.quotes or offers.packages or self.is_draft or self.findings.problems):
            raise InputError.at(self.found["quotes"].source, "there are no quotes.")
        offered = {lot for _, lot in (*offers.quotes, *offers.declined)}
        offered.update(*(bundle for _, bundle in offers.packages))
        sheet = self.found["lots"].sheet if "lots" in self.found else None
        hidden = {column - 1 for column in sheet.out_of_sight.columns} if sheet else ()
        details = suppliers.standing if self.is_draft else suppliers.details
        tender = Tender(
            lots.finished(suppliers.spelt.names, None if self.is_draft else offered, hidden),
            supplier_details=details,
        ).with_offers(offer for offer in made if offer.supplier not in suppliers.barred)
        suppliers.warn_of_strangers(tender, name)
        return self._priced(replace(tender, limits=self._rules(tender)))

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.findings.problems += error.problems

    def _table(self, kind: str, layout: Layout | None = None) -> Table | None:
        return self.found[kind].filled(layout or LAYOUTS[kind]) if kind in self.found else None

    def _lots(self, name: str) -> tuple[LotTable, Grid | None]:
        """With the grid of quotes, if that is where they are."""
        grid = None
        if "lots" in self.found:
            table = self.found["lots"].table(TENDER_LOTS)
        elif (quotes := self._table("quotes", list_or_grid(()))) and (
            grid := grid_with_lots(quotes, self.suppliers.spelt.names, self.findings)
        ):
            table = grid.lot_columns()
        else:
            raise InputError.at(name, _lacking("lots", "lot,quantity"))
        return LotTable(table, self.decimal, self.pricing, self.findings), grid

    def _offers(self, lots: LotTable, grid: Grid | None) -> OfferReader:
        findings, pricing = self.findings, self.pricing
        offers = OfferReader(lots.lots, lots.known(), self.decimal, findings, self.suppliers.spelt)
        with self._noting():
            if grid:
                read_grid(grid, lots, offers, pricing)
            elif table := self._table("quotes", list_or_grid(lots.lots)):
                read_quotes(table, lots, offers, pricing, findings)
            elif not self.is_draft:
                findings.warn(self.found["quotes"].source, "there are no quotes in it.")
        with self._noting():
            if table := self._table("packages"):
                rows = offer_rows("packages", table, PACKAGES, (), pricing, findings)
                offers.read_packages(rows, pricing.stated)
        with self._noting():
            if table := self._table("discounts"):
                offers.read_discounts(
                    offer_rows("discounts", table, DISCOUNTS, (), pricing, findings)
                )
        return offers

    def _rules(self, tender: Tender) -> tuple[Limit, ...]:
        if not (table := self._table("rules")):
            return ()
        known = self.suppliers.known, tender.known_lots
        rules = read_limits(
            table, *known, self.findings, self.decimal, self.pricing.mark, tender=True
        )
        for column in LIMITS.matches(table.columns).get("adjust", ()):
            for row in table.rows:
                table.read(row, column, refuse_bare_share, self.findings)
        spelt = partial(Spellings(self.findings), table.source)
        return tuple(replace(r, scenario=spelt(r.scenario)) if r.scenario else r for r in rules)

    def _priced(self, tender: Tender) -> Tender:
        counts = {"quote": tender.quotes, "package": tender.packages, "discount": tender.discounts}
        if said := [counted(len(offers), kind) for kind, offers in counts.items() if offers]:
            whose = counted(len(tender.suppliers), "supplier")
            self.findings.read_as(f"Read {', '.join(said)} from {whose}. A quote is for one unit.")
        if not (mark := self.pricing.mark):
            return tender
        unit = Unit(decimals_of(mark))
        if mark == "¥" and not holds(unit, (offer.price for offer in tender.quotes)):
            unit = Unit(decimals_of("CNY"))
        self.findings.read_as(f"Amounts are in {code_of(mark) or mark}.")
        return replace(tender, currency=code_of(mark) or mark, unit=unit)


def _lacking(table: str, header: str) -> str:
    return f"there is no sheet, file or table named {quote(table)}, with a header such as {header}."
