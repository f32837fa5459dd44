"""Reading a bid book: tell the format from the content, and hand it to that format's reader."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from typing_extensions import TypeIs

from auctions.files import limits
from auctions.files.bids.bid_table import best_on_each_bundle, read_bid_table
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.cats import has_counts_first, looks_like_cats, read_cats
from auctions.files.bids.lot_table import read_lot_table
from auctions.files.bids.sats import is_nested, looks_like_sats, sats_table
from auctions.files.bids.sheet_checks import check_bid_sheet
from auctions.files.findings import Findings, listing
from auctions.files.loading import File, Upload, load, name_of
from auctions.files.parsing.delimited import read_delimited
from auctions.files.parsing.encoding import read_text
from auctions.files.parsing.json_rows import (
    json_values,
    lists_among,
    looks_like_json,
    read_records,
    records_under,
)
from auctions.files.parsing.workbook import (
    ZIP,
    bid_sheet,
    lot_sheet,
    read_sheets,
    say_what_was_read,
)
from auctions.files.tables.amounts import DecimalMark
from auctions.files.tables.headers import BIDS, LOTS
from auctions.files.tables.names import warn_of_lookalikes
from auctions.files.tables.pricing import Pricing
from auctions.files.tables.table import Table
from mechanisms.model.bidbook import Bid, BidBook, reading_order
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.quoting import quote

Source: TypeAlias = File | Iterable[object]
"""A file's path, or its rows as dictionaries or tuples."""


def read_book(
    bids: Source,
    lots: Source | None,
    rules: Rules,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    currency: str | None = None,
    picked_by: Collection[str] = (),
    in_order: bool = False,
) -> BidBook:
    """A book from a file of any format, or from rows. Raises `InputError` with every bad row.

    `picked_by` has the further columns of the lots that are of use, without case. Bids that are
    read `in_order` stay in that of their rows, and repeats of a bid are kept.
    """
    if decimal not in (None, "point", "comma"):
        raise InputError.at("--decimal", f'{quote(decimal)} is neither "point" nor "comma".')
    reading = _Reading(
        decimal, encoding, sheet, rules, Pricing.given(currency), picked_by, in_order
    )
    try:
        if lots is not None:
            reading.use_lots(reading.lot_table(lots))
        found = reading.bids(bids)
    except InputError as error:
        raise InputError(*reading.findings.problems, *error.problems) from None
    return reading.pricing.priced(reading.book(found, source_name(bids, "bids")))


def book_from(
    bids: BidBook | Source,
    lots: Source | None,
    rules: Rules,
    *,
    currency: str | None = None,
    **how: Any,
) -> BidBook:
    """A book as it is, or else read."""
    if not isinstance(bids, BidBook):
        return read_book(bids, lots, rules, currency=currency, **how)
    if lots is not None:
        raise InputError.at("lots", "a BidBook already has its lots. Give them to read_bids.")
    if currency is None or currency == bids.currency:
        return bids
    if bids.currency:
        cause = f"this BidBook is in {bids.currency} already. Give the currency to read_bids."
        raise InputError.at("currency", cause)
    return Pricing.given(currency).priced(bids)


@dataclass
class _Reading:
    """What has been learnt so far from one set of bids and lots."""

    decimal: DecimalMark | None
    encoding: str | None
    sheet: str | None
    rules: Rules
    pricing: Pricing
    picked_by: Collection[str]
    in_order: bool
    findings: Findings = field(default_factory=Findings)
    catalogue: Catalogue = field(default_factory=Catalogue)

    def lot_table(self, source: Source) -> Table:
        name = source_name(source, "lots")
        if not is_file(source):
            return read_records(source, name, "entry", LOTS, self.findings)
        data = load(source).data
        if data.startswith(ZIP):
            sheets = read_sheets(data, name)
            chosen = lot_sheet(sheets, name) or min(sheets, key=lambda s: (not s.grid, s.hidden))
            say_what_was_read(sheets, [chosen], name, self.findings)
            return chosen.table(LOTS)
        text = read_text(data, name, self.encoding, self.findings)
        if looks_like_json(text):
            lists = self._json_lists(text, name)
            return read_records(records_under("lots", lists), name, "lot", LOTS, self.findings)
        return read_delimited(text, name, LOTS)

    def use_lots(self, table: Table) -> None:
        self.pricing.look_at(table, LOTS)
        lots = read_lot_table(
            table,
            self.decimal,
            self.findings,
            self.rules,
            self.pricing.stated,
            picked_by=self.picked_by,
        )
        self.catalogue = Catalogue.closed(lots, self.rules.words)

    def bids(self, source: Source) -> list[Bid]:
        name = source_name(source, "bids")
        if not is_file(source):
            table = self._from_records(source, name, "entry")
        elif (data := load(source).data).startswith(ZIP):
            table = self._from_workbook(data, name)
        elif looks_like_json(text := read_text(data, name, self.encoding, self.findings)):
            table = self._from_json(text, name)
        elif looks_like_cats(text) or has_counts_first(text):
            return read_cats(text, name, self.catalogue, self.decimal, self.findings, self.rules)
        else:
            table = read_delimited(text, name, BIDS)
        if not table.columns:
            return []
        self.pricing.look_at(table, BIDS)
        return read_bid_table(
            table,
            self.catalogue,
            self.decimal,
            self.findings,
            self.rules,
            self.pricing.stated,
            in_order=self.in_order,
        )

    def book(self, bids: list[Bid], source: str) -> BidBook:
        self.findings.raise_problems()
        if not bids:
            raise InputError.at(source, "there are no bids.")
        limits.refuse_beyond(limits.LOTS, len(self.catalogue.lots), "lots", source)
        lots = sorted(self.catalogue.lots, key=reading_order)
        warn_of_lookalikes(sorted({bid.bidder for bid in bids}), "bidders", source, self.findings)
        if self.rules.or_groups and not any(bid.group for bid in bids):
            self.findings.warn(source, 'no bid has a "group", so each bidder has just one.')
        if self.rules.procurement and (
            free := [n for n in lots if not self.catalogue.lots[n].reserve]
        ):
            cause = (
                f"in a procurement every lot needs a ceiling, and {listing([*map(quote, free)])}"
            )
            raise InputError.at("--lots", f"{cause} {'have' if free[1:] else 'has'} none.")
        warn_of_lookalikes(lots, "lots", source, self.findings)
        return BidBook(
            lots=tuple(self.catalogue.lots[name] for name in lots),
            bids=tuple(bids)
            if self.in_order
            else best_on_each_bundle(bids, source, self.findings, self.rules),
            procurement=self.rules.procurement,
            warnings=tuple(self.findings.warnings),
            reading=tuple(self.findings.reading),
        )

    def _from_workbook(self, data: bytes, name: str) -> Table:
        sheets = read_sheets(data, name)
        chosen = bid_sheet(sheets, self.sheet, name)
        others = (sheet for sheet in sheets if sheet is not chosen)
        with_lots = lot_sheet(others, name) if self.catalogue.open_ended else None
        say_what_was_read(sheets, [chosen, *filter(None, [with_lots])], name, self.findings)
        if with_lots:
            self.findings.warn(with_lots.source, "took supplies and reserves from this sheet.")
            self.use_lots(with_lots.table(LOTS))
        table = chosen.table(BIDS)
        check_bid_sheet(table, self.findings)
        return table

    def _from_json(self, text: str, name: str) -> Table:
        lists = self._json_lists(text, name)
        if self.catalogue.open_ended and lists.get("lots"):
            self.use_lots(read_records(lists["lots"], name, "lot", LOTS, self.findings))
        return self._from_records(records_under("bids", lists), name, "bid")

    def _json_lists(self, text: str, name: str) -> dict[str, list[object]]:
        values = json_values(text, name)
        whole = values[0] if len(values) == 1 and isinstance(values[0], dict) else {}
        self.pricing.state(str(whole.get("currency", "")), name)
        if "bidder" in whole and is_nested(whole) and "lots" not in whole:
            return {"": values}
        if isinstance(bidders := whole.get("bidders"), list) and looks_like_sats(bidders):
            values = [{"bids": bidders, **whole}]
        return lists_among(values, name)

    def _from_records(self, records: Iterable[object], name: str, word: str) -> Table:
        if isinstance(records, list) and looks_like_sats(records):
            return sats_table(records, name, self.findings, has_lots=not self.catalogue.open_ended)
        return read_records(records, name, word, BIDS, self.findings)


def source_name(source: Source, otherwise: str) -> str:
    """What messages call a file, or rows in memory."""
    return name_of(source) if is_file(source) else otherwise


def is_file(source: object) -> TypeIs[File]:
    """Whether it is a path or an upload."""
    return isinstance(source, str | os.PathLike | Upload)
