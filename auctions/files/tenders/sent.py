"""One supplier's offers, as they were uploaded, pasted or typed."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from auctions.files import limits
from auctions.files.bids.grid_corner import label_in
from auctions.files.bids.limit_scopes import Names
from auctions.files.findings import Findings, counted, listing
from auctions.files.loading import Upload
from auctions.files.parsing.delimited import read_delimited
from auctions.files.parsing.json_rows import read_records
from auctions.files.tables.amounts import DecimalMark, is_amount
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import heading_key
from auctions.files.tenders.cells import has_no_price, is_free
from auctions.files.tenders.discounts import checked_discounts
from auctions.files.tenders.layouts import LAYOUTS, QUOTES, of_one_supplier
from auctions.files.tenders.lots import wrong_basis
from auctions.files.tenders.offer_rows import BadCell, OfferReader, Rows, Spellings
from auctions.files.tenders.offer_tables import offer_rows
from auctions.files.tenders.sources import Sources
from auctions.files.tenders.supplier_workbook import CAPACITY, PRICE
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import details_of
from mechanisms.model.tender import Discount, Offer, Package, Quote
from mechanisms.wording.quoting import quote

MOST_ROWS = 20_000
MOST_OTHER_OFFERS = 1_000
_SHARE_OF_LIMITS = 0.05
_OWN = {kind: of_one_supplier(LAYOUTS[kind]) for kind in ("quotes", "packages", "discounts")}
_PASTED = "pasted prices"


@dataclass(frozen=True)
class Sent:
    """The good offers, and the `bad` cells. `declined` are the lots that were named with no price.
    A table that was not sent is `None`."""

    quotes: tuple[Quote, ...]
    declined: tuple[str, ...]
    packages: tuple[Package, ...] | None
    discounts: tuple[Discount, ...] | None
    bad: tuple[BadCell, ...]
    warnings: tuple[str, ...]

    def over(self, present: Iterable[Offer]) -> tuple[Offer, ...]:
        """The supplier's offers, where those stay of which nothing was said."""
        answered = {*self.declined, *(offer.lot for offer in self.quotes)}
        replaced = {Package: self.packages is not None, Discount: self.discounts is not None}
        kept = [
            offer
            for offer in present
            if not (offer.lot in answered if isinstance(offer, Quote) else replaced[type(offer)])
        ]
        return *kept, *self.quotes, *(self.packages or ()), *(self.discounts or ())

    def raise_problems(self) -> None:
        """Refuse it all if any cell is bad."""
        if self.bad:
            raise InputError(*(Problem(bad.place, bad.cause) for bad in self.bad))


def read_offers(
    file: Upload,
    supplier: str,
    lots: Sequence[Lot],
    currency: str,
    decimal: DecimalMark | None = None,
) -> Sent:
    """The workbook that was made for the supplier, or any table of lots and prices."""
    reading = _Reading(supplier, lots, currency, decimal)
    sources = Sources(reading.findings, reading.pricing, _SHARE_OF_LIMITS, layouts=_OWN)
    if not (found := sources.tables(sources.parts(file), ["quotes"])):
        raise InputError.at(file.name, 'no sheet is named "Quotes", or has a header lot,price.')
    return reading.sent({kind: part.table(_OWN[kind]) for kind, part in found.items()})


def read_pasted_offers(
    text: str, supplier: str, lots: Sequence[Lot], currency: str, decimal: DecimalMark | None = None
) -> Sent:
    """Rows of a lot, a price and perhaps a capacity; or one price for each lot, in their order."""
    limits.refuse_beyond(MOST_ROWS, text.count("\n"), "rows", _PASTED)
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "")
    if not text.strip():
        raise InputError.at(_PASTED, "nothing was pasted.")
    return _Reading(supplier, lots, currency, decimal).sent({"quotes": _pasted(text, lots)})


def read_typed_offers(
    supplier: str,
    lots: Sequence[Lot],
    currency: str,
    decimal: DecimalMark | None = None,
    *,
    quotes: Iterable[object] = (),
    packages: Iterable[object] | None = None,
    discounts: Iterable[object] | None = None,
) -> Sent:
    """A form's rows: `(lot, price, capacity)`, `(lots, ask)` and `(lots, at_least, percent)`."""
    reading = _Reading(supplier, lots, currency, decimal, is_typed=True)
    given = {"quotes": quotes, "packages": packages, "discounts": discounts}
    return reading.sent(
        {
            kind: read_records(rows, kind, "row", _OWN[kind], reading.findings)
            for kind, rows in given.items()
            if rows is not None
        }
    )


class _Reading:
    def __init__(
        self,
        supplier: str,
        lots: Sequence[Lot],
        currency: str,
        decimal: DecimalMark | None,
        is_typed: bool = False,
    ) -> None:
        self.findings, self.lots = Findings(), {lot.name: lot for lot in lots}
        self.pricing = Pricing.given(currency or None, "the tender's currency")
        # A discount picks lots by public columns alone, or its errors would tell the others.
        known, names = details_of(lots), Spellings(self.findings)
        self.headings = {heading for details in known.values() for heading, _ in details}
        self.offers = OfferReader(
            self.lots, known, decimal, self.findings, names, supplier, is_typed
        )

    def sent(self, tables: Mapping[str, Table]) -> Sent:
        offers = self.offers
        for kind in _OWN:
            if kind not in tables or not (table := tables[kind]).rows:
                continue
            most = MOST_ROWS if kind == "quotes" else MOST_OTHER_OFFERS
            limits.refuse_beyond(most, len(table.rows), kind, table.source)
            rows = self._rows(kind, table)
            if kind == "quotes":
                offers.read_quotes(rows, self.pricing.stated)
            elif kind == "packages":
                offers.read_packages(rows, self.pricing.stated)
            else:
                offers.read_discounts(rows)
        discounts = checked_discounts(offers)
        self.findings.raise_problems()
        return Sent(
            quotes=tuple(offers.quotes.values()),
            declined=tuple(lot for _, lot in offers.declined),
            packages=tuple(offers.packages.values()) if "packages" in tables else None,
            discounts=discounts if "discounts" in tables else None,
            bad=tuple(offers.bad),
            warnings=tuple(dict.fromkeys(self.findings.warnings)),
        )

    def _rows(self, kind: str, table: Table) -> Rows:
        table = self._own_columns(table)
        rows = offer_rows(kind, table, _OWN[kind], self.lots, self.pricing, self.findings)
        if kind == "quotes":
            heading = rows.table.columns[rows.roles["price"]]
            if cause := wrong_basis(heading, self.lots.values(), self.headings):
                self.findings.problem(f"{table.source} column {quote(heading)}", cause)
            if changed := _other_quantities(rows, self.lots):
                cause = f"the quantity of {listing(changed)} is not the buyer's, which holds."
                self.findings.warn(table.source, f"{cause} To offer less, give a capacity.")
        return rows

    def _own_columns(self, table: Table) -> Table:
        """Without the supplier's name, and the columns that the buyer filled in."""
        whose = QUOTES.matches(table.columns).get("supplier", [])
        keys = [heading_key(heading) for heading in table.columns]
        dropped = {c for c, heading in enumerate(table.columns) if heading in self.headings}
        if heading_key(PRICE) in keys:
            dropped |= {
                c for c in range(1, keys.index(heading_key(PRICE))) if keys[c] != "quantity"
            }
        else:
            dropped -= {c for found in QUOTES.matches(table.columns).values() for c in found}
        if any(len(table.texts(column)) > 1 for column in set(whose) - dropped):
            raise InputError.at(
                table.source, "these are several suppliers' offers. Keep only yours."
            )
        dropped.update(whose)
        dropped -= {c for c, key in enumerate(keys) if key == heading_key(CAPACITY)}
        if not dropped:
            return table
        rows = [
            Row(r.number, [x for c, x in enumerate(r.cells) if c not in dropped])
            for r in table.rows
        ]
        return replace(
            table, columns=[h for c, h in enumerate(table.columns) if c not in dropped], rows=rows
        )


def _other_quantities(rows: Rows, lots: Mapping[str, Lot]) -> list[str]:
    pairs = ((label_in(rows.cell(r, "lot")), rows.cell(r, "quantity")) for r in rows.table.rows)
    return [
        quote(name)
        for name, cell in (pairs if "quantity" in rows.roles else ())
        if name in lots and re.sub(r"\D", "", label_in(cell)) not in ("", str(lots[name].supply))
    ]


def _pasted(text: str, lots: Sequence[Lot]) -> Table:
    names, lines = Names(lot.name for lot in lots), text.removesuffix("\n").split("\n")
    filled = [line.strip() for line in lines if line.strip()]
    table = read_delimited(text, _PASTED, _OWN["quotes"])
    if _OWN["quotes"].matches(table.columns).keys() >= {"lot", "price"}:
        return table
    separator = next((mark for mark in "\t;" if any(mark in line for line in filled)), None)
    if not separator and any(
        "," in line and names.find(line.split(",")[0].strip('"')) for line in filled
    ):
        if all(map(_is_price, filled)):
            cause = f"{quote(filled[0])} could be a price, or a lot and its price."
            raise InputError.at(_PASTED, f'{cause} Put "price" or "lot,price" in a first line.')
        separator = ","
    if not separator and any(
        names.find(line.rpartition(" ")[0]) for line in filled if not is_amount(line)
    ):
        text, separator = "\n".join("\t".join(line.strip().rsplit(" ", 1)) for line in lines), "\t"
    if not separator:
        return _bare_column(lines, lots, names)
    header = separator.join(_OWN["quotes"].synonyms)
    table = read_delimited(f"sep={separator}\n{header}\n{text}", _PASTED, _OWN["quotes"])
    table = replace(table, rows=[Row(row.number - 2, row.cells) for row in table.rows])
    as_quantities = Rows("quotes", table, {"lot": 0, "quantity": 1})
    has_more = any(label_in(cell) for row in table.rows for cell in row.cells[3:])
    if has_more or (
        table.texts(2) and not _other_quantities(as_quantities, {lot.name: lot for lot in lots})
    ):
        cause = "it is not clear which column has the prices. Paste the headings too"
        raise InputError.at(_PASTED, f"{cause}, or only the lots and their prices.")
    return table


def _bare_column(lines: list[str], lots: Sequence[Lot], names: Names) -> Table:
    """A blank line is no bid, so there must be just one line for each lot."""
    has_heading = not _is_price(lines[0]) and not any(map(str.isdigit, lines[0]))
    cells = lines[has_heading:]
    while len(cells) > len(lots) and not cells[-1].strip() and cells[0].strip():
        cells.pop()
    if len(cells) != len(lots):
        raise InputError.at(
            _PASTED,
            f"there are {counted(len(cells), 'line')} for {counted(len(lots), 'lot')}, so it is "
            'not clear which price is whose. Write "no bid" in the gaps, or paste the lots too.',
        )
    if cells[1:] and all(
        names.find(cell) == lot.name for cell, lot in zip(cells, lots, strict=True)
    ):
        raise InputError.at(_PASTED, "these are the lots' names. Paste their prices too.")
    pairs = enumerate(zip(lots, cells, strict=True), 1 + has_heading)
    rows = [Row(number, [lot.name, cell.strip()]) for number, (lot, cell) in pairs]
    heading = lines[0].strip() if has_heading and "price" in QUOTES.matches(lines[:1]) else "price"
    return Table(_PASTED, ["lot", heading], rows, separator="\t")


def _is_price(text: str) -> bool:
    return is_amount(text) or has_no_price(text) or is_free(text)
