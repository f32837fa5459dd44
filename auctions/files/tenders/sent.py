"""One supplier's offers, as they were uploaded, pasted or typed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from auctions.files import limits
from auctions.files.findings import Findings, listing
from auctions.files.loading import Upload
from auctions.files.parsing.json_rows import read_records
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Row, Table
from auctions.files.tables.vocabulary import heading_key
from auctions.files.tenders.discounts import checked_discounts
from auctions.files.tenders.layouts import LAYOUTS, QUOTES, of_one_supplier
from auctions.files.tenders.lots import wrong_basis
from auctions.files.tenders.offer_rows import BadCell, OfferReader, Rows
from auctions.files.tenders.offer_tables import offer_rows
from auctions.files.tenders.pasted import MOST_ROWS, other_quantities, pasted_quotes
from auctions.files.tenders.sources import Sources
from auctions.files.tenders.supplier_workbook import CAPACITY, PRICE
from auctions.files.tenders.suppliers import Spellings
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.limits import details_of
from mechanisms.model.tender import Discount, Offer, Package, Quote
from mechanisms.wording.quoting import quote

MOST_OTHER_OFFERS = 1_000
_SHARE_OF_LIMITS = 0.05
_OWN = {kind: of_one_supplier(LAYOUTS[kind]) for kind in ("quotes", "packages", "discounts")}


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
    return reading.sent({kind: part.filled(_OWN[kind]) for kind, part in found.items()})


def read_pasted_offers(
    text: str, supplier: str, lots: Sequence[Lot], currency: str, decimal: DecimalMark | None = None
) -> Sent:
    """Rows of a lot, a price and perhaps a capacity; or one price for each lot, in their order."""
    return _Reading(supplier, lots, currency, decimal).sent({"quotes": pasted_quotes(text, lots)})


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

    def sent(self, tables: Mapping[str, Table | None]) -> Sent:
        offers = self.offers
        for kind in _OWN:
            if not (table := tables.get(kind)) or not table.rows:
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
            if changed := other_quantities(rows, self.lots):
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
