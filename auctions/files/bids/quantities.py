"""Quantities, volumes and prices per unit, turned into bundles with one amount each.

A *quantity* is some of a lot's identical units, and other bidders may win the rest. A *volume* is
the size of a lot that goes to one bidder whole, as the loads on a freight lane do.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.bids.lines import Account, Line
from auctions.files.findings import CellError, Findings
from auctions.files.tables.amounts import AmountReader, DecimalMark, within_limits
from auctions.files.tables.headers import QUANTITY
from auctions.files.tables.table import Table, is_blank
from auctions.files.tables.vocabulary import (
    MEASURES,
    VOLUMES,
    all_words,
    heading_words,
    priced_per,
    word_set,
)
from mechanisms.model.errors import InputError
from mechanisms.model.rules import Rules
from mechanisms.wording.cures import cures
from mechanisms.wording.quoting import quote

_COUNTS = word_set(f"{QUANTITY} blocks licences licenses")
_BESIDE = word_set(
    "annual yearly monthly weekly est estimated expected forecast total number no of per year "
    "yr month week wk avg average bid requested wanted offered needed order in area size net"
)
_EXACT = Context(prec=80)
_PLAINLY_MANY = 50
"""With such a volume, a price for one unit cannot be mistaken for a price for all."""


def _is_about(heading: str, nouns: frozenset[str]) -> bool:
    words = set(heading_words(heading))
    return bool(words & nouns) and words <= nouns | _BESIDE | MEASURES


def gives_a_quantity(heading: str) -> bool:
    """Whether a heading counts units, as `Qty` does."""
    return _is_about(heading, _COUNTS)


def gives_a_volume(heading: str) -> bool:
    """Whether a heading gives a lot's volume, as `Annual loads` does."""
    return _is_about(heading, VOLUMES)


def gives_a_size(heading: str) -> bool:
    """Whether it gives a volume, or a measure such as `Acres` or `Area (ha)`."""
    words = set(all_words(heading))
    is_measure = bool(words & MEASURES) and words <= MEASURES | _BESIDE | {"distance", "weight"}
    return is_measure or gives_a_volume(heading)


def multiplies(heading: str, per: str | None) -> bool:
    """Whether a price per this is to be multiplied by the column with this heading."""
    if per in (None, "whole", "unit", "load"):
        return gives_a_volume(heading) or gives_a_quantity(heading)
    named = any(word in (per, f"{per}s", f"{per}age") for word in all_words(heading))
    return named and (gives_a_size(heading) or gives_a_quantity(heading))


def times(price: Decimal, size: Decimal | int) -> Decimal:
    """A price for so many units, exactly."""
    return within_limits(_EXACT.multiply(price, size))


@dataclass
class Quantities:
    """Gives each line its units and its whole amount, and each lot its whole reserve."""

    table: Table
    roles: dict[str, int]
    catalogue: Catalogue
    decimal: DecimalMark | None
    rules: Rules
    account: Account
    findings: Findings
    _volumes: dict[str, Decimal] = field(default_factory=dict)
    _are_listed: bool = False

    def apply(self, lines: list[Line]) -> None:
        """Change the lines in place."""
        price = self.table.columns[self.roles["amount"]]
        problems = len(self.findings.problems)
        per, counts = priced_per(price), self._counts(lines)
        if per is None and counts:
            per = self._basis(lines, counts)
            counts = counts if per else {}
        is_per_unit = per not in (None, "whole")
        source = self._listed_volumes(per)
        if counts:
            source = quote(self.table.columns[self.roles["quantity"]])
            self._find_volumes(lines, counts, is_per_unit)
        elif per in ("unit", "load") and not source and "quantity" not in self.roles:
            source = self._supplies_as_volumes(lines)
        if not counts and not source and per != "unit":
            self._scale_reserves(lines, per)
            return
        if len(self.findings.problems) > problems:
            return
        for line in lines:
            try:
                self._complete(line, counts.get(id(line)), is_per_unit)
            except CellError as error:
                self.findings.problem(self.table.place(line.row), error)
        if is_per_unit:
            self.account.taken.append(f"it is multiplied by {source or 'its number of units'}")
        elif counts:
            self.account.taken.append(f"it is for the whole of its {source}")
        else:
            self.account.taken.append(f"it is for a whole lot, and not multiplied by {source}")
        self._scale_reserves(lines, per)

    def _counts(self, lines: list[Line]) -> dict[int, Decimal]:
        """Each line's number in the column of quantities, unless all just count their lots."""
        if (column := self.roles.get("quantity")) is None:
            return {}
        cells = (line.row.cell(column) for line in lines)
        number = AmountReader(cells, self.decimal, self.table.separator)
        given = [line for line in lines if not is_blank(line.row.cell(column))]
        trial = Findings()
        counts = {id(n): self.table.read(n.row, column, number, trial) for n in given}
        heading, price = self.table.columns[column], self.table.columns[self.roles["amount"]]
        if trial.problems and gives_a_volume(heading) and priced_per(price) in (None, "whole"):
            self.account.unread.append(quote(heading))  # As in "75 cl", or "Vol. II".
            return {}
        self.findings.problems += trial.problems
        number.report(self.table.source, self.findings)
        is_idle = all(counts[id(n)] == len(n.lots) for n in given) or (
            all(count == 1 for count in counts.values())
        )
        return {} if is_idle else {key: n for key, n in counts.items() if n is not None}

    def _basis(self, lines: list[Line], counts: dict[int, Decimal]) -> str | None:
        """What a plain `price` beside a quantity is for. Only a column of totals can tell."""
        price, quantity = (self.table.columns[self.roles[r]] for r in ("amount", "quantity"))
        priced = [(n, n.amount) for n in lines if n.amount is not None and id(n) in counts]
        for column, heading in enumerate(self.table.columns):
            if priced_per(heading) == "whole" and column not in self.roles.values():
                cells = [line.row.cell(column) for line, _ in priced]
                total = AmountReader(cells, self.decimal, self.table.separator)
                try:
                    if [*map(total, cells)] == [times(a, counts[id(n)]) for n, a in priced]:
                        return "unit"
                except CellError:
                    continue
        if gives_a_quantity(quantity) or self.rules.procurement:
            raise InputError.at(
                self.table.source,
                f"{quote(price)} may be for one unit, or for the whole {quote(quantity)}. "
                'Head it "unit price" or "total".',
            )
        self.account.unread.append(quote(quantity))
        return None

    def _listed_volumes(self, per: str | None) -> str:
        """Take the volumes from the table of lots, and name their column."""
        sizes, price = self.catalogue.listed.sizes, self.table.columns[self.roles["amount"]]
        fitting = [heading for heading in sizes if multiplies(heading, per)]
        others = [c for i, c in enumerate(self.table.columns) if i != self.roles.get("quantity")]
        unused = [h for h in (*sizes, *others) if h not in fitting and multiplies(h, "unit")]
        if per not in (None, "whole") and (rival := [*fitting[1:], *unused]):
            raise InputError.at(
                self.table.source,
                f"it is not clear whether to multiply {quote(price)} by {quote(rival[0])}. Give "
                'each bid\'s "total", or a "unit price" and one "volume".',
            )
        reserve_per = priced_per(self.catalogue.listed.headings.get("reserve", ""))
        idle = [h for h in sizes if h not in fitting and not multiplies(h, reserve_per)]
        self.account.unread += [f"{quote(heading)} of the lots" for heading in idle]
        if not fitting:
            return ""
        self._volumes, self._are_listed = dict(sizes[fitting[0]]), True
        return f"the lots' {quote(fitting[0])}"

    def _find_volumes(self, lines: list[Line], counts: dict[int, Decimal], per_unit: bool) -> None:
        """A number that every bid on a lot shares is its volume, if that is all there is of it."""
        seen: defaultdict[str, set[Decimal]] = defaultdict(set)
        for line in lines:
            if len(line.lots) == 1 and id(line) in counts:
                seen[line.lots[0]].add(counts[id(line)])
        is_size = not gives_a_quantity(self.table.columns[self.roles["quantity"]])
        may_be_size = is_size or (
            "supply" not in self.catalogue.listed.headings
            and (self.rules.procurement or not self.catalogue.open_ended)
            and not self.catalogue.settled
        )
        for name, (size, *others) in seen.items():
            lot = self.catalogue.lots[name]
            if others:
                continue
            if lot.supply <= 1 and may_be_size:
                self._volumes.setdefault(name, size)
            elif lot.supply == size and per_unit and not self.catalogue.settled:
                self._volumes[name] = size
                self.catalogue.lots[name] = replace(lot, supply=1)

    def _supplies_as_volumes(self, lines: list[Line]) -> str:
        """A supplier who gives only a unit price offers the whole quantity that is wanted."""
        heading, lots = self.catalogue.listed.headings.get("supply", ""), self.catalogue.lots
        if any(len(set(line.lots)) < len(line.lots) for line in lines):
            return ""
        if all(lots[name].supply <= 1 for line in lines for name in line.lots):
            return ""
        if not gives_a_quantity(heading):
            self.account.taken.append("it is for one unit of each lot")
            return ""
        if not self.rules.procurement:
            raise InputError.at(
                self.table.source,
                f"a bid may be for one unit of a lot, or for its whole {quote(heading)}. Give the "
                'bids a "quantity", or head that of the lots "volume" if each is sold whole.',
            )
        self._volumes = {name: Decimal(lot.supply or 1) for name, lot in lots.items()}
        lots |= {name: replace(lot, supply=min(lot.supply, 1)) for name, lot in lots.items()}
        return f"the lots' {quote(heading)}"

    @property
    def _needs_volumes(self) -> bool:
        """Where some lots have one, or were meant to, a lot without one is an oversight."""
        return bool(self._volumes or self._are_listed)

    def _complete(self, line: Line, count: Decimal | None, is_per_unit: bool) -> None:
        if line.amount is None and count is None:
            return
        size: Decimal | int = len(line.lots)
        if all(name in self._volumes for name in line.lots):
            size = sum(self._volumes[name] for name in line.lots)
            if count not in (None, size) and (is_per_unit or not line.lots[1:]):
                raise CellError(f"this is for {count}, and the volume of its lots is {size}.")
        elif count is not None:
            size = count
            if gives_a_quantity(self.table.columns[self.roles["quantity"]]) or not line.lots[1:]:
                self._take_units(line, count)
            elif is_per_unit and any(self.catalogue.lots[name].reserve for name in line.lots):
                raise CellError(
                    "each of these lots needs a volume of its own, in the list of lots."
                )
        elif is_per_unit and (self._needs_volumes or "quantity" in self.roles):
            lacking = next(name for name in line.lots if name not in self._volumes)
            if self._needs_volumes or is_blank(line.row.cell(self.roles["quantity"])):
                cause = f"the price is per unit, and lot {quote(lacking)} has no volume."
                raise CellError(
                    f"{cause} {self.catalogue.listed.unreadable.get(lacking, '')}".strip()
                )
        if is_per_unit and line.amount is not None:
            line.amount = times(line.amount, size) if size else None

    def _take_units(self, line: Line, count: Decimal) -> None:
        if not count:
            line.amount = None
        elif count != 1 and line.lots[1:]:
            raise CellError(
                f"{quote(count)} may be of each lot, or of all. Write 3×A+2×B under the lots."
            )
        elif count != int(count):
            raise CellError(f"{quote(count)} is not a whole number of units.")
        elif (
            count > 1
            and self.catalogue.open_ended
            and not self.catalogue.listed.headings.get("supply")
        ):
            raise CellError(
                f"a bid takes one unit of each of its lots, not {quote(count)}, unless "
                f"{cures().lots_table} gives their supply."
            )
        elif count > 1:
            line.lots = self.catalogue.units({line.lots[0]: int(count)})

    def _scale_reserves(self, lines: list[Line], per: str | None) -> None:
        """A reserve is for what the prices are for, unless its own heading says otherwise."""
        heading, lots = self.catalogue.listed.headings.get("reserve"), self.catalogue.lots
        own = priced_per(heading or "")
        listed = (s for h, s in self.catalogue.listed.sizes.items() if own and multiplies(h, own))
        volumes = next(listed, self._volumes)
        sized = {n: v for n, v in volumes.items() if v and v != 1 and n in lots and lots[n].reserve}
        if not heading or not sized:
            return
        term = self.rules.words.reserve
        is_per_unit = (own or per) not in (None, "whole")
        if is_per_unit and per is None:
            raise InputError.at(
                self.table.source,
                f"{quote(heading)} is for one unit, and so may the prices be. Head them "
                '"unit price" or "total".',
            )
        if own is None and (is_per_unit or self.rules.procurement):
            is_per_unit = self._by_size(lines, sized, is_per_unit)
        if is_per_unit:
            for name, volume in sized.items():
                whole = _EXACT.multiply(lots[name].reserve, volume)
                try:
                    lots[name] = replace(lots[name], reserve=within_limits(whole))
                except CellError as error:
                    self.findings.problem(f"the {term} of lot {quote(name)}", error)
        self.account.taken.append(
            f"each {term} is per unit, and is multiplied by its lot's size"
            if is_per_unit
            else f"each {term} is for a whole lot"
        )

    def _by_size(self, lines: list[Line], sized: dict[str, Decimal], per_unit: bool) -> bool:
        """Whether the reserves are for one unit: as the prices are, unless their size says not."""
        totals = defaultdict(list)
        for line in lines:
            if len(line.lots) == 1 and line.lots[0] in sized and line.amount:
                totals[line.lots[0]].append(line.amount)
        odd = plain = 0
        for name, amounts in totals.items():
            reserve, volume, low = self.catalogue.lots[name].reserve, sized[name], min(amounts)
            otherwise = low if per_unit else low / volume
            plain += volume >= _PLAINLY_MANY and otherwise / 3 <= reserve <= otherwise * 3
            if per_unit:
                odd += reserve >= max(2 * max(amounts) / volume, low / 2)
            else:
                odd += otherwise / 2 <= reserve <= low / 2
        if plain == len(totals) > 0:
            return not per_unit
        if 2 * odd > len(totals):
            heading, term = self.catalogue.listed.headings["reserve"], self.rules.words.reserve
            raise InputError.at(
                self.table.source,
                f"{quote(heading)} may be for one unit, or for a lot's whole volume. Head it "
                f'"{term} per unit" or "total {term}".',
            )
        return per_unit
