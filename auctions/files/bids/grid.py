"""A grid of prices, with lots down the side and bidders along the top, or the other way round."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from auctions.files import limits
from auctions.files.bids.bid_columns import term_of
from auctions.files.bids.bundles import as_mark
from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.direction import check_direction
from auctions.files.bids.grid_corner import PRICE, find_corner, label_in, price_in
from auctions.files.bids.grid_labels import Label, bidder_in, label_of, marked_bidder, side_of
from auctions.files.bids.lines import Account
from auctions.files.bids.quantities import gives_a_quantity, gives_a_volume, multiplies
from auctions.files.findings import Findings
from auctions.files.tables.amounts import AmountReader, DecimalMark
from auctions.files.tables.headers import LOT_TERMS, names_bidders, names_lots
from auctions.files.tables.rule_columns import decides_rows, sets_a_limit, standing_rows
from auctions.files.tables.table import Cell, Row, Table, is_blank
from auctions.files.tables.vocabulary import Meaning, heading_key, is_no_bid, meaning_of, priced_per
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_FAR = 5
"""By this factor a column is out of scale with the others."""


@dataclass(frozen=True)
class Unfolded(Table):
    """A grid as a list. For each cell: its bidder, its lot, the cell, and the lot's terms."""

    across: str = "bidders"
    """What runs along the top."""

    def place(self, row: Row, column: int | None = None) -> str:
        """Where a cell is in the grid."""
        top, side = (0, 1) if self.across == "bidders" else (1, 0)
        if column == side:
            return super().place(row)
        if column is not None and column > 2 and self.across == "bidders":
            return super().place(row, column)
        return f"{super().place(row)}, column {quote(row.cell(top))}"


@dataclass(frozen=True)
class _Strip:
    """A row or a column of the grid. Its cells run across the other way."""

    heading: str
    cells: Sequence[Cell]
    row: Row | None = None

    @property
    def holds_prices(self) -> bool:
        filled = [cell for cell in self.cells if not is_blank(cell)]
        return any(PRICE.fullmatch(str(cell).strip()) for cell in filled) or (
            bool(filled) and all(map(is_no_bid, filled))
        )


def unfolded(
    table: Table,
    catalogue: Catalogue,
    decimal: DecimalMark | None,
    rules: Rules,
    account: Account,
    findings: Findings,
) -> Unfolded | None:
    """A grid as a list of bids, or `None` if the table is no grid."""
    if (corner := find_corner(table, catalogue, decimal)) is None:
        return None
    side, across = corner
    others = [c for c in range(len(table.columns)) if c != side]
    asking = [c for c in others if table.columns[c] not in catalogue.lots]
    table, fallen, obeyed = standing_rows(table, asking, findings)
    if fallen:
        account.skipped["row", "ruled out"] = [row.number for row in fallen]
    others = [column for column in others if column not in obeyed]
    rows = [
        _Strip(label_in(row.cell(side)), [row.cell(column) for column in others], row)
        for row in table.rows
        if not table.overflows(row, findings)
    ]
    columns = [_Strip(table.columns[c], [r.cells[i] for r in rows]) for i, c in enumerate(others)]
    grid = _Grid(table, across, catalogue, decimal, rules, account, findings)
    offering, on = (columns, rows) if across == "bidders" else (rows, columns)
    bidders, terms = grid.bidders(offering)
    lots = grid.lots(on)
    if not bidders or len(bidders if across == "bidders" else lots) < 2:
        return None
    down = lots.values() if across == "bidders" else bidders.values()
    _check_distinct(table, [strip for strip in down if strip.heading])
    limits.refuse_beyond(limits.ROWS, len(bidders) * len(lots), "prices", table.source)
    grid.check_scale(bidders, lots)
    grid.check_direction(table.columns[side], [strip.heading for strip in bidders.values()])
    listed = []
    for index, lot in lots.items():
        for name, bidder in bidders.items():
            cells = [name, lot.heading, bidder.cells[index], *(t.cells[index] for t in terms)]
            row = lot.row or bidder.row
            listed.append(Row(row.number if row else 0, cells))

    price = grid.price_heading([*bidders.values()], terms)
    header = ["bidder", "lots", price, *(term.heading for term in terms)]
    return Unfolded(table.source, header, listed, table.row_word, table.separator, across)


def _check_distinct(table: Table, rows: list[_Strip]) -> None:
    """Names that repeat down the side are those of a list, whose headings are not known."""
    for name, count in Counter(row.heading for row in rows).most_common(1):
        if count > 1:
            raise _repeated(table, name)


def _repeated(table: Table, name: str) -> InputError:
    return InputError.at(
        table.source,
        f"{quote(name)} stands twice. A grid has each lot and each bidder once, and a list has a "
        "header such as bidder,lots,amount.",
    )


@dataclass
class _Grid:
    """Tells a grid's bidders and lots from the totals, terms and remarks among them."""

    table: Table
    across: str
    catalogue: Catalogue
    decimal: DecimalMark | None
    rules: Rules
    account: Account
    findings: Findings

    def bidders(self, strips: list[_Strip]) -> tuple[dict[str, _Strip], list[_Strip]]:
        """The bidders by name, and the strips that give the lots' terms."""
        bidders: dict[str, _Strip] = {}
        terms = []
        per = next(
            (p for s in strips if bidder_in(s.heading) and (p := priced_per(s.heading))), None
        )
        are_bare = any(
            s.holds_prices and label_of(s.heading) is Label.NAME and not bidder_in(s.heading)
            for s in strips
            if s.heading
        )
        for strip in strips:
            heading, label = strip.heading, label_of(strip.heading)
            name = marked_bidder(heading) or (None if strip.row else bidder_in(heading))
            if strip.row and label is Label.DOUBTFUL:
                label = Label.NAME  # The column's own heading says that it holds bidders.
            elif name and are_bare and not marked_bidder(heading):
                label = Label.DOUBTFUL  # Beside "Acme", "Contract rate" is hardly a bidder.
            if self._is_term(heading, per):
                terms.append(strip)
            elif sets_a_limit(heading) or decides_rows(heading):
                self._leave_out(strip, is_rule=True)
            elif not strip.holds_prices or label is Label.FACT or not (heading or bidders):
                self._leave_out(strip)
            elif label is Label.DOUBTFUL or not heading:
                self._refuse(strip, "may be a bidder's prices, or something else.")
            elif (first := bidders.setdefault(name or heading, strip)) is not strip:
                if priced_per(heading) != "whole" or priced_per(first.heading) in (None, "whole"):
                    raise _repeated(self.table, name or heading)
                self._leave_out(strip)
        return bidders, terms

    def lots(self, strips: list[_Strip]) -> dict[int, _Strip]:
        """The lots, by their position."""
        lots = {}
        for index, strip in enumerate(strips):
            label = label_of(strip.heading, among_lots=True)
            is_empty = all(map(is_blank, strip.cells))
            if strip.heading in self.catalogue.lots:
                lots[index] = strip
            elif sets_a_limit(strip.heading) or (strip.row and decides_rows(strip.heading)):
                self._leave_out(strip, is_rule=True)
            elif label is Label.FACT or (is_empty and strip.row) or self._is_aside(strip):
                self._leave_out(strip)
            elif self.catalogue.open_ended and (label is Label.DOUBTFUL or _may_be_a_fact(strip)):
                cause = f"{quote(strip.heading)} may be a lot, or something else."
                raise InputError.at(self.table.source, f"{cause} Delete it, or list the lots.")
            else:
                lots[index] = strip
        return lots

    def price_heading(self, bidders: list[_Strip], terms: list[_Strip]) -> str:
        """What a list would call the prices. Beside a volume they are per unit."""
        said = {priced_per(s.heading) for s in bidders if bidder_in(s.heading) and not s.row}
        if len(said - {None}) > 1:
            raise InputError.at(self.table.source, "give all the prices per unit, or all in total.")
        if per := next(iter(said - {None}), None):
            return {"whole": "total", "load": "rate"}.get(per, f"price per {per}")
        counts = [term for term in terms if gives_a_quantity(term.heading)]
        if self.rules.procurement:
            return "rate"
        if counts and any(str(cell).strip() not in ("", "1") for cell in counts[0].cells):
            raise InputError.at(
                self.table.source,
                f"it is not clear what a price beside {quote(counts[0].heading)} is for. Head that "
                '"supply" if it buys one unit, or "volume" if it is per unit for them all; delete '
                "it if a price is for the whole lot.",
            )
        sizes = [*(term.heading for term in terms), *self.catalogue.listed.sizes]
        return "rate" if any(map(gives_a_volume, sizes)) else "amount"

    def check_direction(self, corner: str, headings: list[str]) -> None:
        """Suppliers, or carriers on lanes, are named in the corner or along the top."""
        kinds = [word for heading in headings for word in heading.split() if names_bidders(word)]
        who = corner if self.across == "lots" else next(iter(kinds), "")
        costs = [h for h in headings if bidder_in(h) and re.search("(?i)cost|quote|rate|ask", h)]
        is_freight = heading_key(corner).startswith("lane") and self.across == "bidders"
        if self.rules.procurement:
            check_direction(who, corner, "price", self.rules, self.table.source, self.findings)
            return
        trial = Findings()
        check_direction(who, corner, "price", self.rules, self.table.source, trial)
        if trial.problems or costs or is_freight:
            sign = who if trial.problems else next(iter(costs), corner)
            self.findings.problem(
                self.table.source,
                f"{quote(sign)} speaks of suppliers, and in a sale the highest price would win. "
                f"Run it as a procurement{cures().option('--procurement')}, or write only "
                '"lot" and "bidder".',
            )

    def check_scale(self, bidders: dict[str, _Strip], lots: dict[int, _Strip]) -> None:
        """Refuse a column whose numbers are not of the size of prices, whatever its heading."""
        cells = [[strip.cells[index] for index in lots] for strip in bidders.values()]
        number = AmountReader((c for own in cells for c in own), self.decimal, self.table.separator)
        prices = [[price_in(number, cell) for cell in own] for own in cells]
        by_lot = [[price for price in own if price] for own in zip(*prices, strict=True)]
        if self.across == "lots":
            largest = max((min(own) for own in by_lot if own), default=0)
            for lot, own in zip(lots.values(), by_lot, strict=True):
                are_counts = own and all(n == int(n) and n <= 20 for n in own)
                are_marks = own and all(as_mark(cell) is not None for cell in lot.cells)
                is_unlisted = self.catalogue.open_ended and are_counts and largest >= 10 * max(own)
                if (are_marks and largest > 1) or is_unlisted:
                    raise InputError.at(
                        self.table.source,
                        f'no column is named "amount", and {quote(lot.heading)} seems to count '
                        'units. Head the money "amount"; if all are prices, list the lots.',
                    )
            return
        ranked = [sorted(own) for own in by_lot]
        for strip, own in zip(bidders.values(), prices, strict=True):
            ratios = [p / _middle(r, p) for p, r in zip(own, ranked, strict=True) if p and r[1:]]
            is_far = ratios and (median(ratios) > _FAR or median(ratios) * _FAR < 1)
            if is_far and bidder_in(strip.heading) is None and not side_of([strip.heading]):
                self._refuse(strip, "is far from the other prices, and may be no bidder.")

    def _is_term(self, heading: str, per: str | None) -> bool:
        is_ceiling = "ceiling" in LOT_TERMS.matches([heading])
        return (
            bool(term_of(heading, self.rules))
            or is_ceiling
            or (multiplies(heading, per) or multiplies(heading, "unit"))
        )

    def _is_aside(self, strip: _Strip) -> bool:
        """A row of remarks, or a column of them or of a fact about the bidders."""
        if not strip.holds_prices:
            return not all(map(is_blank, strip.cells)) or not strip.heading
        if strip.row:
            return False
        is_remark = meaning_of(strip.heading) in (Meaning.REMARK, Meaning.ID)
        is_unlisted_fact = not self.catalogue.open_ended and _may_be_a_fact(strip)
        return not strip.heading or is_remark or is_unlisted_fact

    def _leave_out(self, strip: _Strip, *, is_rule: bool = False) -> None:
        if all(map(is_blank, strip.cells)) and not strip.row:
            return
        if is_rule and not self._is_extreme(strip):
            self.findings.problem(
                self.table.source,
                f"{quote(strip.heading)} looks like a rule that would not be kept. Delete it; if "
                f"it is a bidder, write {quote(f'Bidder: {strip.heading}')}.",
            )
        elif strip.row:
            is_named = strip.holds_prices and strip.heading
            why = f"headed {quote(strip.heading)}" if is_named else "with no prices"
            self.account.skipped["row", why].append(strip.row.number)
        else:
            self.account.unread.append(quote(strip.heading))

    def _is_extreme(self, strip: _Strip) -> bool:
        """Whether a `Min` or `Max` only repeats prices that stand beside it."""
        if strip.row:
            rows = [row for row in self.table.rows if row is not strip.row]
            beside = [{row.cell(c) for row in rows} for c in range(len(self.table.columns))]
            pairs = zip(strip.row.cells, beside, strict=False)
            return sum(not is_blank(cell) and cell not in others for cell, others in pairs) <= 1
        pairs_in_rows = zip(strip.cells, self.table.rows, strict=False)
        is_named = heading_key(strip.heading).startswith(("min", "max"))
        return is_named and all(
            is_blank(cell) or list(row.cells).count(cell) > 1 or _is_total(row)
            for cell, row in pairs_in_rows
        )

    def _refuse(self, strip: _Strip, doubt: str) -> None:
        raise InputError.at(
            self.table.source,
            f"the column {quote(strip.heading)} {doubt} If it is a bidder's, head it "
            f'{quote("Bidder: " + (strip.heading or "name"))}; if not, head it "note".',
        )


def _may_be_a_fact(strip: _Strip) -> bool:
    """Along the top, `Rating` may be a fact about the bidders, where `Zone 2` is a lot."""
    is_numbered = any(map(str.isdigit, strip.heading)) or names_lots(strip.heading)
    return not strip.row and not is_numbered and label_of(strip.heading) is Label.FACT


def _is_total(row: Row) -> bool:
    return any(label_of(str(cell), among_lots=True) is Label.FACT for cell in row.cells[:2])


def _middle(ranked: list[Decimal], without: Decimal) -> Decimal:
    """The middle one of the other prices for a lot."""
    half = (len(ranked) - 1) // 2
    return ranked[half] if ranked[half] < without else ranked[half + 1]
