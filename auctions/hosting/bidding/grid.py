"""A supplier's offers as the cells of a grid, with what they have typed over them but not saved."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from typing import NamedTuple

from auctions.files.tables.amounts import DecimalMark
from auctions.files.tenders.cells import price_text
from auctions.files.tenders.sent import Sent, read_typed_offers
from auctions.files.tenders.writer import joined
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding import offers, sheets
from auctions.hosting.bidding.offers import Offered, check_size, lots_in, those
from auctions.hosting.bidding.sheets import Standing
from auctions.hosting.bidding.slips import OwnView, own_view
from mechanisms.formats.tender import Refusal
from mechanisms.model.errors import InputError, Problem
from mechanisms.model.tender import Discount, Offer, Package, Quote

Row = tuple[str, ...]
COLUMNS = {"package": ("lots", "ask"), "discount": ("lots", "at_least", "percent")}
"""Those of the two lists under the prices."""
_LABELS = {"lots": "lots", "ask": "total ask", "at_least": "lots to win", "percent": "percent off"}


@dataclass(frozen=True)
class Edits:
    """The price and capacity of some lots, and all the rows of either list, as they were typed."""

    cells: Mapping[str, Row] = field(default_factory=dict)
    lists: Mapping[str, Sequence[Row]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.cells or self.lists)


class Change(NamedTuple):
    """What saving would do to one offer."""

    kind: str
    old: Offer | None
    new: Offer | None


@dataclass
class Reading:
    """The offers in a grid. A problem's place is a cell: `price-7`, or `package-0-ask`."""

    quotes: dict[str, Quote]
    others: dict[str, Package | Discount] = field(default_factory=dict)
    """By row, such as `package-0`."""
    problems: list[Problem] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)

    @property
    def offers(self) -> list[Offer]:
        """A lot with a bad cell keeps its saved quote."""
        return [*self.quotes.values(), *self.others.values()]


@dataclass(frozen=True)
class Grid:
    """Only edited cells are read, so a long sheet costs little to change."""

    supplier: str
    currency: str
    view: OwnView
    saved: Sequence[Offer]
    edits: Edits = field(default_factory=Edits)
    decimal: DecimalMark | None = None

    @cached_property
    def positions(self) -> Mapping[str, int]:
        """By lot. An amendment moves none."""
        return {name: position for position, name in enumerate(self.view.lots)}

    def cells(self, lot: str) -> Row:
        """The text of its price and its capacity."""
        return self.edits.cells.get(lot) or self._saved_cells(lot)

    def rows(self, kind: str) -> list[Row]:
        """The texts of the packages, or of the discounts."""
        return list(self.edits.lists.get(kind, self._saved_rows[kind]))

    def edited(self, more: Edits) -> "Grid":
        """With these on top. What is just as it was saved is no edit, and so never overwrites a
        change from another tab."""
        cells = {**self.edits.cells, **more.cells}
        lists = {**self.edits.lists, **more.lists}
        check_size(len(lists.get("package", ())), len(lists.get("discount", ())))
        known = (lot for lot in cells if lot in self.view.lots)
        differing = Edits(
            {lot: cells[lot] for lot in known if cells[lot] != self._saved_cells(lot)},
            {kind: rows for kind, rows in lists.items() if [*rows] != [*self._saved_rows[kind]]},
        )
        return replace(self, edits=differing)

    def emptied(self) -> "Grid":
        """With every offer withdrawn."""
        blank: dict[str, Row] = dict.fromkeys(self.view.lots, ("", ""))
        return self.edited(Edits(blank, dict.fromkeys(COLUMNS, ())))

    def filled(self, sent: Sent, *, keep_capacities: bool) -> tuple["Grid", list[Problem], str]:
        """With a paste or an upload in its cells, good or bad. Also its problems, and as text the
        rows that belong to no lot."""
        cells: dict[str, Row] = dict.fromkeys(sent.declined, ("", ""))
        for offer in sent.quotes:
            price, capacity = _texts(offer)
            cells[offer.lot] = price, self.cells(offer.lot)[1] if keep_capacities else capacity
        given = {"package": sent.packages, "discount": sent.discounts}
        lists = {kind: [*map(_texts, own)] for kind, own in given.items() if own is not None}
        problems, strays, listed = [], {}, dict[tuple[str, int], int]()
        for bad in sent.bad:
            kind, place = bad.table.removesuffix("s"), bad.place
            row = tuple(bad.cells.get(c, "") for c in COLUMNS.get(kind, ("price", "capacity")))
            if kind in COLUMNS:
                if (kind, bad.row) not in listed:
                    listed[kind, bad.row] = len(lists[kind])
                    lists[kind].append(row)
                place = f"{kind}-{listed[kind, bad.row]}-{bad.column}"
            elif bad.lot:
                cells[bad.lot], place = row, self._cell(bad.lot, bad.column)
            else:
                strays[bad.row] = "\t".join((bad.cells.get("lot", ""), *row))
            problems.append(Problem(place, bad.cause))
        return self.edited(Edits(cells, lists)), problems, "\n".join(strays.values())

    @cached_property
    def reading(self) -> Reading:
        """What the cells say."""
        found = Reading(dict(self._saved_quotes))
        read = partial(
            read_typed_offers,
            self.supplier,
            [*self.view.lots.values()],
            self.currency,
            self.decimal,
        )
        if self.edits.cells:
            self._take_quotes(read(quotes=[(n, *c) for n, c in self.edits.cells.items()]), found)
        for kind in COLUMNS:
            saved, rows = self._saved_rows[kind], dict(enumerate(self.rows(kind)))
            found.others |= {f"{kind}-{n}": saved[row] for n, row in rows.items() if row in saved}
            if new := {n: row for n, row in rows.items() if row not in saved}:
                _take_others(kind, [*new], read(**{f"{kind}s": [*new.values()]}), found)
        return found

    @property
    def total(self) -> Decimal:
        """Of the quotes, before discounts."""
        return self.view.total([*self.reading.quotes.values()])

    def changes(self) -> list[Change]:
        """From the saved offers to those in the cells."""
        if not self.edits:
            return []
        before, after = ({_subject(o): o for o in own} for own in (self.saved, self.reading.offers))
        pairs = ((before.get(key), after.get(key)) for key in before | after)
        return [
            Change("withdrawn" if not new else "changed" if old else "added", old, new)
            for old, new in pairs
            if not (old and new and _terms(old) == _terms(new))
        ]

    def placed(self, refusals: Sequence[Refusal]) -> Iterator[Problem]:
        """The format's refusals, each at its cell."""
        rows = {offer: row for row, offer in self.reading.others.items()}
        unread = {problem.place.partition("-")[0] for problem in self.reading.problems}
        for refusal in refusals:
            offer, place = refusal.offer, refusal.place
            if isinstance(offer, Quote):
                place = self._cell(offer.lot, refusal.part)
            elif offer in rows and refusal.part:
                place = f"{rows[offer]}-{refusal.part}"
            elif type(offer).__name__.lower() in unread:
                continue  # It may only seem to be withdrawn.
            yield Problem(place, refusal.cause)

    def label(self, place: str) -> str:
        """What a person calls a cell. It is empty for any other place."""
        kind, number, *column = *place.split("-"), ""
        if kind in COLUMNS and number.isdecimal() and column[0] in _LABELS:
            return f"{kind.capitalize()} {int(number) + 1}, {_LABELS[column[0]]}"
        lot = self.lot_at(place)
        return f"{lot}, {kind}" if lot else ""

    def lot_at(self, place: str) -> str | None:
        """The lot whose cell this is."""
        return self._lots_by_cell.get(place)

    def _cell(self, lot: str, column: str) -> str:
        return f"{'capacity' if column == 'capacity' else 'price'}-{self.positions[lot]}"

    def _take_quotes(self, sent: Sent, found: Reading) -> None:
        found.quotes |= {offer.lot: offer for offer in sent.quotes}
        for lot in sent.declined:
            price, capacity = self.cells(lot)
            if not found.quotes.pop(lot, None) and capacity and not price:
                cause = "give a price, or else clear the capacity."
                found.problems.append(Problem(self._cell(lot, "price"), cause))
        found.problems += (Problem(self._cell(b.lot, b.column), b.cause) for b in sent.bad)
        found.guesses += _unplaced(sent)

    def _saved_cells(self, lot: str) -> Row:
        return _texts(offer) if (offer := self._saved_quotes.get(lot)) else ("", "")

    @cached_property
    def _saved_quotes(self) -> Mapping[str, Quote]:
        return {offer.lot: offer for offer in those(Quote, self.saved)}

    @cached_property
    def _saved_rows(self) -> Mapping[str, Mapping[Row, Package | Discount]]:
        rows = defaultdict[str, dict[Row, Package | Discount]](dict)
        for offer in self.saved:
            if not isinstance(offer, Quote):
                rows[type(offer).__name__.lower()][_texts(offer)] = offer
        return rows

    @cached_property
    def _lots_by_cell(self) -> Mapping[str, str]:
        return {
            self._cell(n, column): n for n in self.view.lots for column in ("price", "capacity")
        }


def grid_of(access: BidderAccess, standing: Standing[Offered]) -> Grid:
    """A sheet that is sealed from this link gives way to the offers of the last closed round."""
    view = OwnView({}) if access.auction.state == "draft" else own_view(access, standing)
    saved = view.at_close if standing.offers is None else standing.offers
    return Grid(access.bidder.name, access.auction.currency, view, saved)


def problems_in(access: BidderAccess, grid: Grid) -> list[Problem]:
    """Every cell that cannot be read, and every one that this round would refuse."""
    try:
        refused = [*grid.placed(offers.refusals(access, grid.reading.offers))]
    except InputError as error:
        refused = [*error.problems]
    return [*grid.reading.problems, *refused]


def save(access: BidderAccess, grid: Grid, based_on: int, request_key: str | None) -> None:
    """All of it, or nothing."""

    def check() -> None:
        if problems := problems_in(access, grid):
            raise InputError(*problems)
        if not grid.reading.offers and not access.bidder.version:
            raise InputError.at("", "There is nothing to save yet: give at least one price.")

    if grid.reading.problems:
        check()  # What is left of such a grid could pass for a repeat.
    sheets.save(access, offers.OFFERS, tuple(grid.reading.offers), check, based_on, request_key)


def _take_others(kind: str, numbers: Sequence[int], sent: Sent, found: Reading) -> None:
    bad = {numbers[cell.row - 1] for cell in sent.bad}
    found.problems += (
        Problem(f"{kind}-{numbers[b.row - 1]}-{b.column}", b.cause) for b in sent.bad
    )
    good = [n for n in numbers if n not in bad]
    read: list[Package | Discount] = [*(sent.packages or ()), *(sent.discounts or ())]
    if len(read) < len(good):
        found.problems.append(Problem(f"{kind}s", "two of them have the same lots. Keep one."))
    else:
        found.others |= {f"{kind}-{n}": offer for n, offer in zip(good, read, strict=True)}
    # A discount's own warnings would rest on quotes that were not read with it.
    found.guesses += _unplaced(sent) if kind == "package" else ()


def _unplaced(sent: Sent) -> Iterator[str]:
    """Their rows count only the edited cells, and would mislead."""
    return (warning.partition(": ")[2] for warning in sent.warnings)


def _texts(offer: Offer) -> Row:
    if isinstance(offer, Quote):
        return price_text(offer.price), "" if offer.capacity is None else str(offer.capacity)
    if isinstance(offer, Package):
        return joined(offer.lots), price_text(offer.ask)
    return joined(offer.lots), str(offer.at_least), f"{offer.percent:f}"


def _subject(offer: Offer) -> tuple[type, frozenset[str], int]:
    return type(offer), frozenset(lots_in(offer)), getattr(offer, "at_least", 0)


def _terms(offer: Offer) -> Offer:
    return offer if isinstance(offer, Quote) else replace(offer, lots=())
