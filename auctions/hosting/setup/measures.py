"""Amounts by a measure of the lots, such as so much an acre. Only totals are ever bid."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from auctions.files.findings import CellError
from auctions.files.tables.amounts import AmountReader
from auctions.hosting.setup import details, fields
from auctions.storage.tables import Auction
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.money import Unit
from mechanisms.wording.quoting import quote

_NUMBER = re.compile(r"(?:[±~]|\+/-)? *([0-9.,' ]*[0-9]) *(?:±|\+/-)? *([^\d]*)")
_AREA = re.compile(r"acre|hectare|area|\b(ha|ac)\b", re.IGNORECASE)
_PLURALS = {"acreage": "acres", "area": "units of area", "size": "units of size"}


@dataclass(frozen=True)
class Measure:
    """A column in which every lot has a number above 0."""

    heading: str
    sizes: Mapping[str, Decimal]
    money: Unit
    procurement: bool = False

    @property
    def units(self) -> str:
        """`acres` for the heading `Acres`, and `ha` for `Area (ha)`."""
        within = re.search(r"\((.+)\)", self.heading)
        name = within[1] if within else self.heading.replace("_", " ")
        name = name.lower() if name.istitle() or len(name) > 4 else name
        return _PLURALS.get(name, name)

    @property
    def unit(self) -> str:
        """`acre`."""
        return re.sub(r"(?<=\w\w[^s])s(?=$| of )", "", self.units).replace("feet", "foot")

    def size(self, lots: Iterable[str]) -> Decimal:
        """That of these lots together."""
        return sum((self.sizes[lot] for lot in lots), Decimal(0))

    def words(self, lots: Iterable[str]) -> str:
        """`160 acres`."""
        size = self.size(lots)
        return f"{size.normalize():,f} {self.unit if size == 1 else self.units}"

    def rate(self, amount: Decimal, lots: Iterable[str]) -> Decimal:
        """An amount for each unit of the measure, to the nearest that can be paid."""
        return self._divided(amount, lots, round)

    def level_rate(self, level: Decimal, lots: Iterable[str]) -> Decimal:
        """The same for a level, rounded so that the `total` at this rate still meets it."""
        return self._divided(level, lots, floor if self.procurement else ceil)

    def total(self, rate: Decimal, lots: Iterable[str]) -> Decimal:
        """What a rate comes to."""
        exact = Fraction(rate) * Fraction(self.size(lots))
        return self.money.amount(round(exact * 10**self.money.decimals))

    def _divided(
        self, amount: Decimal, lots: Iterable[str], rounded: Callable[[Fraction], int]
    ) -> Decimal:
        return self.money.amount(rounded(self.money.count(amount) / Fraction(self.size(lots))))


def measure_of(auction: Auction, lots: Sequence[Lot]) -> Measure | None:
    """The auction's measure, if it has one and all these lots can be measured by it."""
    if heading := auction.settings.get("measure"):
        with suppress(CellError):
            sizes = sizes_in(heading, lots)
            return Measure(heading, sizes, auction.paid_in.unit, auction.rules.procurement)
    return None


def read_amount(
    text: str, per_measure: bool, lots: Sequence[str], auction: Auction, measure: Measure | None
) -> Decimal:
    """The total that a bidder means, who typed either that or a rate."""
    amount = fields.read_one("amount", fields.amount(auction.paid_in), text)
    if not per_measure:
        return amount
    if measure is None:
        raise InputError.at("amount", "this auction's lots have no measure, so give the total.")
    return measure.total(amount, lots)


def sizes_in(heading: str, lots: Sequence[Lot]) -> dict[str, Decimal]:
    """Each lot's number in a column, which may be written `80.5 ac` or `±80`."""
    texts = {lot.name: dict(lot.details).get(heading, "") for lot in lots if lot.supply}
    parts = {name: _NUMBER.fullmatch(text) for name, text in texts.items()}
    numbers = [found[1] for found in parts.values() if found]
    reader, sizes = AmountReader(numbers, None, None), {}
    for name, found in parts.items():
        try:
            sizes[name] = reader(found[1]) if found else Decimal(0)
        except CellError:
            raise CellError(
                f"{quote(name)} has {quote(texts[name])}, which is unclear; mark no thousands"
            ) from None
        if not sizes[name]:
            raise CellError(f"{quote(name)} has no number above 0 there")
    if len({found[2].casefold()[:2] for found in parts.values() if found and found[2]}) > 1:
        raise CellError("its numbers are in different units")
    return sizes


def columns(lots: Sequence[Lot]) -> list[str]:
    """The headings that could be the measure."""
    usable = []
    for heading in details.headings(lots):
        with suppress(CellError):
            sizes_in(heading, lots)
            usable.append(heading)
    return usable


def likeliest(lots: Sequence[Lot]) -> str:
    """The column that is an area, if there is one."""
    return next((heading for heading in columns(lots) if _AREA.search(heading)), "")
